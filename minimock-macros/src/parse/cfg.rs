//! Handles `cfg` on members and parameters.
//!
//! A macro cannot evaluate a predicate. So the expansion forks on each one, and the branch that the
//! compiler keeps resumes with the result written into the item. The model and the emitters never
//! see a `cfg`.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Attribute, LitBool, LitStr, Meta, MetaList};

use super::attributes::conditional;
use super::diagnostics::Diagnostics;
use crate::tokens::{is_word, rewrite_attributes, split_at_commas};

/// The predicate that never holds.
fn never() -> TokenStream {
    quote!(any())
}

/// Compares token streams, which do not implement `PartialEq` themselves.
fn is_same(a: &TokenStream, b: &TokenStream) -> bool {
    syn::Type::Verbatim(a.clone()) == syn::Type::Verbatim(b.clone())
}

/// Whether a member with these attributes is compiled. A predicate that has not been evaluated yet
/// counts as true, and is noted in `diagnostics`.
pub(super) fn is_enabled(attrs: &[Attribute], diagnostics: &mut Diagnostics) -> bool {
    let mut undecided_cfg = None;
    for attr in attrs {
        let Meta::List(list) = &attr.meta else {
            continue;
        };
        if list.path.is_ident("cfg") {
            if is_same(&list.tokens, &never()) {
                return false;
            }
            undecided_cfg.get_or_insert_with(|| list.tokens.clone());
        } else if list.path.is_ident("cfg_attr") {
            let relevant = conditional(list.to_token_stream())
                .filter(|(_, attrs)| attrs.iter().any(affects_mock));
            undecided_cfg = undecided_cfg.or(relevant.map(|(predicate, _)| predicate));
        }
    }
    if let Some(predicate) = undecided_cfg.take_if(|predicate| !is_predicate(predicate)) {
        let message = "expected one condition, such as `unix`, `feature = \"std\"` or `any(..)`";
        diagnostics.malformed_cfg = Some(syn::Error::new_spanned(predicate, message));
    }
    diagnostics.undecided_cfg = diagnostics.undecided_cfg.take().or(undecided_cfg);
    true
}

/// Whether the compiler would accept `cfg(tokens)`. Otherwise it would keep both branches of a
/// fork.
fn is_predicate(tokens: &TokenStream) -> bool {
    let [predicate] = &split_at_commas(tokens.clone())[..] else {
        return false;
    };
    match syn::parse2::<Meta>(predicate.clone()) {
        Ok(Meta::Path(path)) => path.get_ident().is_some(),
        Ok(Meta::NameValue(it)) => {
            it.path.get_ident().is_some()
                && syn::parse2::<LitStr>(it.value.to_token_stream()).is_ok()
        }
        Ok(Meta::List(list)) if list.path.is_ident("not") => is_predicate(&list.tokens),
        Ok(Meta::List(list)) => {
            (list.path.is_ident("all") || list.path.is_ident("any"))
                && split_at_commas(list.tokens).iter().all(is_predicate)
        }
        Err(_) => syn::parse2::<LitBool>(predicate.clone()).is_ok(),
    }
}

/// Whether an attribute inside `cfg_attr` changes what is generated.
fn affects_mock(meta: &TokenStream) -> bool {
    let names = ["mock", "cfg", "cfg_attr", "allow", "expect", "async_trait"];
    meta.clone()
        .into_iter()
        .any(|token| names.iter().any(|name| is_word(&token, name)))
}

/// Resolves each `cfg` and `cfg_attr` in `item` that has this predicate. A false `cfg` becomes
/// `cfg(any())`.
pub fn apply_cfg(item: TokenStream, predicate: &TokenStream, holds: bool) -> TokenStream {
    let rewrite = |attr: &Group, _: &[TokenTree]| {
        if let Some((found, attrs)) = conditional(attr.stream()) {
            let kept = if holds { attrs } else { Vec::new() };
            return is_same(&found, predicate).then(|| quote!(#(#[#kept])*));
        }
        let list = syn::parse2::<MetaList>(attr.stream()).ok()?;
        let never = never();
        let is_this_cfg = list.path.is_ident("cfg") && is_same(&list.tokens, predicate);
        is_this_cfg.then(|| {
            if holds {
                TokenStream::new()
            } else {
                quote!(#[cfg(#never)])
            }
        })
    };
    rewrite_attributes(item, &rewrite, &|group, _| {
        apply_cfg(group.stream(), predicate, holds)
    })
}
