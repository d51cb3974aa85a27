//! What may stand inside `#[mock(..)]`.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, Expr, Generics, Ident, Meta, Path, Result, Token, Type};

use super::Findings;
use super::attributes::is_named;
use crate::tokens::join;

const ITEM_OPTIONS: &[&str] =
    &["name = FakeFoo", "crate = path", "local", "spy", "loose", "type Item = u32", "const SIZE = 4"];

const MEMBER_OPTIONS: &[&str] = &[
    "name = other",
    "skip",
    "with = function",
    "result",
    "erase",
    "concurrent",
    "indexer",
    "sets = getter",
    "event",
    "unsubscribes = method",
];

/// Options on a trait, an `impl`, a module or a declaration in `mocks!`. A flag keeps its token,
/// for errors to point at.
#[derive(Clone, Default)]
pub struct ItemOptions {
    pub name: Option<Ident>,
    pub krate: Option<Path>,
    pub local: Option<Ident>,
    pub spy: Option<Ident>,
    pub loose: Option<Ident>,
    pub types: Vec<FixedType>,
    pub consts: Vec<(Ident, TokenStream)>,
}

/// `type Iter<'a> = ..`
#[derive(Clone)]
pub struct FixedType {
    pub name: Ident,
    pub generics: Generics,
    pub ty: Type,
}

#[derive(Clone, Default)]
pub struct MemberOptions {
    pub name: Option<Ident>,
    pub skip: Option<Ident>,
    pub with: Option<Path>,
    pub result: Option<Ident>,
    pub erase: Option<Ident>,
    pub concurrent: Option<Ident>,
    pub indexer: Option<Ident>,
    pub sets: Option<Ident>,
    pub event: Option<Ident>,
    pub unsubscribes: Option<Ident>,
}

impl ItemOptions {
    /// The path of minimock.
    pub fn krate(&self) -> TokenStream {
        self.krate.as_ref().map_or_else(|| code!(::minimock), ToTokens::to_token_stream)
    }

    /// The path of the module through which generated code reaches everything.
    pub fn runtime(&self) -> TokenStream {
        let krate = self.krate();
        code!(#krate::__private)
    }

    pub fn read(&mut self, tokens: TokenStream, findings: &mut Findings) {
        each_option(tokens, findings, &mut |key, input| {
            let option = Written { key, input, known: ITEM_OPTIONS };
            match option.key.to_string().as_str() {
                "name" => option.value(&mut self.name, Ident::parse),
                "crate" => option.value(&mut self.krate, Path::parse_mod_style),
                "local" => option.flag(&mut self.local),
                "spy" => option.flag(&mut self.spy),
                "loose" => option.flag(&mut self.loose),
                "type" => option.in_form(fixed_type).map(|fixed| self.types.push(fixed)),
                "const" => option.in_form(fixed_const).map(|fixed| self.consts.push(fixed)),
                _ => Err(option.unknown(MEMBER_OPTIONS, "on a method, not on the whole item")),
            }
        });
    }
}

impl MemberOptions {
    pub(super) fn read(attrs: &[Attribute], findings: &mut Findings) -> Self {
        let mut options = Self::default();
        for tokens in option_lists(attrs, findings) {
            each_option(tokens, findings, &mut |key, input| {
                let option = Written { key, input, known: MEMBER_OPTIONS };
                match option.key.to_string().as_str() {
                    "name" => option.value(&mut options.name, Ident::parse),
                    "skip" => option.flag(&mut options.skip),
                    "with" => option.value(&mut options.with, Path::parse),
                    "result" => option.flag(&mut options.result),
                    "erase" => option.flag(&mut options.erase),
                    "concurrent" => option.flag(&mut options.concurrent),
                    "indexer" => option.flag(&mut options.indexer),
                    "sets" => option.value(&mut options.sets, Ident::parse),
                    "event" => option.flag(&mut options.event),
                    "unsubscribes" => option.value(&mut options.unsubscribes, Ident::parse),
                    _ => Err(option.unknown(ITEM_OPTIONS, "in the `#[mock(..)]` on the whole item")),
                }
            });
        }
        options
    }
}

/// What is inside each `#[mock(..)]` on a member.
pub(super) fn option_lists(attrs: &[Attribute], findings: &mut Findings) -> Vec<TokenStream> {
    let mut lists = Vec::new();
    for attr in attrs {
        match &attr.meta {
            _ if !is_named(attr, "mock") => {}
            Meta::List(list) => lists.push(list.tokens.clone()),
            meta => findings
                .error(meta, "every member is mocked already: remove this, or give it options, as in `#[mock(skip)]`"),
        }
    }
    lists
}

/// Stops at the first mistake, since what follows it cannot be read with any confidence.
fn each_option(tokens: TokenStream, findings: &mut Findings, read: &mut dyn FnMut(Ident, ParseStream) -> Result<()>) {
    let parser = |input: ParseStream| {
        while !input.is_empty() {
            if input.parse::<Option<Token![,]>>()?.is_some() {
                continue;
            }
            let key = Ident::parse_any(input)
                .map_err(|e| Error::new(e.span(), "expected the name of an option, without quotes"))?;
            read(key, input)?;
            if !input.is_empty() && !input.peek(Token![,]) {
                return Err(input.error("options are separated by commas: write `,` before this"));
            }
        }
        Ok(())
    };
    if let Err(error) = parser.parse2(tokens) {
        findings.errors.push(error);
    }
}

/// An option whose name has been read.
struct Written<'a> {
    key: Ident,
    input: ParseStream<'a>,
    known: &'static [&'static str],
}

