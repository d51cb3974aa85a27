//! The bodies of async methods.

use proc_macro2::TokenStream;

use super::body::Body;
use super::closures::{self, Signature};
use super::detours::Detours;
use super::{arguments, kinds};
use crate::model::Form;

/// Makes of a future what the method's body has to evaluate to.
pub fn finish(form: Form, future: TokenStream) -> TokenStream {
    match form {
        Form::Desugared | Form::Opaque => future,
        Form::AsyncFn => code!(#future.await),
        Form::Boxed => code!(__m::Box::pin(#future)),
    }
}

impl Body<'_> {
    /// All happens inside the future. `start` declares `__call`.
    pub fn lazy(&self, form: Form, start: TokenStream, detours: &Detours) -> TokenStream {
        let returns = detours.returns(&|place, call| {
            let answer = detours.real(place, code!(#call.await));
            code!(__m::Ok(#answer))
        });
        let (wait, value) =
            (closures::future(self.method, &code!(())), self.with_event(self.lazy_answer(), code!(__value)));
        let answer = detours.mocked(self.deliver(code!(__value)));
        let future = code! {
            __m::located(async move {
                #start
                if let __m::Some(__wait) = __call.wait::<#wait>() {
                    __wait.await;
                }
                #returns
                let __value = #value;
                __call.end();
                __m::Ok(#answer)
            })
        };
        finish(form, future)
    }

    fn lazy_answer(&self) -> TokenStream {
        let (method, answer) = (self.method, self.answer(&code!(__call)));
        if !method.has_async_closure() {
            return answer;
        }
        let closure = self.object(&Signature::answering(method), &closures::future(method, &method.output.stored));
        let args = arguments::applied(method, arguments::passed, &closure);
        code! {
            if __call.has_async_closure() {
                let __future = __call.start::<#closure, _>(#args)?;
                __future.await
            } else {
                #answer
            }
        }
    }

    /// All that needs the arguments happens before the future is made.
    pub fn eager(&self, form: Form, start: TokenStream, detours: &Detours) -> TokenStream {
        let output = &self.method.output;
        let returns = detours.returns(&|place, call| match form {
            Form::Opaque => {
                let answer = detours.real(place, code!(__future.await));
                detours.either(place, code!({ let __future = #call; __m::Box::pin(async move { #answer }) }))
            }
            _ => call.clone(),
        });
        let keeper = kinds::keeper(&output.stored, output.layers);
        let later = self.with_event(self.later(&keeper), code!(__call.later_with(__value, #keeper)));
        let value = if output.closure.is_some() { code!(__value) } else { self.revive(code!(__value)) };
        let answer = detours.mocked(self.deliver(value));
        let future = finish(form, code!(__m::located(async move { let __value = __later.await?; __m::Ok(#answer) })));
        let future = if form == Form::Opaque { detours.either(detours.len(), future) } else { future };
        code!(#start #returns let __later = #later; __call.end(); #future)
    }

    fn later(&self, keeper: &TokenStream) -> TokenStream {
        let (method, stored) = (self.method, &self.method.output.stored);
        let (wait, future) = (closures::future(method, &code!(())), closures::future(method, stored));
        let has_closure = method.closure.output.is_some();
        let signature = if has_closure { Signature::answering(method) } else { Signature::without_arguments() };
        let (closure, async_closure) = (self.object(&signature, stored), self.object(&signature, &future));
        let args =
            |closure| if has_closure { arguments::applied(method, arguments::passed, closure) } else { code!(()) };
        let (args, async_args) = (args(&closure), args(&async_closure));
        code! {
            if __call.has_async_closure() {
                __call.later_async::<#wait, #async_closure, #future>(#async_args)
            } else {
                __call.later::<#wait, #closure, #future>(#args, #keeper)
            }
        }
    }
}
