//! Generates the constant description of a mock that the runtime reads, and the impls of
//! `FooMockCalls`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;

use super::context::{EmitContext, number};
use super::member::{MethodText, advice};
use super::structs::calls_struct;
use crate::model::{Method, Mock, MockHeader, ReturnKind};
use crate::tokens::ident;

/// `impl __m::GeneratedConfig for StoreMockConfig { const INFO: &'static __m::MockInfo = ..; .. }`
pub fn mock_info(cx: &EmitContext<'_>) -> TokenStream {
    let EmitContext {
        mock,
        header,
        params,
        config_type,
        ..
    } = cx;
    let MockHeader { calls, hidden, .. } = header;
    let members = mock
        .methods
        .iter()
        .enumerate()
        .map(|(index, method)| member_info(mock, index, method));
    let name = header.title();
    let global_scopes = header.in_place.as_ref().map(|_| {
        quote! {
            fn global_scopes() -> __m::Option<&'static ::core::sync::atomic::AtomicUsize> {
                static COUNT: ::core::sync::atomic::AtomicUsize =
                    ::core::sync::atomic::AtomicUsize::new(0);
                __m::Some(&COUNT)
            }
        }
    });
    let place = if header.is_local() {
        quote!(Local)
    } else {
        quote!(Shared)
    };
    let is_oldest_first = header.options.oldest_first.is_some();
    let calls_declaration = header.reserved_params.map(|_| {
        let declaration = calls_struct(mock, &syn::parse_quote!(pub));
        quote! {
            #declaration
            impl __m::ExportsType<'_, 0> for #hidden::Anchor { type Type = #calls; }
        }
    });
    let counts = counts(mock);
    let fields = mock.methods.iter().map(|method| &method.names.field);
    let places = (0..mock.methods.len()).map(number);
    quote! {
        #calls_declaration
        #counts
        impl<#params> __m::GeneratedConfig for #config_type {
            type Calls = #calls;
            type Storage = __m::#place;
            #global_scopes
            const INFO: &'static __m::MockInfo =
                &__m::MockInfo {
                name: #name,
                members: &[#(#members),*],
                is_oldest_first: #is_oldest_first,
                panic: |message| __m::panic(message),
                declared: (::core::file!(), ::core::line!()),
            };
            fn wrap(chain: __m::Chain) -> Self { Self(__m::Config::new(chain)) }
            fn calls(__counts: &[usize]) -> #calls { #calls { #(#fields: __counts[#places]),* } }
        }
    }
}

/// `__m::MemberInfo { name: "get", title: "method 'get' in 'Store'", .. }`
fn member_info(mock: &Mock, index: usize, method: &Method) -> TokenStream {
    let name = method.function.name().unraw().to_string();
    let title = mock.title_of(method);
    let stem = &method.names.stem;
    let params = method
        .args
        .iter()
        .map(|arg| arg.name.unraw().to_string())
        .collect::<Vec<_>>()
        .join(" ");
    let advice = advice(mock, index, &MethodText::new(mock, method));
    let is_marked_event = method
        .roles
        .event
        .as_ref()
        .is_some_and(|event| event.is_marked);
    let mut flags = Vec::new();
    for (flag, applies) in [
        ("UNIT", method.is_unit()),
        ("PROVIDED", method.is_provided),
        ("STATIC", method.is_static() || method.is_in_place),
        ("EVENT", is_marked_event),
        ("WITH", method.with_function().is_some()),
        (
            "MAY_KEEP_VALUE",
            method.future.is_some() || matches!(method.output.kind, ReturnKind::MutRef(_)),
        ),
    ] {
        if applies {
            flags.push(ident(flag));
        }
    }
    quote! {
        __m::MemberInfo {
            name: #name, title: #title, stem: #stem, params: #params, advice: #advice,
                flags: 0 #(| __m::#flags)*
        }
    }
}

/// `impl Clone for StoreMockCalls { .. }` and the other usual traits. Derives would generate far
/// more code for each field.
fn counts(mock: &Mock) -> TokenStream {
    let (calls, fields): (_, Vec<_>) = (
        &mock.header.calls,
        mock.methods
            .iter()
            .map(|method| &method.names.field)
            .collect(),
    );
    let name = calls.to_string();
    let len = number(fields.len());
    let names = fields
        .iter()
        .map(|field| field.unraw().to_string())
        .collect::<Vec<_>>()
        .join(" ");
    quote! {
        fn __counts(__calls: &#calls) -> [usize; #len] { [#(__calls.#fields),*] }
        impl ::core::marker::Copy for #calls {}
        impl ::core::cmp::Eq for #calls {}
        impl __m::Clone for #calls { fn clone(&self) -> Self { *self } }
        impl __m::Default for #calls { fn default() -> Self { Self { #(#fields: 0),* } } }
        impl __m::PartialEq for #calls {
            fn eq(&self, other: &Self) -> bool { __counts(self) == __counts(other) }
        }
        impl ::core::fmt::Debug for #calls {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                __m::show_counts(f, #name, #names, &__counts(self))
            }
        }
    }
}
