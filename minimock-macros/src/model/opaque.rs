//! The concrete types that stand for a returned `impl Trait`.

use syn::{PathSegment, TraitBound, Type, TypeImplTrait, TypeParamBound, parse_quote};

use crate::gather::Gather;
use crate::parse::CAPTURES;
use crate::types::{
    self, AUTO_TRAITS, EachType, ITERATORS, find_trait, in_parentheses, is_one_of, iterator_of, object,
};

/// What a `Box<dyn Trait>` needs around it to implement the trait.
#[derive(Clone, Copy, PartialEq)]
pub enum Wrapper {
    Pin,
    Arc,
    AsRef,
}

/// The traits that say more than what any box is.
fn main_traits(opaque: &TypeImplTrait) -> Vec<(&TraitBound, &PathSegment)> {
    let is_marker =
        |last: &PathSegment| is_one_of(&last.ident, AUTO_TRAITS) || is_one_of(&last.ident, &["Sized", CAPTURES]);
    types::traits(&opaque.bounds).filter(|(_, last)| !is_marker(last)).gather()
}

/// The item, if it is an iterator.
pub fn item(opaque: &TypeImplTrait) -> Option<Type> {
    let mut iterators = types::traits(&opaque.bounds).filter(|(_, last)| is_one_of(&last.ident, ITERATORS)).peekable();
    iterators.peek()?;
    Some(iterators.find_map(|(_, last)| types::binding(last, "Item")).cloned().unwrap_or_else(types::unit))
}

/// Whether the runtime's `Either` implements all that it promises.
pub fn fits_either(opaque: &TypeImplTrait) -> bool {
    let known = |last: &PathSegment| {
        is_one_of(&last.ident, ITERATORS) || is_one_of(&last.ident, &["Clone", "Debug", "Display", "AsRef", "Read"])
    };
    main_traits(opaque)
        .iter()
        .all(|(bound, last)| known(last) && !crate::tokens::any_ident(bound, &|word| word == "impl"))
}

/// `own` is the mocked trait's name and the mock.
pub fn stand_in(opaque: &TypeImplTrait, own: (&str, &Type)) -> (Type, Option<Wrapper>) {
    let main = main_traits(opaque);
    let markers = || {
        types::traits(&opaque.bounds)
            .filter(|(_, last)| is_one_of(&last.ident, AUTO_TRAITS))
            .map(|(bound, _)| TypeParamBound::Trait(bound.clone()))
    };
    let boxed =
        |main: TypeParamBound| types::runtime("Box", [object([in_parentheses(main)].into_iter().chain(markers()))]);
    if let Some(item) = item(opaque) {
        let is_plain = main.iter().all(|(_, last)| is_one_of(&last.ident, &["Iterator", "IntoIterator"]));
        let send = markers().filter(|marker| find_trait([marker], &["Send"]).is_some());
        let ty = if is_plain && find_trait(&opaque.bounds, &["Sync"]).is_none() {
            types::runtime("Box", [object([iterator_of(&item)].into_iter().chain(send))])
        } else {
            types::runtime("IntoIter", [item])
        };
        return (ty, None);
    }
    let is_text = |(_, last): &(&TraitBound, &PathSegment)| {
        is_one_of(&last.ident, &["Display", "Debug", "Clone", "ToString"]) || crate::tokens::text(last) == "AsRef<str>"
    };
    match &main[..] {
        [] => (boxed(parse_quote!(__m::Any)), None),
        [(_, last), ..] if last.ident == own.0 && last.arguments.is_none() => (own.1.clone(), None),
        [(_, last), ..] if last.ident == "Into" => {
            (types::type_arguments(last).next().cloned().unwrap_or_else(types::unit), None)
        }
        [(_, last), others @ ..]
            if main.iter().all(is_text)
                && (last.ident == "Clone" || last.ident == "ToString" || !others.is_empty()) =>
        {
            (types::runtime("String", []), None)
        }
        [(bound, last), ..] => {
            let wrapper = match last.ident.to_string().as_str() {
                "Future" | "Stream" | "Sink" | "AsyncRead" | "AsyncWrite" | "AsyncBufRead" => Some(Wrapper::Pin),
                "Error" | "StdError" => Some(Wrapper::Arc),
                "AsRef" => Some(Wrapper::AsRef),
                _ => None,
            };
            (boxed(TypeParamBound::Trait((*bound).clone())), wrapper)
        }
    }
}

/// The box of [`stand_in`] inside its wrapper.
pub fn wrapped((ty, wrapper): (Type, Option<Wrapper>)) -> Type {
    let object = || types::inside(&ty, &["Box"]).cloned();
    match wrapper {
        None => ty,
        Some(Wrapper::Pin) => types::runtime("Pin", [ty]),
        Some(Wrapper::Arc) => types::runtime("Arc", object()),
        Some(Wrapper::AsRef) => types::runtime("AsRefBox", object()),
    }
}

/// Replaces each `impl Trait` inside the type, but not the type itself.
pub fn replace_nested(ty: &Type, own: (&str, &Type)) -> Type {
    let mut ty = types::ungroup(ty).clone();
    let mut replace = |ty: &mut Type| {
        if let Type::ImplTrait(opaque) = ty {
            *ty = wrapped(stand_in(opaque, own));
        }
    };
    syn::visit_mut::visit_type_mut(&mut EachType(&mut replace), &mut ty);
    ty
}
