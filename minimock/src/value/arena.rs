//! Keeps the targets of returned references alive for as long as the mock can be borrowed.

use std::any::Any;
use std::borrow::Borrow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use super::cell::type_mismatch;

/// Gives a value the `'static` lifetime, for set-ups of return types such as `Option<&T>`.
///
/// The value is never dropped.
///
/// ```
/// #[minimock::mock]
/// trait Users {
///     fn name(&self, id: u32) -> Option<&String>;
/// }
///
/// let users = MockUsers::build(|c| c.name_returns(Some(minimock::leak("ann".to_owned()))));
/// assert_eq!(users.name(1).unwrap(), "ann");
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

type Slot = OnceLock<Box<dyn Any + Send + Sync>>;

/// Owns the targets of `-> &T` answers until the mock is dropped. It is append-only, so it can add
/// values through `&self`.
#[derive(Default)]
pub(crate) struct RefArena {
    len: AtomicUsize,
    first: OnceLock<Box<Chunk>>,
}

/// A part of the arena. Each chunk is twice as long as the one before.
struct Chunk {
    slots: Vec<Slot>,
    next: OnceLock<Box<Chunk>>,
}

impl Chunk {
    fn new(length: usize) -> Box<Self> {
        Box::new(Chunk {
            slots: (0..length).map(|_| Slot::new()).collect(),
            next: OnceLock::new(),
        })
    }
}

impl RefArena {
    pub(crate) fn lend<T: ?Sized>(&self, value: RefAnswer<T>) -> &T {
        let holder = match value {
            RefAnswer::Static(value) => return value,
            RefAnswer::Shared(holder) => holder,
        };
        let stored = self.slot(&holder.index).get_or_init(|| Box::new(holder));
        let holder: &SharedBorrow<T> = stored.downcast_ref().unwrap_or_else(|| type_mismatch());
        holder.value.borrow()
    }

    fn slot(&self, index: &OnceLock<usize>) -> &Slot {
        let mut index = *index.get_or_init(|| self.len.fetch_add(1, Ordering::Relaxed));
        let (mut link, mut length) = (&self.first, 4);
        loop {
            let chunk = link.get_or_init(|| Chunk::new(length));
            if let Some(slot) = chunk.slots.get(index) {
                return slot;
            }
            (link, index, length) = (&chunk.next, index - length, length * 2);
        }
    }
}
