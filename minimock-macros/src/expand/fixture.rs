//! Expands `#[fixture]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};

use super::state::{ExpansionState, MacroKind};
use crate::emit;
use crate::model::{Fixture, FixtureHeader, Incomplete};
use crate::parse::{Diagnostics, FixtureOptions, FixtureSubject};

pub fn fixture(options: TokenStream, item: TokenStream) -> TokenStream {
    let generated = run(&ExpansionState::new(
        MacroKind::Fixture,
        options,
        item.clone(),
    ))
    .unwrap_or_else(Error::into_compile_error);
    quote!(#item #generated)
}

pub(super) fn run(state: &ExpansionState) -> Result<TokenStream> {
    let options = FixtureOptions::read(state.options.clone())?;
    let mut diagnostics = Diagnostics::default();
    let subject = FixtureSubject::parse(state.item.clone(), &options, &mut diagnostics)?;
    let header = FixtureHeader::new(&subject, &options);
    let krate = options.krate();
    let runtime = crate::runtime::module_path(&krate);
    if let Some(predicate) = &diagnostics.undecided_cfg {
        return Ok(state.fork(&runtime, predicate));
    }
    // Errors in a method's `#[mock(..)]` are reported by that attribute, so do not repeat them.
    diagnostics.errors.clear();
    let early_items = state
        .answers
        .is_empty()
        .then(|| emit::early_fixture_items(&header, &runtime));
    let rest = match Fixture::new(
        &subject,
        &options,
        &state.exported_traits(),
        &mut diagnostics,
    ) {
        Ok(fixture) => emit::fixture(&header, &fixture, &krate),
        Err(Incomplete::TraitQuery(query)) => {
            emit::query(&runtime, &query, state.answers.len(), state)
        }
        Err(Incomplete::Error(error)) => return Err(error),
    };
    let errors = diagnostics.into_compile_errors();
    Ok(quote!(#early_items #rest #(#errors)*))
}
