//! `cfg` on members and parameters.
//!
//! A macro cannot evaluate a predicate, so expansion forks on each one, and the branch that the
//! compiler keeps goes on with the answer written in. The model and the emitters never see a `cfg`.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, Meta, MetaList};

use super::attributes::conditional;
use super::findings::Findings;
use crate::tokens::{is_word, rewrite_attributes};

/// The predicate that never holds.
fn never() -> TokenStream {
    quote!(any())
}

/// Token streams have no `==`, but what holds them has.
fn is_same(a: &TokenStream, b: &TokenStream) -> bool {
    syn::Type::Verbatim(a.clone()) == syn::Type::Verbatim(b.clone())
}

/// Whether what carries these attributes is compiled, as far as is known.
pub(super) fn is_enabled(attrs: &[Attribute], findings: &mut Findings) -> bool {
    let mut undecided = None;
    for attr in attrs {
        let Meta::List(list) = &attr.meta else { continue };
        if list.path.is_ident("cfg") {
            if is_same(&list.tokens, &never()) {
                return false;
            }
            undecided.get_or_insert_with(|| list.tokens.clone());
        } else if list.path.is_ident("cfg_attr") {
            let relevant = conditional(list.to_token_stream()).filter(|(_, attrs)| attrs.iter().any(matters));
            undecided = undecided.or(relevant.map(|(predicate, _)| predicate));
        }
    }
    findings.undecided = findings.undecided.take().or(undecided);
    true
}

/// Whether an attribute inside `cfg_attr` changes what is generated.
fn matters(meta: &TokenStream) -> bool {
    let names = ["mock", "cfg", "cfg_attr", "allow", "expect", "async_trait"];
    meta.clone().into_iter().any(|token| names.iter().any(|name| is_word(&token, name)))
}

/// Writes into `item` that `predicate` does or does not hold.
pub fn decide(item: TokenStream, predicate: &TokenStream, holds: bool) -> TokenStream {
    let rewrite = |attr: &Group, _: &[TokenTree]| {
        if let Some((found, attrs)) = conditional(attr.stream()) {
            let kept = if holds { attrs } else { Vec::new() };
            return is_same(&found, predicate).then(|| quote!(#(#[#kept])*));
        }
        let list = syn::parse2::<MetaList>(attr.stream()).ok()?;
        let never = never();
        let is_ours = list.path.is_ident("cfg") && is_same(&list.tokens, predicate);
        is_ours.then(|| if holds { TokenStream::new() } else { quote!(#[cfg(#never)]) })
    };
    rewrite_attributes(item, &rewrite, &|group, _| decide(group.stream(), predicate, holds))
}
