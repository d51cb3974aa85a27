//! The set-ups that take a value.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::emitter::MethodEmitter;
use super::return_kind;
use super::writer::{SetupMethod, SetupWriter};
use crate::model::Throws;
use crate::tokens::ident;

impl SetupWriter<'_> {
    /// `fn flush_noop(&self) { self.0.noop(1) }`, where `name` is `noop`.
    pub fn without_params(&self, name: &str) -> SetupMethod {
        let (name, index) = (ident(name), &self.member.index);
        SetupMethod {
            call: quote!(#name(#index)),
            ..SetupMethod::default()
        }
    }

    pub fn value_param_type(&self) -> TokenStream {
        self.value_bounds().map_or_else(
            || self.member.value_type.to_token_stream(),
            |bounds| quote!(impl #bounds),
        )
    }

    fn value_setup(&self, params: TokenStream, call: TokenStream) -> SetupMethod {
        let method = self.member.method;
        SetupMethod {
            dispatch_params: method.dispatch_params_in(method.value_type()),
            params,
            bounds: self.deferred_bounds(),
            call,
            ..SetupMethod::default()
        }
    }

    /// `fn get_returns(&self, value: u32) { self.0.returns(0, kind, value) }`
    pub fn returns(&self) -> SetupMethod {
        let index = &self.member.index;
        let kind = &self.kind.value;
        let ty = self.value_param_type();
        self.value_setup(quote!(value: #ty), quote!(returns(#index, #kind, value)))
    }

    /// `fn flush_noop(&self) where Result<(), Fault>: Noop { self.0.succeeds::<Result<(),
    /// Fault>>(0) }`
    pub fn succeeds(&self) -> SetupMethod {
        let MethodEmitter { index, stored, .. } = self.member;
        SetupMethod {
            // Only the type's name says that it is a `Result`, so the bound is checked where the
            // set-up is used.
            bounds: quote!(for<'__any> #stored: __m::Noop,),
            ..self.value_setup(TokenStream::new(), quote!(succeeds::<#stored>(#index)))
        }
    }

    /// `fn get_returns_seq(&self, values: impl IntoIterator<Item = u32>) { self.0.returns_seq(0,
    /// kind, values) }`
    pub fn returns_seq(&self) -> SetupMethod {
        let MethodEmitter {
            index, value_type, ..
        } = self.member;
        let kind = &self.kind.value;
        let storage_bound = &self.member.cx.storage_bound;
        let item = self.value_bounds().map_or_else(
            || quote!(Item = #value_type),
            |bounds| quote!(Item: #bounds),
        );
        let params = quote!(values: impl __m::IntoIterator<#item, IntoIter: #storage_bound>);
        self.value_setup(params, quote!(returns_seq(#index, #kind, values)))
    }

    /// `fn get_throws(&self, message: impl Display) { self.0.panics(0, &message) }`
    pub fn panics(&self) -> SetupMethod {
        let index = &self.member.index;
        SetupMethod {
            params: quote!(message: impl __m::Display),
            call: quote!(panics(#index, &message)),
            ..SetupMethod::default()
        }
    }

    /// `fn get_throws<__E>(&self, error: __E) where Result<u32, Fault>: Fallible<__E> {
    /// self.0.throws(0, kind, error) }`
    pub fn throws(&self) -> SetupMethod {
        let MethodEmitter {
            index,
            method,
            rewriter,
            stored,
            ..
        } = self.member;
        let kind = &self.kind.value;
        let (ty, result, call) = match &method.output.throws {
            Throws::ErrorForAll(ty) => {
                let result = rewriter.static_type(ty);
                let value_return = return_kind::value_return(&result, 1);
                let call = quote! {
                    throws_for_all(
                        #index, #value_return, __m::Probe::<#result>::NEW.mock_variants(), error
                    )
                };
                (&**ty, result, call)
            }
            _ if method.output.has_values() => (
                &method.output.stored,
                stored.clone(),
                quote!(throws(#index, #kind, error)),
            ),
            _ => (
                &method.output.stored,
                stored.clone(),
                quote!(throws(#index, #kind.0, error)),
            ),
        };
        let generics = vec![(ident("__E"), TokenStream::new())];
        let bounds = quote!(#result: __m::Fallible<__E>,);
        SetupMethod {
            dispatch_params: method.dispatch_params_in(ty),
            generics,
            params: quote!(error: __E),
            bounds,
            call,
            ..SetupMethod::default()
        }
    }
}
