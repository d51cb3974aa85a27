//! Chooses the concrete type, called a stand-in, for each returned `impl Trait`.

use syn::visit_mut;
use syn::{
    GenericArgument, PathArguments, ReturnType, Type, TypeImplTrait, TypeParamBound, parse_quote,
};

use crate::known::{
    self, ASSUMED_STD, AUTO, IMPL_CURSOR, IMPL_EITHER, IMPL_FILE, IMPL_STRING, IMPL_UNINHABITED,
    IMPL_UNIT, ITERATOR, KnownName, NEEDS_PIN, NO_BOX_IMPL, NOT_DYN, PRELUDE,
};
use crate::tokens::any_ident;
use crate::types::{self, TraitRef};

/// What a `Box<dyn Trait>` must be converted to in order to implement the trait.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BoxWrapper {
    Pin,
    Arc,
    AsRef,
}

/// A stand-in that the compiler may reject.
#[derive(Debug)]
pub struct GuessedStandIn {
    pub opaque: TypeImplTrait,
    pub ty: Type,
}

/// Chooses the stand-ins for one method.
pub struct StandIns<'a> {
    /// The name of the mocked trait, and the mock's type.
    pub own: (&'a str, &'a Type),
    pub is_plain: bool,
}

impl StandIns<'_> {
    /// The trait bounds other than auto traits and `Sized`.
    fn main_traits<'t>(&self, opaque: &'t TypeImplTrait) -> Vec<TraitRef<'t>> {
        let is_known = |named: &TraitRef<'_>| {
            !self.is_plain
                || known::is_rooted_in_std(&named.bound.path)
                || named.has(PRELUDE | ASSUMED_STD | ITERATOR)
        };
        let main = types::traits(&opaque.bounds).filter(|named| !named.is_marker());
        main.map(|named| {
            if is_known(&named) {
                named
            } else {
                TraitRef {
                    known: None,
                    ..named
                }
            }
        })
        .collect()
    }

    /// The item type, if an iterator over a `Vec` meets all the bounds.
    pub fn item(&self, opaque: &TypeImplTrait) -> Option<Type> {
        let (iterators, others): (Vec<_>, Vec<_>) = self
            .main_traits(opaque)
            .into_iter()
            .partition(|it| it.has(ITERATOR));
        let needs_more = |named: &TraitRef<'_>| {
            named.has(IMPL_UNINHABITED)
                && !named.is(&[
                    KnownName::Clone,
                    KnownName::Debug,
                    KnownName::Default,
                    KnownName::AsRef,
                ])
        };
        let item = iterators
            .iter()
            .find_map(|named| named.binding("Item"))
            .cloned()
            .unwrap_or_else(types::unit);
        (!iterators.is_empty() && !others.iter().any(needs_more)).then_some(item)
    }

    /// Whether the runtime's `Either` can stand for the return type `ty`. `is_named` says that the
    /// option `returns` names the type that set-ups give, which is then not turned into an
    /// iterator.
    pub fn allows_fallback(&self, ty: &Type, is_named: bool) -> bool {
        let Type::ImplTrait(opaque) = types::strip_parens(ty) else {
            return false;
        };
        self.main_traits(opaque).iter().all(|named| {
            named.has(IMPL_EITHER)
                && !any_ident(named.bound, &|word| word == "impl")
                && !(is_named && named.is(&[KnownName::IntoIterator]))
        })
    }

    pub fn of(&self, opaque: &TypeImplTrait) -> (Type, Option<BoxWrapper>) {
        let main = self.main_traits(opaque);
        let markers = || {
            types::traits(&opaque.bounds)
                .filter(|named| named.has(AUTO))
                .map(TraitRef::to_bound)
        };
        let boxed = |traits: &[TraitRef<'_>]| {
            types::boxed_object(traits.iter().map(|named| named.to_bound()).chain(markers()))
        };
        if let Some(item) = self.item(opaque) {
            let is_lazy = main.iter().all(|named| fits_boxed_iterator(named, opaque))
                && types::find_trait(&opaque.bounds, &[KnownName::Sync]).is_none();
            let bounds = [types::iterator_of(&item)]
                .into_iter()
                .chain(types::among(&opaque.bounds, &[KnownName::Send]));
            return (
                if is_lazy {
                    types::boxed_object(bounds)
                } else {
                    types::runtime("IntoIter", Some(item))
                },
                None,
            );
        }
        if main.is_empty() {
            return (
                types::boxed_object([parse_quote!(__m::Any)].into_iter().chain(markers())),
                None,
            );
        }
        if main
            .iter()
            .any(|named| named.last.ident == self.own.0 && named.last.arguments.is_none())
        {
            return (self.own.1.clone(), None);
        }
        if let Some(ty) = std_type(&main) {
            return (ty, None);
        }
        let pinned: Vec<TraitRef<'_>> = main
            .iter()
            .copied()
            .filter(|named| named.has(NEEDS_PIN))
            .collect();
        let is_printable = |named: &TraitRef<'_>| named.is(&[KnownName::Debug, KnownName::Display]);
        match principal_trait(&main) {
            // If the user's trait came first, it would be assumed to have `Debug` or `Display` as a
            // supertrait.
            Some(named)
                if named.known.is_none()
                    && is_printable(&main[0])
                    && !main.iter().any(|it| it.has(NOT_DYN)) =>
            {
                (boxed(&main), None)
            }
            Some(named) if named.has(NEEDS_PIN) => (boxed(&[named]), Some(BoxWrapper::Pin)),
            Some(named) if named.is(&[KnownName::Error]) => {
                (boxed(&[named]), Some(BoxWrapper::Arc))
            }
            Some(named) if named.is(&[KnownName::AsRef]) => {
                (boxed(&[named]), Some(BoxWrapper::AsRef))
            }
            Some(named) => (boxed(&[named]), None),
            None if pinned.len() == main.len() => (boxed(&pinned), Some(BoxWrapper::Pin)),
            None => (uninhabited(&main), None),
        }
    }

    /// The stand-ins in this return type that are boxes of a user's trait, which may not implement
    /// that trait. Those that mention the method's own `params`, or a lifetime, are left out,
    /// because they cannot be checked outside it.
    pub fn guesses(&self, ty: &Type, params: &[syn::Ident]) -> Vec<GuessedStandIn> {
        let mut guesses = Vec::new();
        types::replace_impl_traits(ty, &mut |opaque| {
            if self
                .main_traits(opaque)
                .iter()
                .any(|named| named.known.is_none() && named.last.ident != self.own.0)
            {
                let is_generic = types::lifetimes::has_any(&types::object(
                    types::traits(&opaque.bounds).map(TraitRef::to_bound),
                )) || any_ident(&opaque.bounds, &|word| {
                    word == "impl" || params.contains(word)
                });
                if !is_generic {
                    guesses.push(GuessedStandIn {
                        opaque: opaque.clone(),
                        ty: wrapped(self.of(opaque)),
                    });
                }
            }
            types::unit()
        });
        guesses
    }

    /// Replaces each `impl Trait` inside the type, but not the type itself.
    pub fn replace_nested(&self, ty: &Type) -> Type {
        let mut ty = types::strip_parens(ty).clone();
        let replace = |ty: &mut Type| {
            if let Type::ImplTrait(opaque) = ty {
                *ty = wrapped(self.of(opaque));
            }
        };
        visit_mut::visit_type_mut(&mut types::each_type(replace), &mut ty);
        ty
    }
}

