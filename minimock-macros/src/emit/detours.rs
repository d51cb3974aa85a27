//! Answers that come from a default body, a real object or a function of the user's.

use proc_macro2::TokenStream;

use super::body::Body;
use super::futures::finish;
use crate::gather::Collection;
use crate::model::{Kind, Method};

/// The places other than a set-up that one method's answer may come from.
pub struct Detours<'a> {
    method: &'a Method,
    /// The method of `Dispatch` that says whether to take it, and the call.
    calls: Vec<(TokenStream, TokenStream)>,
}

impl Detours<'_> {
    pub fn len(&self) -> usize {
        self.calls.len()
    }

    pub fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    /// An early return for each. `result` is given its place and its call.
    pub fn returns(&self, result: &dyn Fn(usize, &TokenStream) -> TokenStream) -> TokenStream {
        let mut tokens = TokenStream::new();
        for (place, (condition, call)) in self.calls.iter().enumerate() {
            let result = result(place, call);
            tokens.add(code!(if __call.#condition() { __call.end(); return #result; }));
        }
        tokens
    }

    /// Gives what comes from this place the one type that holds what comes from any. Set-ups have
    /// the place after the last detour.
    pub fn either(&self, place: usize, mut value: TokenStream) -> TokenStream {
        if place < self.len() {
            value = code!(__m::Either::Real(#value));
        }
        for _ in 0..place {
            value = code!(__m::Either::Mocked(#value));
        }
        value
    }

    /// A detour's answer, as the method returns it.
    pub fn real(&self, place: usize, answer: TokenStream) -> TokenStream {
        match self.method.output.kind {
            _ if !self.method.is_opaque => answer,
            Kind::List { .. } => self.either(place, code!(__m::IntoIterator::into_iter(#answer))),
            _ => self.either(place, answer),
        }
    }

    /// A set-up's answer, as the method returns it.
    pub fn mocked(&self, answer: TokenStream) -> TokenStream {
        if self.method.is_opaque { self.either(self.len(), answer) } else { answer }
    }
}

impl<'a> Body<'a> {
    pub fn detours(&self) -> Detours<'a> {
        let (method, mut calls) = (self.method, Vec::new());
        if method.is_mocked() && method.has_two_sources {
            if method.is_provided {
                calls.push((code!(runs_default_impl), self.default_call()));
            }
            if let Some(detour) = self.real_detour() {
                calls.push(detour);
            }
        }
        Detours { method, calls }
    }

    /// The arguments as they came, each with a comma.
    pub fn own_arguments(&self) -> TokenStream {
        let names = self.method.args.iter().map(|arg| &arg.name);
        code!(#(#names,)*)
    }

    /// The same after the receiver, if there is one.
    pub fn self_and_arguments(&self) -> TokenStream {
        let (receiver, args) = ((!self.method.is_static()).then(|| code!(self,)), self.own_arguments());
        code!(#receiver #args)
    }

    /// A call of a function that is as unsafe as the method.
    pub fn checked(&self, call: TokenStream) -> TokenStream {
        if self.method.function.is_unsafe { code!(unsafe { #call }) } else { call }
    }

    /// The body of a method that records the call and leaves the answer to `call`.
    pub fn handed_to(&self, call: TokenStream) -> TokenStream {
        let (start, enter) = (self.start(), self.enter());
        let Some(future) = self.method.future.as_ref().filter(|future| future.is_lazy) else {
            return code!(#start #enter; #call);
        };
        let body = code!(#start #enter; let __future = __m::Given(#call).mock_future(); __future.await);
        finish(future.form, code!(async move { #body }))
    }

    /// The body of a method that only its default body can answer.
    pub fn default_only(&self) -> TokenStream {
        let (start, enter, call) = (self.start(), self.enter(), self.default_call());
        let wait = self.method.function.is_async.then(|| code!(.await));
        code! {
            #start
            let __call = #enter;
            if !__call.runs_default_impl() {
                __m::never::<()>(__m::raised(__call.try_value()));
            }
            __call.end();
            #call #wait
        }
    }
}
