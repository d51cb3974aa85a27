//! Puts a check for a scope at the start of a real function's body, and changes nothing else about
//! how it behaves.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::{FnArg, Pat, PatIdent, PatType};

use crate::parse::{CheckArguments, FunctionTokens, is_compiled, whole_name};
use crate::tokens::{is_word, regroup};

/// `fn get(&self, key: &str) { check { body } }`. The body keeps a block of its own, so that its
/// imports cannot change what the names in the check mean.
pub fn insert_check(function: FunctionTokens, arguments: CheckArguments) -> Option<TokenStream> {
    let FunctionTokens {
        vis,
        mut sig,
        inner_attrs,
        body,
    } = function;
    let params = sig.inputs.iter_mut().filter_map(|input| match input {
        FnArg::Typed(param) if is_compiled(&param.attrs) => Some(param),
        _ => None,
    });
    let rebinding = name_params(params.zip(arguments.params).collect());
    let check = arguments.check;

    let statements = if arguments.is_async && sig.asyncness.is_none() {
        // A macro such as `#[async_trait]` has moved the body into a future.
        if !rebinding.is_empty() {
            return None;
        }
        in_async_block(body.stream(), &check)?
    } else {
        // The statement keeps the lint `unused_braces` quiet.
        let own = body.stream();
        let inner = regroup(&body, quote!(let () = (); #own));
        if rebinding.is_empty() {
            quote!(#check #inner)
        } else {
            // As a statement, this drops the body's temporaries before the rebound parameters.
            quote!(#check #rebinding return #inner;)
        }
    };
    let body = regroup(&body, quote!(#(#inner_attrs)* #statements));
    Some(quote!(#vis #sig #body))
}

/// Gives each parameter the name that the check uses. Returns the statements that bind the user's
/// patterns again. They also move all later parameters, which keeps the order of all drops.
fn name_params(params: Vec<(&mut PatType, PatIdent)>) -> TokenStream {
    let mut statements = TokenStream::new();
    for (param, mut name) in params {
        let is_named = whole_name(&param.pat).is_some();
        let pattern = &*param.pat;
        let variable = &name.ident;
        match pattern {
            Pat::Ident(own) if is_named && statements.is_empty() => {
                name.mutability = own.mutability.or(name.mutability)
            }
            Pat::Wild(_) if statements.is_empty() => {}
            _ => {
                let attrs = &param.attrs;
                if !is_named {
                    statements.extend(quote!(let mut #variable = #variable;));
                }
                statements.extend(quote!(#(#attrs)* let #pattern = #variable;));
            }
        }
        *param.pat = Pat::Ident(name);
    }
    statements
}

/// Puts the check at the start of the block in `Box::pin(async move { .. })`.
fn in_async_block(body: TokenStream, check: &TokenStream) -> Option<TokenStream> {
    let mut before: Vec<TokenTree> = body.into_iter().collect();
    let arguments = last_group(&mut before, Delimiter::Parenthesis)?;
    let mut keywords: Vec<TokenTree> = arguments.stream().into_iter().collect();
    let block = last_group(&mut keywords, Delimiter::Brace)?;
    if !is_word(keywords.first()?, "async") {
        return None;
    }
    let statements = block.stream();
    let block = regroup(&block, quote!(#check #statements));
    let arguments = regroup(&arguments, quote!(#(#keywords)* #block));
    Some(quote!(#(#before)* #arguments))
}

fn last_group(tokens: &mut Vec<TokenTree>, delimiter: Delimiter) -> Option<Group> {
    match tokens.pop()? {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
        _ => None,
    }
}
