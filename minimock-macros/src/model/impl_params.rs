//! Gives the mock of an `impl` block the generic parameters of the real type, so that `#[double]`
//! can replace one with the other.
//!
//! The mock also has to keep every parameter of the `impl` header, in order, because tests name it
//! with those. The two lists agree if they differ only at the end, where defaults make up the
//! difference.

use proc_macro2::Ident;
use quote::format_ident;
use syn::{Expr, ExprLit, GenericArgument, GenericParam, Generics, Lit, Path, Type, parse_quote};

use crate::parse::Impl;
use crate::tokens::{mentions, mentions_any};
use crate::types::{self, lifetimes};

/// A parameter of the mock that the `impl` header has fixed: `Pg` in `impl Repo<Pg>`.
#[derive(Debug)]
pub struct FixedParam {
    /// Its declaration, with `argument` as the default.
    pub param: GenericParam,
    pub argument: GenericArgument,
}

/// A parameter that occurs only in a bound: `E` in `impl<I: Bus<Error = E>, E> Driver<I>`. Its
/// default is `I::Error`.
#[derive(Debug)]
pub struct DerivedParam {
    pub name: Ident,
    /// The parameter that has the bound, and the trait without its bindings.
    pub source: (Ident, Path),
    pub assoc: Ident,
    /// The other type parameters that the trait's arguments mention.
    pub others: Vec<Ident>,
}

/// Sorts the header's parameters into the order of the real type's arguments. Those that are not
/// among them come last.
pub(super) fn in_order_of(real: &Path, mut params: Vec<GenericParam>) -> Vec<GenericParam> {
    let args: Vec<&GenericArgument> = types::path_arguments(real).collect();
    params.sort_by_key(|param| {
        let place = args
            .iter()
            .position(|arg| **arg == types::as_argument(param));
        (
            types::param_name(param).is_some(),
            place.unwrap_or(args.len()),
        )
    });
    params
}

/// The real type's arguments after the header's parameters, if those come first and the rest are
/// concrete.
pub(super) fn fixed_params(item: &Impl, params: &[GenericParam]) -> Vec<FixedParam> {
    let names = types::param_names(params);
    let args: Vec<&GenericArgument> = types::path_arguments(&item.path)
        .filter(|arg| !matches!(arg, GenericArgument::Lifetime(_)))
        .collect();
    let starts_with_params = names.len() <= args.len()
        && names
            .iter()
            .zip(&args)
            .all(|(name, arg)| is_named(arg, name));
    if !starts_with_params {
        return Vec::new();
    }
    let mut fixed = Vec::new();
    for (at, arg) in args.iter().enumerate().skip(names.len()) {
        match fixed_param(at, arg) {
            Some(param) if !mentions_any(arg, &names) => fixed.push(param),
            _ => return Vec::new(),
        }
    }
    fixed
}

fn is_named(arg: &GenericArgument, name: &Ident) -> bool {
    matches!(arg, GenericArgument::Type(ty) if types::as_ident(ty) == Some(name))
}

/// Returns `None` for a name in capitals, which could be either a type or a constant.
fn fixed_param(at: usize, arg: &GenericArgument) -> Option<FixedParam> {
    let name = format_ident!("__Fixed{at}");
    let (ty, value): (Type, Expr) = match arg {
        GenericArgument::Type(ty) => {
            let is_ambiguous = types::as_ident(ty)
                .is_some_and(|name| !name.to_string().contains(char::is_lowercase));
            let ty = lifetimes::to_static(ty);
            let param = parse_quote!(#name: ?::core::marker::Sized = #ty);
            return (!is_ambiguous).then_some(FixedParam {
                param,
                argument: GenericArgument::Type(ty),
            });
        }
        GenericArgument::Const(value @ Expr::Lit(ExprLit { lit, .. })) => match lit {
            Lit::Bool(_) => (parse_quote!(bool), value.clone()),
            Lit::Char(_) => (parse_quote!(char), value.clone()),
            _ => (
                parse_quote!(usize),
                parse_quote!({ (#value as i128) as usize }),
            ),
        },
        GenericArgument::Const(value) => (
            parse_quote!(usize),
            parse_quote!({ (#value as i128) as usize }),
        ),
        _ => return None,
    };
    Some(FixedParam {
        param: parse_quote!(const #name: #ty = #value),
        argument: GenericArgument::Const(value),
    })
}

/// The parameters at the end of `params` that a binding in a bound on an earlier one determines.
pub(super) fn derived_params(item: &Impl, params: &[GenericParam]) -> Vec<DerivedParam> {
    let names = types::param_names(params);
    let is_extra = |at: &usize| !mentions(&item.path, &names[*at]);
    (0..names.len())
        .rev()
        .take_while(is_extra)
        .map_while(|at| derived_param(&item.generics, &names, at))
        .collect()
}

fn derived_param(generics: &Generics, names: &[Ident], at: usize) -> Option<DerivedParam> {
    let (earlier, later) = names.split_at(at);
    let consts: Vec<Ident> = generics
        .const_params()
        .map(|param| param.ident.clone())
        .collect();
    earlier.iter().find_map(|source| {
        types::traits(&types::bounds_of(generics, source)).find_map(|named| {
            let assoc = types::arguments(named.last).find_map(|arg| match arg {
                GenericArgument::AssocType(it) if types::as_ident(&it.ty) == Some(&names[at]) => {
                    Some(it.ident.clone())
                }
                _ => None,
            })?;
            let path = types::without_bindings(&named.bound.path);
            let can_be_named = !mentions_any(&path, later)
                && !mentions_any(&path, &consts)
                && !lifetimes::has_any(&types::named(path.clone()));
            let others = earlier
                .iter()
                .filter(|other| *other != source && mentions(&path, other))
                .cloned()
                .collect();
            can_be_named.then(|| DerivedParam {
                name: names[at].clone(),
                source: (source.clone(), path),
                assoc,
                others,
            })
        })
    })
}
