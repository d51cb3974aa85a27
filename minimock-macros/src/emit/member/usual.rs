//! Describes an ordinary method to the runtime's `usual_setups!`, which writes its set-ups.
//!
//! The result is what [`SetupWriter::write`] would give. It compiles sooner, because this crate
//! writes fewer tokens.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::emitter::MethodEmitter;
use super::setup_kinds::SetupKind;
use super::writer::SetupWriter;
use crate::model::{ReturnKind, Throws};
use crate::tokens::{ident, numbered};

/// The kinds of set-up that `usual_setups!` can write.
const SUFFIXES: [&str; 11] = [
    "noop",
    "returns",
    "returns_seq",
    "call",
    "call_once",
    "call_async",
    "awaits",
    "throws",
    "never",
    "when",
    "capture",
];

impl MethodEmitter<'_> {
    /// Whether the set-ups need no generics and no conversions, and take closures and futures that
    /// are `Send`.
    pub(super) fn is_ordinary(&self) -> bool {
        let MethodEmitter { cx, method, .. } = self;
        let output = &method.output;
        let is_generic = cx.is_generic()
            || !cx.mock.bounds.is_empty()
            || !method.generics.dispatch_params.is_empty()
            || !method.generics.bounds.is_empty()
            || !method.closure.lifetimes.is_empty();
        let needs_conversion = !matches!(output.kind, ReturnKind::Unit | ReturnKind::Value)
            || matches!(output.throws, Throws::ErrorForAll(_))
            || output.borrowed.is_some()
            || self.closure_inputs.is_packed();
        let has_usual_closures = method.is_mocked()
            && output.has_closure
            && !cx.header.is_local()
            && method.function.options.concurrent.is_none()
            && method
                .future
                .as_ref()
                .is_none_or(|future| future.requires_send && method.has_async_closure());
        has_usual_closures && !is_generic && !needs_conversion
    }
}

impl SetupKind {
    pub(super) fn is_usual(&self) -> bool {
        SUFFIXES.contains(&self.suffix)
    }
}

impl SetupWriter<'_> {
    /// ```text
    /// 0: fn(__arg0) (&str) (&str) -> u32, __kind0(), Panics {
    ///     returns get_returns "Makes every call .."
    ///     call get_call "Answers .."
    /// }
    /// ```
    pub fn usual_setups(&self, kinds: &[&SetupKind]) -> TokenStream {
        let MethodEmitter {
            method,
            index,
            value_type,
            closure_inputs,
            predicate_inputs,
            ..
        } = self.member;
        let args = numbered(method.args.len());
        let panics = matches!(method.output.throws, Throws::Panic);
        let mut setups = TokenStream::new();
        for kind in kinds {
            let label = match kind.suffix {
                "throws" if panics => "panics",
                "noop" if !method.is_unit() => "succeeds",
                suffix => suffix,
            };
            ident(label).to_tokens(&mut setups);
            // An optional part of a `macro_rules!` can repeat only over its own variables.
            if kind.suffix == "call_async" {
                setups.extend(quote!((#(#args),*)));
            }
            self.name_of(kind.suffix).to_tokens(&mut setups);
            (kind.doc)(&self.text).to_tokens(&mut setups);
        }
        let (inputs, predicate, kind) = (
            &closure_inputs.types,
            &predicate_inputs.types,
            &self.kind.value,
        );
        let failure = ident(if panics { "Panics" } else { "Errors" });
        quote! {
            #index: fn(#(#args),*) (#inputs) (#predicate) -> #value_type, #kind, #failure {
                #setups
            }
        }
    }
}
