//! Finds the code inside the arguments of a macro or an attribute.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Block, Expr, Stmt, Token};

/// Parses the tokens as statements or as a list of expressions. If they are neither, tries each
/// group inside them.
pub fn embedded_code(tokens: &TokenStream) -> Vec<Vec<Stmt>> {
    if let Ok(statements) = Block::parse_within.parse2(without_static_ref(tokens)) {
        return vec![statements];
    }
    if let Ok(list) = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(tokens.clone()) {
        return list
            .into_iter()
            .map(|expr| vec![Stmt::Expr(expr, None)])
            .collect();
    }
    let groups = tokens.clone().into_iter().filter_map(|token| {
        if let TokenTree::Group(it) = token {
            Some(it)
        } else {
            None
        }
    });
    groups
        .flat_map(|group| embedded_code(&group.stream()))
        .collect()
}

/// Turns the `static ref` of `lazy_static!` into `static`, which is valid syntax.
fn without_static_ref(tokens: &TokenStream) -> TokenStream {
    let is_word =
        |token: &TokenTree, word: &str| matches!(token, TokenTree::Ident(it) if it == word);
    let mut kept: Vec<TokenTree> = Vec::new();
    for token in tokens.clone() {
        if !(is_word(&token, "ref") && kept.last().is_some_and(|last| is_word(last, "static"))) {
            kept.push(token);
        }
    }
    kept.into_iter().collect()
}
