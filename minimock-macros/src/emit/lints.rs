//! Keeps generated code free of warnings.
//!
//! It cannot `allow` the compiler's lints by name, because that is an error where the user has
//! forbidden one of them. So it allows only `warnings`, which leaves the lints that the user
//! denies. For those, generated names have the macro's span, for which the compiler reports almost
//! no lints, and copies of the user's code get the user's own `allow`s.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Meta, MetaList};

/// The attributes for a block of generated code. `attrs` are those of the items that it copies
/// from.
pub fn allow<'a>(attrs: impl IntoIterator<Item = &'a Attribute>) -> TokenStream {
    let theirs = lint_levels(attrs);
    quote!(#[allow(warnings, clippy::all, clippy::pedantic, clippy::nursery)] #theirs)
}

/// The user's `allow` attributes, each once. An `expect` becomes one, since a copy may not fulfil
/// it. So does `deprecated`, since the compiler does not warn about what a deprecated item uses.
pub fn lint_levels<'a>(attrs: impl IntoIterator<Item = &'a Attribute>) -> TokenStream {
    let lints = |attr: &Attribute| match &attr.meta {
        Meta::List(MetaList { path, tokens, .. })
            if path.is_ident("allow") || path.is_ident("expect") =>
        {
            Some(tokens.clone())
        }
        meta if meta.path().is_ident("deprecated") => Some(quote!(deprecated)),
        _ => None,
    };
    let mut seen = BTreeSet::new();
    let lists = attrs
        .into_iter()
        .filter_map(lints)
        .filter(|list| seen.insert(list.to_string()));
    quote!(#(#[allow(#lists)])*)
}
