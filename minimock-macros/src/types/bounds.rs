//! Reading bounds.

use syn::{
    GenericArgument, PathArguments, PathSegment, ReturnType, TraitBound, Type, TypeParamBound,
    parse_quote,
};

use super::read::{arguments, type_arguments};
use crate::known::{AUTO, KnownName};

/// A trait bound, with its last path segment and its entry in the table of known names.
#[derive(Clone, Copy)]
pub struct TraitRef<'a> {
    pub bound: &'a TraitBound,
    pub last: &'a PathSegment,
    pub known: Option<KnownName>,
}

impl<'a> TraitRef<'a> {
    pub fn is(&self, names: &[KnownName]) -> bool {
        self.known.is_some_and(|known| names.contains(&known))
    }

    /// Whether it is a known trait with any of these flags.
    pub fn has(&self, flags: u32) -> bool {
        self.known.is_some_and(|known| known.has(flags))
    }

    /// Whether it is an auto trait or `Sized`.
    pub fn is_marker(&self) -> bool {
        self.has(AUTO) || self.is(&[KnownName::Sized])
    }

    /// `T` of `Trait<T>`.
    pub fn argument(&self) -> Option<&'a Type> {
        type_arguments(self.last).next()
    }

    /// `T` of `Trait<name = T>`.
    pub fn binding(&self, name: &str) -> Option<&'a Type> {
        arguments(self.last).find_map(|arg| match arg {
            GenericArgument::AssocType(assoc) if assoc.ident == name => Some(&assoc.ty),
            _ => None,
        })
    }

    /// Converts back to a bound. `Fn() -> &T` gets parentheses, because a following `+` would
    /// otherwise attach to `&T`.
    pub fn to_bound(self) -> TypeParamBound {
        let mut bound = self.bound.clone();
        if let PathArguments::Parenthesized(signature) = &self.last.arguments {
            if let ReturnType::Type(_, ty) = &signature.output {
                if !matches!(**ty, Type::Path(_) | Type::Tuple(_)) {
                    bound.paren_token.get_or_insert_default();
                }
            }
        }
        TypeParamBound::Trait(bound)
    }
}

/// Each trait among the bounds other than `?Sized`.
pub fn traits<'a>(
    bounds: impl IntoIterator<Item = &'a TypeParamBound>,
) -> impl Iterator<Item = TraitRef<'a>> {
    bounds.into_iter().filter_map(|bound| match bound {
        TypeParamBound::Trait(bound @ TraitBound { maybe: None, .. }) => Some(TraitRef {
            bound,
            last: bound.path.segments.last()?,
            known: KnownName::of(&bound.path),
        }),
        _ => None,
    })
}

/// The first of the bounds that is one of these traits.
pub fn find_trait<'a>(
    bounds: impl IntoIterator<Item = &'a TypeParamBound>,
    names: &[KnownName],
) -> Option<TraitRef<'a>> {
    traits(bounds).find(|named| named.is(names))
}

/// The bounds that are one of these traits.
pub fn among<'a>(
    bounds: impl IntoIterator<Item = &'a TypeParamBound>,
    names: &[KnownName],
) -> Vec<TypeParamBound> {
    traits(bounds)
        .filter(|named| named.is(names))
        .map(TraitRef::to_bound)
        .collect()
}

pub fn is_static_bound(bound: &TypeParamBound) -> bool {
    matches!(bound, TypeParamBound::Lifetime(lifetime) if lifetime.ident == "static")
}

pub fn is_maybe_sized(bound: &TypeParamBound) -> bool {
    matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some())
}

/// `Iterator<Item = item>`
pub fn iterator_of(item: &Type) -> TypeParamBound {
    parse_quote!(__m::Iterator<Item = #item>)
}
