//! Finds and replaces the lifetimes in a type.

use proc_macro2::Span;
use syn::visit_mut::{self, VisitMut};
use syn::{
    BoundLifetimes, Expr, GenericArgument, GenericParam, Ident, Lifetime,
    ParenthesizedGenericArguments, PathArguments, PointerMutability, PredicateType, TraitBound,
    Type, TypeFnPtr, TypeParamBound, TypePath, TypeReference, WherePredicate,
};

use super::bounds::is_static_bound;
use super::read::{any_type, arguments, as_object, known, last_segment, type_arguments};
use crate::known::{INVARIANT, KnownName, PRELUDE};

pub fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

/// Calls `found` for each lifetime that is not `'static` and is not declared inside the type. An
/// elided one appears as `'_`. The `bool` says whether it is inside `fn(..)` or `Fn(..)`, where
/// `'_` would mean a different lifetime.
struct FreeLifetimes<F> {
    found: F,
    bound: Vec<Ident>,
    in_function: bool,
}

impl<F: FnMut(&mut Lifetime, bool)> FreeLifetimes<F> {
    fn new(found: F) -> Self {
        FreeLifetimes {
            found,
            bound: Vec::new(),
            in_function: false,
        }
    }

    fn within(
        &mut self,
        binder: Option<BoundLifetimes>,
        is_function: bool,
        visit: impl FnOnce(&mut Self),
    ) {
        let outer = (self.bound.len(), self.in_function);
        self.in_function |= is_function;
        self.bound.extend(
            binder
                .into_iter()
                .flat_map(|binder| binder.lifetimes)
                .filter_map(|param| match param {
                    GenericParam::Lifetime(param) => Some(param.lifetime.ident),
                    _ => None,
                }),
        );
        visit(self);
        self.bound.truncate(outer.0);
        self.in_function = outer.1;
    }
}

impl<F: FnMut(&mut Lifetime, bool)> VisitMut for FreeLifetimes<F> {
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        let name = &lifetime.ident;
        if name != "static" && !self.bound.contains(name) && !(self.in_function && name == "_") {
            (self.found)(lifetime, self.in_function);
        }
    }

    /// Skips const expressions, whose lifetimes are not part of the type.
    fn visit_expr_mut(&mut self, _: &mut Expr) {}

    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        self.visit_lifetime_mut(reference.lifetime.get_or_insert_with(|| lifetime("'_")));
        reference.lifetime.take_if(|lifetime| lifetime.ident == "_");
        self.visit_type_mut(&mut reference.elem);
    }

    fn visit_type_fn_ptr_mut(&mut self, node: &mut TypeFnPtr) {
        self.within(node.lifetimes.clone(), true, |this| {
            visit_mut::visit_type_fn_ptr_mut(this, node)
        });
    }

    fn visit_parenthesized_generic_arguments_mut(
        &mut self,
        node: &mut ParenthesizedGenericArguments,
    ) {
        self.within(None, true, |this| {
            visit_mut::visit_parenthesized_generic_arguments_mut(this, node)
        });
    }

    fn visit_trait_bound_mut(&mut self, node: &mut TraitBound) {
        self.within(node.lifetimes.clone(), false, |this| {
            visit_mut::visit_trait_bound_mut(this, node)
        });
    }

    fn visit_predicate_type_mut(&mut self, node: &mut PredicateType) {
        self.within(node.lifetimes.clone(), false, |this| {
            visit_mut::visit_predicate_type_mut(this, node)
        });
    }
}

/// Calls `found` with each free lifetime, and with whether it is inside `fn(..)` or `Fn(..)`.
pub fn each(ty: &mut Type, found: &mut dyn FnMut(&mut Lifetime, bool)) {
    FreeLifetimes::new(found).visit_type_mut(ty);
}

/// The free lifetimes in order, with duplicates.
pub fn all(ty: &Type) -> Vec<Lifetime> {
    let mut found = Vec::new();
    each(&mut ty.clone(), &mut |lifetime, _| {
        found.push(lifetime.clone())
    });
    found
}

