//! Attributes: finding ours among the user's, and taking them off the item that is emitted.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Meta, Result};

use crate::gather::Collection;
use crate::tokens::{rewrite_attributes, split_at_commas};
use crate::types::{is_one_of, module_of};

/// Whether the attribute's path ends in `name`.
pub(super) fn is_named(attr: &Attribute, name: &str) -> bool {
    attr.path().segments.last().is_some_and(|segment| segment.ident == name)
}

pub fn find_named<'a>(attrs: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attrs.iter().find(|attr| is_named(attr, name))
}

fn is_mock(meta: &TokenStream) -> bool {
    let meta = syn::parse2::<Meta>(meta.clone());
    meta.is_ok_and(|meta| meta.path().segments.last().is_some_and(|segment| segment.ident == "mock"))
}

/// The predicate and the attributes of a `cfg_attr(..)`.
pub(super) fn conditional(meta: TokenStream) -> Option<(TokenStream, Vec<TokenStream>)> {
    let list = syn::parse2::<syn::MetaList>(meta).ok().filter(|list| list.path.is_ident("cfg_attr"))?;
    let mut pieces = split_at_commas(list.tokens);
    if pieces.is_empty() { None } else { Some((pieces.remove(0), pieces)) }
}

/// An item with its outer attributes parsed and nothing else.
pub struct Head {
    pub attrs: Vec<Attribute>,
    pub rest: TokenStream,
}

impl Parse for Head {
    fn parse(input: ParseStream) -> Result<Self> {
        Ok(Head { attrs: input.call(Attribute::parse_outer)?, rest: input.parse()? })
    }
}

impl Head {
    pub fn take_attributes(&mut self, is_wanted: &dyn Fn(&Attribute) -> bool) -> Vec<Attribute> {
        let mut taken = Vec::new();
        for attr in std::mem::take(&mut self.attrs) {
            if is_wanted(&attr) { &mut taken } else { &mut self.attrs }.push(attr);
        }
        taken
    }

    /// Removes each `#[mock(..)]`, and adds what it says to `options`.
    pub fn take_options(&mut self, options: &mut TokenStream) {
        for attr in self.take_attributes(&|attr| is_named(attr, "mock")) {
            if let Meta::List(list) = attr.meta {
                let more = list.tokens;
                *options = code!(#more, #options);
            }
        }
    }

    /// The place after the last attribute that rewrites `async fn`, which has to run before ours.
    pub fn after_async_rewriters(&self) -> Option<usize> {
        let is_variant = |attr: &Attribute| {
            module_of(attr.path()).is_some_and(|library| library == "trait_variant") || attr.path().is_ident("make")
        };
        let last = self.attrs.iter().rposition(|attr| is_named(attr, "async_trait") || is_variant(attr));
        last.map(|at| at + 1)
    }
}

impl ToTokens for Head {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Head { attrs, rest } = self;
        tokens.add(code!(#(#attrs)* #rest));
    }
}

/// The item without the `#[mock(..)]` on its members and their parameters.
pub fn without_member_options(item: TokenStream) -> TokenStream {
    rewrite_attributes(item, &|_, _| None, &|group, _| match group.delimiter() {
        Delimiter::Brace => strip(group.stream()),
        Delimiter::None => without_member_options(group.stream()),
        _ => group.stream(),
    })
}

fn strip(members: TokenStream) -> TokenStream {
    let rewrite = |attr: &Group, item: &[TokenTree]| {
        let stripped = strip_meta(attr.stream())?;
        (!is_mockable_itself(item)).then(|| stripped.map(|meta| code!(#[#meta])).unwrap_or_default())
    };
    rewrite_attributes(members, &rewrite, &|group, before| {
        let is_foreign = match before {
            [.., TokenTree::Ident(word)] | [.., TokenTree::Ident(word), TokenTree::Literal(_)] => word == "extern",
            _ => false,
        };
        if group.delimiter() == Delimiter::Brace && !is_foreign { group.stream() } else { strip(group.stream()) }
    })
}

/// `None` if there is nothing of ours in the attribute, and else what is left of it.
fn strip_meta(meta: TokenStream) -> Option<Option<TokenStream>> {
    let Some((predicate, attrs)) = conditional(meta.clone()) else {
        return is_mock(&meta).then_some(None);
    };
    let (mut left, mut is_changed) = (Vec::new(), false);
    for attr in attrs {
        let stripped = strip_meta(attr.clone());
        is_changed |= stripped.is_some();
        if let Some(kept) = stripped.unwrap_or(Some(attr)) {
            left.push(kept);
        }
    }
    is_changed.then(|| (!left.is_empty()).then(|| code!(cfg_attr(#predicate, #(#left),*))))
}

/// A trait, an `impl` or a module inside a mocked module keeps a `#[mock]` of its own.
fn is_mockable_itself(item: &[TokenTree]) -> bool {
    for token in item {
        if let TokenTree::Ident(word) = token
            && word != "pub"
            && word != "unsafe"
        {
            return is_one_of(word, &["trait", "impl", "mod"]);
        }
    }
    false
}
