//! The set-ups that take a closure.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Token;

use super::spelled::{Inputs, Member};
use super::writer::{Setup, Writer};
use crate::model::{Borrowed, Kind, Throws};
use crate::tokens::{ident, numbered};

/// A set-up, and the bounds of its closure.
pub(super) type Taking = (Setup, TokenStream);

impl Writer<'_> {
    fn closure_bounds(&self, inputs: &Inputs, output: &dyn ToTokens) -> TokenStream {
        let keepable = &self.member.frame.keepable;
        let bound = inputs.bound(&ident("FnMut"), output);
        quote!(#keepable + #bound)
    }

    /// The boxed closure that is stored for the variable `closure`. `finish` makes its result of the call of that.
    fn stored_closure(&self, finish: Option<&dyn Fn(TokenStream) -> TokenStream>) -> TokenStream {
        let inputs = &self.member.answering;
        let args = numbered(self.member.method.args.len());
        if finish.is_none() && !inputs.is_packed() {
            return quote!(__m::Box::new(closure));
        }
        let pattern = inputs.packed(&quote!(#(#args),*));
        let call = quote!(closure(#(#args),*));
        let result = finish.map_or(call.clone(), |finish| finish(call));
        quote!(__m::Box::new(move |#pattern| #result))
    }

    /// The parameter `closure`, which is called here if what is stored has to finish its result.
    fn closure_param(&self, bounds: &TokenStream, is_finished: bool) -> TokenStream {
        let mutability = (is_finished || self.member.answering.is_packed()).then(<Token![mut]>::default);
        quote!(#mutability closure: impl #bounds)
    }

    /// A set-up for a closure that answers, and what that or its future returns.
    fn answering(&self, exact: &dyn ToTokens) -> (Setup, TokenStream) {
        let setup = Setup { keys: self.all_keys(), bounds: self.deferred(), ..Setup::default() };
        match self.value_bounds() {
            Some(bounds) => (Setup { generics: vec![(ident("__V"), bounds)], ..setup }, quote!(__V)),
            None => (setup, exact.to_token_stream()),
        }
    }

    /// Makes what is stored of what a closure gave, where those differ.
    fn store(&self, given: TokenStream) -> TokenStream {
        let kind = &self.kind.value;
        if self.has_other_store() { quote!(__m::Takes::store(&#kind, #given)) } else { given }
    }

    fn has_other_store(&self) -> bool {
        matches!(self.member.method.output.kind, Kind::Lend(_) | Kind::LendMut(_) | Kind::List { .. })
    }

    pub fn call(&self) -> Taking {
        let Member { method, given, returned, .. } = self.member;
        let (setup, output) =
            self.answering(if matches!(method.output.borrowed, Some(Borrowed::Value(_))) { returned } else { given });
        let is_either = matches!(method.output.borrowed, Some(Borrowed::Iterator { .. }));
        let finish = |call| if is_either { self.member.revive(self.store(call)) } else { self.store(call) };
        self.calling(setup, &output, (is_either || self.has_other_store()).then_some(&finish))
    }

    pub fn call_boxed(&self) -> Option<Taking> {
        let Some(Borrowed::Iterator { boxed, collected }) = &self.member.method.closure.borrowed else { return None };
        let finish = |call| match collected {
            Some(_) => {
                quote!(__m::Either::Real(__m::IntoIterator::into_iter(__m::Iterator::collect::<__m::Vec<_>>(#call))))
            }
            None => quote!(__m::Either::Real(#call)),
        };
        let setup = Setup { keys: self.all_keys(), bounds: self.deferred(), ..Setup::default() };
        Some(self.calling(setup, &self.member.speller.ty(boxed), Some(&finish)))
    }

    fn calling(
        &self,
        setup: Setup,
        output: &dyn ToTokens,
        finish: Option<&dyn Fn(TokenStream) -> TokenStream>,
    ) -> Taking {
        let Member { method, index, answering, .. } = self.member;
        let object = &self.member.answering_object;
        if method.function.options.concurrent.is_none() {
            let bounds = self.closure_bounds(answering, output);
            let stored = self.stored_closure(finish);
            return (
                Setup {
                    params: self.closure_param(&bounds, finish.is_some()),
                    call: quote!(call::<#object>(#index, #stored)),
                    ..setup
                },
                bounds,
            );
        }
        let bound = answering.bound(&quote!(__m::Fn), output);
        let stored = self.stored_closure(finish.or(Some(&|call| call)));
        let bounds = quote!(__m::Send + __m::Sync + 'static + #bound);
        let setup = Setup {
            params: quote!(closure: impl #bounds),
            statements: Some(quote!(let closure = __m::Arc::new(closure);)),
            call: quote!(call_concurrent::<#object>(#index, move || { let closure = __m::Arc::clone(&closure); #stored })),
            ..setup
        };
        (setup, bounds)
    }

    fn demands_send(&self) -> bool {
        self.member.method.future.as_ref().is_some_and(|future| future.demands_send)
    }

    fn future_bounds(&self, output: Option<TokenStream>) -> TokenStream {
        let send = self.demands_send().then(|| quote!(+ __m::Send));
        let output = output.map(|ty| quote!(<Output = #ty>));
        quote!(__m::Future #output #send + 'static)
    }

    pub fn call_async(&self) -> Taking {
        let Member { index, given, answering, .. } = self.member;
        let object = self.member.async_object();
        let (mut setup, output) = self.answering(given);
        setup.generics.push((ident("__F"), self.future_bounds(Some(output))));
        let task = if self.demands_send() { quote!(__m::Task::shared) } else { quote!(__m::Task::local) };
        let stored = self.stored_closure(Some(&|call| {
            if !self.has_other_store() {
                return quote!(#task(#call));
            }
            let stored = self.store(quote!(__value));
            quote!({ let __future = #call; #task(async move { let __value = __future.await; #stored }) })
        }));
        let bounds = self.closure_bounds(answering, &quote!(__F));
        (
            Setup {
                params: quote!(mut closure: impl #bounds),
                call: quote!(call_async::<#object>(#index, #stored)),
                ..setup
            },
            bounds,
        )
    }

    pub fn awaits(&self) -> Setup {
        let index = &self.member.index;
        let keepable = &self.member.frame.keepable;
        Setup {
            generics: vec![(ident("__F"), self.future_bounds(None))],
            params: quote!(closure: impl #keepable + FnMut() -> __F),
            call: if self.demands_send() {
                quote!(awaits(#index, closure))
            } else {
                quote!(awaits_locally(#index, closure))
            },
            ..Setup::default()
        }
    }

    pub fn when(&self) -> Setup {
        let Member { method, index, looking, .. } = self.member;
        let object = &self.member.looking_object;
        let kind_type = &self.kind.ty;
        let kind = &self.kind.value;
        let marker = self.key_marker();
        let bounds = self.closure_bounds(looking, &quote!(bool));
        let stored = self.stored_closure(None);
        let throws =
            if matches!(method.output.throws, Throws::Panic) { quote!(__m::Panics) } else { quote!(__m::Errors) };
        Setup {
            keys: self.all_keys(),
            params: self.closure_param(&bounds, false),
            bounds: self.deferred(),
            output: Some(quote!(__m::When<Self, #kind_type, #throws, #index #marker>)),
            call: quote!(when::<#object, _, _, #index, _>(#kind, #stored)),
            ..Setup::default()
        }
    }

    pub fn capture(&self) -> Setup {
        let Member { index, looking, .. } = self.member;
        let object = &self.member.looking_object;
        let bounds = self.closure_bounds(looking, &quote!(__T));
        let stored = self.stored_closure(Some(&|call| quote!(capture.__store(#call))));
        Setup {
            keys: self.all_keys(),
            generics: vec![(ident("__T"), self.member.frame.keepable.to_token_stream())],
            params: quote!(capture: &__m::Capture<__T>, mut closure: impl #bounds),
            statements: Some(quote!(let capture = __m::Clone::clone(capture);)),
            call: quote!(capture::<#object>(#index, #stored)),
            ..Setup::default()
        }
    }
}
