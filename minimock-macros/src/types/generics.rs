//! Small tools for generic parameters and `where` clauses.

use syn::{GenericParam, Generics, Ident, LifetimeParam, TraitBound, Type, TypeParamBound, WherePredicate};

use super::as_ident;
use crate::gather::Gather;

/// The name of a type or const parameter.
pub fn param_name(param: &GenericParam) -> Option<&Ident> {
    match param {
        GenericParam::Type(param) => Some(&param.ident),
        GenericParam::Const(param) => Some(&param.ident),
        GenericParam::Lifetime(_) => None,
    }
}

/// The names of the type and const parameters.
pub fn param_names<'a>(params: impl IntoIterator<Item = &'a GenericParam>) -> Vec<Ident> {
    let mut names = Vec::new();
    for param in params {
        if let Some(name) = param_name(param) {
            names.push(name.clone());
        }
    }
    names
}

/// Whether one of the parameters has the same name.
pub fn has_lifetime(generics: &Generics, param: &LifetimeParam) -> bool {
    generics.lifetimes().any(|other| other.lifetime == param.lifetime)
}

/// The lifetime parameters, and the others.
pub fn lifetimes_apart(params: Vec<GenericParam>) -> (Vec<GenericParam>, Vec<GenericParam>) {
    let (mut lifetimes, mut others) = (Vec::new(), Vec::new());
    for param in params {
        if param_name(&param).is_none() { &mut lifetimes } else { &mut others }.push(param);
    }
    (lifetimes, others)
}

pub fn predicates(generics: &Generics) -> Vec<&WherePredicate> {
    if let Some(clause) = &generics.where_clause { clause.predicates.iter().gather() } else { Vec::new() }
}

/// The bounds of a type parameter or of `Self`, inline and from the `where` clause.
pub fn bounds_of(generics: &Generics, name: &Ident) -> Vec<TypeParamBound> {
    let mut bounds = Vec::new();
    for param in generics.type_params() {
        if param.ident == *name {
            param.bounds.iter().cloned().add_to(&mut bounds);
        }
    }
    for predicate in predicates(generics) {
        if let WherePredicate::Type(predicate) = predicate
            && as_ident(&predicate.bounded_ty) == Some(name)
        {
            for bound in &predicate.bounds {
                let mut bound = bound.clone();
                if let TypeParamBound::Trait(bound @ TraitBound { lifetimes: None, .. }) = &mut bound {
                    bound.lifetimes.clone_from(&predicate.lifetimes);
                }
                bounds.push(bound);
            }
        }
    }
    bounds
}

pub fn predicate(bounded_ty: Type, bounds: Vec<TypeParamBound>) -> WherePredicate {
    let (attrs, lifetimes, colon_token) = Default::default();
    WherePredicate::Type(syn::PredicateType {
        attrs,
        lifetimes,
        bounded_ty,
        colon_token,
        bounds: bounds.into_iter().gather(),
    })
}
