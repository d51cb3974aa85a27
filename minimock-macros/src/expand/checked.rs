//! Expands `#[checked]`.
//!
//! Function bodies stay tokens, so that errors keep their spans and the editor completes inside a
//! half-typed body.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Result};

use crate::emit;
use crate::parse::{
    AttributedItem, CheckedOptions, TestFunction, find_named, is_test_attribute, module_body,
};
use crate::runtime;
use crate::tokens::{is_punct, regroup};

pub fn checked(options: TokenStream, item: TokenStream) -> TokenStream {
    expand(options, item.clone()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#item #error)
    })
}

fn expand(options: TokenStream, item: TokenStream) -> Result<TokenStream> {
    let krate = CheckedOptions::read(options.clone())?.krate;
    let attribute = quote!(#[#krate::checked(#options)]);
    let item: AttributedItem = syn::parse2(item)?;
    if let Some((head, body)) = module_body(&item.rest)? {
        let (attrs, body) = (&item.attrs, regroup(&body, mark_tests(&body, &attribute)));
        return Ok(quote!(#(#attrs)* #head #body));
    }
    let function = TestFunction::parse(item.rest.clone())?;
    let AttributedItem { attrs, rest } = &item;
    // rstest copies the attributes after its last case to each test that it generates, around the
    // fixtures.
    if find_named(attrs, "rstest").is_some() {
        return Ok(quote!(#(#attrs)* #attribute #rest));
    }
    let function = emit::checked_function(&function, &runtime::module_path(&krate));
    Ok(quote!(#(#attrs)* #function))
}

/// The contents of a module, with `attribute` before each test function at any depth.
fn mark_tests(body: &Group, attribute: &TokenStream) -> TokenStream {
    let mark_items = |input: ParseStream| {
        let mut out: TokenStream = input
            .call(Attribute::parse_inner)?
            .iter()
            .map(ToTokens::to_token_stream)
            .collect();
        while !input.is_empty() {
            let attrs = input.call(Attribute::parse_outer)?;
            let mut rest = until_end_of_item(input)?;
            let is_marked = find_named(&attrs, "checked").is_some();
            if let (Ok(Some((head, body))), false) = (module_body(&rest), is_marked) {
                let body = regroup(&body, mark_tests(&body, attribute));
                rest = quote!(#head #body);
            }
            let attribute =
                (!is_marked && attrs.iter().any(is_test_attribute)).then_some(attribute);
            out.extend(quote!(#attribute #(#attrs)* #rest));
        }
        Ok(out)
    };
    // The compiler reports a syntax error itself.
    mark_items
        .parse2(body.stream())
        .unwrap_or_else(|_| body.stream())
}

/// Takes the tokens up to and including the next `;` or `{ .. }`.
fn until_end_of_item(input: ParseStream) -> Result<TokenStream> {
    let mut tokens = TokenStream::new();
    let mut has_ended = false;
    while !has_ended && !input.is_empty() {
        let token: TokenTree = input.parse()?;
        has_ended = is_punct(&token, ';')
            || matches!(&token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
        tokens.extend([token]);
    }
    Ok(tokens)
}
