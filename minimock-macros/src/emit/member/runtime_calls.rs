//! The calls into the runtime that a method's body is made of.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::emitter::{ClosureInputs, MethodEmitter};
use super::return_kind;
use crate::emit::context::number;
use crate::model::{ReturnKind, Throws};
use crate::tokens::replace_idents;

impl MethodEmitter<'_> {
    /// Replaces the generated name of an `impl Trait` argument's type with `_`, because a body
    /// cannot name it.
    fn inferred(&self, ty: TokenStream) -> TokenStream {
        let dispatch_params = &self.method.generics.dispatch_params;
        let is_anonymous = |name: &syn::Ident| {
            dispatch_params
                .iter()
                .any(|key| key.arg.is_some() && key.name == *name)
        };
        if dispatch_params.is_empty() {
            ty
        } else {
            replace_idents(ty, &|name, _| is_anonymous(name).then(|| quote!(_)))
        }
    }

    /// The type that the body expects a stored closure to have. A method with `_local` set-ups can
    /// have closures of two types.
    fn stored_closure_type(&self, inputs: &ClosureInputs, output: &dyn ToTokens) -> TokenStream {
        let mut ty = inputs.object(self.cx.header.is_local(), output);
        if self.method.has_local_setups() {
            let local = inputs.object(true, output);
            ty = quote!(__m::SharedOrLocal<#ty, #local>);
        }
        self.inferred(ty)
    }

    fn closure_type(&self) -> TokenStream {
        self.stored_closure_type(&self.closure_inputs, &self.closure_output)
    }

    fn async_closure_type(&self) -> TokenStream {
        self.stored_closure_type(&self.closure_inputs, &self.async_closure_output())
    }

    /// `self.0`, or `__m::scope::<Config>(index)` for a function without `self`, or the scope that
    /// the
    /// check in a real body has found.
    pub(super) fn dispatcher(&self) -> TokenStream {
        let (config, index) = (&self.cx.config_type, &self.index);
        if self.method.is_in_place {
            quote!(__scope)
        } else if self.method.is_static() {
            quote!(__m::scope::<#config>(#index))
        } else {
            quote!(self.0)
        }
    }

    /// `self.0.record_call(0, &[..])`, which records a call without running rules or captures.
    pub(super) fn record(&self) -> TokenStream {
        let dispatcher = self.dispatcher();
        let index = &self.index;
        let history_arg = self.method.args.iter().map(|arg| self.history_arg(arg));
        quote!(#dispatcher.record_call(#index, &[#(#history_arg),*]))
    }

    /// `self.0.begin_call::<dyn FnMut(&str) -> bool>(0, &[Show(&key).mock_show()], (&*key,),
    /// default)`, followed by the steps that an indexer or an unsubscribing method needs.
    pub(super) fn begin_call(&self) -> TokenStream {
        let method = self.method;
        let index = &self.index;
        let stored = &self.stored;
        if !method.has_rules() {
            return self.record();
        }
        let dispatcher = self.dispatcher();
        let predicate = self.stored_closure_type(&self.predicate_inputs, &quote!(bool));
        let predicate_arg = self.args_tuple(Self::predicate_arg);
        let history_arg = method.args.iter().map(|arg| self.history_arg(arg));
        let default = self.default_value();
        let arguments = quote!(&[#(#history_arg),*], #predicate_arg, #default);
        let mut call = if method.generics.dispatch_params.is_empty() {
            quote!(#dispatcher.begin_call::<#predicate>(#index, #arguments))
        } else {
            let types = self.type_keys();
            quote!(#dispatcher.begin_generic_call::<#predicate>(#index, #types, #arguments))
        };
        if method.roles.is_indexed {
            let key = &method.args[0];
            let (ty, key) = (self.rewriter.ty(&key.target), self.predicate_arg(key));
            call.extend(quote!(.find::<#ty>(#key)));
        }
        if let Some((event, tokens)) = &method.roles.unsubscribes {
            let event = number(*event);
            let tokens = tokens
                .iter()
                .map(|at| self.predicate_arg(&method.args[*at]));
            call.extend(quote! {
                .unsubscribe(#event, &[#({
                    let __token = #tokens;
                    __m::Probe::of(__token).mock_token(__token)
                }),*])
            });
        }
        if let Throws::ErrorForAll(_) = method.output.throws {
            call.extend(quote!(.convert_error(__m::Probe::<#stored>::NEW.mock_variants())));
        }

        call
    }

    /// `Probe::<u32>::NEW.mock_default()`, the default of the stored type if it has one.
    fn default_value(&self) -> TokenStream {
        let MethodEmitter {
            method,
            value_type,
            stored,
            ..
        } = self;
        let conversion = method.output.conversion.as_ref();
        if !method.is_mocked() || conversion.is_some_and(|it| !it.has_default()) {
            return quote!(__m::DefaultValue::NONE);
        }
        match method.output.kind {
            ReturnKind::Unit | ReturnKind::Value | ReturnKind::Ref(_) => {
                quote!(__m::Probe::<#stored>::NEW.mock_default())
            }
            ReturnKind::List { .. } => {
                quote!(__m::DefaultValue::no_items::<#stored, #value_type>())
            }
            ReturnKind::MutRef(_) | ReturnKind::NoValue(_) => quote!(__m::DefaultValue::NONE),
        }
    }

    /// `|__value| ..`, which converts a stored value to a closure's result type.
    fn stored_converter(&self) -> TokenStream {
        let converted = self.with_variance_hint(self.convert_stored(quote!(__value)));
        quote!(|__value| #converted)
    }

    /// For an event, `match __call.subscription() { Some(..) => subscribed, None => usual
    /// }`, and otherwise `usual`. `subscribed` is given an expression for a `Result` of the answer.
    fn with_event(
        &self,
        usual: TokenStream,
        subscribed: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Some(event) = &self.method.roles.event else {
            return usual;
        };
        let (answer, stored_converter) = (self.subscribe(event), self.stored_converter());
        let subscribed = subscribed(quote!(__answer.map(#stored_converter)));
        quote! {
            match __call.subscription() {
                __m::Some(__subscription) => { let __answer = #answer; #subscribed }
                __m::None => #usual,
            }
        }
    }

    /// `call.answer::<dyn FnMut(&str) -> u32, _>((key,))`, for a method that is not async.
    pub(super) fn answer(&self, call: &TokenStream) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        if !output.has_closure {
            return self.convert_stored(quote!(__m::unwrap_or_raise(#call.value::<#stored>())));
        }
        let closure = self.closure_type();
        let args = self.args_tuple(Self::closure_arg);
        let answer = if output.borrowed.is_some() {
            let converter = self.stored_converter();
            quote!(#call.answer_as::<#closure, #stored, _>(#args, #converter))
        } else {
            quote!(#call.answer::<#closure, _>(#args))
        };
        self.with_event(answer, |answer| quote!(__m::unwrap_or_raise(#answer)))
    }

    /// `__call.reply::<Closure, AsyncClosure, _>((key,))`, for a future that holds the arguments.
    pub(super) fn reply(&self) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        if !output.has_closure {
            return quote!(__call.reply_value::<#stored>());
        }
        let closure = self.closure_type();
        let async_closure = self.async_closure_type();
        let args = self.args_tuple(Self::closure_arg);
        let reply = if output.borrowed.is_some() {
            let converter = self.stored_converter();
            quote!(__call.reply_as::<#closure, #async_closure, #stored, _>(#args, #converter))
        } else {
            quote!(__call.reply::<#closure, #async_closure, _>(#args))
        };
        self.with_event(reply, |answer| quote!(__call.reply_with(#answer)))
    }

    /// `__call.later::<Closure, AsyncClosure, _>((key,), kind)`, for a future that cannot hold the
    /// arguments.
    pub(super) fn later(&self) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        let value_return = return_kind::value_return(stored, output.layers);
        if !output.has_closure {
            return quote! {
                __call.later::<dyn FnMut() -> #stored, dyn FnMut()
                    -> __m::Task<#stored>, _>((), #value_return)
            };
        }
        let closure = self.closure_type();
        let async_closure = self.async_closure_type();
        let args = self.args_tuple(Self::closure_arg);
        let later = quote!(__call.later::<#closure, #async_closure, _>(#args, #value_return));
        self.with_event(
            later,
            |answer| quote!(__call.later_with(#answer, #value_return)),
        )
    }
}
