//! Expands `#[mock]` and `mocks!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Result;

use super::in_place;
use super::state::{ExpansionState, MacroKind};
use crate::emit;
use crate::model::{Mock, MockHeader, TraitHierarchy};
use crate::parse::{self, AttributedItem, Diagnostics, Item, ItemOptions};
use crate::tokens::{ident, mentions};

/// The most associated types that a mock can take over from its supertraits.
const INHERITED_TYPES: usize = 16;

pub fn attribute(mut options: TokenStream, item: TokenStream) -> TokenStream {
    let Ok(mut head) = syn::parse2::<AttributedItem>(item.clone()) else {
        return item;
    };
    head.take_options(&mut options);
    if let Some(place) = head.position_after_async_macros() {
        let krate = ItemOptions::read(options.clone(), &mut Diagnostics::default()).krate();
        let (before, after) = head.attrs.split_at(place);
        let rest = &head.rest;
        return quote!(#(#before)* #[#krate::mock(#options)] #(#after)* #rest);
    }
    let is_in_place = parse::is_function(&head.rest)
        || (mentions(&options, &ident("in_place"))
            && ItemOptions::read(options.clone(), &mut Diagnostics::default())
                .in_place
                .is_some());
    if is_in_place {
        return in_place::run(&ExpansionState::new(
            MacroKind::InPlace,
            options,
            head.into_token_stream(),
        ));
    }
    let state = ExpansionState::new(MacroKind::Mock, options, head.into_token_stream());
    let original = parse::without_member_options(state.item.clone());
    let generated = match Parsed::of(&state) {
        Ok(parsed) => match &parsed.item {
            Item::Module(module) => {
                let header = MockHeader::new(
                    &parsed.item,
                    parsed.options.clone(),
                    &mut Diagnostics::default(),
                );
                return emit::module(original, &module.clone(), &header, parsed.run(&state));
            }
            _ => parsed.run(&state),
        },
        Err(error) => error.into_compile_error(),
    };
    quote!(#original #generated)
}

pub fn declarations(input: TokenStream) -> TokenStream {
    let mut mocks = TokenStream::new();
    for tokens in parse::split_declarations(input) {
        match declaration(tokens) {
            Ok(mock) => mocks.extend([mock]),
            // Stop at a malformed declaration, because the start of the next one is not known.
            Err(error) => return [error.into_compile_error(), mocks].into_iter().collect(),
        }
    }
    mocks
}

fn declaration(tokens: TokenStream) -> Result<TokenStream> {
    let mut head = syn::parse2::<AttributedItem>(tokens)?;
    let mut options = TokenStream::new();
    head.take_options(&mut options);
    let conditions = head.take_attributes(|attr| attr.path().is_ident("cfg"));
    let state = ExpansionState::new(MacroKind::Mocks, options, head.into_token_stream());
    let parsed = Parsed::of(&state)?;
    let runtime = parsed.options.runtime();
    Ok(if conditions.is_empty() {
        parsed.run(&state)
    } else {
        quote!(#(#conditions)* #runtime::resume! { #state })
    })
}

pub(super) fn run(state: &ExpansionState) -> Result<TokenStream> {
    Ok(Parsed::of(state)?.run(state))
}

struct Parsed {
    item: Item,
    options: ItemOptions,
    diagnostics: Diagnostics,
}

impl Parsed {
    fn of(state: &ExpansionState) -> Result<Self> {
        let mut diagnostics = Diagnostics::default();
        let options = ItemOptions::read(state.options.clone(), &mut diagnostics);
        let parse = if state.origin == MacroKind::Mocks {
            Item::declared
        } else {
            Item::attributed
        };
        Ok(Parsed {
            item: parse(state.item.clone(), &mut diagnostics)?,
            options,
            diagnostics,
        })
    }

    fn run(self, state: &ExpansionState) -> TokenStream {
        let Parsed {
            item,
            options,
            mut diagnostics,
        } = self;
        let runtime = options.runtime();
        if let Some(predicate) = &diagnostics.undecided_cfg {
            return state.fork(&runtime, predicate);
        }
        let mut header = MockHeader::new(&item, options, &mut diagnostics);
        let hierarchy =
            TraitHierarchy::resolve(&item, &header, &state.exported_traits(), &mut diagnostics);
        let is_first_step = state.answers.is_empty();
        if hierarchy.is_err() || !is_first_step {
            header.reserved_params = Some(item.assoc_types() + INHERITED_TYPES);
        }
        let mut tokens = if is_first_step {
            emit::for_subtraits(&header, &item, &state.options, &state.item)
        } else {
            TokenStream::new()
        };
        match hierarchy {
            Err(query) => {
                if is_first_step {
                    tokens.extend(emit::early_types(&header, &item));
                }
                tokens.extend(emit::query(&runtime, &query, state.answers.len(), state));
            }
            Ok(hierarchy) => {
                tokens.extend([emit::mock(
                    &Mock::new(header, hierarchy, &mut diagnostics),
                    &item,
                )]);
                tokens.extend(diagnostics.into_compile_errors());
            }
        }
        tokens
    }
}
