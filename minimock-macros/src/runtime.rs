//! How generated code refers to the hidden module of the `minimock` crate.
//!
//! Each generated block imports that module under a short alias, which is the `__m` in this crate's
//! `quote!` templates. Code that builds or recognises such a path uses the items here.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Path;

use crate::tokens::ident;

pub const ALIAS: &str = "__m";

/// How a path through [`ALIAS`] starts when it is written as text.
pub const PREFIX: &str = "__m::";

/// The path of the `minimock` crate, which the option `crate = ..` may override.
pub fn crate_path(given: Option<&Path>) -> TokenStream {
    given.map_or_else(|| quote!(::minimock), ToTokens::to_token_stream)
}

/// `::minimock::__private`
pub fn module_path(krate: &TokenStream) -> TokenStream {
    quote!(#krate::__private)
}

/// `use ::minimock::__private as __m;`
pub fn import(module_path: &TokenStream) -> TokenStream {
    let alias = ident(ALIAS);
    quote!(use #module_path as #alias;)
}
