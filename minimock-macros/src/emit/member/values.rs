//! The set-ups that take a value.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::kinds;
use super::spelled::Member;
use super::writer::{Setup, Writer};
use crate::model::{Kind, Throws};
use crate::tokens::ident;

impl Writer<'_> {
    /// The set-up that calls the runtime's method of this name with nothing but the member.
    pub fn bare(&self, name: &str) -> Setup {
        let (name, index) = (ident(name), &self.member.index);
        Setup { call: quote!(#name(#index)), ..Setup::default() }
    }

    pub fn value_type(&self) -> TokenStream {
        self.value_bounds().map_or_else(|| self.member.given.to_token_stream(), |bounds| quote!(impl #bounds))
    }

    /// The first lines of the doc of a set-up that takes one value.
    pub fn value_doc(&self, purpose: &str) -> String {
        let output = &self.member.method.output;
        let hint = match output.kind {
            Kind::Lend(_) => " Anything that it can be borrowed from will do, and a trait object goes in a `Box`.",
            Kind::List { .. } => " Any `IntoIterator` will do.",
            _ if output.needs_leak() => " An owned `x` becomes a `'static` reference with `minimock::leak(x)`.",
            _ => "",
        };
        format!("`value: {}`: {purpose}{hint}", output.text)
    }

    fn taking_values(&self, params: TokenStream, call: TokenStream) -> Setup {
        let method = self.member.method;
        Setup { keys: method.keys_in(method.value_type()), params, bounds: self.deferred(), call, ..Setup::default() }
    }

    pub fn returns(&self) -> Setup {
        let index = &self.member.index;
        let kind = &self.kind.value;
        let ty = self.value_type();
        self.taking_values(quote!(value: #ty), quote!(returns(#index, #kind, value)))
    }

    pub fn returns_seq(&self) -> Setup {
        let Member { index, given, .. } = self.member;
        let kind = &self.kind.value;
        let keepable = &self.member.frame.keepable;
        let item = self.value_bounds().map_or_else(|| quote!(Item = #given), |bounds| quote!(Item: #bounds));
        let params = quote!(values: impl __m::IntoIterator<#item, IntoIter: #keepable>);
        self.taking_values(params, quote!(returns_seq(#index, #kind, values)))
    }

    pub fn panics(&self) -> Setup {
        let index = &self.member.index;
        Setup { params: quote!(message: impl __m::Display), call: quote!(panics(#index, &message)), ..Setup::default() }
    }

    pub fn throws(&self) -> Setup {
        let Member { index, method, speller, stored, .. } = self.member;
        let kind = &self.kind.value;
        let (ty, result, call) = match &method.output.throws {
            Throws::ErrorForAll(ty) => {
                let result = speller.lasting(ty);
                let keeper = kinds::keeper(&result, 1);
                let call = quote!(throws_for_all(#index, #keeper, __m::Probe::<#result>::NEW.mock_split(), error));
                (&**ty, result, call)
            }
            _ if method.output.has_values() => {
                (&method.output.stored, stored.clone(), quote!(throws(#index, #kind, error)))
            }
            _ => (&method.output.stored, stored.clone(), quote!(throws(#index, #kind.0, error))),
        };
        let generics = vec![(ident("__E"), TokenStream::new())];
        let bounds = quote!(#result: __m::Fallible<__E>,);
        Setup { keys: method.keys_in(ty), generics, params: quote!(error: __E), bounds, call, ..Setup::default() }
    }
}
