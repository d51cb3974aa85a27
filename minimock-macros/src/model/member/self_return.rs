//! Recognises the return types that `m_returns_self` can produce.

use syn::Type;

use super::signature::SelfKind;
use crate::known::KnownName;
use crate::types;

/// A return type that is `Self`, or a reference to it, inside any number of wrappers.
#[derive(Debug)]
pub struct SelfReturn {
    /// Each `Box`, `Option` or `Result` type around it, innermost first.
    pub wrappers: Vec<Type>,
    pub is_reference: bool,
}

impl SelfReturn {
    /// `ty` is the return type, in which `Self` has been replaced by `mock`. `lends` says whether
    /// it may borrow `self` for a given reference type's lifetime.
    pub(super) fn of(
        ty: &Type,
        mock: &Type,
        receiver: SelfKind,
        lends: &dyn Fn(&syn::TypeReference) -> bool,
    ) -> Option<Self> {
        let is_mock = |ty: &Type| types::strip_parens(ty) == mock;
        if receiver == SelfKind::None || types::has_impl_trait(ty) {
            return None;
        }
        if let Some(reference) = types::as_reference(ty) {
            let has_access = receiver == SelfKind::Exclusive
                || (receiver == SelfKind::Shared && reference.mutability.is_none());
            let is_self = is_mock(&reference.elem) && has_access && lends(reference);
            return is_self.then(|| SelfReturn {
                wrappers: Vec::new(),
                is_reference: true,
            });
        }
        if is_mock(ty) {
            return Some(SelfReturn {
                wrappers: Vec::new(),
                is_reference: false,
            });
        }
        let is_wrapper = types::is_result(ty)
            || matches!(types::known(ty), Some(KnownName::Box | KnownName::Option));
        if !is_wrapper {
            return None;
        }
        let mut inner = Self::of(types::first_argument(ty)?, mock, receiver, lends)?;
        inner.wrappers.push(ty.clone());
        Some(inner)
    }
}
