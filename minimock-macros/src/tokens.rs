//! Helpers for working with raw tokens.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// The token `T`, such as `Token![mut]`, if the condition holds. `None` expands to nothing in
/// `quote!`.
pub fn token_if<T: Default>(condition: bool) -> Option<T> {
    if condition { Some(T::default()) } else { None }
}

/// A generated identifier. Go-to-definition leads from it to `place`, and lints treat it as macro
/// output.
pub fn ident_at(name: &str, place: &Ident) -> Ident {
    Ident::new(name, Span::call_site().located_at(place.span()))
}

/// The user's identifier as the name of a generated item, with the span that [`ident_at`] gives.
pub fn copy_of(name: &Ident) -> Ident {
    let mut copy = name.clone();
    copy.set_span(Span::call_site().located_at(name.span()));
    // The copy has this crate's edition, in which `gen` is a keyword.
    if name == "gen" {
        Ident::new_raw("gen", copy.span())
    } else {
        copy
    }
}

/// `__arg0`, `__arg1` and so on, for the parameters of a generated closure or function.
pub fn numbered(count: usize) -> Vec<Ident> {
    (0..count).map(|at| ident(&format!("__arg{at}"))).collect()
}

/// A group with the delimiters and span of `group`, around `stream`.
pub fn regroup(group: &Group, stream: TokenStream) -> TokenTree {
    let mut new = Group::new(group.delimiter(), stream);
    new.set_span(group.span());
    new.into()
}

/// The token as a `{ .. }`, which `macro_rules!` may have wrapped in an invisible group.
pub fn as_block(token: &TokenTree) -> Option<Group> {
    let TokenTree::Group(group) = token else {
        return None;
    };
    match (group.delimiter(), &Vec::from_iter(group.stream())[..]) {
        (Delimiter::Brace, _) => Some(group.clone()),
        (Delimiter::None, [inner]) => as_block(inner),
        _ => None,
    }
}

/// Replaces each identifier, at any depth, for which `replace` returns tokens. `replace` also gets
/// the next token.
pub fn replace_idents(
    tokens: TokenStream,
    replace: &dyn Fn(&Ident, Option<&TokenTree>) -> Option<TokenStream>,
) -> TokenStream {
    let mut out = TokenStream::new();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Group(group) => {
                out.append(regroup(group, replace_idents(group.stream(), replace)))
            }
            TokenTree::Ident(ident) => match replace(ident, tokens.peek()) {
                Some(replacement) => out.extend(replacement),
                None => out.append(token),
            },
            _ => out.append(token),
        }
    }
    out
}

/// Whether `test` holds for any identifier in `tokens`. Lifetime names and path segments after `::`
/// are skipped.
pub fn any_ident(tokens: &dyn ToTokens, test: &dyn Fn(&Ident) -> bool) -> bool {
    let mut before = (' ', ' ');
    tokens.to_token_stream().into_iter().any(|token| {
        let found = match &token {
            TokenTree::Group(group) => any_ident(&group.stream(), test),
            TokenTree::Ident(ident) => !matches!(before, (_, '\'') | (':', ':')) && test(ident),
            _ => false,
        };
        before = (
            before.1,
            if let TokenTree::Punct(punct) = &token {
                punct.as_char()
            } else {
                ' '
            },
        );
        found
    })
}

/// Whether any of `words` occurs in the text of `tokens`. The compiler writes that text, so this is
/// a much quicker way to rule a word out than a walk over the tokens.
pub fn text_contains(tokens: &TokenStream, words: &[&str]) -> bool {
    let text = tokens.to_string();
    words.iter().any(|word| text.contains(word))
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

/// Splits at the top-level commas.
pub fn split_at_commas(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let pieces = tokens
        .split(|token| is_punct(token, ','))
        .filter(|piece| !piece.is_empty());
    pieces
        .map(|piece| piece.iter().cloned().collect())
        .collect()
}

pub fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

/// Rewrites the top-level outer attributes in `tokens`. `rewrite` gets an attribute's brackets and
/// the tokens after it, and returns a replacement or `None`. `inside` gets every other group and
/// the tokens before it, and returns the group's new contents.
pub fn rewrite_attributes(
    tokens: TokenStream,
    rewrite: &dyn Fn(&Group, &[TokenTree]) -> Option<TokenStream>,
    inside: &dyn Fn(&Group, &[TokenTree]) -> TokenStream,
) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut out, mut at) = (Vec::new(), 0);
    while let Some(token) = tokens.get(at) {
        match (token, tokens.get(at + 1)) {
            (_, Some(TokenTree::Group(group)))
                if is_punct(token, '#') && group.delimiter() == Delimiter::Bracket =>
            {
                match rewrite(group, &tokens[at + 2..]) {
                    Some(rewritten) => out.extend(rewritten),
                    None => out.extend_from_slice(&tokens[at..at + 2]),
                }
                at += 1;
            }
            (TokenTree::Group(group), _) => out.push(regroup(group, inside(group, &tokens[..at]))),
            _ => out.push(token.clone()),
        }
        at += 1;
    }
    out.into_iter().collect()
}
