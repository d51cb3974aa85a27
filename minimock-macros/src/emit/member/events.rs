//! Generates the set-ups of an event, and the code that stores its handler.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Type;

use super::emitter::MethodEmitter;
use super::writer::{SetupMethod, SetupWriter};
use crate::model::{Event, Payload};
use crate::tokens::numbered;
use crate::types::lifetimes;

/// `()` for no arguments, the one argument, or a tuple.
fn packed(items: &[impl ToTokens]) -> TokenStream {
    match items {
        [sole] => quote!(#sole),
        _ => quote!((#(#items),*)),
    }
}

impl MethodEmitter<'_> {
    fn payload(&self, event: &Event) -> Type {
        match event.payload {
            Payload::Owned => self.rewriter.static_type(&event.payload_type()),
            _ => self.rewriter.input(&event.payload_type()),
        }
    }

    /// The type of the function that downcasts a handler and calls it, such as `__m::Invoke<u32>`.
    fn invoke_fn_type(&self, event: &Event) -> TokenStream {
        let (binder, payload) = (&event.binder, self.payload(event));
        match &event.payload {
            Payload::Owned => quote!(__m::Invoke<#payload>),
            Payload::Exclusive(target) => {
                let target = self.rewriter.static_type(target);
                quote!(__m::InvokeExclusive<#target>)
            }
            Payload::Borrowed if !event.has_result => {
                quote!(#binder fn(&dyn __m::Any, #payload) -> __m::LocalTask<'static>)
            }
            // The handler's future may hold any borrow of the payload.
            Payload::Borrowed => {
                let mut payload = event.payload_type();
                lifetimes::each(&mut payload, &mut |it, _| {
                    *it = lifetimes::lifetime("'__payload")
                });
                let payload = self.rewriter.input(&payload);
                quote!(for<'__payload> fn(&dyn __m::Any, #payload) -> __m::LocalTask<'__payload>)
            }
        }
    }

    /// The `T` of the event's `Trigger<T>`.
    fn trigger_param(&self, event: &Event) -> TokenStream {
        let (wrapper, inner) = match &event.payload {
            Payload::Owned => return self.payload(event).into_token_stream(),
            Payload::Borrowed => (quote!(Borrowed), self.invoke_fn_type(event)),
            Payload::Exclusive(target) => (
                quote!(Exclusive),
                self.rewriter.static_type(target).into_token_stream(),
            ),
        };
        quote!(__m::#wrapper<#inner>)
    }

    /// `{ let __invoke = ..; __call.subscribe(__subscription, handler, __invoke, ..)
    /// }`, which is a `Result` of the stored type.
    pub(super) fn subscribe(&self, event: &Event) -> TokenStream {
        let ty = self.rewriter.ty(&event.handler);
        let given = self.closure_arg(&self.method.args[event.arg]);
        let (given, found, exclusive) = if event.is_fn_mut {
            (
                quote!(__m::RefCell::new(#given)),
                quote! {
                    (*__m::RefCell::borrow_mut(__m::downcast_ref::<__m::RefCell<#ty>>(__handler)))
                },
                Some(quote!(.exclusive())),
            )
        } else {
            (given, quote!(__m::downcast_ref::<#ty>(__handler)), None)
        };
        let args = numbered(event.inputs.len());
        let invoke_fn_type = self.invoke_fn_type(event);
        let payload = self.payload(event);
        let stored = &self.stored;
        let (task, invoke) = match event.payload {
            Payload::Owned => (
                quote!(mock_task),
                quote!((__invoke, __m::Probe::<#payload>::NEW.mock_cloner())),
            ),
            _ => (quote!(mock_local_task), quote!(__invoke)),
        };
        let token = if event.has_token {
            quote!(__m::Probe::of(__token).mock_token(__token))
        } else {
            quote!(__m::Token::UNKNOWN)
        };
        let pattern = packed(&args);
        quote!({
            let __invoke: #invoke_fn_type = |__handler, #pattern| {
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

impl SetupWriter<'_> {
    /// `fn on_change_trigger(&self, trigger: &Trigger<u32>) { self.0.trigger(0, trigger) }`
    pub fn trigger(&self) -> SetupMethod {
        let Some(event) = &self.member.method.roles.event else {
            return SetupMethod::default();
        };
        let index = &self.member.index;
        let trigger_param = self.member.trigger_param(event);
        SetupMethod {
            params: quote!(trigger: &__m::Trigger<#trigger_param>),
            call: quote!(trigger(#index, trigger)),
            ..SetupMethod::default()
        }
    }

    /// `fn on_change_raise(&self, payload: u32) { self.0.event(0).raise(payload); .. }`
    pub fn raise(&self) -> SetupMethod {
        let Some(event) = &self.member.method.roles.event else {
            return SetupMethod::default();
        };
        let index = &self.member.index;
        let trigger_param = self.member.trigger_param(event);
        let payload = match &event.binder {
            Some(_) => {
                let mut payload = event.payload_type();
                lifetimes::each(&mut payload, &mut |it, _| *it = lifetimes::lifetime("'_"));
                self.member.rewriter.input(&payload)
            }
            None => self.member.payload(event),
        };
        let statements = Some(quote!(self.0.event::<#trigger_param>(#index).raise(payload);));
        SetupMethod {
            params: quote!(payload: #payload),
            statements,
            call: quote!(new_chain()),
            ..SetupMethod::default()
        }
    }
}
