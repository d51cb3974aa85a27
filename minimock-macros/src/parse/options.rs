//! Parses comma-separated options in general, and the options of a member.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, Ident, Meta, Path, Result, Token, token};

use super::attributes::is_named;
use super::diagnostics::Diagnostics;
use crate::text::listed;

pub(super) const ITEM_OPTIONS: &[&str] = &[
    "name = FakeFoo",
    "crate = path",
    "local",
    "spy",
    "in_place",
    "loose",
    "oldest_first",
    "plain",
    "json",
    "type Item = u32",
    "const SIZE = 4",
    "impl Other { fn other(&self); }",
    "manual(Clone)",
    "where T: Clone",
];

pub(super) const MEMBER_OPTIONS: &[&str] = &[
    "name = other",
    "skip",
    "with = function",
    "returns = Type",
    "invariant",
    "result",
    "erase",
    "concurrent",
    "local",
    "indexer",
    "sets = getter",
    "event",
    "unsubscribes = method",
    "plain",
    "json",
];

/// Each flag is stored as its token, so that an error can point at it.
#[derive(Clone, Debug, Default)]
pub struct MemberOptions {
    pub name: Option<Ident>,
    pub skip: Option<Ident>,
    pub with: Option<Path>,
    pub returns: Option<syn::Type>,
    pub invariant: Option<Ident>,
    pub result: Option<Ident>,
    pub erase: Option<Ident>,
    pub concurrent: Option<Ident>,
    pub local: Option<Ident>,
    pub indexer: Option<Ident>,
    pub sets: Option<Ident>,
    pub event: Option<Ident>,
    pub unsubscribes: Option<Ident>,
    pub plain: Option<Ident>,
    pub json: Option<Ident>,
}

impl MemberOptions {
    pub(super) fn read(attrs: &[Attribute], diagnostics: &mut Diagnostics) -> Self {
        let mut options = Self::default();
        for tokens in option_lists(attrs, diagnostics) {
            let read = each_option(tokens, MEMBER_OPTIONS, |option| {
                match option.key.to_string().as_str() {
                    "name" => option.value(&mut options.name, Ident::parse),
                    "skip" => option.flag(&mut options.skip),
                    "with" => option.value(&mut options.with, Path::parse),
                    "returns" => option.value(&mut options.returns, syn::Type::parse),
                    "invariant" => option.flag(&mut options.invariant),
                    "result" => option.flag(&mut options.result),
                    "erase" => option.flag(&mut options.erase),
                    "concurrent" => option.flag(&mut options.concurrent),
                    "local" => option.flag(&mut options.local),
                    "indexer" => option.flag(&mut options.indexer),
                    "sets" => option.value(&mut options.sets, Ident::parse),
                    "event" => option.flag(&mut options.event),
                    "unsubscribes" => option.value(&mut options.unsubscribes, Ident::parse),
                    "plain" => option.flag(&mut options.plain),
                    "json" => option.json(&mut options.json),
                    _ => {
                        Err(option.unknown(ITEM_OPTIONS, "in the `#[mock(..)]` on the whole item"))
                    }
                }
            });
            diagnostics.errors.extend(read.err());
        }
        options
    }
}

/// The contents of each `#[mock(..)]` in `attrs`.
pub(super) fn option_lists(attrs: &[Attribute], diagnostics: &mut Diagnostics) -> Vec<TokenStream> {
    let mut lists = Vec::new();
    for attr in attrs.iter().filter(|attr| is_named(attr, "mock")) {
        match &attr.meta {
            Meta::List(list) => lists.push(list.tokens.clone()),
            meta => diagnostics.error(
                meta,
                "every member is mocked already: remove this, or give it options, \
                    as in `#[mock(skip)]`",
            ),
        }
    }
    lists
}

pub(super) fn is_at_end(input: ParseStream) -> bool {
    input.is_empty() || input.peek(Token![,]) || input.peek(Token![;])
}

/// If an `impl` block starts here, returns its keyword without consuming anything.
fn peek_impl_keyword(input: ParseStream) -> Option<Ident> {
    let ahead = input.fork();
    ahead.call(Attribute::parse_outer).ok()?;
    ahead.parse::<Option<Token![unsafe]>>().ok()?;
    let keyword = ahead.parse::<Token![impl]>().ok()?;
    Some(Ident::new("impl", keyword.span))
}