impl Written<'_> {
    fn form_among(&self, forms: &'static [&'static str]) -> Option<&'static str> {
        let (key, with_value) = (self.key.to_string(), format!("{} ", self.key));
        forms.iter().find(|form| **form == key || form.starts_with(&with_value[..])).copied()
    }

    /// Parses the rest of the option, and on any mistake says how the option is written.
    fn in_form<T>(&self, parse: impl FnOnce(ParseStream) -> Result<T>) -> Result<T> {
        let is_bare = self.input.is_empty() || self.input.peek(Token![,]);
        parse(self.input).map_err(|error| {
            let form = self.form_among(self.known).unwrap_or_default();
            Error::new(if is_bare { self.key.span() } else { error.span() }, format!("write this option as `{form}`"))
        })
    }

    fn set<T>(&self, slot: &mut Option<T>, value: T) -> Result<()> {
        match slot.replace(value) {
            Some(_) => Err(Error::new(self.key.span(), format!("`{}` is given twice: remove one", self.key))),
            None => Ok(()),
        }
    }

    fn flag(&self, slot: &mut Option<Ident>) -> Result<()> {
        self.set(slot, self.key.clone())?;
        let has_value = |input: ParseStream| input.peek(Token![=]) || input.peek(syn::token::Paren);
        self.in_form(|input| if has_value(input) { Err(input.error("")) } else { Ok(()) })
    }

    fn value<T>(&self, slot: &mut Option<T>, parse: fn(ParseStream) -> Result<T>) -> Result<()> {
        self.set(slot, self.in_form(|input| input.parse::<Token![=]>().and_then(|_| parse(input)))?)
    }

    fn unknown(&self, elsewhere: &'static [&'static str], place: &str) -> Error {
        let message = match self.form_among(elsewhere) {
            Some(form) => format!("`{form}` goes {place}"),
            None => format!("unknown option `{}`: the options here are `{}`", self.key, join(self.known, "`, `")),
        };
        Error::new(self.key.span(), message)
    }
}

fn fixed_type(input: ParseStream) -> Result<FixedType> {
    let (name, generics) = (input.parse()?, input.parse()?);
    input.parse::<Token![=]>()?;
    Ok(FixedType { name, generics, ty: input.parse()? })
}

fn fixed_const(input: ParseStream) -> Result<(Ident, TokenStream)> {
    let name = input.parse()?;
    input.parse::<Token![=]>()?;
    // Without its `full` feature syn knows only simple expressions, but these are the ones that
    // may have a comma outside any group.
    let ahead = input.fork();
    if let Ok(value) = ahead.parse::<Expr>()
        && (ahead.is_empty() || ahead.peek(Token![,]))
    {
        input.advance_to(&ahead);
        return Ok((name, value.into_token_stream()));
    }
    let mut value = input.parse::<TokenTree>()?.into_token_stream();
    while !input.is_empty() && !input.peek(Token![,]) {
        value.append(input.parse::<TokenTree>()?);
    }
    Ok((name, value))
}
