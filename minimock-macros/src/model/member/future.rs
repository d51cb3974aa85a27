//! Recognises the forms of an async method.

use syn::{
    Attribute, GenericArgument, Lifetime, Type, TypeImplTrait, TypeParamBound, TypeTraitObject,
};

use crate::known::KnownName;
use crate::parse::{Function, find_named};
use crate::tokens::any_ident;
use crate::types::{self, argument_of, find_trait, strip_parens};

#[derive(Debug)]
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

#[derive(Clone, Copy, Debug, PartialEq)]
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
        if function.is_async() {
            return Some(Self::of_async_fn(function, block_attrs, is_local));
        }
        let ty = strip_parens(function.output()?);
        if let Type::ImplTrait(opaque) = ty {
            return Self::of_opaque(function, opaque, is_local);
        }
        if let Some(object) = pinned_object(ty) {
            let output = find_trait(&object.bounds, &[KnownName::Future])?.binding("Output")?;
            // `#[async_trait]` gives its futures this lifetime, and they hold the arguments.
            let is_lazy = object
                .bounds
                .iter()
                .any(|it| matches!(it, TypeParamBound::Lifetime(it) if it.ident == "async_trait"));
            return Some((
                Self::boxed(is_lazy, is_send(&object.bounds)),
                output.clone(),
            ));
        }
        let output = argument_of(ty, &[KnownName::BoxFuture, KnownName::LocalBoxFuture])?;
        if is_plain || types::type_arguments(types::last_segment(ty)?).count() != 1 {
            return None;
        }
        let promises_send = types::known(ty) == Some(KnownName::BoxFuture);
        Some((Self::boxed(false, promises_send), output.clone()))
    }

    fn of_async_fn(function: &Function, block_attrs: &[Attribute], is_local: bool) -> (Self, Type) {
        let output = function.output().cloned().unwrap_or_else(types::unit);
        let mut future = FutureInfo {
            form: FutureForm::Desugared,
            is_lazy: true,
            promises_send: false,
            requires_send: !is_local,
        };
        if let Some(attr) = find_named(block_attrs, "async_trait") {
            // Only a block in `mocks!` still has the attribute, whose one option is `?Send`.
            future.form = FutureForm::AsyncFn;
            future.promises_send = !any_ident(&attr.meta, &|word| word == "Send");
            future.requires_send = future.promises_send;
        } else if matches!(strip_parens(&output), Type::Never(_)) {
            // `Output = !` is not stable.
            future.form = FutureForm::AsyncFn;
        }
        (future, output)
    }

    fn of_opaque(
        function: &Function,
        opaque: &TypeImplTrait,
        is_local: bool,
    ) -> Option<(Self, Type)> {
        let main = find_trait(&opaque.bounds, &[KnownName::Future, KnownName::IntoFuture])?;
        // A trait of the user's is taken to be an extension trait, which every future has.
        let is_only_future = types::traits(&opaque.bounds).all(|it| {
            it.is_marker()
                || it.bound == main.bound
                || (it.known.is_none() && function.options.with.is_none())
        });
        if !is_only_future {
            return None;
        }
        let promises_send = is_send(&opaque.bounds);
        let future = FutureInfo {
            form: FutureForm::Opaque,
            is_lazy: was_async_fn(opaque, main),
            promises_send,
            requires_send: promises_send || !is_local,
        };
        Some((
            future,
            main.binding("Output").cloned().unwrap_or_else(types::unit),
        ))
    }

    fn boxed(is_lazy: bool, promises_send: bool) -> Self {
        FutureInfo {
            form: FutureForm::Boxed,
            is_lazy,
            promises_send,
            requires_send: promises_send,
        }
    }
}

fn is_send<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> bool {
    find_trait(bounds, &[KnownName::Send, KnownName::Sync]).is_some()
}

fn pinned_object(ty: &Type) -> Option<&TypeTraitObject> {
    types::as_object(argument_of(
        argument_of(ty, &[KnownName::Pin])?,
        &[KnownName::Box],
    )?)
}

/// Whether the type looks like what `trait_variant` generates for an `async fn`. If the user wrote
/// a future in the same way by hand, it is treated as with any other spelling.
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
    future.bound.path.leading_colon.is_some() && !is_bounded && !is_by_hand()
}

/// Whether the future that a method returns may hold `self`, which is borrowed for `own`.
pub(super) fn may_borrow_self(returned: &Type, own: &Lifetime) -> bool {
    let is_own = |lifetime: &Lifetime| lifetime == own || lifetime.ident == "_";
    match (strip_parens(returned), pinned_object(returned)) {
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
