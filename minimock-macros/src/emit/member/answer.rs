//! The calls into the runtime that a body is made of.

use proc_macro2::TokenStream;
use quote::quote;

use super::kinds;
use super::spelled::Member;
use crate::emit::frame::number;
use crate::model::{Kind, Throws};
use crate::tokens::replace_idents;

impl Member<'_> {
    /// The type of an `impl Trait` argument has no name in a body, and is inferred.
    fn inferred(&self, ty: TokenStream) -> TokenStream {
        let keys = &self.method.keys;
        let is_anonymous = |name: &syn::Ident| keys.iter().any(|key| key.arg.is_some() && key.name == *name);
        if keys.is_empty() { ty } else { replace_idents(ty, &|name, _| is_anonymous(name).then(|| quote!(_))) }
    }

    fn port(&self) -> TokenStream {
        let (config, index) = (&self.frame.config_type, &self.index);
        if self.method.is_static() { quote!(__m::scope::<#config>(#index)) } else { quote!(self.0) }
    }

    /// Records a call that no rule or capture sees.
    pub(super) fn record(&self) -> TokenStream {
        let port = self.port();
        let index = &self.index;
        let shown = self.method.args.iter().map(|arg| self.shown(arg));
        quote!(#port.record(#index, &[#(#shown),*]))
    }

    /// Records the call, and chooses its answer.
    pub(super) fn enter(&self) -> TokenStream {
        let method = self.method;
        let index = &self.index;
        let stored = &self.stored;
        if !method.is_mocked() {
            return self.record();
        }
        let port = self.port();
        let predicate = self.inferred(self.looking_object.clone());
        let seen = self.applied(Self::seen);
        let shown = method.args.iter().map(|arg| self.shown(arg));
        let mut call = match (!method.keys.is_empty()).then(|| self.type_keys()) {
            Some(types) => quote!(#port.enter_as::<#predicate>(#index, #types, &[#(#shown),*], #seen)),
            None => quote!(#port.enter::<#predicate>(#index, &[#(#shown),*], #seen)),
        };
        if let Some(key) = method.args.first().filter(|_| method.is_indexed) {
            let (ty, key) = (self.speller.ty(&key.target), self.seen(key));
            call.extend(quote!(.find::<#ty>(#key)));
        }
        if let Some((event, tokens)) = &method.unsubscribes {
            let event = number(*event);
            let tokens = tokens.iter().map(|at| self.seen(&method.args[*at]));
            call.extend(quote!(.unsubscribe(#event, &[#({ let __token = #tokens; __m::Probe::of(__token).mock_token(__token) }),*])));
        }
        if let Throws::ErrorForAll(_) = method.output.throws {
            call.extend(quote!(.rethrow(__m::Probe::<#stored>::NEW.mock_split())));
        }
        if self.frame.header.options.loose.is_some() && !method.is_static() {
            call.extend(self.loose_default());
        }
        call
    }

    fn loose_default(&self) -> Option<TokenStream> {
        let (given, stored) = (&self.given, &self.stored);
        match self.method.output.kind {
            _ if self.method.conversion.as_ref().is_some_and(|it| !it.has_default()) => None,
            Kind::Unit | Kind::Plain | Kind::Lend(_) => {
                Some(quote!(.or_default(__m::Probe::<#stored>::NEW.mock_default())))
            }
            Kind::List { .. } => {
                Some(quote!(.or_default::<#stored>(__m::Some(|| __m::Gather::gather(::core::iter::empty::<#given>())))))
            }
            Kind::LendMut(_) | Kind::NoValue(_) => None,
        }
    }

    fn reviver(&self) -> TokenStream {
        let revived = self.revive(quote!(__value));
        quote!(|__value| #revived)
    }

    /// `subscribed` of a `Result` of the answer where the call subscribes a handler, and else `usual`.
    fn with_event(&self, usual: TokenStream, subscribed: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        let Some(event) = &self.method.event else { return usual };
        let (answer, reviver) = (self.subscribe(event), self.reviver());
        let subscribed = subscribed(quote!(__answer.map(#reviver)));
        quote! {
            match __call.subscription() {
                __m::Some(__subscription) => { let __answer = #answer; #subscribed }
                __m::None => #usual,
            }
        }
    }

    /// What a closure returns or a value is revived to, for a method that is not async.
    pub(super) fn answer(&self, call: &TokenStream) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        if !output.has_closure {
            return self.revive(quote!(__m::raised(#call.value::<#stored>())));
        }
        let closure = self.inferred(self.answering_object.clone());
        let args = self.applied(Self::passed);
        let answer = match output.borrowed.as_ref().map(|_| self.reviver()) {
            Some(reviver) => quote!(#call.answer_as::<#closure, #stored, _>(#args, #reviver)),
            None => quote!(#call.answer::<#closure, _>(#args)),
        };
        self.with_event(answer, |answer| quote!(__m::raised(#answer)))
    }

    /// The `Reply` of `__call`, for a future that holds the arguments.
    pub(super) fn reply(&self) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        if !output.has_closure {
            return quote!(__call.reply_value::<#stored>());
        }
        let closure = self.inferred(self.answering_object.clone());
        let async_closure = self.inferred(self.async_object());
        let args = self.applied(Self::passed);
        let reply = match output.borrowed.as_ref().map(|_| self.reviver()) {
            Some(reviver) => quote!(__call.reply_as::<#closure, #async_closure, #stored, _>(#args, #reviver)),
            None => quote!(__call.reply::<#closure, #async_closure, _>(#args)),
        };
        self.with_event(reply, |answer| quote!(__call.reply_with(#answer)))
    }

    /// A future of that `Reply`, for one that does not.
    pub(super) fn later(&self) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        let keeper = kinds::keeper(stored, output.layers);
        if !output.has_closure {
            return quote!(__call.later::<dyn FnMut() -> #stored, dyn FnMut() -> __m::Task<#stored>, _>((), #keeper));
        }
        let closure = self.inferred(self.answering_object.clone());
        let async_closure = self.inferred(self.async_object());
        let args = self.applied(Self::passed);
        let later = quote!(__call.later::<#closure, #async_closure, _>(#args, #keeper));
        self.with_event(later, |answer| quote!(__call.later_with(#answer, #keeper)))
    }
}
