//! `args!`, which the runtime's macro of that name forwards to.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::{emit, parse, runtime};

/// The input is `$crate (entries)`.
pub fn args(input: TokenStream) -> TokenStream {
    let mut input = input.into_iter();
    let (Some(krate), Some(TokenTree::Group(entries))) = (input.next(), input.next()) else {
        return quote!(::core::compile_error!("write `minimock::args!(..)`"));
    };
    let source = entries.stream().to_string();
    match parse::entries(entries.stream()) {
        Ok(entries) => emit::predicate(&entries, runtime::module_path(&krate.into()), &source),
        Err(error) => error.into_compile_error(),
    }
}
