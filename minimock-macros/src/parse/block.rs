//! `impl Trait { .. }`, in `mocks!` or as an option.

use syn::parse::ParseStream;
use syn::{Attribute, Error, Generics, Path, Result, Token, TraitItem, Type, Visibility, braced, token};

use super::findings::Findings;
use super::members::Members;
use crate::types;

#[derive(Clone)]
pub struct Block {
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    pub generics: Generics,
    /// The trait, which is absent for inherent methods.
    pub path: Option<Path>,
    /// Absent where there are no braces.
    pub members: Option<Members>,
}

impl Block {
    /// Parses what follows `impl`.
    pub(super) fn after_keyword(input: ParseStream, findings: &mut Findings) -> Result<Self> {
        let mut generics: Generics = input.parse()?;
        let path = if input.peek(token::Brace) { None } else { Some(path_of(&input.parse()?)?) };
        if input.parse::<Option<Token![for]>>()?.is_some() {
            input.parse::<Type>()?;
        }
        generics.where_clause = input.parse()?;
        let members = if input.peek(token::Brace) { Some(members(input, findings)?) } else { None };
        Ok(Block { attrs: Vec::new(), is_unsafe: false, generics, path, members })
    }
}

pub(super) fn path_of(ty: &Type) -> Result<Path> {
    types::as_path(ty).cloned().ok_or_else(|| Error::new_spanned(ty, "expected the name of a type or a trait"))
}

/// They are written as in a trait, but may be `pub`.
fn members(input: ParseStream, findings: &mut Findings) -> Result<Members> {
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
    Ok(Members::of_trait(items, findings))
}
