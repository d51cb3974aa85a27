//! The forms of an async method.

use syn::{Attribute, GenericArgument, Lifetime, Type, TypeParamBound};

use crate::parse::{CAPTURES, Function, find_named};
use crate::tokens::any_ident;
use crate::types::{self, find_trait, inside, peel};

pub struct Future {
    pub form: Form,
    /// Whether the call counts from the first poll, as that of an `async fn` does. Otherwise the
    /// future may not be able to hold the arguments, and the call counts when it is made.
    pub is_lazy: bool,
    /// Whether the signature says that the future is `Send`.
    pub promises_send: bool,
    /// Whether set-ups' futures have to be.
    pub demands_send: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// An `async fn`, implemented as a function that returns a future, which can track its caller.
    Desugared,
    /// An `async fn` that has to stay one.
    AsyncFn,
    Opaque,
    Boxed,
}

impl Future {
    /// The future and its output. `function` has been resolved.
    pub fn of(function: &Function, block_attrs: &[Attribute], is_local: bool) -> Option<(Self, Type)> {
        let future = |form, is_lazy, promises_send: bool, may_be_send: bool| Future {
            form,
            is_lazy,
            promises_send,
            demands_send: promises_send || (may_be_send && !is_local),
        };
        if function.is_async {
            let output = function.output.clone().unwrap_or_else(types::unit);
            let future = match find_named(block_attrs, "async_trait") {
                // Only a block in `mocks!` still has the attribute, whose one option is `?Send`.
                Some(attr) => future(Form::AsyncFn, true, !any_ident(&attr.meta, &|word| word == "Send"), false),
                // `Output = !` is not stable.
                None if matches!(peel(&output), Type::Never(_)) => future(Form::AsyncFn, true, false, true),
                None => future(Form::Desugared, true, false, true),
            };
            return Some((future, output));
        }
        let ty = peel(function.output.as_ref()?);
        if let Type::ImplTrait(opaque) = ty {
            let (bound, main) = find_trait(&opaque.bounds, &["Future", "IntoFuture"])?;
            // This is how `trait_variant` writes what was an `async fn`.
            let is_bounded = opaque.bounds.iter().any(|it| matches!(it, TypeParamBound::Lifetime(_)))
                || find_trait(&opaque.bounds, &[CAPTURES]).is_some();
            let is_lazy = bound.path.leading_colon.is_some() && !is_bounded;
            let future = future(Form::Opaque, is_lazy, find_trait(&opaque.bounds, &["Send", "Sync"]).is_some(), true);
            return Some((future, types::binding(main, "Output").cloned().unwrap_or_else(types::unit)));
        }
        if let Some(Type::TraitObject(object)) = inside(ty, &["Pin"]).and_then(|ty| inside(ty, &["Box"])).map(peel) {
            let (_, main) = find_trait(&object.bounds, &["Future"])?;
            let is_lazy =
                object.bounds.iter().any(|it| matches!(it, TypeParamBound::Lifetime(it) if it.ident == "async_trait"));
            let future = future(Form::Boxed, is_lazy, find_trait(&object.bounds, &["Send", "Sync"]).is_some(), false);
            return Some((future, types::binding(main, "Output")?.clone()));
        }
        let last = types::last_segment(ty).filter(|last| types::type_arguments(last).len() == 1)?;
        let output = inside(ty, &["BoxFuture", "LocalBoxFuture"])?;
        Some((future(Form::Boxed, false, last.ident == "BoxFuture", false), output.clone()))
    }
}

/// Whether the future that a method returns may hold `self`, which is borrowed for `own`.
pub fn may_borrow_self(returned: &Type, own: &Lifetime) -> bool {
    let is_own = |lifetime: &Lifetime| lifetime == own || lifetime.ident == "_";
    let bounds = match peel(inside(returned, &["Pin"]).and_then(|ty| inside(ty, &["Box"])).unwrap_or(returned)) {
        Type::ImplTrait(opaque) => return !opaque.bounds.iter().any(types::is_static_bound),
        Type::TraitObject(object) => &object.bounds,
        alias => {
            let first = types::last_segment(alias).and_then(|last| types::arguments(last).first().copied());
            return matches!(first, Some(GenericArgument::Lifetime(lifetime)) if is_own(lifetime));
        }
    };
    bounds.iter().any(|bound| matches!(bound, TypeParamBound::Lifetime(lifetime) if is_own(lifetime)))
}
