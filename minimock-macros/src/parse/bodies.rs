//! Removes or repairs function bodies, which a mock does not need.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;

use crate::tokens::{any_ident, is_punct, is_word, rewrite_attributes};

/// Parses an item. If that fails, replaces each body that does not parse and tries again, so that
/// the editor still sees the mock while the user is typing in a body.
pub(super) fn parse_leniently<T>(
    tokens: TokenStream,
    parse: impl Fn(TokenStream) -> syn::Result<T>,
) -> syn::Result<T> {
    let repair = |body: &Group| match syn::Block::parse_within.parse2(body.stream()) {
        Ok(_) => body.stream(),
        Err(_) => quote!(loop {}),
    };
    parse(tokens.clone()).or_else(|_| parse(rewrite_bodies(tokens, &|_| true, &repair)))
}

/// Empties a trait's method bodies, and removes the attributes that a mock does not read.
pub fn without_bodies(item: TokenStream) -> TokenStream {
    let affects_mock = |attr: &Group| {
        any_ident(&attr.stream(), &|name| {
            name == "mock" || name == "cfg" || name == "minimock"
        })
    };
    rewrite_bodies(item, &affects_mock, &|_| TokenStream::new())
}

fn rewrite_bodies(
    tokens: TokenStream,
    keeps: &dyn Fn(&Group) -> bool,
    rewrite: &dyn Fn(&Group) -> TokenStream,
) -> TokenStream {
    rewrite_attributes(
        tokens,
        &|attr, _| (!keeps(attr)).then(TokenStream::new),
        &|group, before| match group.delimiter() {
            Delimiter::Brace if is_body(before) => rewrite(group),
            Delimiter::Brace | Delimiter::None => rewrite_bodies(group.stream(), keeps, rewrite),
            _ => group.stream(),
        },
    )
}

/// Whether the braces after these tokens are a function's body.
fn is_body(before: &[TokenTree]) -> bool {
    let is_name = |token: &TokenTree| matches!(token, TokenTree::Ident(_));
    let Some(start) = before
        .windows(2)
        .rposition(|pair| is_word(&pair[0], "fn") && is_name(&pair[1]))
    else {
        return false;
    };
    // Braces between angle brackets are a const argument. Any others, or a semicolon, end the
    // function.
    let mut depth = 0;
    for pair in before[start..].windows(2) {
        match &pair[1] {
            token if is_punct(token, '<') => depth += 1,
            token if is_punct(token, '>') && !is_punct(&pair[0], '-') => depth -= 1,
            token if is_punct(token, ';') => return false,
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace && depth == 0 => {
                return false;
            }
            _ => {}
        }
    }
    depth == 0
}
