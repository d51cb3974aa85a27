//! The bounds that a method's signature implies for the mock's type parameters.

use syn::{Type, TypeParamBound, WherePredicate, parse_quote};

use super::arg::Arg;
use super::arg::ArgView;
use super::method::Method;
use super::output::ReturnKind;
use crate::model::inherit::AssocResolver;
use crate::tokens::mentions_any;
use crate::types::{self, lifetimes, predicate};

/// The bounds that any implementation needs although the trait does not state them, such as
/// `T: Send` for an argument that a `Send` future holds.
pub fn implied_bounds(method: &Method, resolver: &AssocResolver) -> Vec<WherePredicate> {
    let mut implied = Vec::new();
    if method
        .future
        .as_ref()
        .is_some_and(|future| future.is_lazy && future.promises_send)
    {
        let held = method.args.iter().filter(|arg| {
            matches!(arg.view, ArgView::Same) && mentions_any(&arg.target, &resolver.names)
        });
        implied.extend(held.flat_map(|arg| lets_future_hold(method, arg, resolver)));
    }
    if let ReturnKind::List { item, bounds, .. } = &method.output.kind {
        let is_fixed = !lifetimes::has_any(&method.output.declared)
            && method.dispatch_params_in(item).is_empty();
        if !bounds.is_empty() && is_fixed && mentions_any(item, &resolver.names) {
            implied.push(predicate(item.clone(), bounds.clone()));
        }
    }
    implied
}

/// The bounds that let a `Send` future hold the argument.
fn lets_future_hold(method: &Method, arg: &Arg, resolver: &AssocResolver) -> Vec<WherePredicate> {
    let (send, sync): (TypeParamBound, TypeParamBound) =
        (parse_quote!(__m::Send), parse_quote!(__m::Sync));
    if !lifetimes::has_any(&arg.target) && method.dispatch_params_in(&arg.target).is_empty() {
        return vec![predicate(
            arg.target.clone(),
            [if types::shared_referent(&arg.ty).is_some() {
                sync
            } else {
                send
            }],
        )];
    }
    let is_held = |name: &&syn::Ident| {
        types::any_type(&arg.target, &|ty: &Type| types::as_ident(ty) == Some(name))
    };
    let held = resolver.names.iter().filter(is_held);
    held.map(|name| predicate(types::named(name.clone()), [send.clone(), sync.clone()]))
        .collect()
}
