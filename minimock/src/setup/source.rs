//! Where the values that a mock returns come from.

use std::any::Any;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crate::held::{Erased, Held, lock, typed};
use crate::report::Trouble;

/// Fills its second argument, an empty `Option<T>`, from the first. False if nothing is left.
pub(crate) type Give = fn(&mut dyn Any, &mut dyn Any) -> bool;

type Convert = dyn Fn(&Source, &mut dyn Any) -> Result<(), Trouble> + Send + Sync;

/// Gives values of one type, which is erased so that little code is compiled for each type.
#[derive(Clone)]
pub struct Source(Origin);

#[derive(Clone)]
enum Origin {
    Constant(u64, fn(u64, &mut dyn Any)),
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
    pub(crate) const UNIT: Source = Source(Origin::Constant(0, |_, out| *typed(out) = Some(())));

    pub(crate) fn value(value: Erased, give: Give) -> Self {
        Source(Origin::Value(Held::new(value), give))
    }

    pub(crate) fn constant<T: Primitive>(value: T) -> Self {
        Source(Origin::Constant(value.to_bits(), |bits, out| *typed(out) = Some(T::from_bits(bits))))
    }

    /// Gives what `make` returns.
    pub(crate) fn made<T: 'static>(make: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self::UNIT.map(move |()| make())
    }

    /// Gives the items of the `I` that is erased.
    pub(crate) fn sequence<I: Iterator + 'static>(items: Erased) -> Self {
        Source(Origin::Sequence(Arc::new(Sequence {
            items: Held::new(items),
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
            Origin::Constant(bits, give) => {
                give(*bits, out);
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

    /// The shortcut for the commonest answers, which cannot fail.
    #[inline(always)]
    pub(crate) fn give_if_constant(&self, out: &mut dyn Any) -> bool {
        let Origin::Constant(bits, give) = self.0 else { return false };
        give(bits, out);
        true
    }

    /// How many values a sequence has left, where its iterator knows.
    pub(crate) fn left(&self) -> Option<usize> {
        match &self.0 {
            Origin::Sequence(sequence) => {
                let (least, most) = (sequence.left)(sequence.items.borrow().ok()?.get());
                (most == Some(least)).then_some(least)
            }
            Origin::Mapped(inner, _) => inner.left(),
            Origin::Constant(..) | Origin::Value(..) | Origin::Variable(_) => None,
        }
    }
}

/// The last step of every [`Give`].
pub(crate) fn fill<T: 'static>(out: &mut dyn Any, value: Option<T>) -> bool {
    let out: &mut Option<T> = typed(out);
    *out = value;
    out.is_some()
}

/// A type whose values fit a `u64`, and so are kept without an allocation or a lock.
pub trait Primitive: 'static {
    fn to_bits(self) -> u64;
    fn from_bits(bits: u64) -> Self;
}

macro_rules! primitives {
    ($($ty:ty: |$value:pat_param| $to:expr, |$bits:pat_param| $from:expr;)*) => {$(
        impl Primitive for $ty {
            fn to_bits(self) -> u64 {
                let $value = self;
                $to
            }

            fn from_bits($bits: u64) -> Self {
                $from
            }
        }
    )*};
    ($($integer:ty),*) => {
        primitives!($($integer: |value| value as u64, |bits| bits as $integer;)*);
    };
}

primitives!((): |()| 0, |_| (); bool: |value| value.into(), |bits| bits != 0;);
primitives!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
