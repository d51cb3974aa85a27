//! Finds the code inside the arguments of a macro or an attribute.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Block, Expr, Stmt, Token};

/// Parses the tokens as statements or as a list of expressions. If they are neither, tries each
/// group inside them.
pub fn embedded_code(tokens: &TokenStream) -> Vec<Vec<Stmt>> {
    if let Ok(statements) = Block::parse_within.parse2(tokens.clone()) {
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
