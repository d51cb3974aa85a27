use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use crate::tokens::is_punct;

/// Also parses both, which tells `::` from `: :` where the text without its spaces does not.
macro_rules! assert_same {
    ($($token:tt)*) => {
        let [ours, theirs]: [TokenStream; 2] = [code!($($token)*), quote!($($token)*)];
        assert_eq!(ours.to_string().replace(' ', ""), theirs.to_string().replace(' ', ""));
        syn::parse2::<syn::DeriveInput>(ours).unwrap();
    };
}

#[test]
fn a_template_gives_what_quote_gives() {
    let (name, path, absent) = (quote!(Name), quote!(::a::B), None::<u8>);
    let (none, several): (&[TokenStream], _) = (&[], &[quote!(u8), quote!((u8, [u8; 2]))]);
    assert_same!(#[a(b = 1)] struct #name<'a, T: ?Sized>{ r#fn:#path, _b: &'a dyn Fn() -> Vec<Vec<#absent T>> });
    assert_same!(struct A(#(#several),*););
    assert_same!(struct A(#(#none),* #(Box<(#several,)>,)* #path, #(#none,)*););
    assert_same!(#(#[a(#several)])* struct A;);
}

#[test]
fn a_doc_comment_keeps_its_text() {
    let tokens = code! {
        /// A `#name` (or not.
    };
    assert_eq!(tokens.to_string(), r#"# [doc = " A `#name` (or not."]"#);
}

/// Counts the `#name`s of a template, and panics at what it cannot hold.
fn holes(template: TokenStream) -> usize {
    let tokens: Vec<TokenTree> = template.into_iter().collect();
    let mut count = 0;
    for (at, token) in tokens.iter().enumerate() {
        let is_marked = at > 0 && is_punct(&tokens[at - 1], '#');
        match token {
            TokenTree::Group(group) => {
                let inside = holes(group.stream());
                let is_repetition = is_marked && group.delimiter() == Delimiter::Parenthesis;
                assert!(!is_repetition || inside == 1, "#{group} needs exactly one #name");
                count += inside;
            }
            TokenTree::Literal(literal) => {
                let text = literal.to_string();
                let is_doc = matches!(&tokens[0], TokenTree::Ident(name) if name == "doc");
                let is_plain_doc = is_doc && text.matches('"').count() == 2;
                assert!(text.trim_end_matches('.').len() == 1 || is_plain_doc, "{text} has to go in through a #name");
            }
            TokenTree::Ident(_) => count += usize::from(is_marked),
            TokenTree::Punct(_) => {}
        }
    }
    count
}

fn templates(source: TokenStream, found: &mut Vec<TokenStream>) {
    let tokens: Vec<TokenTree> = source.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        match &tokens[..at] {
            [.., TokenTree::Ident(name), bang] if name == "code" && is_punct(bang, '!') => found.push(group.stream()),
            _ => templates(group.stream(), found),
        }
    }
}

#[test]
fn every_template_of_this_crate_keeps_to_the_limits() {
    let (mut paths, mut found) = (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src")], Vec::new());
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            templates(std::fs::read_to_string(path).unwrap().parse().unwrap(), &mut found);
        }
    }
    assert!(found.into_iter().map(holes).sum::<usize>() > 500, "the templates were not found");
    for breach in ["#(#a: #b),*", "f(\"text\")", "[u8; 16]"] {
        assert!(std::panic::catch_unwind(|| holes(breach.parse().unwrap())).is_err());
    }
}
