//! The body of a mocked method.

use proc_macro2::{Literal, TokenStream};
use quote::ToTokens;

use super::closures::Signature;
use super::futures::finish;
use super::{Emitter, arguments, events, number};
use crate::gather::Collection;
use crate::model::{Deliver, Kind, Method, Throws};
use crate::tokens::replace_idents;
use crate::types::inside;

/// The type that a method is written for.
#[derive(Clone, Copy)]
pub enum Target {
    Mock,
    /// `is_shared` says that its clones share the real object.
    Spy {
        is_shared: bool,
    },
}

pub(super) struct Body<'a> {
    pub emitter: &'a Emitter<'a>,
    pub method: &'a Method,
    pub index: Literal,
    pub target: Target,
}

impl Body<'_> {
    /// The expression that records the call. A function without `self` needs [`Self::start`] first.
    pub fn enter(&self) -> TokenStream {
        let (handle, index) = (if self.method.is_static() { code!(__scope) } else { code!(self.0.port) }, &self.index);
        if let Some(simple) = arguments::simple(self.method) {
            return code!(#handle.enter_simple(#index, #simple));
        }
        let shown = self.method.args.iter().map(arguments::shown);
        code!(#handle.enter(#index, &[#(#shown),*]))
    }

    /// The statements that come before all else.
    pub fn start(&self) -> TokenStream {
        let (config, index, mut tokens) = (&self.emitter.config_type, &self.index, arguments::conversions(self.method));
        tokens.add(self.method.is_static().then(|| code!(let __scope = __m::scope::<#config>(#index);)));
        tokens
    }

    /// A closure's type, as the call names it. That of an `impl Trait` argument is inferred.
    pub fn object(&self, signature: &Signature, output: &dyn ToTokens) -> TokenStream {
        let object = self.emitter.closure_object(signature, output);
        let is_anonymous =
            |name: &syn::Ident| self.method.keys.iter().any(|key| key.arg.is_some() && key.name == *name);
        if self.method.keys.is_empty() {
            object
        } else {
            replace_idents(object, &|name| is_anonymous(name).then(|| code!(_)))
        }
    }

    /// The calls on a `Dispatch` that choose its answer.
    fn choices(&self) -> TokenStream {
        let (method, mut tokens) = (self.method, TokenStream::new());
        if !method.is_mocked() {
            return tokens;
        }
        if !method.keys.is_empty() {
            let keys = arguments::type_keys(method);
            tokens.add(code!(.narrow(#keys)));
        }
        let stored = &method.output.stored;
        let predicate = self.object(&Signature::looking(method), &code!(bool));
        let seen = arguments::applied(method, arguments::seen, &predicate);
        tokens.add(code!(.look::<#predicate>(#seen)));
        if let (true, Some(key)) = (method.is_indexed, method.args.first()) {
            let (ty, key) = (&key.target, arguments::seen(key));
            tokens.add(code!(.find::<#ty>(#key)));
        }
        if let Some((event, token)) = method.unsubscribes {
            let (event, token) = (number(event), events::token(&method.args[token]));
            tokens.add(code!(.unsubscribe(#event, #token)));
        }
        if let Throws::ErrorForAll(_) = method.output.throws {
            tokens.add(code!(.rethrow(__m::Probe::<#stored>::NEW.mock_split())));
        }
        if self.emitter.header.options.loose.is_some() && !method.is_static() {
            tokens.add(match &method.output.kind {
                Kind::Unit | Kind::Plain | Kind::Lend(_) => {
                    code!(.or_default(__m::Probe::<#stored>::NEW.mock_default()))
                }
                Kind::List { item, .. } => {
                    code!(.or_default::<#stored>(__m::Some(|| __m::Gather::gather(::core::iter::empty::<#item>()))))
                }
                Kind::LendMut(_) | Kind::NoValue(_) => TokenStream::new(),
            });
        }
        tokens
    }

    /// The usual body.
    pub fn answered(&self) -> TokenStream {
        let (method, start, enter, choices) = (self.method, self.start(), self.enter(), self.choices());
        let detours = self.detours();
        let is_direct = method.future.is_none() && detours.is_empty() && method.event.is_none();
        if is_direct && method.output.closure.is_some() && !method.output.borrows_args {
            let answer = self.deliver(self.answer(&code!(#enter #choices)));
            return code!(#start #answer);
        }
        let choose = (!choices.is_empty()).then(|| code!(__call #choices;));
        let start = code!(#start #[allow(unused_mut)] let mut __call = #enter; #choose);
        match &method.future {
            Some(future) if future.is_lazy => self.lazy(future.form, start, &detours),
            Some(future) => self.eager(future.form, start, &detours),
            None => {
                let returns = detours.returns(&|place, call| detours.real(place, call.clone()));
                let value = self.with_event(self.answer(&code!(__call)), code!(__value));
                let answer = detours.mocked(self.deliver(code!(__value)));
                code!(#start #returns let __value = #value; __call.end(); #answer)
            }
        }
    }

    fn is_lazy(&self) -> bool {
        self.method.future.as_ref().is_some_and(|future| future.is_lazy)
    }

    /// Unwraps a result from the runtime. Inside a lazy future, the failure is raised by its `poll`.
    fn raised(&self, result: TokenStream) -> TokenStream {
        if self.is_lazy() { code!(#result?) } else { code!(__m::raised(#result)) }
    }

    /// Makes a stored value what a closure would have returned.
    pub fn revive(&self, stored: TokenStream) -> TokenStream {
        match (&self.method.output.kind, &self.method.output.throws) {
            (Kind::NoValue(ty), Throws::Panic) => code!(__m::never::<#ty>(#stored)),
            (Kind::NoValue(ty), _) => {
                let thrown = &self.method.output.stored;
                let error = code!(__m::Probe::<#thrown>::NEW.mock_split().error(#stored));
                code!(__m::Probe::<#ty>::NEW.mock_split().rethrow(#error))
            }
            _ => stored,
        }
    }

    /// The value of a set-up, or the result of a closure that is not async.
    pub fn answer(&self, call: &TokenStream) -> TokenStream {
        let (method, stored) = (self.method, &self.method.output.stored);
        let Some(output) = &method.closure.output else {
            return self.revive(self.raised(code!(#call.try_value::<#stored>())));
        };
        let closure = self.object(&Signature::answering(method), output);
        let args = arguments::applied(method, arguments::passed, &closure);
        if !method.output.borrows_args && !self.is_lazy() {
            return code!(#call.answer::<#closure, _>(#args));
        }
        let revived = self.revive(code!(__value));
        self.raised(code!(#call.try_answer::<#closure, #stored, _>(#args, |__value| #revived)))
    }

    /// `subscribed` where the call subscribes a handler, and else `usual`.
    pub fn with_event(&self, usual: TokenStream, subscribed: TokenStream) -> TokenStream {
        let Some(event) = &self.method.event else { return usual };
        let stored = &self.method.output.stored;
        let (value, subscribe) =
            (self.raised(code!(__call.try_value::<#stored>())), events::subscribe(self.method, event));
        code! {
            if let __m::Some(__subscription) = __call.subscription() {
                let __value = #value;
                #subscribe
                #subscribed
            } else {
                #usual
            }
        }
    }

    pub fn deliver(&self, value: TokenStream) -> TokenStream {
        let (output, index) = (&self.method.output, &self.index);
        // What is lent has to outlive the pin.
        let is_pinned = self.method.function.receiver.as_ref().is_some_and(|it| inside(&it.ty, &["Pin"]).is_some());
        let this = if is_pinned { code!(__m::Pin::into_inner(self)) } else { code!(self) };
        match (&output.deliver, &output.kind) {
            (Deliver::Never, _) => code!(match #value {}),
            (Deliver::Lend, _) => code!({ let __lent = #value; #this.0.lend(__lent) }),
            (Deliver::LendMut { through_pointer }, Kind::LendMut(owned)) => {
                let deref = through_pointer.then(|| code!(&mut **));
                code!({ let __owned = #value; #deref #this.0.lend_mut::<#owned>(#index, __owned) })
            }
            (Deliver::Items, _) => code!(__m::Iterator::map(#value, |__item| __item)),
            (Deliver::BoxedItems { boxed, is_inside }, _) => {
                let items = if *is_inside { code!(__items) } else { value.clone() };
                let reboxed = code!({
                    let __boxed: #boxed = __m::Box::new(__m::Iterator::map(#items, |__item| __item));
                    __boxed
                });
                if *is_inside { code!(#value.map(|__items| #reboxed)) } else { reboxed }
            }
            (Deliver::Pin, _) => code!(__m::Box::into_pin(#value)),
            (Deliver::Arc, _) => code!(__m::into_arc(#value)),
            (Deliver::AsRef, _) => code!(__m::AsRefBox(#value)),
            (Deliver::Same | Deliver::LendMut { .. }, _) => value,
        }
    }

    /// The body of a method that records the call and then panics, whatever is set up.
    pub fn never_answered(&self, message: &str) -> TokenStream {
        let (start, enter, mut panic) = (self.start(), self.enter(), code!(__m::raise(__m::Into::into(#message))));
        if self.method.is_opaque {
            let ty = &self.method.output.written;
            panic = code!(__m::never::<#ty>(#panic));
        }
        let answer = match &self.method.future {
            Some(future) => finish(future.form, code!(async move { #panic })),
            None => panic,
        };
        code!(#start #enter; #answer)
    }
}
