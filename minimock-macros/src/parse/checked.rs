//! Parses the item under `#[checked]`, and its options.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Ident, Meta, Path, Result, Signature, Token, Visibility};

use super::attributes::{conditional, ends_in};
use super::options::each_option;
use crate::runtime::crate_path;

#[derive(Debug)]
pub struct CheckedOptions {
    pub krate: TokenStream,
}

impl CheckedOptions {
    pub fn read(tokens: TokenStream) -> Result<Self> {
        let mut krate = None;
        each_option(tokens, &["crate = path"], |option| {
            match option.key.to_string().as_str() {
                "crate" => option.value(&mut krate, Path::parse_mod_style),
                _ => Err(option.unknown(&[], "")),
            }
        })?;
        Ok(CheckedOptions {
            krate: crate_path(krate.as_ref()),
        })
    }
}

/// A function whose body has not been parsed.
#[derive(Debug)]
pub struct TestFunction {
    pub vis: Visibility,
    pub sig: Signature,
    /// The `#![..]` at the start of the body.
    pub inner_attrs: Vec<Attribute>,
    /// The body without those.
    pub body: Group,
}

const WRONG_ITEM: &str =
    "`#[checked]` goes on a test function, or on an inline module of tests: move it there";

impl TestFunction {
    pub fn parse(tokens: TokenStream) -> Result<Self> {
        let parse = |input: ParseStream| {
            let vis = input.parse()?;
            let start = input.span();
            let sig: Signature = input.parse().map_err(|_| Error::new(start, WRONG_ITEM))?;
            if let Some(constness) = sig.constness {
                return Err(Error::new(
                    constness.span,
                    "`#[checked]` runs its checks at run time: remove `const`",
                ));
            }
            let whole_body =
                braces(input).ok_or_else(|| Error::new(sig.ident.span(), WRONG_ITEM))?;
            let split = |input: ParseStream| {
                Ok((
                    input.call(Attribute::parse_inner)?,
                    input.parse::<TokenStream>()?,
                ))
            };
            let (inner_attrs, statements) = split.parse2(whole_body.stream())?;
            let mut body = Group::new(Delimiter::Brace, statements);
            body.set_span(whole_body.span());
            Ok(TestFunction {
                vis,
                sig,
                inner_attrs,
                body,
            })
        };
        parse.parse2(tokens)
    }
}

/// Takes a `{ .. }`, which `macro_rules!` may have wrapped in an invisible group.
fn braces(input: ParseStream) -> Option<Group> {
    match input.parse().ok()? {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => Some(group),
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            (|input: ParseStream| Ok(braces(input)))
                .parse2(group.stream())
                .ok()?
        }
        _ => None,
    }
}

/// If the item is a module, returns its `pub mod name` and its body.
pub fn module_body(item: &TokenStream) -> Result<Option<(TokenStream, Group)>> {
    let parse = |input: ParseStream| {
        let vis: Visibility = input.parse()?;
        let Some(keyword) = input.parse::<Option<Token![mod]>>()? else {
            return input.parse::<TokenStream>().map(|_| None);
        };
        let name: Ident = input.parse()?;
        let message =
            "`#[checked]` cannot read a module in another file: put it on each test function there";
        let body = braces(input).ok_or_else(|| Error::new(name.span(), message))?;
        Ok(Some((quote!(#vis #keyword #name), body)))
    };
    parse.parse2(item.clone())
}

/// Whether the attribute, or one in its `cfg_attr`, has `test` or `rstest` as its last segment.
pub fn is_test_attribute(attr: &Attribute) -> bool {
    fn is_test(meta: TokenStream) -> bool {
        match conditional(meta.clone()) {
            Some((_, attrs)) => attrs.into_iter().any(is_test),
            None => syn::parse2::<Meta>(meta)
                .is_ok_and(|it| ends_in(it.path(), "test") || ends_in(it.path(), "rstest")),
        }
    }
    is_test(attr.meta.to_token_stream())
}
