//! The set-ups that take a closure.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Token};

use super::emitter::{ClosureInputs, MethodEmitter};
use super::writer::{RuleEnding, SetupMethod, SetupWriter};
use crate::model::{BorrowedOutput, ReturnKind, Throws};
use crate::tokens::{ident, numbered, token_if};

impl SetupWriter<'_> {
    /// `__Send + FnMut(&str) -> output`
    fn closure_bounds(&self, inputs: &ClosureInputs, output: &dyn ToTokens) -> TokenStream {
        let (storage_bound, bound) = (self.storage_bound(), inputs.bound(&ident("FnMut"), output));
        quote!(#storage_bound + #bound)
    }

    fn storage_bound(&self) -> TokenStream {
        if self.is_local {
            quote!('static)
        } else {
            self.member.cx.storage_bound.to_token_stream()
        }
    }

    /// The set-up that `write` gives, for a closure that is not `Send`. A rule reaches it through
    /// the trait `trait_name`.
    pub fn local(&self, write: fn(&Self) -> SetupMethod, trait_name: &'static str) -> SetupMethod {
        let mut setup = write(&SetupWriter {
            is_local: true,
            ..self.clone()
        });
        if let Some(RuleEnding::Closure {
            trait_name: name, ..
        }) = &mut setup.rule_ending
        {
            *name = trait_name;
        }
        setup
    }

    /// `call`, or `call_local` in a `_local` set-up.
    fn suffixed(&self, name: &str) -> Ident {
        if self.is_local {
            format_ident!("{name}_local")
        } else {
            ident(name)
        }
    }

    fn object(&self, inputs: &ClosureInputs, output: &dyn ToTokens) -> TokenStream {
        inputs.object(self.is_local || self.member.cx.header.is_local(), output)
    }

    /// `dyn Send + FnMut(&str) -> u32`
    pub fn closure_type(&self) -> TokenStream {
        self.object(&self.member.closure_inputs, &self.member.closure_output)
    }

    /// `dyn Send + FnMut(&str) -> bool`
    fn predicate_type(&self) -> TokenStream {
        self.object(&self.member.predicate_inputs, &quote!(bool))
    }

    /// `Box::new(closure)`, or `Box::new(move |__arg0| finish(closure(__arg0)))` if the result
    /// needs a conversion.
    fn stored_closure(&self, finish: Option<&dyn Fn(TokenStream) -> TokenStream>) -> TokenStream {
        let inputs = &self.member.closure_inputs;
        let args = numbered(self.member.method.args.len());
        if finish.is_none() && !inputs.is_packed() {
            return quote!(__m::boxed(closure));
        }
        let pattern = inputs.packed(&quote!(#(#args),*));
        let call = quote!(closure(#(#args),*));
        let result = finish.map_or(call.clone(), |finish| finish(call));
        quote!(__m::boxed(move |#pattern| #result))
    }

    /// `closure: impl bounds`. It is `mut` if the stored closure wraps it.
    fn closure_param(&self, bounds: &TokenStream, is_finished: bool) -> TokenStream {
        let mutability =
            token_if::<Token![mut]>(is_finished || self.member.closure_inputs.is_packed());
        quote!(#mutability closure: impl #bounds)
    }

    /// Starts a set-up whose closure answers the call. Also returns the closure's result type:
    /// `exact`, or a type parameter `__V` where several types are accepted.
    fn answering_setup(&self, exact: &dyn ToTokens) -> (SetupMethod, TokenStream) {
        let setup = SetupMethod {
            dispatch_params: self.all_dispatch_params(),
            bounds: self.deferred_bounds(),
            ..SetupMethod::default()
        };
        match self.value_bounds() {
            Some(bounds) => (
                SetupMethod {
                    generics: vec![(ident("__V"), bounds)],
                    ..setup
                },
                quote!(__V),
            ),
            None => (setup, exact.to_token_stream()),
        }
    }

    /// `ReturnKind::to_stored(&kind, value)`, if a closure's result is not of the stored type.
    fn store(&self, value_type: TokenStream) -> TokenStream {
        let kind = &self.kind.value;
        if self.needs_storing_conversion() {
            quote!(__m::ReturnKind::to_stored(&#kind, #value_type))
        } else {
            value_type
        }
    }

    fn needs_storing_conversion(&self) -> bool {
        matches!(
            self.member.method.output.kind,
            ReturnKind::Ref(_) | ReturnKind::MutRef(_) | ReturnKind::List { .. }
        )
    }

    /// `fn get_call(&self, closure: impl FnMut(&str) -> u32) { self.0.call::<dyn ..>(0,
    /// Box::new(closure)) }`
    pub fn call(&self) -> SetupMethod {
        let (setup, output) = self.sync_closure_setup();
        let borrowed = &self.member.method.output.borrowed;
        if matches!(borrowed, Some(BorrowedOutput::Iterator { .. })) {
            let finish = |call| self.member.convert_stored(self.store(call));
            self.call_setup(setup, "Calls", &output, Some(&finish))
        } else if self.needs_storing_conversion() {
            self.call_setup(setup, "Calls", &output, Some(&|call| self.store(call)))
        } else {
            self.call_setup(setup, "Calls", &output, None)
        }
    }

    fn sync_closure_setup(&self) -> (SetupMethod, TokenStream) {
        let MethodEmitter {
            method,
            value_type,
            closure_output,
            ..
        } = self.member;
        let may_borrow = matches!(method.output.borrowed, Some(BorrowedOutput::Value(_)));
        self.answering_setup(if may_borrow {
            closure_output
        } else {
            value_type
        })
    }

    /// ```text
    /// fn get_call_once(&self, closure: impl FnOnce(&str) -> u32) {
    ///     let closure = call_once(closure);
    ///     self.get_call(move |__arg0| closure.take()(__arg0)).0.single_use()
    /// }
    /// ```
    pub fn call_once(&self) -> SetupMethod {
        let MethodEmitter {
            method,
            closure_inputs,
            ..
        } = self.member;
        let (setup, output) = self.sync_closure_setup();
        let call = self.suffixed(&format!("{}_call", method.names.stem));
        let turbofish = self.turbofish(&setup);
        let args = numbered(method.args.len());
        let bound = closure_inputs.bound(&quote!(__m::FnOnce), &output);
        let storage = self.storage_bound();
        let bounds = if method.function.options.concurrent.is_some() {
            quote!(__Send + #bound)
        } else {
            quote!(#storage + #bound)
        };
        SetupMethod {
            params: quote!(closure: impl #bounds),
            statements: Some(quote!(let closure = __m::call_once(closure);)),
            delegate: Some(quote!(.#call #turbofish(move |#(#args),*| closure.take()(#(#args),*)))),
            call: quote!(single_use()),
            rule_ending: Some(RuleEnding::Closure {
                trait_name: "CallsOnce",
                closure_bounds: bounds,
            }),
            ..setup
        }
    }

    /// Like [`Self::call`], with a closure that returns a `Box<dyn Iterator + 'a>`.
    pub fn call_boxed(&self) -> SetupMethod {
        let Some(BorrowedOutput::Iterator { boxed, collected }) =
            &self.member.method.closure.borrowed
        else {
            return SetupMethod::default();
        };
        let finish = |call| match collected {
            Some(_) => {
                quote! {
                    __m::Either::Real(
                        __m::IntoIterator::into_iter(__m::Iterator::collect::<__m::Vec<_>>(#call))
                    )
                }
            }
            None => quote!(__m::Either::Real(#call)),
        };
        let setup = SetupMethod {
            dispatch_params: self.all_dispatch_params(),
            bounds: self.deferred_bounds(),
            ..SetupMethod::default()
        };
        self.call_setup(
            setup,
            "CallsBoxed",
            &self.member.rewriter.ty(boxed),
            Some(&finish),
        )
    }

    fn call_setup(
        &self,
        setup: SetupMethod,
        trait_name: &'static str,
        output: &dyn ToTokens,
        finish: Option<&dyn Fn(TokenStream) -> TokenStream>,
    ) -> SetupMethod {
        let MethodEmitter {
            method,
            index,
            closure_inputs,
            ..
        } = self.member;
        let object = self.closure_type();
        let call = self.suffixed("call");
        if method.function.options.concurrent.is_none() {
            let bounds = self.closure_bounds(closure_inputs, output);
            let stored = self.stored_closure(finish);
            return SetupMethod {
                params: self.closure_param(&bounds, finish.is_some()),
                call: quote!(#call::<#object>(#index, #stored)),
                rule_ending: Some(RuleEnding::Closure {
                    trait_name,
                    closure_bounds: bounds,
                }),
                ..setup
            };
        }
        let bound = closure_inputs.bound(&quote!(__m::Fn), output);
        let stored = self.stored_closure(finish.or(Some(&|call| call)));
        let bounds = quote!(__m::Send + __m::Sync + 'static + #bound);
        SetupMethod {
            params: quote!(closure: impl #bounds),
            statements: Some(quote!(let closure = __m::Arc::new(closure);)),
            call: quote! {
                call_concurrent::<#object>(#index, move || {
                    let closure = __m::Arc::clone(&closure);
                    #stored
                })
            },
            rule_ending: Some(RuleEnding::Closure {
                trait_name,
                closure_bounds: bounds,
            }),
            ..setup
        }
    }

    fn requires_send(&self) -> bool {
        let future = self.member.method.future.as_ref();
        future.is_some_and(|future| {
            if self.is_local {
                future.promises_send
            } else {
                future.requires_send
            }
        })
    }

    fn future_bounds(&self, output: Option<TokenStream>) -> TokenStream {
        let send = self.requires_send().then(|| quote!(+ __m::Send));
        let output = output.map(|ty| quote!(<Output = #ty>));
        quote!(__m::Future #output #send + 'static)
    }

    /// `fn get_call_async<__F: Future<Output = u32>>(&self, closure: impl FnMut(&str) -> __F)`
    pub fn call_async(&self) -> SetupMethod {
        let MethodEmitter {
            index,
            value_type,
            closure_inputs,
            ..
        } = self.member;
        let object = self.object(closure_inputs, &self.member.async_closure_output());
        let call_async = self.suffixed("call_async");
        let (mut setup, output) = self.answering_setup(value_type);
        setup
            .generics
            .push((ident("__F"), self.future_bounds(Some(output))));
        let task = if self.requires_send() {
            quote!(__m::Task::shared)
        } else {
            quote!(__m::Task::local)
        };
        let stored = self.stored_closure(Some(&|call| {
            if !self.needs_storing_conversion() {
                return quote!(#task(#call));
            }
            let stored = self.store(quote!(__value));
            quote! {
                {
                    let __future = #call;
                    #task(async move { let __value = __future.await; #stored })
                }
            }
        }));
        let bounds = self.closure_bounds(closure_inputs, &quote!(__F));
        SetupMethod {
            params: quote!(mut closure: impl #bounds),
            call: quote!(#call_async::<#object>(#index, #stored)),
            rule_ending: Some(RuleEnding::Closure {
                trait_name: "CallsAsync",
                closure_bounds: bounds,
            }),
            ..setup
        }
    }

    /// `fn get_awaits<__F: Future>(&self, closure: impl FnMut() -> __F) { self.0.awaits(0, closure)
    /// }`
    pub fn awaits(&self) -> SetupMethod {
        let index = &self.member.index;
        let storage_bound = &self.member.cx.storage_bound;
        SetupMethod {
            generics: vec![(ident("__F"), self.future_bounds(None))],
            params: quote!(closure: impl #storage_bound + FnMut() -> __F),
            call: if self.requires_send() {
                quote!(awaits(#index, closure))
            } else {
                quote!(awaits_locally(#index, closure))
            },
            ..SetupMethod::default()
        }
    }

    /// `fn get_when(&self, closure: impl FnMut(&str) -> bool) -> When<Self, ..>`
    pub fn when(&self) -> SetupMethod {
        let MethodEmitter {
            method,
            index,
            predicate_inputs,
            ..
        } = self.member;
        let object = self.predicate_type();
        let kind_type = &self.kind.ty;
        let kind = &self.kind.value;
        let marker = self.dispatch_marker();
        let when = self.suffixed("when");
        let bounds = self.closure_bounds(predicate_inputs, &quote!(bool));
        let stored = self.stored_closure(None);
        let throws = if matches!(method.output.throws, Throws::Panic) {
            quote!(__m::Panics)
        } else {
            quote!(__m::Errors)
        };
        SetupMethod {
            dispatch_params: self.all_dispatch_params(),
            params: self.closure_param(&bounds, false),
            bounds: self.deferred_bounds(),
            output: Some(quote!(__m::When<Self, #kind_type, #throws, #index #marker>)),
            call: quote!(#when::<#object, _>(#kind, #stored)),
            ..SetupMethod::default()
        }
    }

    /// `fn get_capture<__T>(&self, capture: &Capture<__T>, closure: impl FnMut(&str) -> __T)`
    pub fn capture(&self) -> SetupMethod {
        let MethodEmitter {
            index,
            predicate_inputs,
            ..
        } = self.member;
        let object = self.predicate_type();
        let bounds = self.closure_bounds(predicate_inputs, &quote!(__T));
        let stored = self.stored_closure(Some(&|call| quote!(capture.__store(#call))));
        SetupMethod {
            dispatch_params: self.all_dispatch_params(),
            generics: vec![(ident("__T"), self.member.cx.storage_bound.to_token_stream())],
            params: quote!(capture: &__m::Capture<__T>, mut closure: impl #bounds),
            statements: Some(quote!(let capture = self.0.feed(capture);)),
            call: quote!(capture::<#object>(#index, #stored)),
            ..SetupMethod::default()
        }
    }
}
