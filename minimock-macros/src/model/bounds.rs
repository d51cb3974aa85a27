//! The bounds that a method adds to its set-ups and to its mock.

use syn::{TraitBound, Type, TypeParamBound, WherePredicate, parse_quote};

use super::assoc::Resolver;
use super::scope::Scope;
use super::{Kind, Method, View, lifetimes};
use crate::parse::Function;
use crate::tokens::mentions_any;
use crate::types::{self, peel, predicate};
use crate::visit::Node;

impl Method {
    /// What any implementation needs of the mock's parameters, though the trait does not say so.
    pub(super) fn implied_bounds(&self, resolver: &Resolver) -> Vec<WherePredicate> {
        let mut bounds = self.needs_send(resolver);
        // An iterator that is more than an iterator is a list of its items.
        if let (Kind::List { item, .. }, Some(written)) =
            (&self.output.kind, types::inside(&self.output.written, &["IntoIter"]))
            && mentions_any(written, &resolver.names)
            && !lifetimes::has_any(written)
            && self.keys_in(item).is_empty()
        {
            bounds.push(predicate(item.clone(), self.output.item_bounds.clone()));
        }
        bounds
    }

    /// The bounds that let a `Send` future hold the arguments.
    fn needs_send(&self, resolver: &Resolver) -> Vec<WherePredicate> {
        if !self.future.as_ref().is_some_and(|future| future.is_lazy && future.promises_send) {
            return Vec::new();
        }
        let mut bounds = Vec::new();
        for arg in &self.args {
            if !matches!(arg.view, View::Same) || !mentions_any(&arg.target, &resolver.names) {
                continue;
            }
            let is_shared = matches!(peel(&arg.ty), Type::Reference(it) if it.mutability.is_none());
            let (send, sync): (TypeParamBound, TypeParamBound) = (parse_quote!(__m::Send), parse_quote!(__m::Sync));
            if !lifetimes::has_any(&arg.target) && self.keys_in(&arg.target).is_empty() {
                bounds.push(predicate(lifetimes::to_static(&arg.target), vec![if is_shared { sync } else { send }]));
                continue;
            }
            for name in &resolver.names {
                if types::any_type(&arg.target, &|ty| types::as_ident(ty) == Some(name)) {
                    bounds.push(predicate(types::named(name.clone()), vec![send.clone(), sync.clone()]));
                }
            }
        }
        bounds
    }
}

/// The predicates on the mock's parameters and on types made of keys. Those on a key itself are
/// part of its declaration. `own` is a bound on the mock that the signature leans on.
pub fn of_setups(function: &Function, scope: &Scope, own: Option<(&Type, TraitBound)>) -> Vec<WherePredicate> {
    let is_wanted = |predicate: &WherePredicate| {
        let WherePredicate::Type(it) = predicate else { return false };
        let is_declared = types::as_ident(&it.bounded_ty).is_some_and(|name| scope.keys.contains(name));
        let is_generic = mentions_any(&it.bounded_ty, &scope.all);
        let has_traits = !types::other_than(&types::traits(&it.bounds), &["Sized"]).is_empty()
            || types::as_ident(&it.bounded_ty).is_some();
        is_generic && has_traits && !is_declared && !mentions_any(it, &scope.unnamed)
    };
    let mut bounds = Vec::new();
    for predicate in types::predicates(&function.generics) {
        if is_wanted(predicate) {
            bounds.push(predicate.clone());
        }
    }
    if let Some((mock, bound)) = own {
        bounds.push(parse_quote!(for<'__any> #mock: #bound));
    }
    for bound in &mut bounds {
        lifetimes::make_static(Node::Predicate(bound));
    }
    bounds
}
