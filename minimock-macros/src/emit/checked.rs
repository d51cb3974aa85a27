//! Wraps the body of a `#[checked]` function.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{ReturnType, Type};

use crate::parse::TestFunction;
use crate::tokens::regroup;
use crate::types;

/// ```text
/// fn name() -> Output {
///     let test = CheckedTest::default();
///     let result = test.run(move || -> Output { /* the body */ });
///     test.finish(Probe::of(&result).mock_is_failure(&result));
///     result
/// }
/// ```
pub fn checked_function(function: &TestFunction, runtime: &TokenStream) -> TokenStream {
    let TestFunction {
        vis,
        sig,
        inner_attrs,
        body,
    } = function;
    // The variables are hygienic, and the final panic points at the function's name.
    let span = Span::mixed_site().located_at(sig.ident.span());
    let output: Option<Type> = match &sig.output {
        ReturnType::Default => Some(types::unit()),
        ReturnType::Type(_, ty) if types::has_impl_trait(ty) || matches!(**ty, Type::Never(_)) => {
            None
        }
        ReturnType::Type(_, ty) => Some((**ty).clone()),
    };
    let run = if sig.asyncness.is_some() {
        // An async block has no place for a return type, so a `return` that never runs gives it
        // one.
        let hint = output
            .map(|ty| quote_spanned!(span=> if let #runtime::Some(never) = #runtime::None::<#ty> { return never; }));
        let statements = body.stream();
        let body = regroup(body, quote!(#hint #statements));
        quote_spanned!(span=> test.run_async(async move #body).await)
    } else {
        let output = output.map(|ty| quote!(-> #ty));
        quote_spanned!(span=> test.run(move || #output #body))
    };
    let ending = match &sig.output {
        ReturnType::Type(_, ty) if matches!(**ty, Type::Never(_)) => run,
        _ => quote_spanned! {span=>
            let result = #run;
            test.finish(#runtime::Probe::of(&result).mock_is_failure(&result));
            result
        },
    };
    let statements = quote_spanned! {span=>
        #(#inner_attrs)*
        let test: #runtime::CheckedTest = #runtime::Default::default();
        #ending
    };
    let body = regroup(body, statements);
    quote!(#vis #sig #body)
}
