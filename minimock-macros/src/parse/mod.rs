//! Syntax and options. Nothing here knows what will be generated.

mod attributes;
mod cfg;
mod function;
mod items;
mod members;
mod options;

pub use attributes::{Head, find_named, without_member_options};
pub use cfg::decide;
pub use function::{CAPTURES, Function, Param, Receiver};
pub use items::{Declared, Impl, Item, Module, Trait, split_declarations};
pub use members::{AssocConst, AssocType, Members};
pub use options::{FixedType, ItemOptions, MemberOptions};

use proc_macro2::TokenStream;

/// What parsing found that does not stop it.
#[derive(Default)]
pub struct Findings {
    /// Mistakes in options. The mock is still generated, so that each gives one error.
    pub errors: Vec<syn::Error>,
    /// A `cfg` predicate that only the compiler can decide.
    pub undecided: Option<TokenStream>,
}

impl Findings {
    pub fn error(&mut self, at: &dyn quote::ToTokens, message: impl std::fmt::Display) {
        self.errors.push(syn::Error::new_spanned(at, message));
    }
}
