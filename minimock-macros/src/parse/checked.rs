//! Parses the item under `#[checked]`, and its options.

use proc_macro2::{Delimiter, Group, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Ident, Meta, Path, Result, Signature, Token, Visibility};

use super::attributes::conditional;
use super::options::each_option;
use crate::known::test_frameworks::TestAttribute;
use crate::runtime::crate_path;
use crate::tokens::as_block;

/// Each flag is stored as its token, so that an error can point at it.
#[derive(Clone, Debug, Default)]
pub struct CheckedOptions {
    krate: Option<Path>,
    pub deny_unused: Option<Ident>,
    pub keep_going: Option<Ident>,
}

impl CheckedOptions {
    pub fn read(tokens: TokenStream) -> Result<Self> {
        let mut options = Self::default();
        let known = &["deny_unused", "keep_going", "crate = path"];
        each_option(tokens, known, |option| {
            match option.key.to_string().as_str() {
                "deny_unused" => option.flag(&mut options.deny_unused),
                "keep_going" => option.flag(&mut options.keep_going),
                "crate" => option.value(&mut options.krate, Path::parse_mod_style),
                _ => Err(option.unknown(&[], "")),
            }
        })?;
        Ok(options)
    }

    /// The options of a `#[checked]` attribute, together with these of the module around it.
    pub fn with_those_of(&self, attr: &Attribute) -> Result<Self> {
        let Meta::List(list) = &attr.meta else {
            return Ok(self.clone());
        };
        let own = Self::read(list.tokens.clone())?;
        let outer = self.clone();
        Ok(CheckedOptions {
            krate: own.krate.or(outer.krate),
            deny_unused: own.deny_unused.or(outer.deny_unused),
            keep_going: own.keep_going.or(outer.keep_going),
        })
    }

    pub fn krate(&self) -> TokenStream {
        crate_path(self.krate.as_ref())
    }
}

/// Writes the options as the attribute takes them.
impl ToTokens for CheckedOptions {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let flags = self.deny_unused.iter().chain(&self.keep_going);
        let krate = self.krate.iter();
        tokens.extend(quote!(#(#flags,)* #(crate = #krate)*));
    }
}

/// A function whose body has not been parsed.
#[derive(Debug)]
pub struct FunctionTokens {
    pub vis: Visibility,
    pub sig: Signature,
    /// The `#![..]` at the start of the body.
    pub inner_attrs: Vec<Attribute>,
    /// The body without those.
    pub body: Group,
}

const WRONG_ITEM: &str =
    "`#[checked]` goes on a test function, or on an inline module of tests: move it there";

impl FunctionTokens {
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
            Ok(FunctionTokens {
                vis,
                sig,
                inner_attrs,
                body,
            })
        };
        parse.parse2(tokens)
    }
}

fn braces(input: ParseStream) -> Option<Group> {
    as_block(&input.parse().ok()?)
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

/// What the attribute, or one in its `cfg_attr`, does if it belongs to a test framework.
pub fn test_attribute(attr: &Attribute) -> Option<TestAttribute> {
    fn of_meta(meta: TokenStream) -> Option<TestAttribute> {
        match conditional(meta.clone()) {
            Some((_, attrs)) => attrs.into_iter().find_map(of_meta),
            None => TestAttribute::named(
                &syn::parse2::<Meta>(meta)
                    .ok()?
                    .path()
                    .segments
                    .last()?
                    .ident,
            ),
        }
    }
    of_meta(attr.meta.to_token_stream())
}
