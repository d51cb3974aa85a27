//! A mocked method.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::closures::{self, Signature};
use super::{Emitter, arguments, events, kinds, lint_levels, number, signature};
use crate::model::{Deliver, Form, Home, Kind, Method, Mode, Throws};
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

impl Emitter<'_> {
    pub(super) fn method(&self, index: usize, method: &Method, target: Target) -> Option<TokenStream> {
        let this = Body { emitter: self, method, index: number(index), target };
        let body = match (this.spy_only(), &method.mode) {
            (Some(body), _) => body?,
            (None, Mode::Mocked | Mode::Skipped) => this.answered(),
            (None, Mode::With(function)) => this.handed_to(|receiver, args| quote!(#function(#receiver #args))),
            (None, Mode::DefaultOnly) => this.default_only(),
        };
        let (function, form) = (&method.function, method.future.as_ref().map(|future| future.form));
        let (name, generics, is_async) = (&function.name, &function.generics, form == Some(Form::AsyncFn));
        let (real, args) = (matches!(target, Target::Spy { .. }).then(|| quote!(__Real,)), &self.args);
        let outer = quote!(#real #args);
        let output = match (signature::output(function, Some(&outer)), form) {
            (Some(ty), Some(Form::Desugared)) => quote!(-> impl __m::Future<Output = #ty>),
            (None, Some(Form::Desugared)) => quote!(-> impl __m::Future<Output = ()>),
            (Some(ty), _) => quote!(-> #ty),
            (None, _) => TokenStream::new(),
        };
        let receiver = function.receiver.iter().map(|receiver| &receiver.ty);
        let params = method.args.iter().zip(&function.params).map(|(arg, param)| {
            let (mutability, name, ty) = (arguments::is_mutated(arg).then(|| quote!(mut)), &arg.name, &param.ty);
            quote!(#mutability #name: #ty)
        });
        let public = (!matches!(self.mock.parts[method.part].home, Home::Trait(_))).then(|| {
            let doc = format!("The mock of `{}`.", self.path_of(method));
            quote!(#[doc = #doc] pub)
        });
        let track_caller = (!is_async && function.abi.is_none()).then(|| quote!(#[track_caller]));
        let (allow, qualifiers, where_clause) = (
            lint_levels(&function.attrs),
            signature::qualifiers(function, is_async),
            signature::where_clause(function),
        );
        Some(
            quote!(#allow #track_caller #public #qualifiers #name #generics(#(self: #receiver,)* #(#params),*) #output #where_clause { #body }),
        )
    }
}

impl Body<'_> {
    /// The expression that records the call. A function without `self` needs [`Self::start`] first.
    pub fn enter(&self) -> TokenStream {
        let (handle, index) =
            (if self.method.is_static() { quote!(__scope) } else { quote!(self.0.port) }, &self.index);
        if let Some(simple) = arguments::simple(self.method) {
            return quote!(#handle.enter_simple(#index, &[#simple]));
        }
        let shown = self.method.args.iter().map(arguments::shown);
        quote!(#handle.enter(#index, &[#(#shown),*]))
    }

    /// The statements that come before all else.
    fn start(&self) -> TokenStream {
        let (config, index, mut tokens) = (&self.emitter.config_type, &self.index, arguments::conversions(self.method));
        tokens.extend(self.method.is_static().then(|| quote!(let __scope = __m::scope::<#config>(#index);)));
        tokens
    }

    /// A closure's type, as the call names it. That of an `impl Trait` argument is inferred.
    fn object(&self, signature: &Signature, output: &dyn ToTokens) -> TokenStream {
        let object = self.emitter.closure_object(signature, output);
        let is_anonymous =
            |name: &syn::Ident| self.method.keys.iter().any(|key| key.arg.is_some() && key.name == *name);
        if self.method.keys.is_empty() {
            object
        } else {
            replace_idents(object, &|name| is_anonymous(name).then(|| quote!(_)))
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
            tokens.extend(quote!(.narrow(#keys)));
        }
        let stored = &method.output.stored;
        let predicate = self.object(&Signature::looking(method), &quote!(bool));
        let seen = arguments::applied(method, arguments::seen, &predicate);
        tokens.extend(quote!(.look::<#predicate>(#seen)));
        if let (true, Some(key)) = (method.is_indexed, method.args.first()) {
            let (ty, key) = (&key.target, arguments::seen(key));
            tokens.extend(quote!(.find::<#ty>(#key)));
        }
        if let Some((event, token)) = method.unsubscribes {
            let (event, token) = (number(event), events::token(&method.args[token]));
            tokens.extend(quote!(.unsubscribe(#event, #token)));
        }
        if let Throws::ErrorForAll(_) = method.output.throws {
            tokens.extend(quote!(.rethrow(__m::Probe::<#stored>::NEW.mock_split())));
        }
        if self.emitter.header.options.loose.is_some() && !method.is_static() {
            tokens.extend(match &method.output.kind {
                Kind::Unit | Kind::Plain | Kind::Lend(_) => {
                    quote!(.or_default(__m::Probe::<#stored>::NEW.mock_default()))
                }
                Kind::List { item, .. } => {
                    quote!(.or_default::<#stored>(__m::Some(|| __m::Gather::gather(::core::iter::empty::<#item>()))))
                }
                Kind::LendMut(_) | Kind::NoValue(_) => quote!(),
            });
        }
        tokens
    }

    /// The usual body.
    fn answered(&self) -> TokenStream {
        let (method, start, enter, choices) = (self.method, self.start(), self.enter(), self.choices());
        let detours = self.detours();
        let is_plain =
            method.future.is_none() && detours.is_empty() && method.event.is_none() && !method.output.borrows_args;
        if is_plain && method.output.closure.is_some() {
            let answer = self.deliver(self.answer(&quote!(#enter #choices)));
            return quote!(#start #answer);
        }
        let (is_lazy, form) =
            method.future.as_ref().map_or((false, None), |future| (future.is_lazy, Some(future.form)));
        // Where the type is opaque, the answers of the detours and of set-ups need one that holds either.
        let either = |place: usize, tokens: TokenStream, is_needed: bool| {
            let inner = if place < detours.len() { quote!(__m::Either::Real(#tokens)) } else { tokens.clone() };
            if is_needed { (0..place).fold(inner, |inner, _| quote!(__m::Either::Mocked(#inner))) } else { tokens }
        };
        let is_opaque_future = !is_lazy && form == Some(Form::Opaque);
        let returns = detours.iter().enumerate().map(|(place, (condition, call))| {
            let answer = |tokens: TokenStream| {
                let is_list = matches!(method.output.kind, Kind::List { .. });
                either(
                    place,
                    if is_list { quote!(__m::IntoIterator::into_iter(#tokens)) } else { tokens },
                    method.is_opaque,
                )
            };
            let result = if is_lazy {
                let answer = answer(quote!(#call.await));
                quote!(__m::Ok(#answer))
            } else if is_opaque_future {
                let answer = answer(quote!(__future.await));
                either(place, quote!({ let __future = #call; __m::Box::pin(async move { #answer }) }), true)
            } else {
                answer(call.clone())
            };
            quote!(if __call.#condition() { return #result; })
        });
        let choose = (!choices.is_empty()).then(|| quote!(__call #choices;));
        let start = quote!(#start #[allow(unused_mut)] let mut __call = #enter; #choose);
        let answer = |value: TokenStream| either(detours.len(), self.deliver(value), method.is_opaque);
        let Some(form) = form else {
            let (value, answer) =
                (self.with_event(self.answer(&quote!(__call)), quote!(__value)), answer(quote!(__value)));
            return quote!(#start #(#returns)* let __value = #value; #answer);
        };
        let wait = closures::future(method, &quote!(()));
        if is_lazy {
            let (value, answer) = (self.with_event(self.lazy_answer(), quote!(__value)), answer(quote!(__value)));
            return finish(
                form,
                quote!(__m::located(async move {
                    #start
                    if let __m::Some(__wait) = __call.wait::<#wait>() { __wait.await; }
                    #(#returns)*
                    let __value = #value;
                    __m::Ok(#answer)
                })),
            );
        }
        let keeper = kinds::keeper(&method.output.stored, method.output.layers);
        let later = self.with_event(self.later(&wait, &keeper), quote!(__call.later_with(__value, #keeper)));
        let answer =
            answer(if method.output.closure.is_some() { quote!(__value) } else { self.revive(quote!(__value)) });
        let future = finish(form, quote!(__m::located(async move { let __value = __later.await?; __m::Ok(#answer) })));
        let future = either(detours.len(), future, is_opaque_future);
        quote!(#start #(#returns)* let __later = #later; #future)
    }

    fn is_lazy(&self) -> bool {
        self.method.future.as_ref().is_some_and(|future| future.is_lazy)
    }

    /// Unwraps a result from the runtime. Inside a lazy future, the failure is raised by its `poll`.
    fn raised(&self, result: TokenStream) -> TokenStream {
        if self.is_lazy() { quote!(#result?) } else { quote!(__m::raised(#result)) }
    }

    /// Makes a stored value what a closure would have returned.
    fn revive(&self, stored: TokenStream) -> TokenStream {
        match (&self.method.output.kind, &self.method.output.throws) {
            (Kind::NoValue(ty), Throws::Panic) => quote!(__m::never::<#ty>(#stored)),
            (Kind::NoValue(ty), _) => {
                let thrown = &self.method.output.stored;
                quote!(__m::Probe::<#ty>::NEW.mock_split().rethrow(__m::Probe::<#thrown>::NEW.mock_split().error(#stored)))
            }
            _ => stored,
        }
    }

    /// The value of a set-up, or the result of a closure that is not async.
    fn answer(&self, call: &TokenStream) -> TokenStream {
        let (method, stored) = (self.method, &self.method.output.stored);
        let Some(output) = &method.closure.output else {
            return self.revive(self.raised(quote!(#call.try_value::<#stored>())));
        };
        let closure = self.object(&Signature::answering(method), output);
        let args = arguments::applied(method, arguments::passed, &closure);
        if !method.output.borrows_args && !self.is_lazy() {
            return quote!(#call.answer::<#closure, _>(#args));
        }
        let revived = self.revive(quote!(__value));
        self.raised(quote!(#call.try_answer::<#closure, #stored, _>(#args, |__value| #revived)))
    }

    fn lazy_answer(&self) -> TokenStream {
        let (method, answer) = (self.method, self.answer(&quote!(__call)));
        if !method.has_async_closure() {
            return answer;
        }
        let closure = self.object(&Signature::answering(method), &closures::future(method, &method.output.stored));
        let args = arguments::applied(method, arguments::passed, &closure);
        quote!(if __call.has_async_closure() { let __future = __call.start::<#closure, _>(#args)?; __future.await } else { #answer })
    }

    /// What is left of a call whose future is not lazy.
    fn later(&self, wait: &TokenStream, keeper: &TokenStream) -> TokenStream {
        let (method, stored) = (self.method, &self.method.output.stored);
        let (future, has_closure) = (closures::future(method, stored), method.closure.output.is_some());
        let signature = if has_closure { Signature::answering(method) } else { Signature::without_arguments() };
        let (closure, async_closure) = (self.object(&signature, stored), self.object(&signature, &future));
        let args =
            |closure| if has_closure { arguments::applied(method, arguments::passed, closure) } else { quote!(()) };
        let (args, async_args) = (args(&closure), args(&async_closure));
        quote!(if __call.has_async_closure() {
            __call.later_async::<#wait, #async_closure, #future>(#async_args)
        } else {
            __call.later::<#wait, #closure, #future>(#args, #keeper)
        })
    }

    /// `subscribed` where the call subscribes a handler, and else `usual`.
    fn with_event(&self, usual: TokenStream, subscribed: TokenStream) -> TokenStream {
        let Some(event) = &self.method.event else { return usual };
        let stored = &self.method.output.stored;
        let (value, subscribe) =
            (self.raised(quote!(__call.try_value::<#stored>())), events::subscribe(self.method, event));
        quote!(if let __m::Some(__subscription) = __call.subscription() { let __value = #value; #subscribe #subscribed } else { #usual })
    }

    fn deliver(&self, value: TokenStream) -> TokenStream {
        let (output, index) = (&self.method.output, &self.index);
        // What is lent has to outlive the pin.
        let is_pinned = self.method.function.receiver.as_ref().is_some_and(|it| inside(&it.ty, &["Pin"]).is_some());
        let this = if is_pinned { quote!(__m::Pin::into_inner(self)) } else { quote!(self) };
        match (&output.deliver, &output.kind) {
            (Deliver::Never, _) => quote!(match #value {}),
            (Deliver::Lend, _) => quote!({ let __lent = #value; #this.0.lend(__lent) }),
            (Deliver::LendMut { through_pointer }, Kind::LendMut(owned)) => {
                let deref = through_pointer.then(|| quote!(&mut **));
                quote!({ let __owned = #value; #deref #this.0.lend_mut::<#owned>(#index, __owned) })
            }
            (Deliver::Items, _) => quote!(__m::Iterator::map(#value, |__item| __item)),
            (Deliver::BoxedItems { boxed, is_inside }, _) => {
                let rebox = |items: &TokenStream| quote!({ let __boxed: #boxed = __m::Box::new(__m::Iterator::map(#items, |__item| __item)); __boxed });
                let inner = rebox(&quote!(__items));
                if *is_inside { quote!(#value.map(|__items| #inner)) } else { rebox(&value) }
            }
            (Deliver::Pin, _) => quote!(__m::Box::into_pin(#value)),
            (Deliver::Arc, _) => quote!(__m::into_arc(#value)),
            (Deliver::AsRef, _) => quote!(__m::AsRefBox(#value)),
            (Deliver::Same | Deliver::LendMut { .. }, _) => value,
        }
    }

    /// The other places that an answer may come from, each with the runtime's method that says so.
    fn detours(&self) -> Vec<(TokenStream, TokenStream)> {
        let method = self.method;
        let mut detours = Vec::new();
        if method.is_mocked() && method.has_two_sources {
            detours.extend(method.is_provided.then(|| (quote!(runs_default_impl), self.default_call())));
            detours.extend(self.real_detour());
        }
        detours
    }

    /// The arguments as they came, each with a comma.
    pub fn own_arguments(&self) -> TokenStream {
        let names = self.method.args.iter().map(|arg| &arg.name);
        quote!(#(#names,)*)
    }

    /// A call of a function that is as unsafe as the method.
    pub fn checked(&self, call: TokenStream) -> TokenStream {
        if self.method.function.is_unsafe { quote!(unsafe { #call }) } else { call }
    }

    /// The body of a method that records the call and leaves the answer to `answer`, which is given
    /// the receiver and the arguments.
    pub fn handed_to(&self, answer: impl FnOnce(Option<TokenStream>, TokenStream) -> TokenStream) -> TokenStream {
        let (start, enter) = (self.start(), self.enter());
        let call = answer((!self.method.is_static()).then(|| quote!(self,)), self.own_arguments());
        match self.method.future.as_ref().filter(|future| future.is_lazy) {
            Some(future) => finish(
                future.form,
                quote!(async move { #start #enter; let __future = __m::Given(#call).mock_future(); __future.await }),
            ),
            None => quote!(#start #enter; #call),
        }
    }

    /// The body of a method that records the call and then diverges.
    pub fn never_answered(&self, panic: TokenStream) -> TokenStream {
        let (start, enter) = (self.start(), self.enter());
        let answer = self
            .method
            .future
            .as_ref()
            .map_or(panic.clone(), |future| finish(future.form, quote!(async move { #panic })));
        quote!(#start #enter; #answer)
    }

    fn default_only(&self) -> TokenStream {
        let (start, enter, call) = (self.start(), self.enter(), self.default_call());
        let wait = self.method.function.is_async.then(|| quote!(.await));
        quote! {
            #start
            let __call = #enter;
            if !__call.runs_default_impl() { __m::never::<()>(__m::raised(__call.try_value())); }
            #call #wait
        }
    }
}

/// Makes of a future what the method's body has to evaluate to.
fn finish(form: Form, future: TokenStream) -> TokenStream {
    match form {
        Form::Desugared | Form::Opaque => future,
        Form::AsyncFn => quote!(#future.await),
        Form::Boxed => quote!(__m::Box::pin(#future)),
    }
}
