//! Recognises the return types that `m_returns_owned` can produce.

use syn::Type;

use super::output::{OwnedShape, ReturnKind};
use super::output_analysis::OutputContext;
use crate::known::KnownName;
use crate::tokens::mentions_any;
use crate::types::{self, display_name, lifetimes};

impl OwnedShape {
    pub(super) fn of(ty: &Type, cx: &OutputContext<'_>) -> Option<Self> {
        let mut containers = Vec::new();
        let mut inner = &cx.name_elided(ty);
        while let Some(argument) = types::argument_of(
            inner,
            &[KnownName::Option, KnownName::Result, KnownName::Vec],
        ) {
            containers.push(inner.clone());
            inner = argument;
        }
        if containers.is_empty() || mentions_any(ty, &cx.scope.unnameable) {
            return None;
        }
        let reference = cx.reference_output(inner)?;
        let owned = match &reference.kind {
            ReturnKind::Ref(target) => types::owned(target),
            // A handle lends one mutable reference at a time.
            ReturnKind::MutRef(owned)
                if containers
                    .iter()
                    .all(|it| types::known(it) != Some(KnownName::Vec)) =>
            {
                owned.clone()
            }
            _ => return None,
        };
        let shape = OwnedShape {
            containers,
            reference,
            owned,
        };
        if shape.containers.iter().all(has_storable_error) {
            Some(shape)
        } else {
            None
        }
    }

    /// The containers from `depth` inwards, with `leaf` in place of the reference.
    pub fn around(&self, depth: usize, leaf: Type) -> Type {
        let wrap = |inner: Type, container: &Type| {
            types::with_first_argument(container, inner).unwrap_or_else(types::unit)
        };
        self.containers[depth..].iter().rev().fold(leaf, wrap)
    }

    /// The type that the set-up takes, for messages.
    pub fn text(&self) -> String {
        display_name(&lifetimes::to_static(&self.around(0, self.owned.clone())))
    }

    /// How many `Result`s and `Option`s are outside any `Vec`.
    pub fn layers(&self) -> usize {
        self.containers
            .iter()
            .take_while(|it| types::known(it) != Some(KnownName::Vec))
            .count()
    }
}

/// An error is stored as `'static`. Only a plain reference is sure to fit a shorter lifetime.
fn has_storable_error(container: &Type) -> bool {
    let Some(last) = types::last_segment(container) else {
        return true;
    };
    types::type_arguments(last)
        .skip(1)
        .all(|error| match error {
            Type::Reference(it) if it.mutability.is_none() => !lifetimes::has_any(&it.elem),
            _ => !lifetimes::has_any(error),
        })
}
