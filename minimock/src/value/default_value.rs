//! [`DefaultValue`], the answer that a loose mock gives where nothing is set up.

use std::any::Any;
use std::iter;

use super::iter_return::FromItems;
use super::source::fill;

/// Writes the default of a return type to an empty `Option` of that type, if the type has a
/// default.
#[derive(Clone, Copy)]
pub struct DefaultValue(Option<fn(&mut dyn Any) -> bool>);

impl DefaultValue {
    pub const NONE: Self = DefaultValue(None);

    pub fn of<T: Default + 'static>() -> Self {
        DefaultValue(Some(|out| fill(out, Some(T::default()))))
    }

    pub(crate) fn ok<T: Default + 'static, E: 'static>() -> Self {
        DefaultValue(Some(|out| fill(out, Some(Ok::<T, E>(T::default())))))
    }

    /// An empty iterator of the type `S`.
    pub fn no_items<S: FromItems<iter::Empty<T>>, T>() -> Self {
        DefaultValue(Some(|out| fill(out, Some(S::from_items(iter::empty())))))
    }

    pub(crate) fn exists(self) -> bool {
        self.0.is_some()
    }

    /// Returns whether there was a default to write.
    pub(crate) fn write(self, out: &mut dyn Any) -> bool {
        self.0.is_some_and(|write| write(out))
    }

    pub fn get<T: 'static>(self) -> Option<T> {
        let mut value = None;
        self.write(&mut value);
        value
    }
}
