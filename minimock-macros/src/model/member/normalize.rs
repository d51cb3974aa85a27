//! Rewrites the parts of a signature that are valid only where the user wrote them.

use syn::visit_mut::VisitMut;
use syn::{Attribute, Type, TypeParamBound, TypePath, parse_quote};

use crate::known::BUILT_IN;
use crate::model::inherit::AssocResolver;
use crate::parse::{Function, find_named};
use crate::tokens::ident;
use crate::types::{self, lifetimes};

/// Rewrites `async fn f(db: impl Executor<'_>)` to
/// `async fn f<'__elided0>(db: impl Executor<'__elided0>)`. The mock implements it as a function
/// that returns a future, where that lifetime must have a name.
pub(super) fn name_lifetimes_in_impl_arguments(function: &mut Function, block_attrs: &[Attribute]) {
    if !function.is_async() || find_named(block_attrs, "async_trait").is_some() {
        return;
    }
    let mut added = Vec::new();
    for ty in function
        .param_types_mut()
        .filter(|ty| types::has_impl_trait(ty))
    {
        *ty = types::replace_impl_traits(ty, &mut |opaque| {
            let mut opaque = Type::ImplTrait(opaque.clone());
            lifetimes::each(&mut opaque, &mut |it, _| {
                if it.ident == "_" {
                    *it = lifetimes::lifetime(&format!("'__elided{}", added.len()));
                    added.push(it.clone());
                }
            });
            opaque
        });
    }
    let generics = &mut function.sig.generics;
    for lifetime in added {
        generics
            .params
            .insert(generics.lifetimes().count(), parse_quote!(#lifetime));
    }
}

/// Finds each `Self::Name` that comes from the method's own `where Self: Trait` bound. That
/// spelling works only inside a trait, so it is changed to `<Self>::Name` for the emitter to
/// rewrite. Returns the bounds on `Self` if any were found.
pub(super) fn mark_projections(
    function: &mut Function,
    resolver: &AssocResolver,
) -> Vec<TypeParamBound> {
    let own = ident("Self");
    let bounds = types::bounds_of(&function.sig.generics, &own);
    let bounds: Vec<_> = types::traits(&bounds)
        .filter(|named| !named.has(BUILT_IN))
        .map(types::TraitRef::to_bound)
        .collect();
    let mut is_used = false;
    let mark = |ty: &mut Type| {
        let Type::Path(TypePath {
            qself: qself @ None,
            path,
            ..
        }) = ty
        else {
            return;
        };
        let is_foreign = |name: &syn::PathSegment| {
            resolver
                .types
                .iter()
                .all(|assoc| assoc.declared.ident != name.ident)
        };
        if path.segments[0].ident == own && path.segments.get(1).is_some_and(is_foreign) {
            let (head, rest) = types::projection(types::grouped(types::named(own.clone())), path);
            (*qself, *path, is_used) = (Some(head), rest, true);
        }
    };
    if !bounds.is_empty() {
        types::each_type(mark).visit_signature_mut(&mut function.sig);
    }
    if is_used { bounds } else { Vec::new() }
}
