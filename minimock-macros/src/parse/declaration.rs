//! The input of `mocks!`.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::{Attribute, Error, Generics, Ident, Result, Token, Visibility};

use super::cfg;
use super::diagnostics::Diagnostics;
use super::listed_impl::ListedImpl;
use crate::tokens::{is_punct, is_word};

/// One mock in `mocks!`.
#[derive(Debug)]
pub struct Declaration {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub impls: Vec<ListedImpl>,
}

const DECLARATION: &str = "a mock starts with its name and a semicolon, as in `pub MockSocket;`, \
    and `impl Trait { .. }` blocks follow";

impl Declaration {
    pub(super) fn parse(input: ParseStream, diagnostics: &mut Diagnostics) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let vis = input.parse()?;
        let explain = |error: Error| Error::new(error.span(), DECLARATION);
        input.parse::<Option<Token![struct]>>()?;
        let (name, mut generics): (Ident, Generics) =
            (input.parse().map_err(explain)?, input.parse()?);
        generics.where_clause = input.parse()?;
        if input.is_empty() {
            return Err(Error::new(name.span(), DECLARATION));
        }
        input.parse::<Token![;]>().map_err(explain)?;
        let mut impls = Vec::new();
        while !input.is_empty() {
            let block = block(input, diagnostics)?;
            if cfg::is_enabled(&block.attrs, diagnostics) {
                impls.push(block);
            }
        }
        Ok(Declaration {
            attrs,
            vis,
            name,
            generics,
            impls,
        })
    }
}

fn block(input: ParseStream, diagnostics: &mut Diagnostics) -> Result<ListedImpl> {
    let block = ListedImpl::parse(input, diagnostics)?;
    if block.members.is_none() && input.parse::<Option<Token![;]>>()?.is_none() {
        let message =
            "list this trait's members in `{ .. }`, or write `;` after it if it carries `#[mock]`";
        return Err(Error::new_spanned(block.path, message));
    }
    Ok(block)
}

/// Splits the input of `mocks!` into the tokens of each mock.
pub fn split_declarations(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let continues_statement = |token: &TokenTree, next: &TokenTree| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            is_punct(next, '>') || is_punct(next, ',')
        }
        _ => !is_punct(token, ';'),
    };
    let mut mocks: Vec<TokenStream> = Vec::new();
    for statement in tokens.chunk_by(continues_statement) {
        let first_word = statement
            .iter()
            .find(|token| matches!(token, TokenTree::Ident(_)));
        let is_impl =
            first_word.is_some_and(|word| is_word(word, "impl") || is_word(word, "unsafe"));
        match mocks.last_mut() {
            Some(mock) if is_impl => mock.extend(statement.iter().cloned()),
            _ => mocks.push(statement.iter().cloned().collect()),
        }
    }
    mocks
}
