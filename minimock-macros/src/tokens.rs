//! Small tools for raw tokens.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;

use crate::gather::Gather;
use crate::types::{EXPORTED_BORROWED, EXPORTED_STATIC};

/// The same delimiters around other tokens.
pub fn regroup(group: &Group, stream: TokenStream) -> TokenTree {
    let mut new = Group::new(group.delimiter(), stream);
    new.set_span(group.span());
    new.into()
}

/// Replaces each identifier, at any depth, for which `replace` has something.
pub fn replace_idents(tokens: TokenStream, replace: &dyn Fn(&Ident) -> Option<TokenStream>) -> TokenStream {
    let mut out = TokenStream::new();
    for token in tokens {
        out.extend(match &token {
            TokenTree::Group(group) => regroup(group, replace_idents(group.stream(), replace)).into(),
            TokenTree::Ident(ident) => replace(ident).unwrap_or_else(|| token.into()),
            _ => token.into(),
        });
    }
    out
}

/// Whether `test` holds for an identifier in `tokens`. Lifetimes and later path segments are not
/// identifiers here.
pub fn any_ident(tokens: &dyn ToTokens, test: &dyn Fn(&Ident) -> bool) -> bool {
    let mut before = [' ', ' '];
    tokens.to_token_stream().into_iter().any(|token| {
        let found = match &token {
            TokenTree::Group(group) => any_ident(&group.stream(), test),
            TokenTree::Ident(ident) => before[1] != '\'' && before != [':', ':'] && test(ident),
            _ => false,
        };
        before = [before[1], if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' }];
        found
    })
}

pub fn mentions(tokens: &dyn ToTokens, name: &Ident) -> bool {
    any_ident(tokens, &|ident| ident == name)
}

pub fn mentions_any(tokens: &dyn ToTokens, names: &[Ident]) -> bool {
    !names.is_empty() && any_ident(tokens, &|name| names.contains(name))
}

pub fn mentions_self(tokens: &dyn ToTokens) -> bool {
    any_ident(tokens, &|ident| ident == "Self")
}

/// Splits at the commas that are in no group.
pub fn split_at_commas(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().gather();
    let pieces = tokens.split(|token| is_punct(token, ',')).filter(|piece| !piece.is_empty());
    pieces.map(|piece| piece.iter().cloned().gather()).gather()
}

pub fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

/// Replaces each outer attribute that is directly in `tokens`. `rewrite` is given what is between
/// the brackets and the tokens that follow; `inside` rewrites any other group.
pub fn rewrite_attributes(
    tokens: TokenStream,
    rewrite: &dyn Fn(&Group, &[TokenTree]) -> Option<TokenStream>,
    inside: &dyn Fn(&Group, &[TokenTree]) -> TokenStream,
) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().gather();
    let (mut out, mut at) = (TokenStream::new(), 0);
    while let Some(token) = tokens.get(at) {
        match (token, tokens.get(at + 1)) {
            (_, Some(TokenTree::Group(group))) if is_punct(token, '#') && group.delimiter() == Delimiter::Bracket => {
                let unchanged = || tokens[at..at + 2].iter().cloned().gather();
                out.extend(rewrite(group, &tokens[at + 2..]).unwrap_or_else(unchanged));
                at += 1;
            }
            (TokenTree::Group(group), _) => out.extend([regroup(group, inside(group, &tokens[..at]))]),
            _ => out.extend([token.clone()]),
        }
        at += 1;
    }
    out
}

/// Tokens as a person would write them, without lifetimes other than `'static`.
pub fn text(tokens: &dyn ToTokens) -> String {
    let mut out = String::new();
    write_text(tokens.to_token_stream(), &mut out);
    for (untidy, tidy) in [(" + '_", ""), ("&'_", "&"), ("& ", "&"), (", >", ">"), ("<>", "")] {
        if out.contains(untidy) {
            out = out.replace(untidy, tidy);
        }
    }
    out
}

fn write_text(tokens: TokenStream, out: &mut String) {
    let mut tokens = tokens.into_iter();
    while let Some(token) = tokens.next() {
        let after_word = out.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::None => ("", ""),
                };
                let after_keyword = ["mut", "const", "'static"].iter().any(|word| out.ends_with(word));
                out.push_str(if after_keyword && !open.is_empty() { " " } else { "" });
                out.push_str(open);
                write_text(group.stream(), out);
                out.push_str(close);
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                '\'' if tokens.next().is_some_and(|name| name.to_string() == "static") => out.push_str("'static"),
                '\'' => out.push_str("'_"),
                c @ (',' | ';') => out.extend([c, ' ']),
                c @ ('+' | '=') => out.extend([' ', c, ' ']),
                '-' => out.push_str(" -"),
                '>' if out.ends_with('-') => out.push_str("> "),
                c => out.push(c),
            },
            TokenTree::Ident(word) if word == EXPORTED_BORROWED || word == EXPORTED_STATIC => {
                let Some(TokenTree::Group(inside)) = tokens.next() else { continue };
                let mut original: Vec<TokenTree> = inside.stream().into_iter().gather();
                original.truncate(original.len().saturating_sub(2));
                write_text(original.into_iter().gather(), out);
            }
            word => {
                out.push_str(if after_word || out.ends_with('>') { " " } else { "" });
                out.push_str(&word.to_string());
            }
        }
    }
}

/// `VersionLibrary` as `version_library`.
pub fn snake_case(name: &str) -> String {
    let chars: Vec<char> = name.chars().gather();
    let mut out = String::new();
    for (at, c) in chars.iter().enumerate() {
        let ends_acronym = chars.get(at + 1).is_some_and(|next| next.is_lowercase());
        if at > 0 && c.is_uppercase() && chars[at - 1] != '_' && (!chars[at - 1].is_uppercase() || ends_acronym) {
            out.push('_');
        }
        out.extend(c.to_lowercase());
    }
    out
}

/// `system_clock` as `SystemClock`.
pub fn camel_case(name: &str) -> String {
    let words = name.split('_').map(str::chars);
    words.flat_map(|mut word| word.next().into_iter().flat_map(char::to_uppercase).chain(word)).collect()
}
