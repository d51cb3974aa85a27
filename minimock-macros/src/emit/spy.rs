//! Generates a spy, which is a mock that passes the calls without a set-up to a real object.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{WherePredicate, parse_quote};

use super::builtin;
use super::context::{EmitContext, Implementor, spy_storage};
use super::rewrite_types::TypeRewriter;
use super::std_traits::StdImpls;
use crate::model::{ImplKind, Mock, SelfKind, with_bindings};

/// The bounds on the real object's type, such as `__Real: Store`.
pub fn real_bounds(mock: &Mock) -> Vec<WherePredicate> {
    let mut bounds = Vec::new();
    for block in &mock.blocks {
        if let (ImplKind::Trait(path), None) = (&block.target.kind, &block.target.pointer) {
            let types = block
                .types
                .iter()
                .filter(|assoc| assoc.declared.generics.params.is_empty());
            let path = with_bindings(path, types);
            bounds.push(parse_quote!(__Real: #path));
        }
    }
    let mut futures = mock.methods.iter().flat_map(|method| &method.future);
    if futures.any(|future| future.promises_send) {
        bounds.push(parse_quote!(__Real: __m::Send + __m::Sync));
    }
    // The spy passes a pinned receiver on without `unsafe`.
    if mock
        .methods
        .iter()
        .any(|method| method.self_info.kind == SelfKind::Pinned)
    {
        bounds.push(parse_quote!(__Real: ::core::marker::Unpin));
    }
    bounds
}

/// `impl<__Real> SpyStore<__Real> { pub fn wrap(..) }`, with the built-in methods, `Clone` and
/// `Default`.
pub fn spy(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>) -> Option<TokenStream> {
    let Some(Implementor::Spy { is_shared }) = cx.spy() else {
        return None;
    };
    let EmitContext {
        mock,
        header,
        lifetimes,
        params,
        config_type,
        ..
    } = cx;
    let ty = cx.spy_type();
    let hidden = &header.hidden;
    let real_bounds = rewriter.predicates(&real_bounds(mock), false);
    let inspectors = builtin::inspectors(cx);
    let own_lifetimes = &mock.lifetimes;
    let bounds = rewriter.predicates(&mock.bounds, false);
    let (storage, cloning) = if is_shared {
        (quote!(__m::Arc<__Real>), None)
    } else {
        (quote!(__Real), Some(quote!(__m::Clone)))
    };
    let real = spy_storage(is_shared, quote!(real));
    let default = spy_storage(is_shared, quote!(__m::Default::default()));
    let std_impls = StdImpls {
        cx,
        generics: quote!(__Real, #params),
        ty: &ty,
    }
    .debug_and_supertraits(&header.spy);
    let copy = header.is_copy.then(
        || quote!(impl<__Real: ::core::marker::Copy, #params> ::core::marker::Copy for #ty {}),
    );
    Some(quote! {
        impl __m::SpyStorage for #hidden::Anchor { type Of<__Real> = #storage; }
        impl<#(#own_lifetimes,)* #lifetimes __Real, #params> #ty where #bounds #real_bounds {
            /// Makes a spy. Whatever `set_up` does not set up goes to `real`.
            #[track_caller]
            pub fn wrap<__R>(real: __Real, set_up: impl __m::FnOnce(#config_type) -> __R) -> Self {
                Self(
                    __m::Into::into(__m::Handle::build(__m::MockMode::Spy, set_up)), #real,
                        __m::PhantomData
                )
            }
        }
        impl<__Real, #params> #ty { #inspectors }
        impl<__Real: #cloning, #params> __m::Clone for #ty {
            fn clone(&self) -> Self {
                Self(__m::Clone::clone(&self.0), __m::Clone::clone(&self.1), __m::PhantomData)
            }
        }
        impl<__Real: __m::Default, #params> __m::Default for #ty {
            #[track_caller]
            fn default() -> Self {
                Self(
                    __m::Into::into(__m::Handle::new::<#config_type>(__m::MockMode::Spy)),
                        #default, __m::PhantomData
                )
            }
        }
        #copy
        #std_impls
    })
}
