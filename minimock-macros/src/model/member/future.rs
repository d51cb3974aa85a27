//! Recognises the forms of an async method.

use syn::{
    Attribute, GenericArgument, Lifetime, Type, TypeImplTrait, TypeParamBound, TypeTraitObject,
};

use crate::known::Known;
use crate::parse::{Function, find_named};
use crate::tokens::any_ident;
use crate::types::{self, find_trait, inside, peel};

pub struct FutureInfo {
    pub form: FutureForm,
    /// Whether the call counts from the first poll, as for an `async fn`. Otherwise the future may
    /// be unable to hold the arguments, so the call counts when the method is called.
    pub is_lazy: bool,
    /// Whether the signature says that the future is `Send`.
    pub promises_send: bool,
    /// Whether the futures that set-ups give must be `Send`.
    pub requires_send: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum FutureForm {
    /// An `async fn` that is implemented as `fn .. -> impl Future`, because an `async fn` cannot
    /// use `#[track_caller]`.
    Desugared,
    /// An `async fn` that has to stay one.
    AsyncFn,
    /// `-> impl Future`
    Opaque,
    /// `-> Pin<Box<dyn Future>>` or `-> BoxFuture`
    Boxed,
}

impl FutureInfo {
    /// Returns the future and its output type, if the method is async. `function` no longer
    /// mentions `Self`.
    pub(super) fn of(
        function: &Function,
        block_attrs: &[Attribute],
        is_local: bool,
        is_plain: bool,
    ) -> Option<(Self, Type)> {
        let future = |form, is_lazy, promises_send: bool, may_be_send: bool| FutureInfo {
            form,
            is_lazy,
            promises_send,
            requires_send: promises_send || (may_be_send && !is_local),
        };
        if function.is_async() {
            let output = function.output().cloned().unwrap_or_else(types::unit);
            let future = match find_named(block_attrs, "async_trait") {
                // Only a block in `mocks!` still has the attribute, whose one option is `?Send`.
                Some(attr) => future(
                    FutureForm::AsyncFn,
                    true,
                    !any_ident(&attr.meta, &|word| word == "Send"),
                    false,
                ),
                // `Output = !` is not stable.
                None if matches!(peel(&output), Type::Never(_)) => {
                    future(FutureForm::AsyncFn, true, false, true)
                }
                None => future(FutureForm::Desugared, true, false, true),
            };
            return Some((future, output));
        }
        let ty = peel(function.output()?);
        if let Type::ImplTrait(opaque) = ty {
            let main = find_trait(&opaque.bounds, &[Known::Future, Known::IntoFuture])?;
            let is_only_future = types::traits(&opaque.bounds).all(|it| {
                it.is_marker()
                    || it.bound == main.bound
                    || (it.known.is_none() && function.options.with.is_none())
            });
            let future = future(
                FutureForm::Opaque,
                was_async_fn(opaque, main),
                is_send(&opaque.bounds),
                true,
            );
            return is_only_future.then(|| {
                (
                    future,
                    main.binding("Output").cloned().unwrap_or_else(types::unit),
                )
            });
        }
        if let Some(object) = pinned_object(ty) {
            let output = find_trait(&object.bounds, &[Known::Future])?.binding("Output")?;
            let is_lazy = object
                .bounds
                .iter()
                .any(|it| matches!(it, TypeParamBound::Lifetime(it) if it.ident == "async_trait"));
            return Some((
                future(FutureForm::Boxed, is_lazy, is_send(&object.bounds), false),
                output.clone(),
            ));
        }
        let output =
            inside(ty, &[Known::BoxFuture, Known::LocalBoxFuture]).filter(|_| !is_plain)?;
        let future = future(
            FutureForm::Boxed,
            false,
            types::known(ty) == Some(Known::BoxFuture),
            false,
        );
        (types::type_arguments(types::last_segment(ty)?).count() == 1)
            .then(|| (future, output.clone()))
    }
}

fn is_send<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> bool {
    find_trait(bounds, &[Known::Send, Known::Sync]).is_some()
}

fn pinned_object(ty: &Type) -> Option<&TypeTraitObject> {
    types::as_object(inside(inside(ty, &[Known::Pin])?, &[Known::Box])?)
}

/// Whether the type looks like what `trait_variant` generates for an `async fn`. If the user wrote
/// a `Send` future in the same way by hand, it is not treated as one, because holding the arguments
/// might make it not `Send`.
fn was_async_fn(opaque: &TypeImplTrait, future: types::TraitRef<'_>) -> bool {
    let is_bounded = opaque
        .bounds
        .iter()
        .any(|bound| !matches!(bound, TypeParamBound::Trait(_)));
    let is_by_hand = || {
        future
            .last
            .ident
            .span()
            .source_text()
            .is_some_and(|text| future.last.ident == text)
    };
    future.bound.path.leading_colon.is_some()
        && !is_bounded
        && !(is_send(&opaque.bounds) && is_by_hand())
}

/// Whether the future that a method returns may hold `self`, which is borrowed for `own`.
pub(super) fn may_borrow_self(returned: &Type, own: &Lifetime) -> bool {
    let is_own = |lifetime: &Lifetime| lifetime == own || lifetime.ident == "_";
    match (peel(returned), pinned_object(returned)) {
        (Type::ImplTrait(opaque), _) => !opaque.bounds.iter().any(types::is_static_bound),
        (_, Some(object)) => object
            .bounds
            .iter()
            .any(|bound| matches!(bound, TypeParamBound::Lifetime(it) if is_own(it))),
        (alias, None) => {
            let first = types::last_segment(alias).and_then(|last| types::arguments(last).next());
            matches!(first, Some(GenericArgument::Lifetime(lifetime)) if is_own(lifetime))
        }
    }
}
