//! The forms of an async method.

use syn::{Attribute, GenericArgument, Lifetime, Type, TypeImplTrait, TypeParamBound, TypeTraitObject};

use crate::known::Known;
use crate::parse::{Function, find_named};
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
    pub(super) fn of(
        function: &Function,
        block_attrs: &[Attribute],
        is_local: bool,
        is_plain: bool,
    ) -> Option<(Self, Type)> {
        let future = |form, is_lazy, promises_send: bool, may_be_send: bool| Future {
            form,
            is_lazy,
            promises_send,
            demands_send: promises_send || (may_be_send && !is_local),
        };
        if function.is_async() {
            let output = function.output().cloned().unwrap_or_else(types::unit);
            let future = match find_named(block_attrs, "async_trait") {
                // Only a block in `mocks!` still has the attribute, whose one option is `?Send`.
                Some(attr) => future(Form::AsyncFn, true, !any_ident(&attr.meta, &|word| word == "Send"), false),
                // `Output = !` is not stable.
                None if matches!(peel(&output), Type::Never(_)) => future(Form::AsyncFn, true, false, true),
                None => future(Form::Desugared, true, false, true),
            };
            return Some((future, output));
        }
        let ty = peel(function.output()?);
        if let Type::ImplTrait(opaque) = ty {
            let main = find_trait(&opaque.bounds, &[Known::Future, Known::IntoFuture])?;
            let is_only_future =
                types::traits(&opaque.bounds).all(|it| it.is_marker() || it.bound == main.bound || it.known.is_none());
            let future = future(Form::Opaque, was_async_fn(opaque, main), is_send(&opaque.bounds), true);
            return is_only_future.then(|| (future, main.binding("Output").cloned().unwrap_or_else(types::unit)));
        }
        if let Some(object) = pinned_object(ty) {
            let output = find_trait(&object.bounds, &[Known::Future])?.binding("Output")?;
            let is_lazy =
                object.bounds.iter().any(|it| matches!(it, TypeParamBound::Lifetime(it) if it.ident == "async_trait"));
            return Some((future(Form::Boxed, is_lazy, is_send(&object.bounds), false), output.clone()));
        }
        let output = inside(ty, &[Known::BoxFuture, Known::LocalBoxFuture]).filter(|_| !is_plain)?;
        let future = future(Form::Boxed, false, types::known(ty) == Some(Known::BoxFuture), false);
        (types::type_arguments(types::last_segment(ty)?).count() == 1).then(|| (future, output.clone()))
    }
}

fn is_send<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> bool {
    find_trait(bounds, &[Known::Send, Known::Sync]).is_some()
}

fn pinned_object(ty: &Type) -> Option<&TypeTraitObject> {
    types::as_object(inside(inside(ty, &[Known::Pin])?, &[Known::Box])?)
}

/// Whether it is written as `trait_variant` writes an `async fn`. A person who writes the same may not
/// mean the future to hold the arguments, which would show if it has to be `Send`.
fn was_async_fn(opaque: &TypeImplTrait, future: types::Named<'_>) -> bool {
    let is_bounded = opaque.bounds.iter().any(|bound| !matches!(bound, TypeParamBound::Trait(_)));
    let is_by_hand = || future.last.ident.span().source_text().is_some_and(|text| future.last.ident == text);
    future.bound.path.leading_colon.is_some() && !is_bounded && !(is_send(&opaque.bounds) && is_by_hand())
}

/// Whether the future that a method returns may hold `self`, which is borrowed for `own`.
pub(super) fn may_borrow_self(returned: &Type, own: &Lifetime) -> bool {
    let is_own = |lifetime: &Lifetime| lifetime == own || lifetime.ident == "_";
    match (peel(returned), pinned_object(returned)) {
        (Type::ImplTrait(opaque), _) => !opaque.bounds.iter().any(types::is_static_bound),
        (_, Some(object)) => {
            object.bounds.iter().any(|bound| matches!(bound, TypeParamBound::Lifetime(it) if is_own(it)))
        }
        (alias, None) => {
            let first = types::last_segment(alias).and_then(|last| types::arguments(last).next());
            matches!(first, Some(GenericArgument::Lifetime(lifetime)) if is_own(lifetime))
        }
    }
}
