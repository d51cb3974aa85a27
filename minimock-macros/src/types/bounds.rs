//! Small tools for bounds.

use syn::punctuated::Punctuated;
use syn::{PathArguments, PathSegment, Token, TraitBound, Type, TypeParamBound};

use super::{binding, is_one_of};
use crate::gather::Gather;
use crate::visit::{EachType, Node, Visitor};

pub const AUTO_TRAITS: &[&str] = &["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

pub const ITERATORS: &[&str] =
    &["Iterator", "IntoIterator", "DoubleEndedIterator", "ExactSizeIterator", "FusedIterator"];

/// A trait among some bounds, and the last segment of its path.
pub type Named<'a> = (&'a TraitBound, &'a PathSegment);

/// Each trait among the bounds other than `?Sized`.
pub fn traits<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> Vec<Named<'a>> {
    let mut traits = Vec::new();
    for bound in bounds {
        if let TypeParamBound::Trait(bound @ TraitBound { maybe: None, .. }) = bound
            && let Some(last) = bound.path.segments.last()
        {
            traits.push((bound, last));
        }
    }
    traits
}

/// Those that have one of these names.
pub fn among<'a>(traits: &[Named<'a>], names: &[&str]) -> Vec<Named<'a>> {
    by_name(traits, names, true)
}

/// Those that have none of these names.
pub fn other_than<'a>(traits: &[Named<'a>], names: &[&str]) -> Vec<Named<'a>> {
    by_name(traits, names, false)
}

/// Those that say more than an auto trait or `Sized` does.
pub fn without_markers<'a>(traits: &[Named<'a>]) -> Vec<Named<'a>> {
    other_than(&other_than(traits, AUTO_TRAITS), &["Sized"])
}

fn by_name<'a>(traits: &[Named<'a>], names: &[&str], is_wanted: bool) -> Vec<Named<'a>> {
    let mut found = Vec::new();
    for named in traits {
        if is_one_of(&named.1.ident, names) == is_wanted {
            found.push(*named);
        }
    }
    found
}

/// The first of the bounds that is a trait with one of these names.
pub fn find_trait<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>, names: &[&str]) -> Option<Named<'a>> {
    among(&traits(bounds), names).first().copied()
}

/// What is bound to `name` by the first of the traits that binds it.
pub fn first_binding<'a>(traits: &[Named<'a>], name: &str) -> Option<&'a Type> {
    traits.iter().find_map(|(_, last)| binding(last, name))
}

/// Each as a bound again.
pub fn to_bounds(traits: &[Named<'_>]) -> Vec<TypeParamBound> {
    traits.iter().map(|(bound, _)| TypeParamBound::Trait((*bound).clone())).gather()
}

pub fn is_static_bound(bound: &TypeParamBound) -> bool {
    matches!(bound, TypeParamBound::Lifetime(lifetime) if lifetime.ident == "static")
}

pub fn is_maybe_sized(bound: &TypeParamBound) -> bool {
    matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some())
}

/// The `?Sized` among the bounds.
pub fn maybe_sized(bounds: &[TypeParamBound]) -> Option<&TypeParamBound> {
    bounds.iter().find(|bound| is_maybe_sized(bound))
}

pub fn retain_bounds(bounds: &mut Punctuated<TypeParamBound, Token![+]>, keep: &dyn Fn(&TypeParamBound) -> bool) {
    for bound in &std::mem::take(bounds) {
        if keep(bound) {
            bounds.push(bound.clone());
        }
    }
}

/// `Iterator<Item = item>`
pub fn iterator_of(item: &Type) -> TypeParamBound {
    let mut bound: TraitBound = syn::parse_quote!(__m::Iterator<Item = ()>);
    EachType(&mut |ty| *ty = item.clone()).visit(Node::Trait(&mut bound));
    TypeParamBound::Trait(bound)
}

/// Keeps a `+` that follows from attaching to the return type of `Fn() -> &T`.
pub fn in_parentheses(mut bound: TypeParamBound) -> TypeParamBound {
    if let TypeParamBound::Trait(bound) = &mut bound
        && let Some(PathArguments::Parenthesized(args)) = bound.path.segments.last().map(|last| &last.arguments)
        && matches!(&args.output, syn::ReturnType::Type(_, ty) if !matches!(**ty, Type::Path(_) | Type::Tuple(_)))
    {
        bound.paren_token.get_or_insert_default();
    }
    bound
}
