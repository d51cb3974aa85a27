use std::fmt;
use std::ops::{
    Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};

use crate::history::plural;

/// How often a set-up is to be used. It is made from a `usize` or any range of them.
///
/// ```
/// # #[minimock::mock]
/// # trait Bell { fn ring(&self); }
/// fn bell(calls: impl Into<minimock::Times>) -> MockBell {
///     MockBell::build(|c| c.ring_noop().times(calls))
/// }
///
/// bell(1).ring();
/// bell(..=2).verify();
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Times {
    pub(crate) min: usize,
    /// The exclusive upper bound.
    end: Option<usize>,
}

impl Times {
    fn of(range: impl RangeBounds<usize>) -> Self {
        let min = match range.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(end) => end.checked_add(1),
            Bound::Excluded(end) => Some(*end),
            Bound::Unbounded => None,
        };
        Times { min, end }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.is_exceeded_by(self.min)
    }

    pub(crate) fn is_exceeded_by(self, calls: usize) -> bool {
        self.end.is_some_and(|end| calls >= end)
    }
}

impl From<usize> for Times {
    fn from(calls: usize) -> Self {
        Times::of(calls..=calls)
    }
}

macro_rules! from_ranges {
    ($($range:ty),*) => {$(
        impl From<$range> for Times {
            fn from(range: $range) -> Self {
                Times::of(range)
            }
        }
    )*};
}

from_ranges!(
    Range<usize>,
    RangeInclusive<usize>,
    RangeFrom<usize>,
    RangeTo<usize>,
    RangeToInclusive<usize>
);
from_ranges!(RangeFull, (Bound<usize>, Bound<usize>));

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min, self.end.map(|end| end.saturating_sub(1))) {
            (0, None) => write!(f, "any number of calls"),
            (min, None) => write!(f, "at least {}", plural(min, "call")),
            (0, Some(most @ 1..)) => write!(f, "at most {}", plural(most, "call")),
            (min, Some(most)) if min == most => write!(f, "exactly {}", plural(most, "call")),
            (min, Some(most)) => write!(f, "{min} to {most} calls"),
        }
    }
}
