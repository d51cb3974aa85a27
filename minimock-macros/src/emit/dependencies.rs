//! The mocks of a fixture: their types, and their way into the subject.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Path};

use super::frame::number;
use crate::model::{FixtureHeader, MockName, Naming, Pointer, Wrapping};
use crate::text::camel_case;
use crate::types;

/// Declares the alias for the mock with this number.
pub fn name_mock(header: &FixtureHeader, at: usize, mock: &MockName, krate: &TokenStream) -> TokenStream {
    let alias = MockName::alias(at);
    match &mock.naming {
        Naming::Link(path) => quote!(type #alias = <dyn #path as __m::Link>::Mock;),
        Naming::Sibling(path) => quote!(type #alias = #path;),
        Naming::Either { sibling, params, link } => {
            let (hidden, place) = (&header.hidden, number(at + 1));
            let found = sibling_or_link(quote!(__m::Exports<'_, #place> for #hidden::Anchor), sibling, params, link);
            quote!(#found type #alias = <#hidden::Anchor as __m::Exports<'static, #place>>::Type;)
        }
        Naming::Combined(paths) => {
            let name = format_ident!("Mock{}{}", header.subject, camel_case(&mock.param.unraw().to_string()));
            quote! {
                #krate::mocks! { #[mock(crate = #krate)] pub #name; #(impl #paths;)* }
                type #alias = #name;
            }
        }
    }
}

/// A glob brings the mock in if the module has it, and then hides an alias of the same name.
fn sibling_or_link(export: TokenStream, sibling: &Path, params: &[GenericParam], link: &Path) -> TokenStream {
    let module = types::parent_module(sibling).map_or_else(|| quote!(self), |path| quote!(#path));
    let last = sibling.segments.last();
    let name = last.map(|last| &last.ident);
    let mut params = params.to_vec();
    params.iter_mut().for_each(types::remove_default);
    let types =
        params.iter().filter_map(|param| if let GenericParam::Type(it) = param { Some(&it.ident) } else { None });
    quote! {
        const _: () = {
            type #name<#(#params),*> = <fn((#(__m::PhantomData<#types>,)*)) -> *const <dyn #link as __m::Link>::Mock as __m::Pointee>::Type;
            const _: () = {
                #[allow(unused_imports)]
                use #module::*;
                // A public impl may name a private type only in its `where` clause.
                impl<__T: ?__m::Sized> #export where fn(Self) -> *const #last: __m::Pointee<Type = __T> { type Type = __T; }
            };
        };
    }
}

/// A handle of the mock that `mock` refers to, inside its layers.
pub fn wrapped(mock: TokenStream, layers: &[Wrapping]) -> TokenStream {
    let is_borrowed = layers.iter().any(|layer| matches!(layer.pointer, Pointer::Reference));
    let handle = if is_borrowed { quote!(__m::share_for_good(#mock)) } else { quote!(__m::share(#mock)) };
    // Each pointer is given its type, which turns a mock inside it into a trait object.
    let steps = layers.iter().map(|Wrapping { pointer, ty }| match pointer {
        Pointer::Reference => quote!(let __inner: #ty = __m::Box::leak(__m::Box::new(__inner));),
        Pointer::Owning(path) => quote!(let __inner: #ty = #path::new(__inner);),
        Pointer::Lock(path) => quote!(let __inner = #path::new(__inner);),
        Pointer::Unseen => quote!(let __inner: #ty = __m::Probe::<#ty>::NEW.mock_wrap(__inner);),
    });
    quote!({ let __inner = #handle; #(#steps)* __inner })
}
