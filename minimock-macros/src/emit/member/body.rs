//! The body of a mocked method.

use proc_macro2::TokenStream;
use quote::quote;

use super::detours::Detours;
use super::spelled::Member;
use crate::emit::frame::{Target, kept};
use crate::model::{Form, Mode, OwnType};
use crate::types::lifetimes;

/// Makes of a future what the method's body has to evaluate to.
fn finish(form: Form, future: TokenStream) -> TokenStream {
    match form {
        Form::Desugared | Form::Opaque => future,
        Form::AsyncFn => quote!(#future.await),
        Form::Boxed => quote!(__m::Box::pin(#future)),
    }
}

impl Member<'_> {
    /// `None` leaves a spy's provided method its default body.
    pub(super) fn body(&self, target: Target) -> Option<TokenStream> {
        let method = self.method;
        let Target::Spy { is_shared } = target else { return Some(self.usual_body(target)) };
        Some(match (&method.own_type, self.real_call(target)) {
            (OwnType::Absent, Some(call)) if !method.is_mocked() => self.handed_to(call),
            (OwnType::Absent, _) if !matches!(method.mode, Mode::With(_)) => self.usual_body(target),
            (OwnType::Returned, Some(call)) => {
                let config = &self.frame.config_type;
let kept = kept(is_shared, call);
                let handle = if method.is_static() { quote!(__m::Into::into(__m::Handle::new::<#config>(__m::Purpose::Spy))) } else { quote!(__m::Clone::clone(&self.0)) };
                self.handed_to(quote!(Self(#handle, #kept, __m::PhantomData)))
            }
            _ if method.is_provided => return None,
            _ => self.refused(&format!(
                "The {} cannot be spied on: the spy and the real object are different types, and its signature needs one of them.",
                self.frame.mock.title_of(method)
            )),
        })
    }

    fn usual_body(&self, target: Target) -> TokenStream {
        match &self.method.mode {
            Mode::Mocked | Mode::Skipped => self.answered(&self.detours(target)),
            Mode::With(function) => {
                let args = self.self_and_arguments();
                self.handed_to(quote!(#function(#args)))
            }
            Mode::DefaultOnly => self.default_only(),
        }
    }

    fn answered(&self, detours: &Detours<'_>) -> TokenStream {
        let method = self.method;
        let conversions = self.conversions();
        let enter = self.enter();
        if method.future.is_none() && detours.is_empty() && method.event.is_none() && method.conversion.is_none() {
            let answer = self.deliver(self.answer(&enter));
            return quote!(#conversions #answer);
        }
        let converter = method.conversion.as_ref().map(|_| quote!(let __converter = __call.converter();));
        let start = quote!(#conversions let mut __call = #enter; #converter);
        match &method.future {
            Some(future) if future.is_lazy => finish(future.form, self.lazy(start, detours)),
            Some(future) => self.eager(future.form, start, detours),
            None => {
                let returns = detours.returns(|place, call| detours.unified(Some(place), call.clone()));
                let value = self.answer(&quote!(__call));
                let answer = detours.unified(None, self.deliver(quote!(__value)));
                quote!(#start #returns let __value = #value; #answer)
            }
        }
    }

    /// The method's own answer for the `__value` that a `Reply` gives.
    fn delivered(&self, detours: &Detours<'_>) -> TokenStream {
        let value = if self.method.output.has_closure { quote!(__value) } else { self.revive(quote!(__value)) };
        detours.unified(None, self.deliver(value))
    }

    /// What makes a `Reply` give that itself, if they differ.
    fn delivery(&self, detours: &Detours<'_>) -> Option<TokenStream> {
        let differs =
            self.has_delivery() || !self.method.output.has_closure || (self.method.is_opaque && !detours.is_empty());
        differs.then(|| self.delivered(detours)).map(|answer| quote!(.map(move |__value| #answer)))
    }

    /// All happens inside the future.
    fn lazy(&self, start: TokenStream, detours: &Detours<'_>) -> TokenStream {
        let returns = detours.returns(|place, call| {
            let answer = detours.unified(Some(place), quote!(#call.await));
            quote!(__m::Reply::now(#answer))
        });
        let (reply, delivery) = (self.reply(), self.delivery(detours));
        quote!(__m::future(async move { #start __call = __call.wait().await; #returns (#reply) #delivery }))
    }

    /// All that needs the arguments happens before the future is made.
    fn eager(&self, form: Form, start: TokenStream, detours: &Detours<'_>) -> TokenStream {
        let returns = detours.returns(|place, call| match form {
            Form::Opaque => {
                let answer = detours.unified(Some(place), quote!(__future.await));
                detours.either(Some(place), quote!({ let __future = #call; __m::Box::pin(async move { #answer }) }))
            }
            _ => call.clone(),
        });
        let (later, delivery) = (self.later(), self.delivery(detours));
        let mut future = quote!(__m::future(async move { __later.await #delivery }));
        if lifetimes::has_any(&self.method.output.written) {
            // The runtime's future has its output in its type, and so might not live as long as it has to.
            let answer = self.delivered(detours);
            future = quote!({
                let __future = __m::future(__later);
                __m::Box::pin(async move { let __value = __future.await; #answer })
            });
        } else if form == Form::Boxed {
            future = finish(form, future);
        }
        let future = if form == Form::Opaque { detours.either(None, future) } else { future };
        quote!(#start #returns let __later = #later; #future)
    }

    /// The body of a method that records the call and leaves the answer to `call`.
    fn handed_to(&self, call: TokenStream) -> TokenStream {
        let (conversions, record) = (self.conversions(), self.record());
        match self.method.future.as_ref().filter(|future| future.is_lazy) {
            Some(future) => finish(
                future.form,
                quote!(async move { #conversions #record; let __future = __m::Given(#call).mock_future(); __future.await }),
            ),
            None => quote!(#conversions #record; #call),
        }
    }

    /// The body of a method that only its default body can answer.
    fn default_only(&self) -> TokenStream {
        let conversions = self.conversions();
        let record = self.record();
        let call = self.default_call();
        let wait = self.method.function.is_async().then(|| quote!(.await));
        quote! {
            #conversions
            {
                let mut __call = #record;
                if !__call.runs_default_impl() {
                    __m::never::<()>(__m::raised(__call.value()));
                }
            }
            #call #wait
        }
    }

    /// The body of a method that records the call and then panics, whatever is set up.
    fn refused(&self, message: &str) -> TokenStream {
        let conversions = self.conversions();
        let record = self.record();
        let mut panic = quote!(__m::panic(__m::Into::into(#message)));
        if self.method.is_opaque {
            let ty = self.speller.ty(&self.method.output.written);
            panic = quote!(__m::never::<#ty>(#panic));
        }
        let answer = match &self.method.future {
            Some(future) => finish(future.form, quote!(async move { #panic })),
            None => panic,
        };
        quote!(#conversions #record; #answer)
    }
}
