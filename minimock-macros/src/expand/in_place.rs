//! Expands `#[mock]` on a function, `#[mock(in_place)]`, and the attribute that they put on each
//! function.

use proc_macro2::TokenStream;
use quote::quote;

use super::state::ExpansionState;
use crate::emit;
use crate::model::{Mock, MockHeader, TraitHierarchy, can_be_mocked_in_place};
use crate::parse::{self, AttributedItem, Diagnostics, FunctionTokens, InPlace, Item, ItemOptions};

/// Each step that does not fork emits the user's item, because its checks depend on which members
/// are compiled.
pub(super) fn run(state: &ExpansionState) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let options = ItemOptions::read(state.options.clone(), &mut diagnostics);
    let original = parse::without_member_options(state.item.clone());
    let mut tokens = match InPlace::parse(state.item.clone(), &mut diagnostics) {
        Ok(item) if can_be_mocked_in_place(&item) => {
            if let Some(predicate) = &diagnostics.undecided_cfg {
                return state.fork(&options.runtime(), predicate);
            }
            mock(&Item::InPlace(item), options, &original, &mut diagnostics).unwrap_or(original)
        }
        Ok(_) => original,
        Err(error) => {
            diagnostics.errors.push(error);
            original
        }
    };
    tokens.extend(diagnostics.into_compile_errors());
    tokens
}

fn mock(
    item: &Item,
    options: ItemOptions,
    original: &TokenStream,
    diagnostics: &mut Diagnostics,
) -> Option<TokenStream> {
    let Item::InPlace(in_place) = item else {
        return None;
    };
    let header = MockHeader::new(item, options, diagnostics);
    let hierarchy = TraitHierarchy::resolve(item, &header, &[], diagnostics).ok()?;
    Some(emit::in_place(
        &Mock::new(header, hierarchy, diagnostics),
        item,
        in_place,
        original.clone(),
    ))
}

/// A function that another attribute has changed beyond recognition stays real.
pub fn insert_check(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let insert = || {
        let AttributedItem { attrs, rest } = syn::parse2(item.clone()).ok()?;
        let function = emit::insert_check(
            FunctionTokens::parse(rest).ok()?,
            syn::parse2(arguments).ok()?,
        )?;
        Some(quote!(#(#attrs)* #function))
    };
    insert().unwrap_or(item)
}
