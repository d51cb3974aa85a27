use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

/// Collects the problems that do not stop parsing.
#[derive(Default)]
pub struct Diagnostics {
    /// Errors in options. The mock is still generated, so that each causes only one compile error.
    pub errors: Vec<syn::Error>,
    /// The first `cfg` predicate that the compiler still has to evaluate.
    pub undecided_cfg: Option<TokenStream>,
    /// An error that is reported only where the compiler does not see the attribute itself.
    pub malformed_cfg: Option<syn::Error>,
}

impl Diagnostics {
    pub fn error(&mut self, at: &dyn ToTokens, message: impl Display) {
        self.errors.push(syn::Error::new_spanned(at, message));
    }

    pub fn into_compile_errors(self) -> impl Iterator<Item = TokenStream> {
        self.errors.into_iter().map(syn::Error::into_compile_error)
    }
}
