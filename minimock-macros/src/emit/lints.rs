//! Keeps generated code free of warnings.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Meta, MetaList};

/// `#[allow(deprecated, dead_code, ..)]` for the lints that a copy of the user's signatures may trigger, followed by
/// the user's own `allow` attributes.
pub fn allow(attrs: &[Attribute]) -> TokenStream {
    let theirs = lint_levels(attrs);
    quote! {
        #[allow(unknown_lints, renamed_and_removed_lints, elided_named_lifetimes)]
        #[allow(deprecated, dead_code, non_snake_case, non_camel_case_types, non_upper_case_globals)]
        #[allow(private_bounds, private_interfaces, refining_impl_trait, async_fn_in_trait, type_alias_bounds)]
        #[allow(elided_lifetimes_in_paths, mismatched_lifetime_syntaxes, unused_lifetimes, single_use_lifetimes)]
        #[allow(unused_qualifications, unused_parens, unused_mut, unreachable_code)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #theirs
    }
}

/// The user's `allow` attributes. An `expect` becomes one, since a copy may not fulfil it.
pub fn lint_levels(attrs: &[Attribute]) -> TokenStream {
    let allowed = |attr: &Attribute| match &attr.meta {
        Meta::List(MetaList { path, tokens, .. }) if path.is_ident("allow") || path.is_ident("expect") => {
            Some(quote!(#[allow(#tokens)]))
        }
        _ => None,
    };
    attrs.iter().filter_map(allowed).collect()
}
