//! Names a fixture's mocks, and wraps them for the constructor.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Path};

use super::context::number;
use crate::model::{DependencyMock, FixtureHeader, MockPath, PointerKind, PointerLayer};
use crate::text::camel_case;
use crate::types;

/// `type __Mock0 = <dyn Orders as __m::MockOfDyn>::Mock;`
pub fn mock_alias(
    header: &FixtureHeader,
    at: usize,
    mock: &DependencyMock,
    krate: &TokenStream,
) -> TokenStream {
    let alias = DependencyMock::alias(at);
    match &mock.mock_path {
        MockPath::ViaDyn(path) => quote!(type #alias = <dyn #path as __m::MockOfDyn>::Mock;),
        MockPath::Sibling(path) => quote!(type #alias = #path;),
        MockPath::SiblingOrDyn {
            sibling,
            params,
            dyn_trait,
        } => {
            let (hidden, place) = (&header.hidden, number(at + 1));
            let found = sibling_or_dyn(
                quote!(__m::ExportsType<'_, #place> for #hidden::Anchor),
                sibling,
                params,
                dyn_trait,
            );
            quote! {
                #found type #alias = <#hidden::Anchor as __m::ExportsType<'static, #place>>::Type;
            }
        }
        MockPath::Combined(paths) => {
            let name = format_ident!(
                "Mock{}{}",
                header.subject,
                camel_case(&mock.param.unraw().to_string())
            );
            quote! {
                #krate::mocks! { #[mock(crate = #krate)] pub #name; #(impl #paths;)* }
                type #alias = #name;
            }
        }
    }
}

/// ExportedTypes the mock by its own name if the trait's module has it, and otherwise through
/// `dyn Trait`. The glob import shadows the alias only in the first case:
///
/// ```text
/// type MockOrders = <dyn Orders as __m::MockOfDyn>::Mock;
/// const _: () = { use shop::*; impl ExportsType<1> for Anchor { type Type = MockOrders; } };
/// ```
fn sibling_or_dyn(
    export: TokenStream,
    sibling: &Path,
    params: &[GenericParam],
    dyn_trait: &Path,
) -> TokenStream {
    let module = types::parent_module(sibling).map_or_else(|| quote!(self), |path| quote!(#path));
    let last = sibling.segments.last();
    let name = last.map(|last| &last.ident);
    let mut params = params.to_vec();
    params.iter_mut().for_each(types::remove_default);
    let types = params.iter().filter_map(|param| {
        if let GenericParam::Type(it) = param {
            Some(&it.ident)
        } else {
            None
        }
    });
    quote! {
        const _: () = {
            type #name<#(#params),*> = <
                fn((#(__m::PhantomData<#types>,)*))
                    -> *const <dyn #dyn_trait as __m::MockOfDyn>::Mock as __m::Pointee
            >::Type;
            const _: () = {
                use #module::*;
                // A public impl may name a private type only in its `where` clause.
                impl<__T: ?__m::Sized> #export
                    where fn(Self) -> *const #last: __m::Pointee<Type = __T> {
                    type Type = __T;
                }
            };
        };
    }
}

/// Clones the mock, and wraps it in the parameter's pointers and locks:
///
/// ```text
/// { let __inner = __m::share(&mock); let __inner: Arc<dyn Orders> = Arc::new(__inner); __inner }
/// ```
pub fn wrapped(mock: TokenStream, layers: &[PointerLayer]) -> TokenStream {
    let is_borrowed = layers
        .iter()
        .any(|layer| matches!(layer.pointer, PointerKind::Reference));
    let handle = if is_borrowed {
        quote!(__m::share_uncounted(#mock))
    } else {
        quote!(__m::share(#mock))
    };
    in_pointers(handle, layers)
}

pub fn in_pointers(value: TokenStream, layers: &[PointerLayer]) -> TokenStream {
    // The type annotations coerce a mock to a trait object.
    let steps = layers
        .iter()
        .map(|PointerLayer { pointer, ty }| match pointer {
            PointerKind::Reference => {
                quote!(let __inner: #ty = __m::Box::leak(__m::Box::new(__inner));)
            }
            PointerKind::Owning(path) => quote!(let __inner: #ty = #path::new(__inner);),
            PointerKind::Optional => quote!(let __inner: #ty = __m::Some(__inner);),
            PointerKind::Lock(path) => quote!(let __inner = #path::new(__inner);),
            PointerKind::Alias => {
                quote!(let __inner: #ty = __m::Probe::<#ty>::NEW.mock_wrap(__inner);)
            }
        });
    quote!({ let __inner = #value; #(#steps)* __inner })
}
