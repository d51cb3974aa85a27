//! Recognises the return types that `m_returns_self` can produce.

use syn::{Path, Type};

use super::signature::SelfKind;
use crate::known::{AUTO, KnownName};
use crate::types;

/// A return type that is `Self`, or a reference to it, inside any number of wrappers.
#[derive(Debug)]
pub struct SelfReturn {
    /// Each `Box`, `Option` or `Result` type around it, innermost first.
    pub wrappers: Vec<Type>,
    pub is_reference: bool,
    pub is_mutable: bool,
    /// Whether the innermost wrapper holds a trait object of the mocked trait.
    pub is_object: bool,
}

/// What a method could return as itself.
pub(super) struct SelfSubject<'a> {
    pub mock: &'a Type,
    /// The trait whose trait object the mock can become.
    pub own_trait: Option<&'a Path>,
    pub receiver: SelfKind,
    /// Whether the method may borrow `self` for a given reference type's lifetime.
    pub lends: &'a dyn Fn(&syn::TypeReference) -> bool,
}

impl SelfSubject<'_> {
    fn is_mock(&self, ty: &Type) -> bool {
        types::strip_parens(ty) == self.mock
    }

    fn is_own_object(&self, ty: &Type) -> bool {
        let Some(object) = types::as_object(ty) else {
            return false;
        };
        let mut main = types::traits(&object.bounds)
            .filter(|named| !named.has(AUTO))
            .map(|named| &named.bound.path);
        self.own_trait.is_some() && main.next() == self.own_trait && main.next().is_none()
    }
}

impl SelfReturn {
    /// `ty` is the return type, in which `Self` has been replaced by the mock.
    pub(super) fn of(ty: &Type, subject: &SelfSubject<'_>) -> Option<Self> {
        let receiver = subject.receiver;
        if receiver == SelfKind::None || types::has_impl_trait(ty) {
            return None;
        }
        let bare = SelfReturn {
            wrappers: Vec::new(),
            is_reference: false,
            is_mutable: false,
            is_object: false,
        };
        if let Some(reference) = types::as_reference(ty) {
            let has_access = receiver == SelfKind::Exclusive
                || (receiver == SelfKind::Shared && reference.mutability.is_none());
            let is_self =
                subject.is_mock(&reference.elem) && has_access && (subject.lends)(reference);
            return is_self.then_some(SelfReturn {
                is_reference: true,
                is_mutable: reference.mutability.is_some(),
                ..bare
            });
        }
        if subject.is_mock(ty) {
            return Some(bare);
        }
        if types::argument_of(ty, &[KnownName::Box, KnownName::Arc, KnownName::Rc])
            .is_some_and(|it| subject.is_own_object(it))
        {
            return Some(SelfReturn {
                wrappers: vec![ty.clone()],
                is_object: true,
                ..bare
            });
        }
        let is_wrapper = types::is_result(ty)
            || matches!(types::known(ty), Some(KnownName::Box | KnownName::Option));
        if !is_wrapper {
            return None;
        }
        let mut inner = Self::of(types::first_argument(ty)?, subject)?;
        inner.wrappers.push(ty.clone());
        Some(inner)
    }
}
