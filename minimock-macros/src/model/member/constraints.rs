//! Rewrites the constraints in a returned `impl Trait` to bindings, which a trait object needs.

use syn::{Constraint, GenericArgument, TraitBound, Type, TypeParamBound, parse_quote};

use crate::known::KnownName;
use crate::types;

/// Rewrites `impl Trait<Name: Bound>` to `impl Trait<Name = impl Bound>`, so that `Name` gets a
/// stand-in too. If `Bound` has only auto traits, `Name` becomes `()`.
pub fn bind_constraints(ty: &mut Type) {
    let Type::ImplTrait(opaque) = ty else { return };
    for bound in &mut opaque.bounds {
        let TypeParamBound::Trait(TraitBound { path, .. }) = bound else {
            continue;
        };
        let mut args: Vec<GenericArgument> = types::path_arguments(path).map(as_binding).collect();
        if args.is_empty() && KnownName::of(path) == Some(KnownName::Future) {
            args.push(parse_quote!(Output = ()));
        }
        args.extend(fallible_binding(path));
        if !args.is_empty() {
            *path = types::with_arguments(path, args);
        }
    }
}

/// `Item = Result<A, B>` for `TryStream<Ok = A, Error = B>`, which a trait object has to spell out.
fn fallible_binding(path: &syn::Path) -> Option<GenericArgument> {
    let name = match KnownName::of(path)? {
        KnownName::TryStream => crate::tokens::ident("Item"),
        KnownName::TryFuture => crate::tokens::ident("Output"),
        _ => return None,
    };
    let binding = |wanted: &str| {
        types::path_arguments(path)
            .map(as_binding)
            .find_map(|arg| match arg {
                GenericArgument::AssocType(it) if it.ident == wanted => Some(it.ty),
                _ => None,
            })
    };
    if binding(&name.to_string()).is_some() {
        return None;
    }
    let (ok, error) = (binding("Ok")?, binding("Error")?);
    Some(parse_quote!(#name = __m::Result<#ok, #error>))
}

fn as_binding(arg: &GenericArgument) -> GenericArgument {
    match arg {
        // The `IntoIter` type is determined by the item type.
        GenericArgument::Constraint(Constraint {
            ident,
            generics,
            bounds,
            ..
        }) if ident != "IntoIter" => {
            let mut ty = types::unit();
            if types::traits(bounds).any(|named| !named.is_marker()) {
                ty = parse_quote!(impl #bounds);
                bind_constraints(&mut ty);
            }
            parse_quote!(#ident #generics = #ty)
        }
        other => other.clone(),
    }
}
