//! `cfg` on members and parameters.
//!
//! A macro cannot evaluate a predicate, so expansion forks on each one, and the branch that the
//! compiler keeps goes on with the answer written in. The model and the emitters never see a `cfg`.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Meta};

use super::Findings;
use super::attributes::conditional;
use crate::tokens::rewrite_attributes;
use crate::types::is_one_of;

/// Whether what carries these attributes is compiled, as far as is known.
pub(super) fn is_enabled(attrs: &[Attribute], findings: &mut Findings) -> bool {
    let mut undecided = None;
    for attr in attrs {
        let Meta::List(list) = &attr.meta else { continue };
        if list.path.is_ident("cfg") {
            if list.tokens.to_string() == "false" {
                return false;
            }
            undecided.get_or_insert_with(|| list.tokens.clone());
        } else if list.path.is_ident("cfg_attr")
            && let Some((predicate, attrs)) = conditional(list.to_token_stream())
            && attrs.iter().any(matters)
        {
            undecided.get_or_insert(predicate);
        }
    }
    if findings.undecided.is_none() {
        findings.undecided = undecided;
    }
    true
}

/// Whether an attribute inside `cfg_attr` changes what is generated.
fn matters(meta: &TokenStream) -> bool {
    for token in meta.clone() {
        if let TokenTree::Ident(name) = &token
            && is_one_of(name, &["mock", "cfg", "cfg_attr", "allow", "expect", "async_trait"])
        {
            return true;
        }
    }
    false
}

/// Writes into `item` that `predicate` does or does not hold.
pub fn decide(item: TokenStream, predicate: &str, holds: bool) -> TokenStream {
    let rewrite = |attr: &Group, _: &[TokenTree]| {
        if let Some((found, attrs)) = conditional(attr.stream()) {
            let kept = if holds { attrs } else { Vec::new() };
            return (found.to_string() == predicate).then(|| code!(#(#[#kept])*));
        }
        let list = syn::parse2::<syn::MetaList>(attr.stream()).ok()?;
        let is_ours = list.path.is_ident("cfg") && list.tokens.to_string() == predicate;
        is_ours.then(|| if holds { TokenStream::new() } else { code!(#[cfg(false)]) })
    };
    rewrite_attributes(item, &rewrite, &|group, _| decide(group.stream(), predicate, holds))
}