pub fn in_predicate(predicate: &WherePredicate) -> Vec<Lifetime> {
    let mut found = Vec::new();
    FreeLifetimes::new(|it: &mut Lifetime, _| found.push(it.clone()))
        .visit_where_predicate_mut(&mut predicate.clone());
    found
}

pub fn has_any(ty: &Type) -> bool {
    !all(ty).is_empty()
}

/// Whether a type argument of the last path segment has a free lifetime.
pub fn in_type_arguments(ty: &Type) -> bool {
    last_segment(ty).is_some_and(|last| type_arguments(last).any(has_any))
}

/// A visitor that replaces each free lifetime with `'static`.
pub fn making_static() -> impl VisitMut {
    FreeLifetimes::new(|found: &mut Lifetime, _| *found = lifetime("'static"))
}

pub fn to_static(ty: &Type) -> Type {
    keeping(ty, &[])
}

/// The type with `'static` for each lifetime other than these.
pub fn keeping(ty: &Type, kept: &[Lifetime]) -> Type {
    let mut ty = ty.clone();
    each(&mut ty, &mut |found, _| {
        if !kept.contains(found) {
            *found = lifetime("'static");
        }
    });
    ty
}

/// Rewrites `Cow<str>` to `Cow<'_, str>`, so that later steps see that it borrows.
pub fn add_cow_lifetime(ty: &mut Type) {
    let Type::Path(TypePath {
        qself: None, path, ..
    }) = ty
    else {
        return;
    };
    let is_cow = KnownName::of(path) == Some(KnownName::Cow);
    if let Some(PathArguments::AngleBracketed(list)) =
        path.segments.last_mut().map(|last| &mut last.arguments)
    {
        if is_cow && matches!(list.args.first(), Some(GenericArgument::Type(_))) {
            list.args
                .insert(0, GenericArgument::Lifetime(lifetime("'_")));
        }
    }
}

/// Whether a path in the type may have an elided lifetime, as `Iter` may stand for `Iter<'_>`.
/// `params` are the generic parameters in scope. Types from the prelude are assumed to have none,
/// unless `is_plain` is set.
pub fn may_hide_any(ty: &Type, params: &[Ident], is_plain: bool) -> bool {
    any_type(ty, &|ty| {
        let Type::Path(path) = ty else { return false };
        let (Some(first), Some(last)) = (path.path.segments.first(), path.path.segments.last())
        else {
            return false;
        };
        let is_prelude = known(ty).is_some_and(|known| match known {
            KnownName::Result => type_arguments(last).count() == 2,
            _ => known.has(PRELUDE),
        });
        let has_none = first.ident == crate::runtime::ALIAS || (is_prelude && !is_plain);
        let shows_lifetime = arguments(last).any(|arg| matches!(arg, GenericArgument::Lifetime(_)));
        !(shows_lifetime || has_none || path.qself.is_some() || params.contains(&first.ident))
    })
}

/// Whether the type is visibly invariant in a lifetime, so that its `'static` form does not coerce
/// to it. The user's own types are assumed to be covariant.
pub fn is_invariant(ty: &Type, params: &[Ident]) -> bool {
    let has_implied_bound =
        |ty: &Type| as_object(ty).is_some_and(|object| !object.bounds.iter().any(is_static_bound));
    any_type(ty, &|ty| match ty {
        Type::Reference(reference) if reference.mutability.is_some() => {
            has_any(&reference.elem) || (has_implied_bound(&reference.elem) && has_any(ty))
        }
        Type::Ptr(pointer) => {
            matches!(pointer.mutability, PointerMutability::Mut(_)) && has_any(ty)
        }
        Type::FnPtr(_) => has_any(ty),
        Type::TraitObject(object) => {
            let traits = object
                .bounds
                .iter()
                .filter(|bound| matches!(bound, TypeParamBound::Trait(_)));
            has_any(&super::make::object(traits.cloned()))
        }
        Type::Path(path) => {
            let is_projection = path.qself.is_some()
                || path
                    .path
                    .segments
                    .first()
                    .is_some_and(|first| params.contains(&first.ident));
            match known(ty) {
                Some(name) if name.has(INVARIANT) => in_type_arguments(ty),
                name => (is_projection || name == Some(KnownName::Formatter)) && has_any(ty),
            }
        }
        _ => false,
    })
}
