//! The set-ups of an event, and what its method does with a handler.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Type;

use super::spelled::Member;
use super::writer::{Setup, Writer};
use crate::model::{Event, Payload};
use crate::tokens::numbered;
use crate::types::{self, lifetimes};

/// `()` for no arguments, the one argument, or a tuple.
fn packed(items: &[impl ToTokens]) -> TokenStream {
    match items {
        [sole] => quote!(#sole),
        _ => quote!((#(#items),*)),
    }
}

/// The same for types.
pub(super) fn payload_of(event: &Event) -> Type {
    match &event.inputs[..] {
        [sole] => sole.clone(),
        inputs => types::tuple(inputs.iter().cloned()),
    }
}

impl Member<'_> {
    fn payload(&self, event: &Event) -> Type {
        match event.payload {
            Payload::Owned => self.speller.lasting(&payload_of(event)),
            _ => self.speller.input(&payload_of(event)),
        }
    }

    /// The function pointer that calls a handler.
    fn invoker(&self, event: &Event) -> TokenStream {
        let (binder, payload) = (&event.binder, self.payload(event));
        match &event.payload {
            Payload::Owned => quote!(__m::Invoke<#payload>),
            Payload::Exclusive(target) => {
                let target = self.speller.lasting(target);
                quote!(__m::InvokeExclusive<#target>)
            }
            Payload::Borrowed if !event.has_result => {
                quote!(#binder fn(&dyn __m::Any, #payload) -> __m::LocalTask<'static>)
            }
            // The handler's future may hold any borrow of the payload.
            Payload::Borrowed => {
                let mut payload = payload_of(event);
                lifetimes::each(&mut payload, &mut |it, _| *it = lifetimes::lifetime("'__payload"));
                let payload = self.speller.input(&payload);
                quote!(for<'__payload> fn(&dyn __m::Any, #payload) -> __m::LocalTask<'__payload>)
            }
        }
    }

    /// The parameter of its `Trigger`.
    fn family(&self, event: &Event) -> TokenStream {
        let (wrapper, inner) = match &event.payload {
            Payload::Owned => return self.payload(event).into_token_stream(),
            Payload::Borrowed => (quote!(Borrowed), self.invoker(event)),
            Payload::Exclusive(target) => (quote!(Exclusive), self.speller.lasting(target).into_token_stream()),
        };
        quote!(__m::#wrapper<#inner>)
    }

    /// Gives the handler to `__subscription`. That makes a `Result` of what is stored.
    pub(super) fn subscribe(&self, event: &Event) -> TokenStream {
        let ty = self.speller.ty(&event.handler);
        let given = self.passed(&self.method.args[event.arg]);
        let (given, found, exclusive) = if event.is_fn_mut {
            (
                quote!(__m::RefCell::new(#given)),
                quote!((*__m::RefCell::borrow_mut(__m::erased::<__m::RefCell<#ty>>(__handler)))),
                Some(quote!(.exclusive())),
            )
        } else {
            (given, quote!(__m::erased::<#ty>(__handler)), None)
        };
        let args = numbered(event.inputs.len());
        let invoker = self.invoker(event);
        let payload = self.payload(event);
        let stored = &self.stored;
        let (task, invoke) = match event.payload {
            Payload::Owned => (quote!(mock_task), quote!((__invoke, __m::Probe::<#payload>::NEW.mock_cloner()))),
            _ => (quote!(mock_local_task), quote!(__invoke)),
        };
        let token = if event.has_token {
            quote!(__m::Probe::of(__token).mock_token(__token))
        } else {
            quote!(__m::Token::UNKNOWN)
        };
        let pattern = packed(&args);
        quote!({
            let __invoke: #invoker = |__handler, #pattern| {
                let __result = #found(#(#args),*);
                __m::Probe::of(&__result).#task(__result)
            };
            let __handler = #given;
            let __handler = __m::Probe::of(&__handler).mock_handler(__handler) #exclusive;
            __call.subscribe::<#stored>(__subscription, __handler, #invoke, |__answer| {
                __m::Probe::of(__answer).mock_success(__answer).map(|__token| #token)
            })
        })
    }
}

impl Writer<'_> {
    pub fn trigger(&self, event: &Event) -> Setup {
        let index = &self.member.index;
        let family = self.member.family(event);
        Setup {
            params: quote!(trigger: &__m::Trigger<#family>),
            call: quote!(trigger(#index, trigger)),
            ..Setup::default()
        }
    }

    pub fn raise(&self, event: &Event) -> Setup {
        let index = &self.member.index;
        let family = self.member.family(event);
        let payload = match &event.binder {
            Some(_) => {
                let mut payload = payload_of(event);
                lifetimes::each(&mut payload, &mut |it, _| *it = lifetimes::lifetime("'_"));
                self.member.speller.input(&payload)
            }
            None => self.member.payload(event),
        };
        let statements = Some(quote!(self.0.event::<#family>(#index).raise(payload);));
        Setup { params: quote!(payload: #payload), statements, call: quote!(afresh()), ..Setup::default() }
    }
}
