//! Where the values that a mock returns come from.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::held::{Held, lock, typed};
use crate::report::Trouble;

/// Fills its second argument, an empty `Option<T>`, from the first. False if nothing is left.
pub(crate) type Give = fn(&mut dyn Any, &mut dyn Any) -> bool;

type Convert = dyn Fn(&Source, &mut dyn Any) -> Result<(), Trouble> + Send + Sync;

/// Gives values of one type, which is erased so that little code is compiled for each type.
#[derive(Clone)]
pub struct Source(Origin);

#[derive(Clone)]
enum Origin {
    Unit,
    Constant(Arc<dyn Fn(&mut dyn Any) + Send + Sync>),
    Value(Held, Give),
    Sequence(Arc<Sequence>),
    Mapped(Arc<Source>, Arc<Convert>),
    Variable(Arc<Mutex<Source>>),
}

struct Sequence {
    items: Held,
    next: Give,
    left: fn(&mut dyn Any) -> (usize, Option<usize>),
    given: AtomicUsize,
}

impl Source {
    pub(crate) const UNIT: Source = Source(Origin::Unit);

    pub(crate) fn value(held: Held, give: Give) -> Self {
        Source(Origin::Value(held, give))
    }

    pub(crate) fn constant<T: Copy + Send + Sync + 'static>(value: Option<T>) -> Self {
        Source(Origin::Constant(Arc::new(move |out| *typed(out) = value)))
    }

    /// Gives what `make` returns.
    pub(crate) fn made<T: 'static>(make: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self::UNIT.map(move |()| make())
    }

    /// Gives the items of the `I` that is held.
    pub(crate) fn sequence<I: Iterator + 'static>(items: Held) -> Self {
        Source(Origin::Sequence(Arc::new(Sequence {
            items,
            next: |items, out| fill(out, typed::<I>(items).next()),
            left: |items| typed::<I>(items).size_hint(),
            given: AtomicUsize::new(0),
        })))
    }

    /// Gives what the source in `cell` gives at the time.
    pub(crate) fn variable(cell: Arc<Mutex<Source>>) -> Self {
        Source(Origin::Variable(cell))
    }

    pub(crate) fn map<A: 'static, B: 'static>(self, convert: impl Fn(A) -> B + Send + Sync + 'static) -> Self {
        let convert = move |inner: &Source, out: &mut dyn Any| {
            fill(out, Some(convert(inner.next()?)));
            Ok(())
        };
        Source(Origin::Mapped(Arc::new(self), Arc::new(convert)))
    }

    pub(crate) fn next<T: 'static>(&self) -> Result<T, Trouble> {
        let mut out = None;
        self.give(&mut out)?;
        out.ok_or(Trouble::Spent)
    }

    /// Fills `out`, an empty `Option<T>`.
    pub(crate) fn give(&self, out: &mut dyn Any) -> Result<(), Trouble> {
        match &self.0 {
            Origin::Unit => {
                fill(out, Some(()));
                Ok(())
            }
            Origin::Constant(give) => {
                give(out);
                Ok(())
            }
            Origin::Value(held, give) => match held.borrow() {
                Ok(mut value) => {
                    if give(value.get(), out) {
                        Ok(())
                    } else {
                        Err(Trouble::Spent)
                    }
                }
                Err(trouble) => Err(trouble),
            },
            Origin::Sequence(sequence) => {
                let mut items = sequence.items.borrow()?;
                if !(sequence.next)(items.get(), out) {
                    return Err(Trouble::Exhausted(sequence.given.load(Ordering::Relaxed)));
                }
                sequence.given.fetch_add(1, Ordering::Relaxed);
                Ok(())
            }
            Origin::Mapped(inner, convert) => convert(inner, out),
            Origin::Variable(cell) => {
                let current = lock(cell).clone();
                current.give(out)
            }
        }
    }

    /// How many values a sequence has left, where its iterator knows.
    pub(crate) fn left(&self) -> Option<usize> {
        match &self.0 {
            Origin::Sequence(sequence) => {
                let (least, most) = (sequence.left)(sequence.items.borrow().ok()?.get());
                (most == Some(least)).then_some(least)
            }
            Origin::Mapped(inner, _) => inner.left(),
            Origin::Unit | Origin::Constant(_) | Origin::Value(..) | Origin::Variable(_) => None,
        }
    }
}

/// The last step of every [`Give`].
pub(crate) fn fill<T: 'static>(out: &mut dyn Any, value: Option<T>) -> bool {
    let is_some = matches!(value, Some(_));
    *typed(out) = value;
    is_some
}
