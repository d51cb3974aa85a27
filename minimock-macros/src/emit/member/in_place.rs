//! The check that a function which is mocked in place starts with.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Token;

use super::arguments::is_mutated;
use super::emitter::MethodEmitter;
use super::method::aborts_on_panic;
use crate::emit::context::Implementor;
use crate::emit::lints::allow;
use crate::runtime;
use crate::tokens::{replace_idents, token_if};

/// The attribute that inserts the check into the real function:
///
/// ```text
/// #[insert_check(false (key) {
///     if let Some(__scope) = scope_in_place::<ClientMockConfig>(0) {
///         let mut __call = __scope.begin_call(..);
///         if !__call.runs_real_function() { return __call.answer(..); }
///     }
/// })]
/// ```
pub fn check_attribute(member: &MethodEmitter<'_>) -> TokenStream {
    let MethodEmitter {
        cx,
        method,
        index,
        rewriter,
        ..
    } = member;
    let is_async = method.future.as_ref().is_some_and(|future| future.is_lazy);
    let dispatch = if is_async {
        member.async_dispatch()
    } else {
        member.dispatch()
    };
    let conversions = member.conversions();
    let guard = method
        .function
        .sig
        .abi
        .as_ref()
        .filter(|abi| aborts_on_panic(abi))
        .map(|_| quote!(let __guard = __m::NoUnwind::enter();));
    let runtime = cx.header.options.runtime();
    let import = runtime::import(&runtime);
    let helpers = rewriter.helpers.items();
    let allow = allow([]);
    let config = &cx.config_type;
    let mut check = quote! {
        #allow
        if let #runtime::Some(__scope) = #runtime::scope_in_place::<#config>(#index) {
            #import
            use __m::{FnMut, IntoReadyFuture as _, ShowType as _};
            #helpers #guard #conversions #dispatch
        }
    };
    // If a `macro_rules!` has written the function, only its own `self` token refers to the
    // receiver.
    if let Some(receiver) = method.function.sig.receiver() {
        check = replace_idents(check, &|word, _| {
            (word == "self").then(|| receiver.self_token.to_token_stream())
        });
    }
    let params = method.args.iter().map(|arg| {
        let mutability = token_if::<Token![mut]>(is_mutated(arg));
        let name = &arg.name;
        quote!(#mutability #name)
    });
    quote!(#[#runtime::insert_check(#is_async (#(#params),*) { #check })])
}

impl MethodEmitter<'_> {
    fn dispatch(&self) -> TokenStream {
        let start = self.start(self.begin_call());
        let answer = if self.method.output.is_opaque {
            quote!(__m::unwrap_or_raise(__call.value::<__m::Uninhabited>());)
        } else {
            let body = self.immediate_body(TokenStream::new(), &self.fallbacks(Implementor::Mock));
            quote!(return { #body };)
        };
        quote!(#start if !__call.runs_real_function() { #answer })
    }

    /// No value of the return type is alive at an `.await`, so the future is `Send` if the real one
    /// is.
    fn async_dispatch(&self) -> TokenStream {
        let begin_call = self.begin_call();
        let start = self.start(quote!(__waiting.await));
        let fallbacks = self.fallbacks(Implementor::Mock);
        let values = fallbacks.value_returns(TokenStream::clone);
        let returns = fallbacks.returns(|_, call| quote!(#call.await));
        let reply = self.mapped_reply(&fallbacks);
        quote! {
            let __waiting = #begin_call.wait_in_place();
            #start
            if !__call.runs_real_function() {
                #values #returns
                let __pending = match #reply.now_or_pending() {
                    __m::Ok(__answer) => return __answer,
                    __m::Err(__pending) => __pending,
                };
                return __pending.await;
            }
        }
    }
}