/// Whether a `Box<dyn Iterator>` meets the bound `named`. The box is `Send` if `opaque` requires
/// that.
fn fits_boxed_iterator(named: &TraitRef<'_>, opaque: &TypeImplTrait) -> bool {
    let is_send = types::find_trait(&opaque.bounds, &[KnownName::Send]).is_some();
    let is_met = |arg: &GenericArgument| match arg {
        GenericArgument::AssocType(binding) if binding.ident == "IntoIter" => false,
        GenericArgument::Constraint(constraint) if constraint.ident == "IntoIter" => {
            types::traits(&constraint.bounds).all(|bound| is_send && bound.is(&[KnownName::Send]))
        }
        _ => true,
    };
    named.is(&[KnownName::Iterator, KnownName::IntoIterator])
        && types::arguments(named.last).all(is_met)
}

/// A type from std that implements all these traits, for bounds that no `Box<dyn Trait>` meets.
fn std_type(main: &[TraitRef<'_>]) -> Option<Type> {
    let is_text = |named: &TraitRef<'_>| match named.known {
        Some(KnownName::AsRef | KnownName::Borrow | KnownName::Deref) => {
            target(named).and_then(types::known) == Some(KnownName::Str)
        }
        Some(KnownName::Write) => {
            known::module_of(&named.bound.path).is_some_and(|module| module == "fmt")
        }
        Some(KnownName::Copy) => false,
        _ => named.has(IMPL_STRING | IMPL_UNIT) && named.last.arguments.is_none(),
    };
    let mut conversions = main
        .iter()
        .filter(|named| named.is(&[KnownName::Into, KnownName::TryInto, KnownName::ToOwned]));
    if let Some(converted) = conversions.find_map(target) {
        return Some(converted.clone());
    }
    match main {
        [sole] if sole.is(&[KnownName::Debug, KnownName::Display, KnownName::AsRef]) => None,
        _ if main
            .iter()
            .all(|named| named.is(&[KnownName::Deref, KnownName::Borrow, KnownName::AsMut])) =>
        {
            Some(types::runtime(
                "Box",
                Some(
                    main.iter()
                        .find_map(target)
                        .cloned()
                        .unwrap_or_else(types::unit),
                ),
            ))
        }
        _ if main.iter().all(is_text) => Some(types::runtime("String", None)),
        _ if main.iter().all(|named| named.has(IMPL_CURSOR)) && principal_trait(main).is_none() => {
            Some(parse_quote!(__m::std::io::Cursor<__m::Vec<u8>>))
        }
        _ if main.iter().all(|named| named.has(IMPL_FILE)) && principal_trait(main).is_none() => {
            Some(parse_quote!(__m::std::fs::File))
        }
        _ if main
            .iter()
            .any(|named| named.has(IMPL_UNIT) || named.is(&[KnownName::AsyncFn])) =>
        {
            main.iter().find_map(function_pointer)
        }
        _ => None,
    }
}

