//! Small tools for raw tokens.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};

use crate::gather::{Collection, Gather};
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
        match &token {
            TokenTree::Group(group) => out.append(regroup(group, replace_idents(group.stream(), replace))),
            TokenTree::Ident(ident) if let Some(replacement) = replace(ident) => out.add(replacement),
            _ => out.append(token),
        }
    }
    out
}

/// Whether `test` holds for an identifier in `tokens`. Lifetimes and later path segments are not
/// identifiers here.
pub fn any_ident(tokens: &dyn ToTokens, test: &dyn Fn(&Ident) -> bool) -> bool {
    let mut before = (' ', ' ');
    for token in tokens.to_token_stream() {
        let found = match &token {
            TokenTree::Group(group) => any_ident(&group.stream(), test),
            TokenTree::Ident(ident) => !matches!(before, (_, '\'') | (':', ':')) && test(ident),
            _ => false,
        };
        if found {
            return true;
        }
        before = (before.1, if let TokenTree::Punct(punct) = &token { punct.as_char() } else { ' ' });
    }
    false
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
    let (mut pieces, mut starts_piece) = (Vec::<TokenStream>::new(), true);
    for token in tokens {
        let is_comma = is_punct(&token, ',');
        match pieces.last_mut() {
            _ if is_comma => {}
            Some(piece) if !starts_piece => piece.append(token),
            _ => pieces.push(token.into()),
        }
        starts_piece = is_comma;
    }
    pieces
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
                let unchanged = || tokens[at..at + 2].iter().gather();
                out.add(rewrite(group, &tokens[at + 2..]).unwrap_or_else(unchanged));
                at += 1;
            }
            (TokenTree::Group(group), _) => out.append(regroup(group, inside(group, &tokens[..at]))),
            _ => out.append(token.clone()),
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
                ',' => out.push_str(", "),
                ';' => out.push_str("; "),
                '+' => out.push_str(" + "),
                '=' => out.push_str(" = "),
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

/// As a slice's `join`, which is among the largest functions that this crate would instantiate.
pub fn join(items: &[impl AsRef<str>], separator: &str) -> String {
    let (mut out, mut before) = (String::new(), "");
    for item in items {
        out = out + before + item.as_ref();
        before = separator;
    }
    out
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
        out += &c.to_lowercase().to_string();
    }
    out
}

/// `system_clock` as `SystemClock`.
pub fn camel_case(name: &str) -> String {
    let (mut out, mut starts_word) = (String::new(), true);
    for c in name.chars() {
        match c {
            '_' => {}
            _ if starts_word => out += &c.to_uppercase().to_string(),
            _ => out.push(c),
        }
        starts_word = c == '_';
    }
    out
}
