//! Decides whether a trait is dyn-compatible. A wrong "yes" would cause a compile error in
//! generated code, so any doubt counts as "no".

use syn::{Type, WherePredicate};

use crate::known::{self, AUTO, KnownName};
use crate::parse::{Function, Trait};
use crate::tokens::{ident, mentions_self};
use crate::types::{self, TraitRef};

/// Whether the trait is dyn-compatible, provided that its supertraits are.
pub fn has_dyn_members(item: &Trait) -> bool {
    let is_on_param = |predicate: &WherePredicate| match predicate {
        WherePredicate::Type(it) => {
            types::as_ident(&it.bounded_ty).is_some() && !mentions_self(&it.bounds)
        }
        _ => true,
    };
    let members = &item.members;
    types::predicates(&item.generics).all(is_on_param)
        && !mentions_self(&item.generics.params)
        && !item.supertraits.iter().any(|bound| mentions_self(bound))
        && !members.has_others
        && members.consts.is_empty()
        && members.types.iter().all(|assoc| {
            assoc.generics.params.is_empty()
                && assoc.generics.where_clause.is_none()
                && !mentions_self(&assoc.bounds)
        })
        && members.functions.iter().all(fits_dyn)
}

/// Whether a supertrait is known to be dyn-compatible. A bare `Display` is not, because it may be
/// the user's own trait.
pub fn is_dyn_compatible_supertrait(supertrait: &TraitRef<'_>) -> bool {
    let is_display =
        supertrait.is(&[KnownName::Display]) && known::module_of(&supertrait.bound.path).is_some();
    supertrait.last.arguments.is_none()
        && (supertrait.has(AUTO)
            || supertrait.is(&[KnownName::Debug, KnownName::Any])
            || is_display)
}

fn fits_dyn(function: &Function) -> bool {
    let generics = &function.sig.generics;
    let is_dispatchable_type = |ty: &Type| {
        !types::any_type(ty, &|ty| {
            matches!(ty, Type::ImplTrait(_) | Type::Macro(_)) || types::is_self(ty)
        })
    };
    let is_harmless = |predicate: &WherePredicate| match predicate {
        WherePredicate::Type(it) if mentions_self(it) => {
            types::traits(&it.bounds).all(|named| named.has(AUTO))
        }
        _ => true,
    };
    let is_dispatchable = function
        .receiver()
        .is_some_and(|receiver| points_to_self(&receiver))
        && !function.is_async()
        && types::param_names(&generics.params).is_empty()
        && types::predicates(generics).all(is_harmless)
        && function.types().all(is_dispatchable_type);
    is_dispatchable
        || types::find_trait(
            &types::bounds_of(generics, &ident("Self")),
            &[KnownName::Sized],
        )
        .is_some()
}

fn points_to_self(receiver: &Type) -> bool {
    match types::argument_of(receiver, &[KnownName::Pin]) {
        Some(pointer) => points_to_self(pointer),
        None => types::is_self(
            types::argument_of(receiver, &[KnownName::Box, KnownName::Arc, KnownName::Rc])
                .unwrap_or(types::referent(receiver)),
        ),
    }
}
