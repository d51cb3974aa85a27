//! Spies: a mock's set-ups in front of a real object.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{WherePredicate, parse_quote};

use super::frame::{Frame, Target, kept};
use super::own;
use super::spell::Speller;
use crate::model::{Home, Mock, Passing, with_bindings};

/// What the real object has to be.
pub fn real_bounds(mock: &Mock) -> Vec<WherePredicate> {
    let traits = mock.parts.iter().filter_map(|part| {
        let Home::Trait(path) = &part.home else { return None };
        let path = with_bindings(path, part.types.iter().filter(|assoc| assoc.declared.generics.params.is_empty()));
        Some(parse_quote!(__Real: #path))
    });
    let promises_send =
        mock.methods.iter().any(|method| method.future.as_ref().is_some_and(|future| future.promises_send));
    let threads = promises_send.then(|| parse_quote!(__Real: __m::Send + __m::Sync));
    let is_pinned = mock.methods.iter().any(|method| method.passing == Passing::Pinned);
    traits.chain(threads).chain(is_pinned.then(|| parse_quote!(__Real: ::core::marker::Unpin))).collect()
}

/// All of a spy but its traits.
pub fn spy(frame: &Frame<'_>, speller: Speller<'_>) -> Option<TokenStream> {
    let Some(Target::Spy { is_shared }) = frame.spy() else { return None };
    let Frame { mock, header, lifetimes, params, config_type, .. } = frame;
    let ty = frame.spy_type();
    let hidden = &header.hidden;
    let real_bounds = speller.predicates(&real_bounds(mock), false);
    let inspectors = own::inspectors(frame);
    let own_lifetimes = &mock.lifetimes;
    let bounds = speller.predicates(&mock.bounds, false);
    let (storage, cloning) =
        if is_shared { (quote!(__m::Arc<__Real>), None) } else { (quote!(__Real), Some(quote!(__m::Clone))) };
    let real = kept(is_shared, quote!(real));
    let default = kept(is_shared, quote!(__m::Default::default()));
    let derived = own::derived(frame, &quote!(__Real, #params), &ty, &header.spy);
    let copy =
        header.is_copy.then(|| quote!(impl<__Real: ::core::marker::Copy, #params> ::core::marker::Copy for #ty {}));
    Some(quote! {
        impl __m::Storage for #hidden::Anchor { type Of<__Real> = #storage; }
        impl<#(#own_lifetimes,)* #lifetimes __Real, #params> #ty where #bounds #real_bounds {
            /// Makes a spy. Whatever `set_up` does not set up goes to `real`.
            #[track_caller]
            pub fn wrap<__R>(real: __Real, set_up: impl __m::FnOnce(#config_type) -> __R) -> Self {
                Self(__m::Into::into(__m::Handle::build(__m::Purpose::Spy, set_up)), #real, __m::PhantomData)
            }
        }
        impl<__Real, #params> #ty { #inspectors }
        impl<__Real: #cloning, #params> __m::Clone for #ty {
            fn clone(&self) -> Self { Self(__m::Clone::clone(&self.0), __m::Clone::clone(&self.1), __m::PhantomData) }
        }
        impl<__Real: __m::Default, #params> __m::Default for #ty {
            #[track_caller]
            fn default() -> Self {
                Self(__m::Into::into(__m::Handle::new::<#config_type>(__m::Purpose::Spy)), #default, __m::PhantomData)
            }
        }
        #copy
        #derived
    })
}
