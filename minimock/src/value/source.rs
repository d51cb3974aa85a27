//! Where the values that a mock returns come from.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::held::{Erased, Held, typed};
use super::trouble::Trouble;
use crate::home::lock;

/// Fills its second argument, an empty `Option<T>`, from the first. False if nothing is left.
pub(super) type Give = fn(&mut dyn Any, &mut dyn Any) -> bool;

type Convert = dyn Fn(&Source, &mut dyn Any) -> Result<(), Trouble> + Send + Sync;

/// Gives values of one type, which is erased so that little code is compiled for each type.
#[derive(Clone)]
pub struct Source(Arc<Origin>);

enum Origin {
    Unit,
    Value(Held, Give),
    Sequence(Sequence),
    Mapped(Source, Box<Convert>),
    Variable(Arc<Mutex<Source>>),
}

struct Sequence {
    items: Held,
    next: Give,
    size_hint: fn(&mut dyn Any) -> (usize, Option<usize>),
    given: AtomicUsize,
}

impl Source {
    fn new(origin: Origin) -> Self {
        Source(Arc::new(origin))
    }

    pub(crate) fn unit() -> Self {
        Self::new(Origin::Unit)
    }

    pub(crate) fn value(value: Erased, give: Give) -> Self {
        Self::new(Origin::Value(Held::new(value), give))
    }

    /// Gives what `make` returns.
    pub(crate) fn made<T: 'static>(make: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self::unit().map(move |()| make())
    }

    /// Gives the items of the `I` that is erased.
    pub(crate) fn sequence<I: Iterator + 'static>(items: Erased) -> Self {
        Self::new(Origin::Sequence(Sequence {
            items: Held::new(items),
            next: |items, out| fill(out, typed::<I>(items).next()),
            size_hint: |items| typed::<I>(items).size_hint(),
            given: AtomicUsize::new(0),
        }))
    }

    /// Gives what the source in `cell` gives at the time.
    pub(crate) fn variable(cell: Arc<Mutex<Source>>) -> Self {
        Self::new(Origin::Variable(cell))
    }

    pub(crate) fn map<A: 'static, B: 'static>(self, convert: impl Fn(A) -> B + Send + Sync + 'static) -> Self {
        let convert = move |inner: &Source, out: &mut dyn Any| {
            fill(out, Some(convert(inner.next()?)));
            Ok(())
        };
        Self::new(Origin::Mapped(self, Box::new(convert)))
    }

    pub(super) fn is(&self, other: &Source) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn next<T: 'static>(&self) -> Result<T, Trouble> {
        let mut out = None;
        self.give(&mut out)?;
        out.ok_or(Trouble::Spent)
    }

    /// Fills `out`, an empty `Option<T>`.
    pub(crate) fn give(&self, out: &mut dyn Any) -> Result<(), Trouble> {
        match &*self.0 {
            Origin::Unit => *typed(out) = Some(()),
            Origin::Value(held, give) => {
                if !give(held.borrow()?.get(), out) {
                    return Err(Trouble::Spent);
                }
            }
            Origin::Sequence(Sequence { items, next, given, .. }) => {
                let mut items = items.borrow()?;
                if !next(items.get(), out) {
                    return Err(Trouble::Exhausted(given.load(Ordering::Relaxed)));
                }
                given.fetch_add(1, Ordering::Relaxed);
            }
            Origin::Mapped(inner, convert) => convert(inner, out)?,
            Origin::Variable(cell) => {
                let current = lock(cell).clone();
                current.give(out)?;
            }
        }
        Ok(())
    }

    /// How many values a sequence has left, where its iterator knows and no call is waiting on it.
    pub(crate) fn left(&self) -> Option<usize> {
        match &*self.0 {
            Origin::Sequence(Sequence { items, size_hint, .. }) => {
                let (least, most) = size_hint(items.try_borrow()?.get());
                (most == Some(least)).then_some(least)
            }
            Origin::Mapped(inner, _) => inner.left(),
            Origin::Unit | Origin::Value(..) | Origin::Variable(_) => None,
        }
    }
}

/// The last step of every [`Give`].
pub(crate) fn fill<T: 'static>(out: &mut dyn Any, value: Option<T>) -> bool {
    let out: &mut Option<T> = typed(out);
    *out = value;
    out.is_some()
}
