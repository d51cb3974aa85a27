//! Keeps the targets of returned references alive for as long as the mock can be borrowed.

use std::any::Any;
use std::borrow::Borrow;

use std::sync::{Arc, OnceLock};

use super::cell::downcast_ref;

/// Gives a value the `'static` lifetime, for set-ups of return types such as `(&T, u8)`.
///
/// The value is never dropped.
///
/// ```
/// #[minimock::mock]
/// trait Users {
///     fn oldest(&self) -> (&String, u8);
/// }
///
/// let users = MockUsers::build(|c| c.oldest_returns((minimock::leak("ann".to_owned()), 99)));
/// assert_eq!(users.oldest().0, "ann");
/// ```
pub fn leak<T: 'static>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

pub(super) type SharedBorrow<T> = Arc<ArenaValue<dyn Borrow<T> + Send + Sync>>;

/// A value that a mock returns references to.
pub struct ArenaValue<V: ?Sized> {
    /// Its index in the arena, so that a value which is returned repeatedly is stored only once.
    index: OnceLock<usize>,
    value: V,
}

pub(super) fn arena_value<V: Borrow<T> + Send + Sync + 'static, T: ?Sized>(
    value: V,
) -> SharedBorrow<T> {
    Arc::new(ArenaValue {
        index: OnceLock::new(),
        value,
    })
}

/// The answer to `-> &T`.
pub enum RefAnswer<T: ?Sized + 'static> {
    Shared(SharedBorrow<T>),
    Static(&'static T),
}

impl<T: ?Sized> Default for RefAnswer<T>
where
    &'static T: Default,
{
    fn default() -> Self {
        RefAnswer::Static(<&T>::default())
    }
}

/// Owns the targets of `-> &T` answers until the mock is dropped. It is append-only, so it can add
/// values through `&self`. Most mocks never need the list, so it is made on first use.
#[derive(Default)]
pub(crate) struct RefArena(OnceLock<Box<boxcar::Vec<Box<dyn Any + Send + Sync>>>>);

impl RefArena {
    pub(crate) fn lend<T: ?Sized>(&self, answer: RefAnswer<T>) -> &T {
        let shared = match answer {
            RefAnswer::Static(value) => return value,
            RefAnswer::Shared(shared) => shared,
        };
        let values = self.0.get_or_init(Box::default);
        let index = *shared
            .index
            .get_or_init(|| values.push(Box::new(Arc::clone(&shared))));
        let stored: &SharedBorrow<T> = downcast_ref(&*values[index]);
        stored.value.borrow()
    }
}
