//! Answers that come from a default body or a real object.

use proc_macro2::TokenStream;
use quote::quote;
use syn::GenericArgument;

use super::spelled::Member;
use crate::emit::frame::Target;
use crate::emit::signature::checked;
use crate::model::{Home, Kind, Method, Passing, Subject};
use crate::types;

/// The places other than a set-up that one method's answer may come from.
pub struct Detours<'a> {
    method: &'a Method,
    /// The method of `Dispatch` that says whether to take it, and the call.
    calls: Vec<(TokenStream, TokenStream)>,
}

impl Detours<'_> {
    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    /// An early return for each. `result` is given its place and its call.
    pub fn returns(&self, result: impl Fn(usize, &TokenStream) -> TokenStream) -> TokenStream {
        let early_return = |(place, (condition, call)): (usize, &(TokenStream, TokenStream))| {
            let result = result(place, call);
            quote!(if __call.#condition() { return #result; })
        };
        self.calls.iter().enumerate().map(early_return).collect()
    }

    /// Gives what comes from this place, or with `None` from a set-up, the one type that holds what comes from any.
    pub fn either(&self, place: Option<usize>, value: TokenStream) -> TokenStream {
        let value = if place.is_some() { quote!(__m::Either::Real(#value)) } else { value };
        (0..place.unwrap_or(self.calls.len())).fold(value, |value, _| quote!(__m::Either::Mocked(#value)))
    }

    /// An answer from this place, as the method returns it.
    pub fn unified(&self, place: Option<usize>, answer: TokenStream) -> TokenStream {
        match self.method.output.kind {
            _ if !self.method.is_opaque => answer,
            Kind::List { .. } if place.is_some() => self.either(place, quote!(__m::IntoIterator::into_iter(#answer))),
            _ => self.either(place, answer),
        }
    }
}

impl<'a> Member<'a> {
    pub(super) fn detours(&self, target: Target) -> Detours<'a> {
        let (method, mut calls) = (self.method, Vec::new());
        if method.is_mocked() && method.has_two_sources {
            calls.extend(method.is_provided.then(|| (quote!(runs_default_impl), self.default_call())));
            calls.extend(self.real_call(target).map(|call| match target {
                Target::Mock => (quote!(runs_real_function), call),
                Target::Spy { .. } => (quote!(runs_real), call),
            }));
        }
        Detours { method, calls }
    }

    /// The call of the trait's own body.
    pub(super) fn default_call(&self) -> TokenStream {
        let (method, header) = (self.method, self.frame.header);
        let Home::Trait(path) = &self.speller.part.home else { return TokenStream::new() };
        let (hidden, constant) = (&header.hidden, types::bare(path));
        let anchor = if method.part == 0 && header.subject == Subject::Trait {
            quote!(#hidden::Anchor)
        } else {
            quote!(#constant)
        };
        let outer = types::path_arguments(path).filter(|arg| !matches!(arg, GenericArgument::Lifetime(_)));
        let name = method.function.name();
        let types = self.type_arguments();
        let args = self.self_and_arguments();
        checked(&method.function, quote!(#anchor.#name::<Self, #(#outer,)* #types>(#args)))
    }

    /// The call of the real method or function, if it can be made.
    pub(super) fn real_call(&self, target: Target) -> Option<TokenStream> {
        let (method, name) = (self.method, self.method.function.name());
        let (function, receiver) = match (&self.speller.part.home, target) {
            (Home::Module, _) if self.frame.header.has_spy() => (quote!(super::#name), TokenStream::new()),
            (Home::Trait(path), Target::Spy { is_shared }) => {
                (quote!(<__Real as #path>::#name), real_receiver(method.passing, is_shared)?)
            }
            _ => return None,
        };
        let types = self.type_arguments();
        let args = self.own_arguments();
        Some(checked(&method.function, quote!(#function::<#types>(#receiver #args))))
    }
}

fn real_receiver(passing: Passing, is_shared: bool) -> Option<TokenStream> {
    Some(match (passing, is_shared) {
        (Passing::None, _) => TokenStream::new(),
        (Passing::Shared, true) => quote!(&*self.1,),
        (Passing::Shared, false) => quote!(&self.1,),
        (Passing::Exclusive, _) => quote!(&mut self.1,),
        (Passing::Value, _) => quote!(self.1,),
        (Passing::Box, _) => quote!(__m::Box::new(self.1),),
        (Passing::Pinned, _) => quote!(__m::Pin::new(&mut __m::Pin::into_inner(self).1),),
        (Passing::Arc, true) => quote!(__m::Arc::clone(&self.1),),
        (Passing::Arc | Passing::Other, _) => return None,
    })
}
