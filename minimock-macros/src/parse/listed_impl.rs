//! Parses an `impl Trait { .. }` block, which is the same in `mocks!` and in the option `impl`.

use syn::parse::ParseStream;
use syn::{
    Attribute, Error, Generics, Path, Result, Token, TraitItem, Type, Visibility, braced, token,
};

use super::diagnostics::Diagnostics;
use super::members::Members;
use crate::known::KnownName;
use crate::types;

#[derive(Clone, Debug)]
pub struct ListedImpl {
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    pub generics: Generics,
    /// The trait, or `None` for inherent methods.
    pub path: Option<Path>,
    /// The type that it is implemented for, if that is a pointer to the mock: `&Self` for
    /// `for &MockFoo`.
    pub pointer: Option<Type>,
    /// `None` for `impl Trait;`, whose members come from the trait's own `#[mock]`.
    pub members: Option<Members>,
}

impl ListedImpl {
    pub(super) fn parse(input: ParseStream, diagnostics: &mut Diagnostics) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let is_unsafe = input.parse::<Option<Token![unsafe]>>()?.is_some();
        let keyword = input.parse::<Token![impl]>()?;
        if input.is_empty() || input.peek(Token![,]) || input.peek(Token![;]) {
            return Err(Error::new(
                keyword.span,
                "name the trait, as in `impl Other { fn other(&self); }`",
            ));
        }
        let mut generics: Generics = input.parse()?;
        let path = if input.peek(token::Brace) {
            None
        } else {
            Some(path_of(&input.parse()?)?)
        };
        let pointer = match input.parse::<Option<Token![for]>>()? {
            Some(_) => split_pointer(&input.parse()?).0,
            None => None,
        };
        generics.where_clause = input.parse()?;
        let members = if input.peek(token::Brace) {
            Some(members(input, diagnostics)?)
        } else {
            None
        };
        Ok(ListedImpl {
            attrs,
            is_unsafe,
            generics,
            path,
            pointer,
            members,
        })
    }
}

/// Splits `&Foo` into `&Self` and `Foo`, and likewise a `Box`, an `Arc` or an `Rc`.
pub(super) fn split_pointer(ty: &Type) -> (Option<Type>, Type) {
    let own = types::named(crate::tokens::ident("Self"));
    match (
        types::as_reference(ty),
        types::argument_of(ty, &[KnownName::Box, KnownName::Arc, KnownName::Rc]),
    ) {
        (Some(reference), _) => {
            let pointer = syn::TypeReference {
                elem: Box::new(own),
                ..reference.clone()
            };
            (Some(Type::Reference(pointer)), (*reference.elem).clone())
        }
        (None, Some(target)) => (types::with_first_argument(ty, own), target.clone()),
        (None, None) => (None, ty.clone()),
    }
}

pub(super) fn path_of(ty: &Type) -> Result<Path> {
    types::as_path(ty)
        .cloned()
        .ok_or_else(|| Error::new_spanned(ty, "expected the name of a type or a trait"))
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
