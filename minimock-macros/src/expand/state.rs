//! The state of an unfinished expansion. It converts to and from tokens, so that it can be passed
//! to a macro call.

use proc_macro2::{Group, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Ident, Result};

use crate::model::ExportedTrait;
use crate::parse::{self, Diagnostics, Item, ItemOptions};

/// The macro that the user wrote.
#[derive(Clone, Copy, PartialEq)]
pub enum MacroKind {
    Mock,
    Mocks,
    InPlace,
    Fixture,
}

#[derive(Clone)]
pub struct ExpansionState {
    pub origin: MacroKind,
    pub options: TokenStream,
    pub item: TokenStream,
    /// For each trait that has been looked up so far: its exported declaration, or nothing if it
    /// has no `#[mock]`.
    pub answers: Vec<TokenStream>,
}

impl ExpansionState {
    pub fn new(origin: MacroKind, options: TokenStream, item: TokenStream) -> Self {
        ExpansionState {
            origin,
            options,
            item,
            answers: Vec::new(),
        }
    }

    /// Continues in two branches, of which the compiler keeps one:
    ///
    /// ```text
    /// #[cfg(unix)] resume! { /* the state, with `cfg(unix)` removed */ }
    /// #[cfg(not(unix))] resume! { /* the state, with those members disabled */ }
    /// ```
    pub fn fork(&self, runtime: &TokenStream, predicate: &TokenStream) -> TokenStream {
        let [with, without] = [true, false].map(|holds| {
            let apply_cfg =
                |tokens: &TokenStream| parse::apply_cfg(tokens.clone(), predicate, holds);
            ExpansionState {
                options: apply_cfg(&self.options),
                item: apply_cfg(&self.item),
                ..self.clone()
            }
        });
        quote! {
            #[cfg(#predicate)] #runtime::resume! { #with }
            #[cfg(not(#predicate))] #runtime::resume! { #without }
        }
    }

    pub fn exported_traits(&self) -> Vec<Option<ExportedTrait>> {
        self.answers.iter().cloned().map(read_answer).collect()
    }
}

/// Parses `id { options } trait ..`. Errors are ignored, because the trait's own `#[mock]` has
/// reported them.
fn read_answer(answer: TokenStream) -> Option<ExportedTrait> {
    let split = |input: ParseStream| {
        Ok((
            input.parse::<Ident>()?,
            input.parse::<Group>()?,
            input.parse::<TokenStream>()?,
        ))
    };
    let (id, options, item) = split.parse2(answer).ok()?;
    let ignored = &mut Diagnostics::default();
    let Ok(Item::Trait(item)) = Item::attributed(item, ignored) else {
        return None;
    };
    Some(ExportedTrait {
        id,
        options: ItemOptions::read(options.stream(), ignored),
        item,
    })
}

impl Parse for ExpansionState {
    fn parse(input: ParseStream) -> Result<Self> {
        let origin = match input.parse::<Ident>()? {
            name if name == "fixture" => MacroKind::Fixture,
            name if name == "in_place" => MacroKind::InPlace,
            name if name == "mocks" => MacroKind::Mocks,
            _ => MacroKind::Mock,
        };
        let mut state = ExpansionState::new(
            origin,
            input.parse::<Group>()?.stream(),
            input.parse::<Group>()?.stream(),
        );
        while !input.is_empty() {
            state.answers.push(input.parse::<Group>()?.stream());
        }
        Ok(state)
    }
}

impl ToTokens for ExpansionState {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let ExpansionState {
            options,
            item,
            answers,
            ..
        } = self;
        let origin = match self.origin {
            MacroKind::Mock => quote!(mock),
            MacroKind::Mocks => quote!(mocks),
            MacroKind::InPlace => quote!(in_place),
            MacroKind::Fixture => quote!(fixture),
        };
        tokens.extend(quote!(#origin { #options } { #item } #({ #answers })*));
    }
}
