//! The entry points: each takes the user's tokens and returns the generated ones.
//!
//! A macro cannot tell whether a `cfg` holds, or whether another trait has `#[mock]`. When it needs
//! to know, the expansion stops and emits a macro call, which the compiler expands to resume it
//! with the answer. `docs/architecture.md` has an example.

mod args;
mod checked;
mod checked_module;
mod double;
mod fixture;
mod in_place;
#[cfg(test)]
mod mangled_input_tests;
mod mock;
#[cfg(test)]
mod snapshot_tests;
mod state;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Error;

pub use args::args;
pub use checked::{check_here, checked};
pub use double::double;
pub use fixture::fixture;
pub use in_place::insert_check;
pub use mock::{attribute, declarations};
use state::{ExpansionState, MacroKind};

pub fn resume(state: TokenStream) -> TokenStream {
    let run = |state: ExpansionState| match state.origin {
        MacroKind::Fixture => fixture::run(&state),
        MacroKind::InPlace => Ok(in_place::run(&state)),
        MacroKind::Mock | MacroKind::Mocks => mock::run(&state),
    };
    syn::parse2(state)
        .and_then(run)
        .unwrap_or_else(Error::into_compile_error)
}

/// Takes the same input as a mocked trait's exported macro, `[resume] state`, and resumes with an
/// empty answer.
pub fn unmocked(query: TokenStream) -> TokenStream {
    let state = query.into_iter().skip(1);
    resume(quote!(#(#state)* {}))
}
