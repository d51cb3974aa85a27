//! The body of a mocked method.

use proc_macro2::TokenStream;
use quote::quote;

use super::emitter::MethodEmitter;
use super::fallbacks::Fallbacks;
use crate::emit::context::{Implementor, spy_storage};
use crate::model::{FutureForm, FutureInfo, MethodMode, SelfUsage};
use crate::types::lifetimes;

/// Turns a future into the body's last expression: `future`, `future.await` or `Box::pin(future)`.
fn finish(form: FutureForm, future: TokenStream) -> TokenStream {
    match form {
        FutureForm::Desugared | FutureForm::Opaque => future,
        FutureForm::AsyncFn => quote!(#future.await),
        FutureForm::Boxed => quote!(__m::Box::pin(#future)),
    }
}

impl MethodEmitter<'_> {
    pub(super) fn body(&self, target: Implementor) -> TokenStream {
        let method = self.method;
        let Implementor::Spy { is_shared } = target else {
            return self.usual_body(target);
        };
        match (&method.self_info.usage, self.real_call(target)) {
            (SelfUsage::Absent, Some(call)) if !method.has_rules() => self.delegating_body(call),
            (SelfUsage::Absent, real) if real.is_some() || method.with_function().is_none() => {
                self.usual_body(target)
            }
            (SelfUsage::Returned, Some(call)) => {
                let config = &self.cx.config_type;
                let spy_storage = spy_storage(is_shared, call);
                let handle = if method.is_static() {
                    quote!(__m::Into::into(__m::Handle::new::<#config>(__m::MockMode::Spy)))
                } else {
                    quote!(__m::Clone::clone(&self.0))
                };
                self.delegating_body(quote!(Self(#handle, #spy_storage, __m::PhantomData)))
            }
            _ if method.is_provided => self.delegating_body(self.default_call()),
            _ => self.panicking_body(&format!(
                "The {} cannot be spied on: the spy and the real object are different types, and \
                 its signature needs \
                 one of them.",
                self.cx.mock.title_of(method)
            )),
        }
    }

    fn usual_body(&self, target: Implementor) -> TokenStream {
        match &self.method.mode {
            MethodMode::Mocked | MethodMode::Skipped | MethodMode::With(_) => {
                self.mocked_body(&self.fallbacks(target))
            }
            MethodMode::DefaultOnly => self.default_only(),
        }
    }

    /// `self.0.begin_call(..).answer(..)`, with early returns in between for a default body or a
    /// real object.
    fn mocked_body(&self, fallbacks: &Fallbacks<'_>) -> TokenStream {
        let method = self.method;
        let conversions = self.conversions();
        let begin_call = self.begin_call();
        if method.future.is_none()
            && fallbacks.is_empty()
            && method.roles.event.is_none()
            && method.output.conversion.is_none()
        {
            let answer = self.to_return_value(self.answer(&begin_call));
            return quote!(#conversions #answer);
        }
        let start = self.start(begin_call);
        let start = quote!(#conversions #start);
        match &method.future {
            Some(future) if future.is_lazy => self.lazy_body(future, start, fallbacks),
            _ => self.immediate_body(start, fallbacks),
        }
    }

    /// `let mut __call = call;`
    pub(super) fn start(&self, call: TokenStream) -> TokenStream {
        let converter = self
            .method
            .output
            .conversion
            .as_ref()
            .map(|_| quote!(let __converter = __call.converter();));
        quote!(let mut __call = #call; #converter)
    }

    /// For a method that is not async, or whose future cannot hold the arguments.
    pub(super) fn immediate_body(
        &self,
        start: TokenStream,
        fallbacks: &Fallbacks<'_>,
    ) -> TokenStream {
        if let Some(future) = &self.method.future {
            return self.eager_body(future.form, start, fallbacks);
        }
        let values = fallbacks.value_returns(TokenStream::clone);
        let returns =
            fallbacks.returns(|place, call| fallbacks.as_return_type(Some(place), call.clone()));
        let value = self.answer(&quote!(__call));
        let answer = fallbacks.as_return_type(None, self.to_return_value(quote!(__value)));
        quote!(#start #values #returns let __value = #value; #answer)
    }

    /// `__call.reply(..).map(..)`
    pub(super) fn mapped_reply(&self, fallbacks: &Fallbacks<'_>) -> TokenStream {
        let reply = self.reply();
        match self.reply_mapping(fallbacks) {
            Some(mapping) => quote!((#reply) #mapping),
            None => reply,
        }
    }

    /// Converts `__value`, which is the output of a `Reply`, to the method's return value.
    fn reply_to_return_value(&self, fallbacks: &Fallbacks<'_>) -> TokenStream {
        let value = if self.method.output.has_closure {
            quote!(__value)
        } else {
            self.convert_stored(quote!(__value))
        };
        fallbacks.as_return_type(None, self.to_return_value(value))
    }

    /// `.map(move |__value| ..)`, if the output of the `Reply` needs a conversion.
    fn reply_mapping(&self, fallbacks: &Fallbacks<'_>) -> Option<TokenStream> {
        let differs = self.needs_return_conversion()
            || !self.method.output.has_closure
            || (self.method.output.is_opaque && !fallbacks.is_empty());
        if !differs {
            return None;
        }
        let answer = self.reply_to_return_value(fallbacks);
        Some(quote!(.map(move |__value| #answer)))
    }

    /// For a future that holds the arguments:
    ///
    /// ```text
    /// __m::future(async move {
    ///     let mut __call = ..;
    ///     __call = __call.wait().await;
    ///     __call.reply(..)
    /// })
    /// ```
    fn lazy_body(
        &self,
        future: &FutureInfo,
        start: TokenStream,
        fallbacks: &Fallbacks<'_>,
    ) -> TokenStream {
        let returns = fallbacks.returns(|place, call| {
            let answer = fallbacks.as_return_type(Some(place), quote!(#call.await));
            quote!(__m::Reply::now(#answer))
        });
        let values = fallbacks.value_returns(|value| quote!(__m::Reply::now(#value)));
        let answer = self.with_variance_hint(self.mapped_reply(fallbacks));
        let first_stage =
            quote!(async move { #start __call = __call.wait().await; #values #returns #answer });
        if future.form == FutureForm::Boxed && future.promises_send {
            return quote!(__m::boxed_future(#first_stage));
        }
        finish(future.form, quote!(__m::future(#first_stage)))
    }

    /// For a future that cannot hold the arguments:
    ///
    /// ```text
    /// let mut __call = ..;
    /// let __later = __call.later(..);
    /// __m::future(async move { __later.await })
    /// ```
    fn eager_body(
        &self,
        form: FutureForm,
        start: TokenStream,
        fallbacks: &Fallbacks<'_>,
    ) -> TokenStream {
        let returns = fallbacks.returns(|place, call| match form {
            FutureForm::Opaque => {
                let answer = fallbacks.as_return_type(Some(place), quote!(__future.await));
                fallbacks.either(
                    Some(place),
                    quote!({ let __future = #call; __m::Box::pin(async move { #answer }) }),
                )
            }
            _ => call.clone(),
        });
        let values = fallbacks.value_returns(|value| match form {
            FutureForm::Opaque => fallbacks.either(
                None,
                quote!(__m::Either::Real(::core::future::ready(#value))),
            ),
            _ => quote!(__m::Box::pin(::core::future::ready(#value))),
        });
        let (later, reply_mapping) = (self.later(), self.reply_mapping(fallbacks));
        let mut future = quote!(__m::future(async move { __later.await #reply_mapping }));
        if lifetimes::has_any(&self.method.output.declared) {
            // The type of the runtime's future mentions its output, whose lifetime may be too
            // short. So convert afterwards.
            let answer = self.reply_to_return_value(fallbacks);
            future = quote!({
                let __future = __m::future(__later);
                __m::Box::pin(async move { let __value = __future.await; #answer })
            });
        } else if form == FutureForm::Boxed {
            future = finish(form, future);
        }
        if form == FutureForm::Opaque {
            if !values.is_empty() {
                future = quote!(__m::Either::Mocked(#future));
            }
            future = fallbacks.either(None, future);
        }
        quote!(#start #values #returns let __later = #later; #future)
    }

    /// `self.0.begin_call(..).check_expectations(); call`, for a method whose answer always comes
    /// from `call`.
    fn delegating_body(&self, call: TokenStream) -> TokenStream {
        let (conversions, begin_call) = (self.conversions(), self.begin_call());
        let record = quote!(#begin_call.check_expectations());
        match self.method.future.as_ref().filter(|future| future.is_lazy) {
            Some(future) => finish(
                future.form,
                quote! {
                    async move {
                        #conversions
                        #record;
                        let __future = __m::WithResult(#call).mock_future();
                        __future.await
                    }
                },
            ),
            None => quote!(#conversions #record; #call),
        }
    }

    /// Panics unless the default body is enabled, and then calls it. No set-up can produce this
    /// method's return type.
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
                    __m::unwrap_or_raise(__call.value::<__m::Uninhabited>());
                }
            }
            #call #wait
        }
    }

    /// `self.0.begin_call(..).check_expectations(); __m::panic_as(message)`
    fn panicking_body(&self, message: &str) -> TokenStream {
        let (conversions, begin_call) = (self.conversions(), self.begin_call());
        let record = quote!(#begin_call.check_expectations());
        let ty = self
            .method
            .output
            .is_opaque
            .then(|| self.rewriter.ty(&self.method.output.declared));
        let panic = quote!(__m::panic_as::<#ty>(#message));
        let answer = match &self.method.future {
            Some(future) => finish(future.form, quote!(async move { #panic })),
            None => panic,
        };
        quote!(#conversions #record; #answer)
    }
}
