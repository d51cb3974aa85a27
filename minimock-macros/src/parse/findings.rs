use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::ToTokens;

/// What parsing found that does not stop it.
#[derive(Default)]
pub struct Findings {
    /// Mistakes in options. The mock is still generated, so that each gives one error.
    pub errors: Vec<syn::Error>,
    /// A `cfg` predicate that only the compiler can decide.
    pub undecided: Option<TokenStream>,
}

impl Findings {
    pub fn error(&mut self, at: &dyn ToTokens, message: impl Display) {
        self.errors.push(syn::Error::new_spanned(at, message));
    }
}