/// The type that the trait converts or dereferences to.
fn target<'a>(named: &TraitRef<'a>) -> Option<&'a Type> {
    named
        .binding("Target")
        .or(named.binding("Owned"))
        .or(named.argument())
}

fn function_pointer(named: &TraitRef<'_>) -> Option<Type> {
    let PathArguments::Parenthesized(signature) = &named.last.arguments else {
        return None;
    };
    let binder = &named.bound.lifetimes;
    let mut signature = signature.clone();
    if named.is(&[KnownName::AsyncFn]) {
        let output = if let ReturnType::Type(_, ty) = signature.output {
            *ty
        } else {
            types::unit()
        };
        signature.output =
            parse_quote!(-> __m::Pin<__m::Box<dyn __m::Future<Output = #output> + __m::Send>>);
    }
    Some(parse_quote!(#binder fn #signature))
}

/// The trait whose boxed trait object also implements the others. A trait of the user's is assumed
/// to do so.
fn principal_trait<'a>(main: &[TraitRef<'a>]) -> Option<TraitRef<'a>> {
    let implies_others = |principal_trait: &TraitRef<'_>| {
        let implied: &[KnownName] = match principal_trait.known {
            Some(KnownName::Error) => &[
                KnownName::Debug,
                KnownName::Display,
                KnownName::ToString,
                KnownName::Clone,
            ],
            Some(KnownName::Display) => &[KnownName::ToString],
            Some(KnownName::FusedFuture) if !principal_trait.last.arguments.is_none() => {
                &[KnownName::Future]
            }
            Some(KnownName::BufRead) => &[KnownName::Read],
            Some(KnownName::AsyncBufRead) => &[KnownName::AsyncRead],
            Some(KnownName::Fn | KnownName::FnMut) => &[KnownName::FnMut, KnownName::FnOnce],
            _ => &[],
        };
        !principal_trait.has(NOT_DYN | NO_BOX_IMPL)
            && main.iter().all(|other| {
                other.bound == principal_trait.bound
                    || other.is(implied)
                    || other.is(&[KnownName::Any])
            })
    };
    let Some(user_trait) = main.iter().find(|named| named.known.is_none()) else {
        return main.iter().find(|named| implies_others(named)).copied();
    };
    // A trait of the user's that follows one such as `Read` is most likely an extension trait with
    // a blanket `impl`.
    Some(
        *main
            .first()
            .filter(|first| first.known.is_some() && !first.has(IMPL_UNIT | IMPL_STRING))
            .unwrap_or(user_trait),
    )
}

/// The runtime's `Uninhabited`, with the type argument that the bounds need.
fn uninhabited(main: &[TraitRef<'_>]) -> Type {
    let bound = |named: &TraitRef<'_>| {
        ["Target", "Item", "Output", "Err"]
            .iter()
            .find_map(|name| named.binding(name))
            .cloned()
    };
    let argument = main
        .iter()
        .find_map(bound)
        .or_else(|| main.iter().find_map(TraitRef::argument).cloned());
    types::runtime("Uninhabited", Some(argument.unwrap_or_else(types::unit)))
}

pub fn has_uninhabited(ty: &Type) -> bool {
    let is_nothing = |path: &syn::Path| {
        path.segments
            .iter()
            .map(|it| &it.ident)
            .eq([crate::runtime::ALIAS, "Uninhabited"].iter())
    };
    types::any_type(ty, &|ty| types::as_path(ty).is_some_and(is_nothing))
}

/// A stand-in inside its wrapper.
pub fn wrapped((ty, wrapper): (Type, Option<BoxWrapper>)) -> Type {
    let object = || types::first_argument(&ty).cloned();
    match wrapper {
        None => ty,
        Some(BoxWrapper::Pin) => types::runtime("Pin", Some(ty)),
        Some(BoxWrapper::Arc) => types::runtime("Arc", object()),
        Some(BoxWrapper::AsRef) => types::runtime("AsRefBox", object()),
    }
}

/// Whether every `impl Trait` in the type is allowed to hold a borrow for `lifetime`.
pub(super) fn may_hold(ty: &Type, lifetime: &syn::Lifetime) -> bool {
    let rules_out = |bound: &TypeParamBound| match bound {
        TypeParamBound::Lifetime(other) => other != lifetime,
        _ => false,
    };
    !types::any_type(
        ty,
        &|ty| matches!(ty, Type::ImplTrait(opaque) if opaque.bounds.iter().any(rules_out)),
    )
}
