//! Lets a subtrait's mock name the types of a supertrait that are not imported where it stands.
//!
//! The only type that is sure to be in reach there is `dyn Supertrait`. So the supertrait's
//! `#[mock]` hangs its types on that, by number, and the subtrait's finds the same types in the same
//! order and marks them. A marked type keeps its syntax for the model to read, and is swapped for
//! its number when it is printed.

use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{Ident, Path, Type, TypeGroup, parse_quote};

use super::lifetimes;
use crate::parse::{Function, Trait};
use crate::tokens::{any_ident, mentions_self, text};
use crate::types::{self, EachType, is_one_of};

/// The mark of a type whose hidden lifetimes are elided.
pub const EXPORTED_BORROWED: &str = "__exported_borrowed";
/// The mark of a type whose hidden lifetimes are `'static`.
pub const EXPORTED_STATIC: &str = "__exported_static";

/// The trait object that the types hang on, less the trait's path, and the types.
pub fn exported_types(item: &Trait) -> Option<(proc_macro2::TokenStream, Vec<Type>)> {
    if !is_surely_dyn_compatible(item) {
        return None;
    }
    let mut found: Vec<(String, Type)> = Vec::new();
    for function in &item.members.functions {
        let own: Vec<&Ident> = function.generics.params.iter().filter_map(types::param_name).collect();
        let mut collect = |ty: &mut Type| {
            if needs_export(ty) && !any_ident(ty, &|name| name == "Self" || own.contains(&name)) {
                let name = text(ty);
                if !found.iter().any(|(known, _)| *known == name) {
                    found.push((name, ty.clone()));
                }
            }
        };
        for ty in function.params.iter().map(|param| &param.ty).chain(&function.output) {
            EachType(&mut collect).visit_type_mut(&mut ty.clone());
        }
    }
    let assoc = item.members.types.iter().map(|assoc| &assoc.name);
    (!found.is_empty()).then(|| (quote!(<#(#assoc = ()),*>), found.into_iter().map(|(_, ty)| ty).collect()))
}

/// Whether it is a path that the prelude may not explain, with no lifetime.
fn needs_export(ty: &Type) -> bool {
    let is_unknown = match ty {
        Type::Path(path) => path.path.segments.last().is_some_and(|last| {
            let is_result = last.ident == "Result" && types::type_arguments(last).count() == 2;
            let in_prelude = is_result
                || is_one_of(&last.ident, types::PRIMITIVES)
                || is_one_of(&last.ident, &["String", "Vec", "Option", "Box"]);
            !(in_prelude && path.path.segments.len() == 1) && path.path.leading_colon.is_none()
        }),
        _ => false,
    };
    is_unknown && !lifetimes::has_any(ty) && !types::has_impl_trait(ty)
}

fn is_surely_dyn_compatible(item: &Trait) -> bool {
    let harmless = ["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe", "Debug", "Display"];
    let is_exempt = |function: &Function| {
        types::find_trait(&types::bounds_of(&function.generics, &types::ident("Self")), &["Sized"]).is_some()
    };
    let is_dispatchable = |function: &Function| {
        let mut signature = function.params.iter().map(|param| &param.ty).chain(&function.output);
        let is_plain = |ty: &Type| {
            !types::any_type(ty, &|ty| matches!(ty, Type::ImplTrait(_) | Type::Macro(_)) || types::is_self(ty))
        };
        let is_outlives = |predicate: &syn::WherePredicate| match predicate {
            syn::WherePredicate::Type(it) => {
                !mentions_self(it)
                    || types::traits(&it.bounds).all(|(_, last)| is_one_of(&last.ident, types::AUTO_TRAITS))
            }
            _ => true,
        };
        let by_reference = function
            .receiver
            .as_ref()
            .is_some_and(|it| matches!(&it.ty, Type::Reference(it) if types::as_ident(&it.elem).is_some()));
        by_reference
            && !function.is_async
            && function.generics.params.iter().all(|param| types::param_name(param).is_none())
            && types::predicates(&function.generics).all(is_outlives)
            && signature.all(is_plain)
    };
    let members = &item.members;
    item.generics.params.is_empty()
        && item.generics.where_clause.is_none()
        && types::traits(&item.supertraits).all(|(_, last)| is_one_of(&last.ident, &harmless))
        && !members.has_others
        && members.consts.is_empty()
        && members.types.iter().all(|assoc| {
            assoc.generics.params.is_empty()
                && assoc.generics.where_clause.is_none()
                && !assoc.bounds.iter().any(|b| mentions_self(b))
        })
        && members.functions.iter().all(|function| is_exempt(function) || is_dispatchable(function))
}

/// Marks the exported types in the signatures of the trait at `path`. True if there are any.
pub fn mark(item: &mut Trait, path: &Path) -> bool {
    let Some((bindings, exported)) = exported_types(item) else { return false };
    let names: Vec<String> = exported.iter().map(|ty| text(ty)).collect();
    let mark = |ty: &mut Type, mark: &str| {
        let mark = types::ident(mark);
        let mut wrap = |ty: &mut Type| {
            let name = if matches!(ty, Type::Path(_)) { text(ty) } else { return };
            if let Some(number) = names.iter().position(|known| *known == name) {
                let attrs = vec![parse_quote!(#[#mark((dyn #path #bindings) #number)])];
                *ty = Type::Group(TypeGroup { attrs, group_token: Default::default(), elem: Box::new(ty.clone()) });
            }
        };
        EachType(&mut wrap).visit_type_mut(ty);
    };
    for function in &mut item.members.functions {
        // Without `&self`, another elided lifetime would confuse that of the return type.
        let may_elide = function.receiver.as_ref().is_some_and(|receiver| lifetimes::has_any(&receiver.ty));
        for param in &mut function.params {
            mark(&mut param.ty, if may_elide { EXPORTED_BORROWED } else { EXPORTED_STATIC });
        }
        function.output.iter_mut().for_each(|ty| mark(ty, EXPORTED_STATIC));
    }
    true
}

pub fn make_static(ty: &mut Type) {
    let mut rename = |ty: &mut Type| {
        if let Type::Group(TypeGroup { attrs, .. }) = ty
            && let Some(syn::Meta::List(mark)) = attrs.first_mut().map(|attr| &mut attr.meta)
        {
            mark.path = types::ident(EXPORTED_STATIC).into();
        }
    };
    EachType(&mut rename).visit_type_mut(ty);
}
