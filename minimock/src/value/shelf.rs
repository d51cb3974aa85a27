//! Keeping what a mock has lent alive for as long as the borrow may last.

use std::any::Any;
use std::borrow::Borrow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::held::{mistyped, typed};
use super::source::Source;
use super::trouble::Trouble;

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

pub(super) type SharedBorrow<T> = Arc<Lendable<dyn Borrow<T> + Send + Sync>>;

pub struct Lendable<V: ?Sized> {
    /// Its place on the shelf, so that a repeated value is shelved once.
    place: OnceLock<usize>,
    value: V,
}

pub(super) fn lendable<V: Borrow<T> + Send + Sync + 'static, T: ?Sized>(value: V) -> SharedBorrow<T> {
    Arc::new(Lendable { place: OnceLock::new(), value })
}

/// The answer to `-> &T`.
pub enum Lent<T: ?Sized + 'static> {
    Shared(SharedBorrow<T>),
    Leaked(&'static T),
}

impl<T: ?Sized> Default for Lent<T>
where
    &'static T: Default,
{
    fn default() -> Self {
        Lent::Leaked(<&T>::default())
    }
}

type Space = OnceLock<Box<dyn Any + Send + Sync>>;

/// Holds lent values until the mock goes. It only grows, so it can lend through `&self`.
#[derive(Default)]
pub(crate) struct Shelf {
    taken: AtomicUsize,
    first: OnceLock<Box<Row>>,
}

/// Each row is twice as long as the one before.
struct Row {
    spaces: Vec<Space>,
    next: OnceLock<Box<Row>>,
}

impl Row {
    fn new(length: usize) -> Box<Self> {
        Box::new(Row { spaces: (0..length).map(|_| Space::new()).collect(), next: OnceLock::new() })
    }
}

impl Shelf {
    pub(crate) fn lend<T: ?Sized>(&self, value: Lent<T>) -> &T {
        let owner = match value {
            Lent::Leaked(value) => return value,
            Lent::Shared(owner) => owner,
        };
        let shelved = self.space(&owner.place).get_or_init(|| Box::new(owner));
        let owner: &SharedBorrow<T> = shelved.downcast_ref().unwrap_or_else(|| mistyped());
        owner.value.borrow()
    }

    fn space(&self, place: &OnceLock<usize>) -> &Space {
        let mut place = *place.get_or_init(|| self.taken.fetch_add(1, Ordering::Relaxed));
        let (mut link, mut length) = (&self.first, 4);
        loop {
            let row = link.get_or_init(|| Row::new(length));
            if let Some(space) = row.spaces.get(place) {
                return space;
            }
            (link, place, length) = (&row.next, place - length, length * 2);
        }
    }
}

/// The answer to `-> &mut T`.
pub enum Owned {
    /// A value for this call.
    Fresh(Box<dyn Any + Send>),
    /// Gives each handle one value, which that handle lends on every call.
    Lasting(Source),
}

/// The values that one handle has lent mutably. The mutex is never locked: it makes them `Sync`.
#[derive(Default)]
pub(crate) struct Pocket(Mutex<Vec<(Owner, Box<dyn Any + Send>)>>);

/// The lasting answer that a value came from. One fresh value is enough, as the borrow is unique.
type Owner = Option<Source>;

impl Pocket {
    pub(crate) fn lend<T: ?Sized + 'static>(&mut self, value: Owned) -> Result<&mut T, Trouble> {
        let values = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        let entry = match value {
            Owned::Fresh(value) => {
                values.retain(|(owner, _)| owner.is_some());
                (None, value)
            }
            Owned::Lasting(source) => {
                let is_ours = |owner: &Owner| owner.as_ref().is_some_and(|owner| owner.is(&source));
                if let Some(at) = values.iter().position(|(owner, _)| is_ours(owner)) {
                    return Ok(typed::<Box<T>>(&mut *values[at].1));
                }
                let value = source.next()?;
                (Some(source), value)
            }
        };
        let at = values.len();
        values.push(entry);
        Ok(typed::<Box<T>>(&mut *values[at].1))
    }
}
