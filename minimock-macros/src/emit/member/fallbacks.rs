//! Answers that come from a default body, a real object or a `with` function.

use proc_macro2::TokenStream;
use quote::quote;
use syn::GenericArgument;

use super::emitter::MethodEmitter;
use crate::emit::context::Implementor;
use crate::emit::signature::unsafe_if_needed;
use crate::model::{ImplKind, ItemKind, Method, ReturnKind, SelfKind};
use crate::types;

/// The sources of a method's answer other than its set-ups.
pub struct Fallbacks<'a> {
    method: &'a Method,
    /// For each fallback, the name of the `Dispatch` method that says whether to use it, and its
    /// call expression.
    calls: Vec<(TokenStream, TokenStream)>,
    /// Likewise for the answers that need no call, and so no `.await`. Their type is never opaque.
    values: Vec<(TokenStream, TokenStream)>,
}

impl Fallbacks<'_> {
    pub fn is_empty(&self) -> bool {
        self.calls.is_empty() && self.values.is_empty()
    }

    /// `if __call.returns_self() { return result; }` for each answer that needs no call.
    pub fn value_returns(&self, result: impl Fn(&TokenStream) -> TokenStream) -> TokenStream {
        let mut returns = TokenStream::new();
        for (condition, value) in &self.values {
            let result = result(value);
            returns.extend(quote!(if __call.#condition() { return #result; }));
        }
        returns
    }

    /// `if __call.runs_default_impl() { return result; }` for each fallback. `result` gets its
    /// index and its call.
    pub fn returns(&self, result: impl Fn(usize, &TokenStream) -> TokenStream) -> TokenStream {
        let mut returns = TokenStream::new();
        for (place, (condition, call)) in self.calls.iter().enumerate() {
            let result = result(place, call);
            returns.extend(quote!(if __call.#condition() { return #result; }));
        }
        returns
    }

    /// Wraps a value in nested `Either`s, so that all sources have one type. `place` is the index
    /// of the fallback, or `None` for a set-up's answer.
    pub fn either(&self, place: Option<usize>, value: TokenStream) -> TokenStream {
        let value = if place.is_some() {
            quote!(__m::Either::Real(#value))
        } else {
            value
        };
        (0..place.unwrap_or(self.calls.len()))
            .fold(value, |value, _| quote!(__m::Either::Mocked(#value)))
    }

    /// Like [`Self::either`], but only if the method returns an `impl Trait`.
    pub fn as_return_type(&self, place: Option<usize>, answer: TokenStream) -> TokenStream {
        match self.method.output.kind {
            _ if !self.method.output.is_opaque || self.method.with_function().is_some() => answer,
            ReturnKind::List { .. } if place.is_some() => {
                self.either(place, quote!(__m::IntoIterator::into_iter(#answer)))
            }
            _ => self.either(place, answer),
        }
    }
}

impl<'a> MethodEmitter<'a> {
    pub(super) fn fallbacks(&self, target: Implementor) -> Fallbacks<'a> {
        let method = self.method;
        let is_spy = target != Implementor::Mock;
        let mut calls = Vec::new();
        let mut values = Vec::new();
        if let Some(shape) = &method.output.owned {
            values.push((quote!(returns_owned), self.owned_answer(shape)));
        }
        if method.is_mocked() && method.output.allows_fallback {
            if !is_spy {
                values.extend(self.self_value().map(|value| (quote!(returns_self), value)));
            }
            if method.is_provided {
                calls.push((quote!(runs_default_impl), self.default_call()));
            }
            if let Some(call) = self.real_call(target) {
                let condition = if is_spy {
                    quote!(runs_real)
                } else {
                    quote!(runs_real_function)
                };
                calls.push((condition, call));
            }
        }
        if let Some(function) = method.with_function() {
            let args = self.self_and_arguments();
            // A spy has a real object, so it does not need the function.
            let mut call = match self.real_call(target) {
                Some(real) if is_spy => real,
                _ => quote!(#function(#args)),
            };
            if method.future.as_ref().is_some_and(|future| future.is_lazy) {
                call = quote!(__m::WithResult(#call).mock_future());
            }
            calls.push((quote!(runs_real), call));
        }
        Fallbacks {
            method,
            calls,
            values,
        }
    }

    /// The answer of `m_returns_self`, such as `self` or a wrapped
    /// `Self(self.0.clone(), PhantomData)`.
    fn self_value(&self) -> Option<TokenStream> {
        let method = self.method;
        let self_return = method.output.self_return.as_ref()?;
        let mut value = match method.self_info.kind {
            SelfKind::Value => quote!(self),
            _ if self_return.is_mutable => quote!(self),
            _ if self_return.is_reference => quote!(&*self),
            _ => quote!(Self(__m::Clone::clone(&self.0), __m::PhantomData)),
        };
        for (depth, wrapper) in self_return.wrappers.iter().enumerate() {
            let inner = types::first_argument(wrapper).map(|ty| self.rewriter.ty(ty));
            let mut inner = quote!(#inner);
            if depth == 0 && self_return.is_object {
                inner = quote!(__m::Box<#inner>);
                value = quote!(__m::Box::new(#value));
            }
            let wrapper = self.rewriter.ty(wrapper);
            value = quote!(__m::Probe::<__m::Both<#wrapper, #inner>>::NEW.mock_wrap_self(#value));
        }
        Some(value)
    }

    /// `__minimock_MockStore::Anchor.has::<Self>(self, key)`, which runs the trait's default body.
    pub(super) fn default_call(&self) -> TokenStream {
        let (method, header) = (self.method, self.cx.header);
        let ImplKind::Trait(path) = &self.rewriter.block.target.kind else {
            return TokenStream::new();
        };
        let (hidden, constant) = (&header.hidden, types::without_arguments(path));
        let anchor = if method.block == 0 && header.kind == ItemKind::Trait {
            quote!(#hidden::Anchor)
        } else {
            quote!(#constant)
        };
        let outer =
            types::path_arguments(path).filter(|arg| !matches!(arg, GenericArgument::Lifetime(_)));
        let name = method.function.name();
        let types = self.type_arguments();
        let args = self.self_and_arguments();
        unsafe_if_needed(
            &method.function,
            quote!(#anchor.#name::<Self, #(#outer,)* #types>(#args)),
        )
    }

    /// `<__Real as Store>::get(&self.1, key)` or `super::now()`, if the real method or function can
    /// be called.
    pub(super) fn real_call(&self, target: Implementor) -> Option<TokenStream> {
        let (method, name) = (self.method, self.method.function.name());
        let (function, receiver) = match (&self.rewriter.block.target.kind, target) {
            (ImplKind::Module, _) if self.cx.header.has_spy() => {
                (quote!(super::#name), TokenStream::new())
            }
            (ImplKind::Trait(path), Implementor::Spy { is_shared }) => (
                quote!(<__Real as #path>::#name),
                real_receiver(method.self_info.kind, is_shared)?,
            ),
            _ => return None,
        };
        let types = self.type_arguments();
        let args = self.original_arguments();
        Some(unsafe_if_needed(
            &method.function,
            quote!(#function::<#types>(#receiver #args)),
        ))
    }
}

fn real_receiver(self_kind: SelfKind, is_shared: bool) -> Option<TokenStream> {
    Some(match (self_kind, is_shared) {
        (SelfKind::None, _) => TokenStream::new(),
        (SelfKind::Shared, true) => quote!(&*self.1,),
        (SelfKind::Shared, false) => quote!(&self.1,),
        (SelfKind::Exclusive, _) => quote!(&mut self.1,),
        (SelfKind::Value, _) => quote!(self.1,),
        (SelfKind::Box, _) => quote!(__m::Box::new(self.1),),
        (SelfKind::Pinned, _) => quote!(__m::Pin::new(&mut __m::Pin::into_inner(self).1),),
        (SelfKind::Arc, true) => quote!(__m::Arc::clone(&self.1),),
        (SelfKind::Arc | SelfKind::Other, _) => return None,
    })
}
