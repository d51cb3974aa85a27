//! The concrete types that stand for a returned `impl Trait`.

use syn::{PathSegment, Type, TypeImplTrait, TypeParamBound, parse_quote};

use crate::parse::CAPTURES;
use crate::types::{self, AUTO_TRAITS, ITERATORS, Named, find_trait, in_parentheses, is_one_of, iterator_of, object};
use crate::visit::{EachType, Node};

/// What a `Box<dyn Trait>` needs around it to implement the trait.
#[derive(Clone, Copy, PartialEq)]
pub enum Wrapper {
    Pin,
    Arc,
    AsRef,
}

/// The traits that say more than what any box is.
fn main_traits(opaque: &TypeImplTrait) -> Vec<Named<'_>> {
    types::other_than(&types::without_markers(&types::traits(&opaque.bounds)), &[CAPTURES])
}

/// The item, if it is an iterator.
pub fn item(opaque: &TypeImplTrait) -> Option<Type> {
    let iterators = types::among(&types::traits(&opaque.bounds), ITERATORS);
    iterators.first()?;
    Some(types::first_binding(&iterators, "Item").cloned().unwrap_or_else(types::unit))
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
    let markers = types::among(&types::traits(&opaque.bounds), AUTO_TRAITS);
    let boxed = |main: TypeParamBound, markers: &[Named]| {
        let mut bounds = types::to_bounds(markers);
        bounds.insert(0, in_parentheses(main));
        types::runtime("Box", Some(object(bounds)))
    };
    if let Some(item) = item(opaque) {
        let is_plain = types::other_than(&main, &["Iterator", "IntoIterator"]).is_empty();
        let ty = if is_plain && find_trait(&opaque.bounds, &["Sync"]).is_none() {
            boxed(iterator_of(&item), &types::among(&markers, &["Send"]))
        } else {
            types::runtime("IntoIter", Some(item))
        };
        return (ty, None);
    }
    let is_text = |(_, last): &Named| {
        is_one_of(&last.ident, &["Display", "Debug", "Clone", "ToString"]) || crate::tokens::text(last) == "AsRef<str>"
    };
    match &main[..] {
        [] => (boxed(parse_quote!(__m::Any), &markers), None),
        [(_, last), ..] if last.ident == own.0 && last.arguments.is_none() => (own.1.clone(), None),
        [(_, last), ..] if last.ident == "Into" => {
            (types::first_type_argument(last).cloned().unwrap_or_else(types::unit), None)
        }
        [(_, last), others @ ..]
            if main.iter().all(is_text)
                && (last.ident == "Clone" || last.ident == "ToString" || !others.is_empty()) =>
        {
            (types::runtime("String", None), None)
        }
        [(bound, last), ..] => {
            let wrapper = match last.ident.to_string().as_str() {
                "Future" | "Stream" | "Sink" | "AsyncRead" | "AsyncWrite" | "AsyncBufRead" => Some(Wrapper::Pin),
                "Error" | "StdError" => Some(Wrapper::Arc),
                "AsRef" => Some(Wrapper::AsRef),
                _ => None,
            };
            (boxed(TypeParamBound::Trait((*bound).clone()), &markers), wrapper)
        }
    }
}

/// The box of [`stand_in`] inside its wrapper.
pub fn wrapped((ty, wrapper): (Type, Option<Wrapper>)) -> Type {
    let object = || types::inside(&ty, &["Box"]).cloned();
    match wrapper {
        None => ty,
        Some(Wrapper::Pin) => types::runtime("Pin", Some(ty)),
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
    Node::Type(&mut ty).walk(&mut EachType(&mut replace));
    ty
}
