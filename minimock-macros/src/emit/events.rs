//! The set-ups of an event, and what its method does with a handler.

use proc_macro2::TokenStream;

use super::arguments;
use super::closures::numbered;
use super::setups::{Setup, Setups};
use crate::gather::Collection;
use crate::model::{Arg, Event, Method, Payload};

/// `()` for no arguments, the one argument, or a tuple.
fn packed(items: &[impl quote::ToTokens]) -> TokenStream {
    match items {
        [sole] => code!(#sole),
        _ => code!((#(#items),*)),
    }
}

/// The function pointer that calls a handler.
fn invoker(event: &Event) -> TokenStream {
    let (binder, payload) = (&event.binder, packed(&event.inputs));
    match &event.payload {
        Payload::Exclusive(target) => code!(fn(&dyn __m::Any, &mut #target)),
        _ => code!(#binder fn(&dyn __m::Any, #payload)),
    }
}

/// The parameter of its `Trigger`.
fn family(event: &Event) -> TokenStream {
    match &event.payload {
        Payload::Owned => packed(&event.inputs),
        Payload::Borrowed => {
            let invoker = invoker(event);
            code!(__m::Borrowed<#invoker>)
        }
        Payload::Exclusive(target) => code!(__m::Exclusive<#target>),
    }
}

impl Setups<'_> {
    pub(super) fn event(&self, event: &Event) -> TokenStream {
        let (index, stem, family, payload) = (&self.index, &self.method.stem, family(event), packed(&event.inputs));
        let trigger = Setup {
            params: code!(trigger: &__m::Trigger<#family>),
            call: code!(trigger(#index, trigger)),
            ..Setup::default()
        };
        let mut tokens =
            self.write(stem, "trigger", "Keeps each handler that `{}` is given, for `trigger` to call.", trigger);
        if event.is_open {
            let lifetimes = event.binder.as_ref().map(|binder| &binder.lifetimes);
            let raise = Setup {
                generics: code!(#lifetimes),
                params: code!(payload: #payload),
                statements: code!(self.0.event::<#family>(#index).raise(payload);),
                call: code!(clone()),
                ..Setup::default()
            };
            tokens.add(self.write(stem, "raise", "Calls each handler that `{}` was given.", raise));
        }
        tokens
    }
}

/// Identifies the token that an unsubscribing method is given.
pub fn token(arg: &Arg) -> TokenStream {
    let seen = arguments::seen(arg);
    let is_str = crate::types::as_ident(&arg.target).is_some_and(|name| name == "str");
    let token = if is_str { code!(&__m::ToOwned::to_owned(#seen)) } else { seen };
    code!({ let __token = #token; __m::Probe::of(__token).mock_token(__token) })
}

/// Gives the handler to `__subscription`. `__value` is the call's answer.
pub fn subscribe(method: &Method, event: &Event) -> TokenStream {
    let (handler, given) = (&event.handler, arguments::passed(&method.args[event.arg]));
    let args = numbered(event.inputs.len());
    let (pattern, invoker) = (packed(&args), invoker(event));
    let (given, found) = match event.is_fn_mut {
        true => (code!(__m::RefCell::new(#given)), code!((*__m::erased_mut::<#handler>(__handler)))),
        false => (given, code!(__m::erased::<#handler>(__handler))),
    };
    let payload = packed(&event.inputs);
    let invoke = match event.payload {
        Payload::Owned => code!((__invoke, __m::Probe::<#payload>::NEW.mock_cloner())),
        _ => code!(__invoke),
    };
    let token =
        if event.has_token { code!(__m::Probe::of(__token).mock_token(__token)) } else { code!(__m::Token::UNKNOWN) };
    let add = code! {
        let __invoke: #invoker = |__handler, #pattern| { let _ = #found(#(#args),*); };
        let __handler = #given;
        __subscription.add(__m::Probe::of(&__handler).mock_handler(__handler), #invoke, #token);
    };
    if event.is_fallible {
        code!(if let __m::Ok(__token) = &__value { #add })
    } else {
        code!({ let __token = &__value; #add })
    }
}
