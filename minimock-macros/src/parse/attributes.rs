//! Finds `#[mock]` attributes, and removes them from the item that is emitted again.
//!
//! This works on tokens, because the user's item must be emitted even if it does not parse.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Meta, MetaList, Path, Result};

use crate::known::module_of;
use crate::tokens::{is_word, rewrite_attributes, split_at_commas, text_contains};

pub(super) fn ends_in(path: &Path, name: &str) -> bool {
    path.segments
        .last()
        .is_some_and(|segment| segment.ident == name)
}

/// Whether the attribute's path ends in `name`.
pub(super) fn is_named(attr: &Attribute, name: &str) -> bool {
    ends_in(attr.path(), name)
}

pub fn find_named<'a>(attrs: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attrs.iter().find(|attr| is_named(attr, name))
}

/// The predicate and the attributes of a `cfg_attr(..)`.
pub(super) fn conditional(meta: TokenStream) -> Option<(TokenStream, Vec<TokenStream>)> {
    let list = syn::parse2::<MetaList>(meta)
        .ok()
        .filter(|list| list.path.is_ident("cfg_attr"))?;
    let mut pieces = split_at_commas(list.tokens).into_iter();
    Some((pieces.next()?, pieces.collect()))
}

/// An item with its outer attributes parsed and nothing else.
#[derive(Debug)]
pub struct AttributedItem {
    pub attrs: Vec<Attribute>,
    pub rest: TokenStream,
}

impl Parse for AttributedItem {
    fn parse(input: ParseStream) -> Result<Self> {
        Ok(AttributedItem {
            attrs: input.call(Attribute::parse_outer)?,
            rest: input.parse()?,
        })
    }
}

impl AttributedItem {
    pub fn take_attributes(&mut self, is_wanted: impl Fn(&Attribute) -> bool) -> Vec<Attribute> {
        let taken;
        (taken, self.attrs) = std::mem::take(&mut self.attrs)
            .into_iter()
            .partition(is_wanted);
        taken
    }

    /// Removes each further `#[mock(..)]` on the item, and adds its contents to `options`.
    pub fn take_options(&mut self, options: &mut TokenStream) {
        for attr in self.take_attributes(|attr| is_named(attr, "mock")) {
            if let Meta::List(MetaList { tokens, .. }) = attr.meta {
                // `where` takes all that follows it, up to a semicolon.
                *options = quote!(#tokens; #options);
            }
        }
    }

    /// The position after the last attribute that rewrites `async fn`, such as `#[async_trait]`.
    /// Those must run before `#[mock]`.
    pub fn position_after_async_macros(&self) -> Option<usize> {
        let is_variant = |attr: &Attribute| {
            module_of(attr.path()).is_some_and(|library| library == "trait_variant")
                || attr.path().is_ident("make")
        };
        let last = self
            .attrs
            .iter()
            .rposition(|attr| is_named(attr, "async_trait") || is_variant(attr));
        last.map(|at| at + 1)
    }
}

impl ToTokens for AttributedItem {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let AttributedItem { attrs, rest } = self;
        quote!(#(#attrs)* #rest).to_tokens(tokens);
    }
}

/// Applies `rewrite` to the attribute if its path ends in `name`, and to such attributes inside a
/// `cfg_attr`. Returns `None` if there are none, and otherwise the new contents, which may be
/// empty.
fn rewrite_named(
    meta: TokenStream,
    name: &str,
    rewrite: &dyn Fn(Meta) -> TokenStream,
) -> Option<TokenStream> {
    let Some((predicate, attrs)) = conditional(meta.clone()) else {
        return syn::parse2::<Meta>(meta)
            .ok()
            .filter(|meta| ends_in(meta.path(), name))
            .map(rewrite);
    };
    let rewritten: Vec<_> = attrs
        .iter()
        .map(|attr| rewrite_named(attr.clone(), name, rewrite))
        .collect();
    if rewritten.iter().all(Option::is_none) {
        return None;
    }
    let left = rewritten
        .into_iter()
        .zip(attrs)
        .map(|(new, old)| new.unwrap_or(old));
    let left: Vec<TokenStream> = left.filter(|attr| !attr.is_empty()).collect();
    if left.is_empty() {
        return Some(TokenStream::new());
    }
    Some(quote!(cfg_attr(#predicate, #(#left),*)))
}

/// The item without the `#[mock(..)]` on its members and their parameters.
pub fn without_member_options(item: TokenStream) -> TokenStream {
    if !text_contains(&item, &["mock"]) {
        return item;
    }
    rewrite_attributes(item, &|_, _| None, &|group, _| match group.delimiter() {
        Delimiter::Brace => strip(group.stream()),
        Delimiter::None => without_member_options(group.stream()),
        _ => group.stream(),
    })
}

fn strip(members: TokenStream) -> TokenStream {
    let rewrite = |attr: &Group, item: &[TokenTree]| {
        let left = rewrite_named(attr.stream(), "mock", &|_| TokenStream::new())?;
        if is_mockable_itself(item) {
            return None;
        }
        Some(if left.is_empty() {
            left
        } else {
            quote!(#[#left])
        })
    };
    rewrite_attributes(members, &rewrite, &|group, before| {
        let is_foreign = match before {
            [.., word, TokenTree::Literal(_)] | [.., word] => is_word(word, "extern"),
            [] => false,
        };
        if group.delimiter() == Delimiter::Brace && !is_foreign {
            group.stream()
        } else {
            strip(group.stream())
        }
    })
}

/// A trait, an `impl` or a module inside a mocked module keeps a `#[mock]` of its own.
fn is_mockable_itself(item: &[TokenTree]) -> bool {
    let mut words = item
        .iter()
        .filter(|token| matches!(token, TokenTree::Ident(_)));
    let keyword = words.find(|word| !is_word(word, "pub") && !is_word(word, "unsafe"));
    keyword.is_some_and(|keyword| {
        ["trait", "impl", "mod"]
            .iter()
            .any(|word| is_word(keyword, word))
    })
}

/// Rewrites `#[link(..)]` to `#[cfg_attr(not(test), link(..))]`, so that a test which calls only
/// the mock links without the library.
pub fn unlinked_in_tests(items: TokenStream) -> TokenStream {
    let rewrite = |attr: &Group, _: &[TokenTree]| {
        rewrite_named(
            attr.stream(),
            "link",
            &|link| quote!(cfg_attr(not(test), #link)),
        )
        .map(|meta| quote!(#[#meta]))
    };
    rewrite_attributes(items, &rewrite, &|group, _| group.stream())
}
