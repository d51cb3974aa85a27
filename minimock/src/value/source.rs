//! [`Source`], a type-erased supplier of the values that a mock returns.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::cell::{Erased, ErasedCell, downcast_mut};
use super::error::AccessError;
use crate::thread::lock;

/// Writes the next value from its first argument to its second, an empty `Option<T>`. Returns
/// `false` if none is left.
pub(super) type NextFn = fn(&mut dyn Any, &mut dyn Any) -> bool;

/// Tells whether this read of a value is the last one, which may move the value and need not clone
/// it. It is called while the value is locked, so an earlier read has finished cloning by then.
pub(crate) type IsLast<'a> = &'a dyn Fn() -> bool;

type Convert = dyn Fn(&Source, &mut dyn Any, IsLast<'_>) -> Result<(), AccessError> + Send + Sync;

/// Yields values of one type. The type is erased so that little code is compiled for each return
/// type.
#[derive(Clone)]
pub struct Source(Arc<SourceKind>);

enum SourceKind {
    Unit,
    Value(Value),
    Sequence(Sequence),
    Mapped(Source, Box<Convert>),
    Variable(Arc<Mutex<Source>>),
}

struct Value {
    cell: ErasedCell,
    next: NextFn,
    /// Moves the value out. It is used in place of `next` for the last read.
    take: Option<NextFn>,
    is_taken: AtomicBool,
    /// Whether `next` leaves the value for another read.
    repeats: bool,
}

struct Sequence {
    items: ErasedCell,
    next: NextFn,
    size_hint: fn(&mut dyn Any) -> (usize, Option<usize>),
    given: AtomicUsize,
}

impl Source {
    fn new(kind: SourceKind) -> Self {
        Source(Arc::new(kind))
    }

    pub(crate) fn unit() -> Self {
        Self::new(SourceKind::Unit)
    }

    /// Yields what `next` makes of the value.
    pub(crate) fn value(value: Erased, next: NextFn) -> Self {
        Self::of_value(value, next, None, true)
    }

    /// Like [`Self::value`], but the last read moves the value out with `take`.
    pub(super) fn movable(value: Erased, next: NextFn, take: NextFn) -> Self {
        Self::of_value(value, next, Some(take), true)
    }

    /// Yields the value once.
    pub(super) fn single(value: Erased, take: NextFn) -> Self {
        Self::of_value(value, take, Some(take), false)
    }

    fn of_value(value: Erased, next: NextFn, take: Option<NextFn>, repeats: bool) -> Self {
        Self::new(SourceKind::Value(Value {
            cell: ErasedCell::new(value),
            next,
            take,
            is_taken: AtomicBool::new(false),
            repeats,
        }))
    }

    /// Yields the result of calling `make`.
    pub(crate) fn from_fn<T: 'static>(make: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self::unit().map(move |()| make())
    }

    /// Yields the items of `items`, which holds an `I`.
    pub(crate) fn sequence<I: Iterator + 'static>(items: Erased) -> Self {
        Self::new(SourceKind::Sequence(Sequence {
            items: ErasedCell::new(items),
            next: |items, out| fill(out, downcast_mut::<I>(items).next()),
            size_hint: |items| downcast_mut::<I>(items).size_hint(),
            given: AtomicUsize::new(0),
        }))
    }

    /// Yields from whichever source is in `cell` at the time of the call.
    pub(crate) fn variable(cell: Arc<Mutex<Source>>) -> Self {
        Self::new(SourceKind::Variable(cell))
    }

    pub(crate) fn map<A: 'static, B: 'static>(
        self,
        convert: impl Fn(A) -> B + Send + Sync + 'static,
    ) -> Self {
        let convert = move |inner: &Source, out: &mut dyn Any, is_last: IsLast<'_>| {
            fill(out, Some(convert(inner.read(is_last)?)));
            Ok(())
        };
        Self::new(SourceKind::Mapped(self, Box::new(convert)))
    }

    pub(super) fn is(&self, other: &Source) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn next<T: 'static>(&self) -> Result<T, AccessError> {
        self.read(&|| false)
    }

    fn read<T: 'static>(&self, is_last: IsLast<'_>) -> Result<T, AccessError> {
        let mut out = None;
        self.write_next(&mut out, is_last)?;
        out.ok_or(AccessError::AlreadyTaken)
    }

    /// Writes the next value to `out`, which is an empty `Option<T>`.
    pub(crate) fn write_next(
        &self,
        out: &mut dyn Any,
        is_last: IsLast<'_>,
    ) -> Result<(), AccessError> {
        match &*self.0 {
            SourceKind::Unit => *downcast_mut(out) = Some(()),
            SourceKind::Value(Value {
                cell,
                next,
                take,
                is_taken,
                ..
            }) => {
                let mut value = cell.borrow()?;
                let read = match take {
                    Some(take) if is_last() => {
                        is_taken.store(true, Ordering::Relaxed);
                        take
                    }
                    _ => next,
                };
                if !read(value.get(), out) {
                    return Err(AccessError::AlreadyTaken);
                }
            }
            SourceKind::Sequence(Sequence {
                items, next, given, ..
            }) => {
                let mut items = items.borrow()?;
                if !next(items.get(), out) {
                    return Err(AccessError::Exhausted(given.load(Ordering::Relaxed)));
                }
                given.fetch_add(1, Ordering::Relaxed);
            }
            SourceKind::Mapped(inner, convert) => convert(inner, out, is_last)?,
            SourceKind::Variable(cell) => {
                let current = lock(cell).clone();
                current.write_next(out, is_last)?;
            }
        }
        Ok(())
    }

    /// False if it is certain to yield only one value, because that cannot be cloned.
    pub(crate) fn repeats(&self) -> bool {
        match &*self.0 {
            SourceKind::Value(value) => value.repeats,
            SourceKind::Mapped(inner, _) => inner.repeats(),
            SourceKind::Unit | SourceKind::Sequence(_) | SourceKind::Variable(_) => true,
        }
    }

    /// Whether another read would succeed, as far as that is known.
    pub(crate) fn has_next(&self) -> bool {
        match &*self.0 {
            SourceKind::Unit => true,
            SourceKind::Value(value) => !value.is_taken.load(Ordering::Relaxed),
            SourceKind::Sequence(_) => self.left() != Some(0),
            SourceKind::Mapped(inner, _) => inner.has_next(),
            SourceKind::Variable(cell) => lock(cell).clone().has_next(),
        }
    }

    /// How many values a sequence has left, if its iterator knows that and is not in use.
    pub(crate) fn left(&self) -> Option<usize> {
        match &*self.0 {
            SourceKind::Sequence(Sequence {
                items, size_hint, ..
            }) => {
                let (least, most) = size_hint(items.try_borrow()?.get());
                (most == Some(least)).then_some(least)
            }
            SourceKind::Mapped(inner, _) => inner.left(),
            SourceKind::Unit | SourceKind::Value(..) | SourceKind::Variable(_) => None,
        }
    }
}

/// Writes `value` to `out`, which is an `Option<T>`, and returns whether it was `Some`.
pub(crate) fn fill<T: 'static>(out: &mut dyn Any, value: Option<T>) -> bool {
    let out: &mut Option<T> = downcast_mut(out);
    *out = value;
    out.is_some()
}
