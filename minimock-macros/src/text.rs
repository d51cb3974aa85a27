//! Formats syntax as text for messages and docs. The text is never used to compare types.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;

use crate::runtime;
use crate::tokens::is_word;

/// Formats tokens with normal spacing, and leaves out lifetimes other than `'static`.
pub fn text(tokens: &dyn ToTokens) -> String {
    let mut out = String::new();
    write(tokens.to_token_stream(), &mut out);
    for (untidy, tidy) in [
        (" + '_", ""),
        ("&'_", "&"),
        ("& ", "&"),
        (", >", ">"),
        ("<>", ""),
        (runtime::PREFIX, ""),
    ] {
        if out.contains(untidy) {
            out = out.replace(untidy, tidy);
        }
    }
    out
}

fn write(tokens: TokenStream, out: &mut String) {
    let mut tokens = tokens.into_iter();
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::None => ("", ""),
                };
                if !open.is_empty()
                    && ["mut", "const", "'static"]
                        .iter()
                        .any(|word| out.ends_with(word))
                {
                    out.push(' ');
                }
                out.push_str(open);
                write(group.stream(), out);
                out.push_str(close);
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                '\'' if tokens.next().is_some_and(|name| is_word(&name, "static")) => {
                    out.push_str("'static")
                }
                '\'' => out.push_str("'_"),
                ',' => out.push_str(", "),
                ';' => out.push_str("; "),
                '+' => out.push_str(" + "),
                '=' => out.push_str(" = "),
                '-' => out.push_str(" -"),
                '>' if out.ends_with('-') => out.push_str("> "),
                c => out.push(c),
            },
            word => {
                if out.ends_with(|c: char| c.is_alphanumeric() || matches!(c, '_' | '>')) {
                    out.push(' ');
                }
                out.push_str(&word.to_string());
            }
        }
    }
}

/// Puts each item in backticks, and joins them with `separator`.
pub fn listed(items: impl IntoIterator<Item: std::fmt::Display>, separator: &str) -> String {
    items
        .into_iter()
        .map(|item| format!("`{item}`"))
        .collect::<Vec<_>>()
        .join(separator)
}

/// `VersionLibrary` as `version_library`.
pub fn snake_case(name: &str) -> String {
    let chars: Vec<char> = name.chars().collect();
    let mut out = String::new();
    for (at, c) in chars.iter().enumerate() {
        let ends_acronym = chars.get(at + 1).is_some_and(|next| next.is_lowercase());
        if at > 0
            && c.is_uppercase()
            && chars[at - 1] != '_'
            && (!chars[at - 1].is_uppercase() || ends_acronym)
        {
            out.push('_');
        }
        out.extend(c.to_lowercase());
    }
    out
}

/// `system_clock` as `SystemClock`.
pub fn camel_case(name: &str) -> String {
    let capitalised = |word: &str| {
        let mut chars = word.chars();
        chars
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(chars)
            .collect::<String>()
    };
    name.split('_').map(capitalised).collect()
}