/// Calls `read` for each option. It stops at the first error, because the start of the next option
/// is then not known. `known` has an example of each valid option.
pub(super) fn each_option(
    tokens: TokenStream,
    known: &'static [&'static str],
    mut read: impl FnMut(OptionParser<'_>) -> Result<()>,
) -> Result<()> {
    let parser = |input: ParseStream| {
        while !input.is_empty() {
            if is_at_end(input) {
                input.parse::<proc_macro2::Punct>()?;
                continue;
            }
            // An `impl` block may start with attributes, so its parser gets all of it.
            let key = peek_impl_keyword(input).map_or_else(|| Ident::parse_any(input), Ok);
            let key = key.map_err(|error| {
                Error::new(
                    error.span(),
                    "expected the name of an option, without quotes",
                )
            })?;
            let is_block = key == "impl";
            read(OptionParser { key, input, known })?;
            let is_between_blocks = is_block && peek_impl_keyword(input).is_some();
            if !is_at_end(input) && !is_between_blocks {
                return Err(input.error("options are separated by commas: write `,` before this"));
            }
        }
        Ok(())
    };
    parser.parse2(tokens)
}

/// Parses the rest of one option, after its name.
pub(super) struct OptionParser<'a> {
    pub key: Ident,
    pub input: ParseStream<'a>,
    known: &'static [&'static str],
}

impl OptionParser<'_> {
    fn usage_in(&self, usages: &'static [&'static str]) -> Option<&'static str> {
        usages.iter().copied().find(|usage| {
            usage
                .split([' ', '('])
                .next()
                .is_some_and(|name| self.key == name)
        })
    }

    /// Runs `parse`, and replaces its error with an example of how the option is written.
    pub fn parse_rest<T>(&self, parse: impl FnOnce(ParseStream) -> Result<T>) -> Result<T> {
        let has_no_value = is_at_end(self.input);
        parse(self.input).map_err(|error| {
            let usage = self.usage_in(self.known).unwrap_or_default();
            Error::new(
                if has_no_value {
                    self.key.span()
                } else {
                    error.span()
                },
                format!("write this option as `{usage}`"),
            )
        })
    }

    fn set<T>(&self, slot: &mut Option<T>, value: T) -> Result<()> {
        match slot.replace(value) {
            Some(_) => Err(Error::new(
                self.key.span(),
                format!("`{}` is given twice: remove one", self.key),
            )),
            None => Ok(()),
        }
    }

    pub fn flag(&self, slot: &mut Option<Ident>) -> Result<()> {
        self.set(slot, self.key.clone())?;
        let has_value = |input: ParseStream| input.peek(Token![=]) || input.peek(token::Paren);
        self.parse_rest(|input| {
            if has_value(input) {
                Err(input.error("a flag takes no value"))
            } else {
                Ok(())
            }
        })
    }

    pub fn json(&self, slot: &mut Option<Ident>) -> Result<()> {
        if cfg!(feature = "serde") {
            return self.flag(slot);
        }
        let message = "`json` needs minimock's feature `serde`: add `features = [\"serde\"]` to \
            it in Cargo.toml";
        Err(Error::new(self.key.span(), message))
    }

    pub fn value<T>(
        &self,
        slot: &mut Option<T>,
        parse: fn(ParseStream) -> Result<T>,
    ) -> Result<()> {
        self.set(
            slot,
            self.parse_rest(|input| input.parse::<Token![=]>().and_then(|_| parse(input)))?,
        )
    }

    /// The error for an unknown option. If it is among `elsewhere`, the message says that it goes
    /// in `place`.
    pub fn unknown(&self, elsewhere: &'static [&'static str], place: &str) -> Error {
        let message = match self.usage_in(elsewhere) {
            Some(usage) => format!("`{usage}` goes {place}"),
            None => format!(
                "unknown option `{}`: the options here are {}",
                self.key,
                listed(self.known, ", ")
            ),
        };
        Error::new(self.key.span(), message)
    }
}
