//! Expands `#[checked]`.
//!
//! A test's other attributes may put code around its body, such as a runtime or an assertion on its
//! result. The check has to come after all of that. So `#[checked]` wraps the body as written, and
//! puts a hidden attribute below the others, which wraps the function that they generate:
//!
//! ```text
//! #[tokio::test]
//! #[minimock::__private::check_here(start)]
//! async fn name() { /* joins that check, and runs the body */ }
//! ```
//!
//! Function bodies stay tokens, so that errors keep their spans and the editor completes inside a
//! half-typed body.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Result, ReturnType};

use super::checked_module::mark_tests;
use crate::emit::{self, CheckKind};
use crate::known::test_frameworks::{TestAttribute, is_proptest_macro};
use crate::parse::{AttributedItem, CheckedOptions, FunctionTokens, module_body, test_attribute};
use crate::runtime;
use crate::tokens::{as_block, is_punct, is_word, regroup};

pub fn checked(options: TokenStream, item: TokenStream) -> TokenStream {
    keeping_item_on_error(item, |item| {
        let options = CheckedOptions::read(options)?;
        if let Some((head, body)) = module_body(&item.rest)? {
            let attrs = &item.attrs;
            let body = regroup(&body, mark_tests(body.stream(), &options));
            return Ok(quote!(#(#attrs)* #head #body));
        }
        Ok(checked_test(
            &item.attrs,
            FunctionTokens::parse(item.rest)?,
            &options,
        ))
    })
}

/// `options` is `start` or `join`, followed by the options of `#[checked]`.
pub fn check_here(options: TokenStream, item: TokenStream) -> TokenStream {
    keeping_item_on_error(item, |AttributedItem { attrs, rest }| {
        let mut words = options.clone().into_iter();
        let joins = words.next().is_some_and(|word| is_word(&word, "join"));
        let checked_options = CheckedOptions::read(words.collect())?;
        let function = FunctionTokens::parse(rest.clone())?;
        // test_case reorders the attributes that it copies, so the one that creates the runtime may
        // still be to come.
        if function.sig.asyncness.is_some() && attrs.iter().any(creates_runtime) {
            let runtime = runtime::module_path(&checked_options.krate());
            return Ok(quote!(#(#attrs)* #[#runtime::check_here(#options)] #rest));
        }
        let kind = if joins {
            CheckKind::Join
        } else {
            CheckKind::Start
        };
        let function = emit::checked_function(&function, &checked_options, kind);
        Ok(quote!(#(#attrs)* #function))
    })
}

/// Whether the attribute, on an async function, is one such as `#[tokio::test]`.
fn creates_runtime(attr: &Attribute) -> bool {
    attr.path()
        .segments
        .last()
        .is_some_and(|last| last.ident == "test")
}

fn keeping_item_on_error(
    item: TokenStream,
    expand: impl FnOnce(AttributedItem) -> Result<TokenStream>,
) -> TokenStream {
    syn::parse2(item.clone())
        .and_then(expand)
        .unwrap_or_else(|error| {
            let error = error.into_compile_error();
            quote!(#item #error)
        })
}

fn checked_test(
    attrs: &[Attribute],
    mut function: FunctionTokens,
    options: &CheckedOptions,
) -> TokenStream {
    let frameworks: Vec<TestAttribute> = attrs.iter().filter_map(test_attribute).collect();
    let is_async = function.sig.asyncness.is_some();
    function.body = with_checked_inputs(&function.body, options);

    // A property is checked for each input, so that the framework can shrink the one that fails.
    let is_proptest = frameworks.contains(&TestAttribute::Proptest);
    if is_proptest && function.sig.output == ReturnType::Default {
        let FunctionTokens {
            vis,
            sig,
            inner_attrs,
            body,
        } = function;
        let body = emit::checked_proptest_body(&body, options, is_async);
        return quote!(#(#attrs)* #vis #sig { #(#inner_attrs)* #body });
    }
    if is_proptest || frameworks.contains(&TestAttribute::Quickcheck) || attrs.is_empty() {
        let function = emit::checked_function(&function, options, CheckKind::Start);
        return quote!(#(#attrs)* #function);
    }

    let runtime = runtime::module_path(&options.krate());
    let join = quote!(#[#runtime::check_here(join #options)]);
    let mut tokens = TokenStream::new();
    for (index, attr) in attrs.iter().enumerate() {
        attr.to_tokens(&mut tokens);
        // A later attribute may move the runtime that this one creates to another thread.
        if is_async && creates_runtime(attr) && index + 1 < attrs.len() {
            tokens.extend(join.clone());
        }
    }
    // If the function turns out to be a helper and no test, joining keeps it from being checked by
    // itself.
    if frameworks.contains(&TestAttribute::Reuse) {
        tokens.extend(join);
    } else {
        tokens.extend(quote!(#[#runtime::check_here(start #options)]));
    }
    tokens.extend(emit::checked_function(&function, options, CheckKind::Join));
    tokens
}

/// Wraps the block at the end of each `proptest!(..)` statement of a body, which runs once for each
/// input.
fn with_checked_inputs(body: &Group, options: &CheckedOptions) -> Group {
    let mut tokens = Vec::from_iter(body.stream());
    for index in 2..tokens.len() {
        let [TokenTree::Ident(name), bang, TokenTree::Group(call)] = &tokens[index - 2..=index]
        else {
            continue;
        };
        if !is_proptest_macro(name) || !is_punct(bang, '!') {
            continue;
        }
        let mut arguments = Vec::from_iter(call.stream());
        if let Some(block) = arguments.pop().as_ref().and_then(as_block) {
            let block = emit::checked_proptest_body(&block, options, false);
            tokens[index] = regroup(call, quote!(#(#arguments)* #block));
        }
    }
    let mut new = Group::new(body.delimiter(), tokens.into_iter().collect());
    new.set_span(body.span());
    new
}
