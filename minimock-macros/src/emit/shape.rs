//! What the runtime knows of a mock, and how it fills the mock's counts.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;

use super::frame::{Frame, number};
use super::structs::calls_struct;
use crate::model::{Advice, Header, Method, Mock};

pub fn shape(frame: &Frame<'_>) -> TokenStream {
    let Frame { mock, header, params, config_type, .. } = frame;
    let Header { calls, hidden, .. } = header;
    let members = mock.methods.iter().zip(&mock.advice).map(|(method, advice)| member(mock, method, advice));
    let name = header.mock.to_string();
    let place = if header.is_local() { quote!(Local) } else { quote!(Shared) };
    let late_calls = header.spare_params.map(|_| {
        let declaration = calls_struct(mock, &syn::parse_quote!(pub));
        quote! {
            #declaration
            impl __m::Exports<'_, 0> for #hidden::Anchor { type Type = #calls; }
        }
    });
    let counts = counts(mock);
    quote! {
        #late_calls
        #counts
        impl<#params> __m::Mocked for #config_type {
            type Calls = #calls;
            type Place = __m::#place;
            const SHAPE: &'static __m::Shape =
                &__m::Shape { name: #name, members: &[#(#members),*], panic: |message| __m::panic(message) };
            fn wrap(chain: __m::Chain) -> Self { Self(__m::Config::new(chain)) }
            fn calls(counts: &[usize]) -> #calls { __calls(counts) }
        }
    }
}

fn member(mock: &Mock, method: &Method, advice: &[Advice]) -> TokenStream {
    let name = method.function.name().unraw().to_string();
    let title = mock.title_of(method);
    let stem = &method.stem;
    let params = method.args.iter().map(|arg| arg.name.unraw().to_string());
    let advice = advice.iter().map(|advice| match advice {
        Advice::Add(text) => quote!(__m::Add(#text)),
        Advice::Rule(text) => quote!(__m::Rule(#text)),
        Advice::Note(text) => quote!(__m::Note(#text)),
        Advice::Param(text) => quote!(__m::Param(#text)),
    });
    let flags = [
        method.is_unit().then(|| quote!(UNIT)),
        method.is_provided.then(|| quote!(PROVIDED)),
        method.is_static().then(|| quote!(STATIC)),
        method.event.as_ref().filter(|event| event.is_open).map(|_| quote!(EVENT)),
    ];
    let flags = flags.iter().flatten();
    quote! {
        __m::Member { name: #name, title: #title, stem: #stem, params: &[#(#params),*], advice: &[#(#advice),*], flags: 0 #(| __m::#flags)* }
    }
}

/// What derives would give the struct of counts, in a fraction of the code.
fn counts(mock: &Mock) -> TokenStream {
    let (calls, fields): (_, Vec<_>) = (&mock.header.calls, mock.methods.iter().map(|method| &method.field).collect());
    let name = calls.to_string();
    let len = number(fields.len());
    let places = (0..fields.len()).map(number);
    let names = fields.iter().map(|field| field.unraw().to_string()).collect::<Vec<_>>().join(" ");
    quote! {
        fn __calls(__counts: &[usize]) -> #calls { #calls { #(#fields: __counts[#places]),* } }
        fn __counts(__calls: &#calls) -> [usize; #len] { [#(__calls.#fields),*] }
        impl ::core::marker::Copy for #calls {}
        impl ::core::cmp::Eq for #calls {}
        impl __m::Clone for #calls { fn clone(&self) -> Self { *self } }
        impl __m::Default for #calls { fn default() -> Self { __calls(&[0; #len]) } }
        impl __m::PartialEq for #calls { fn eq(&self, other: &Self) -> bool { __counts(self) == __counts(other) } }
        impl ::core::fmt::Debug for #calls {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __m::show_counts(f, #name, #names, &__counts(self))
            }
        }
    }
}
