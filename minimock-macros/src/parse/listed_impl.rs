//! Parses an `impl Trait { .. }` block in `mocks!` or in the option `impl`.

use syn::parse::ParseStream;
use syn::{Attribute, Error, Generics, Path, Result, Token, TraitItem, Type, Visibility, braced, token};

use super::diagnostics::Diagnostics;
use super::members::Members;
use crate::types;

#[derive(Clone)]
pub struct ListedImpl {
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    pub generics: Generics,
    /// The trait, or `None` for inherent methods.
    pub path: Option<Path>,
    /// `None` for `impl Trait;`, whose members come from the trait's own `#[mock]`.
    pub members: Option<Members>,
}

impl ListedImpl {
    /// Parses what follows `impl`.
    pub(super) fn after_keyword(input: ParseStream, diagnostics: &mut Diagnostics) -> Result<Self> {
        let mut generics: Generics = input.parse()?;
        let path = if input.peek(token::Brace) { None } else { Some(path_of(&input.parse()?)?) };
        if input.parse::<Option<Token![for]>>()?.is_some() {
            input.parse::<Type>()?;
        }
        generics.where_clause = input.parse()?;
        let members = if input.peek(token::Brace) { Some(members(input, diagnostics)?) } else { None };
        Ok(ListedImpl { attrs: Vec::new(), is_unsafe: false, generics, path, members })
    }
}

pub(super) fn path_of(ty: &Type) -> Result<Path> {
    types::as_path(ty).cloned().ok_or_else(|| Error::new_spanned(ty, "expected the name of a type or a trait"))
}

/// Parses the members, which are written as in a trait but may have a visibility.
fn members(input: ParseStream, diagnostics: &mut Diagnostics) -> Result<Members> {
    let content;
    braced!(content in input);
    content.call(Attribute::parse_inner)?;
    let mut items = Vec::new();
    while !content.is_empty() {
        let attrs = content.call(Attribute::parse_outer)?;
        let vis = content.parse::<Visibility>()?;
        let mut item: TraitItem = content.parse()?;
        match &mut item {
            TraitItem::Fn(it) => it.attrs = attrs,
            TraitItem::Type(it) => it.attrs = attrs,
            TraitItem::Const(it) => it.attrs = attrs,
            _ => {}
        }
        items.push((vis, item));
    }
    Ok(Members::of_trait(items, diagnostics))
}
