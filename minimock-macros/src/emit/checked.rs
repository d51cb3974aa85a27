//! Wraps the body of a `#[checked]` function.

use proc_macro2::{Group, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{ReturnType, Type};

use crate::parse::{CheckedOptions, FunctionTokens};
use crate::tokens::regroup;
use crate::{runtime, types};

/// How a wrapper relates to a check that is running already.
#[derive(Clone, Copy, PartialEq)]
pub enum CheckKind {
    /// It runs a check of its own when the body ends.
    Start,
    /// It leaves that to the wrapper around it, if there is one.
    Join,
}

/// ```text
/// fn name() -> Output {
///     let test = CheckedTest::start(options);
///     let result = test.run(move || -> Output { /* the body */ });
///     test.finish(Probe::of(&result).mock_error(&result));
///     result
/// }
/// ```
pub fn checked_function(
    function: &FunctionTokens,
    options: &CheckedOptions,
    kind: CheckKind,
) -> TokenStream {
    let FunctionTokens {
        vis,
        sig,
        inner_attrs,
        body,
    } = function;
    let wrapper = Wrapper::new(options, kind, sig.ident.span());
    let Wrapper { runtime, span, .. } = &wrapper;
    let (output, never_returns) = match &sig.output {
        ReturnType::Default => (Some(types::unit()), false),
        ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)) => (None, true),
        ReturnType::Type(_, ty) if types::has_impl_trait(ty) => (None, false),
        ReturnType::Type(_, ty) => (Some((**ty).clone()), false),
    };
    let run = if sig.asyncness.is_some() {
        // An async block has no place for a return type, so a `return` that never runs gives it
        // one.
        let hint = output.map(|ty| {
            quote_spanned! {*span=>
                if let #runtime::Some(never) = #runtime::None::<#ty> { return never; }
            }
        });
        let statements = body.stream();
        wrapper.run_async(&regroup(body, quote!(#hint #statements)))
    } else {
        let output = output.map(|ty| quote!(-> #ty));
        quote_spanned!(*span=> test.run(move || #output #body))
    };
    let start = wrapper.start();
    let ending = if never_returns {
        run
    } else {
        wrapper.finish(&run)
    };
    let body = regroup(body, quote!(#(#inner_attrs)* #start #ending));
    quote!(#vis #sig #body)
}

/// Wraps the block that proptest runs for each input. The block has the type `()`, but can return
/// an `Err` from proptest's closure, and the wrapper passes that on:
///
/// ```text
/// let test = CheckedTest::start(options);
/// let result = test.run(|| { let () = { /* the body */ }; Ok(()) });
/// test.finish(..);
/// if let Err(error) = result { return Err(error); }
/// ```
pub fn checked_proptest_body(
    body: &Group,
    options: &CheckedOptions,
    is_async: bool,
) -> TokenStream {
    let wrapper = Wrapper::new(options, CheckKind::Start, body.span());
    let Wrapper { runtime, span, .. } = &wrapper;
    let block = quote_spanned!(*span=> { let () = #body; #runtime::Ok(()) });
    let run = if is_async {
        wrapper.run_async(&block)
    } else {
        quote_spanned!(*span=> test.run(|| #block))
    };
    let start = wrapper.start();
    // The probe cannot be used, because the type of the error is not known before the `return`.
    quote_spanned! {*span=> {
        #start
        let result = #run;
        test.finish(result.as_ref().err().map(|_| #runtime::String::new()));
        if let #runtime::Err(error) = result {
            return #runtime::Err(error);
        }
    }}
}

struct Wrapper<'a> {
    options: &'a CheckedOptions,
    kind: CheckKind,
    runtime: TokenStream,
    /// Makes the variables hygienic, and lets the final panic point at the test.
    span: Span,
}

impl<'a> Wrapper<'a> {
    fn new(options: &'a CheckedOptions, kind: CheckKind, place: Span) -> Self {
        let runtime = runtime::module_path(&options.krate());
        Wrapper {
            options,
            kind,
            runtime,
            span: Span::mixed_site().located_at(place),
        }
    }

    fn start(&self) -> TokenStream {
        let Wrapper {
            options,
            runtime,
            span,
            ..
        } = self;
        let constructor = match self.kind {
            CheckKind::Start => quote!(start),
            CheckKind::Join => quote!(join),
        };
        let deny_unused = options.deny_unused.is_some();
        let keep_going = options.keep_going.is_some();
        quote_spanned! {*span=>
            let test = #runtime::CheckedTest::#constructor(#runtime::CheckOptions {
                deny_unused: #deny_unused,
                keep_going: #keep_going,
            });
        }
    }

    fn run_async(&self, block: &dyn quote::ToTokens) -> TokenStream {
        let Wrapper { runtime, span, .. } = self;
        quote_spanned!(*span=> test.run_async(#runtime::std::pin::pin!(async move #block)).await)
    }

    fn finish(&self, run: &TokenStream) -> TokenStream {
        let Wrapper { runtime, span, .. } = self;
        quote_spanned! {*span=>
            let result = #run;
            test.finish(#runtime::Probe::of(&result).mock_error(&result));
            result
        }
    }
}
