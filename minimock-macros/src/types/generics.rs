//! Generic parameters and `where` clauses.

use quote::ToTokens;
use syn::{
    ConstParam, GenericArgument, GenericParam, Generics, Ident, LifetimeParam, PredicateType,
    TraitBound, Type, TypeParam, TypeParamBound, WherePredicate, parse_quote,
};

use super::bounds::is_maybe_sized;
use super::make::named;
use super::read::{as_ident, is_self};

/// The name of a type or const parameter.
pub fn param_name(param: &GenericParam) -> Option<&Ident> {
    match param {
        GenericParam::Type(TypeParam { ident, .. })
        | GenericParam::Const(ConstParam { ident, .. }) => Some(ident),
        GenericParam::Lifetime(_) => None,
    }
}

/// The names of the type and const parameters.
pub fn param_names<'a>(params: impl IntoIterator<Item = &'a GenericParam>) -> Vec<Ident> {
    params.into_iter().filter_map(param_name).cloned().collect()
}

pub fn as_argument(param: &GenericParam) -> GenericArgument {
    match param {
        GenericParam::Lifetime(param) => GenericArgument::Lifetime(param.lifetime.clone()),
        GenericParam::Type(TypeParam { ident, .. })
        | GenericParam::Const(ConstParam { ident, .. }) => {
            GenericArgument::Type(named(ident.clone()))
        }
    }
}

/// The default of a type or const parameter. A constant is given as a verbatim type.
pub fn default_of(param: &GenericParam) -> Option<Type> {
    match param {
        GenericParam::Type(param) => Some(param.default.as_ref()?.1.clone()),
        GenericParam::Const(param) => {
            Some(Type::Verbatim(param.default.as_ref()?.1.to_token_stream()))
        }
        GenericParam::Lifetime(_) => None,
    }
}

pub fn remove_default(param: &mut GenericParam) {
    match param {
        GenericParam::Type(param) => param.default = None,
        GenericParam::Const(param) => param.default = None,
        GenericParam::Lifetime(_) => {}
    }
}

/// The parameters with no bounds but `?Sized`.
pub fn params_without_bounds(generics: &Generics) -> Vec<GenericParam> {
    let mut params: Vec<GenericParam> = generics.params.iter().cloned().collect();
    for param in &mut params {
        match param {
            GenericParam::Lifetime(param) => param.bounds.clear(),
            GenericParam::Type(param) => {
                param.bounds = bounds_of(generics, &param.ident)
                    .into_iter()
                    .filter(is_maybe_sized)
                    .collect();
                param.default.take_if(|(_, ty)| {
                    crate::tokens::mentions_self(ty) || super::lifetimes::has_any(ty)
                });
            }
            GenericParam::Const(_) => {}
        }
    }
    params
}

pub fn predicates(generics: &Generics) -> impl Iterator<Item = &WherePredicate> {
    generics
        .where_clause
        .iter()
        .flat_map(|clause| &clause.predicates)
}

/// The bounds of a type parameter or of `Self`, inline and from the `where` clause.
pub fn bounds_of(generics: &Generics, name: &Ident) -> Vec<TypeParamBound> {
    let inline = generics
        .type_params()
        .filter(|param| param.ident == *name)
        .flat_map(|param| &param.bounds);
    let mut bounds: Vec<TypeParamBound> = inline.cloned().collect();
    for predicate in predicates(generics) {
        let WherePredicate::Type(predicate) = predicate else {
            continue;
        };
        if as_ident(&predicate.bounded_ty) == Some(name) {
            bounds.extend(predicate.bounds.iter().cloned().map(|mut bound| {
                if let TypeParamBound::Trait(
                    bound @ TraitBound {
                        lifetimes: None, ..
                    },
                ) = &mut bound
                {
                    bound.lifetimes.clone_from(&predicate.lifetimes);
                }
                bound
            }));
        }
    }
    bounds
}

pub fn predicate(
    bounded_ty: Type,
    bounds: impl IntoIterator<Item = TypeParamBound>,
) -> WherePredicate {
    let (attrs, lifetimes, colon_token) = Default::default();
    WherePredicate::Type(PredicateType {
        attrs,
        lifetimes,
        bounded_ty,
        colon_token,
        bounds: bounds.into_iter().collect(),
    })
}

/// The inline bounds and the `where` clause as one list, without those on `Self` and `?Sized`.
pub fn as_predicates(generics: &Generics) -> Vec<WherePredicate> {
    let inline = generics.params.iter().filter_map(|param| match param {
        GenericParam::Lifetime(LifetimeParam {
            lifetime, bounds, ..
        }) if !bounds.is_empty() => Some(parse_quote!(#lifetime: #bounds)),
        GenericParam::Type(param) => {
            Some(predicate(named(param.ident.clone()), param.bounds.clone()))
        }
        _ => None,
    });
    let mut all: Vec<WherePredicate> = inline.chain(predicates(generics).cloned()).collect();
    all.retain_mut(|predicate| {
        let WherePredicate::Type(PredicateType {
            bounded_ty, bounds, ..
        }) = predicate
        else {
            return true;
        };
        *bounds = bounds
            .iter()
            .filter(|bound| !is_maybe_sized(bound))
            .cloned()
            .collect();
        !bounds.is_empty() && !is_self(bounded_ty)
    });
    all
}
