use std::fmt;
use std::ops::{Bound, Range, RangeBounds, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};

use crate::record::count;

/// How often a set-up is to be used. It is made from a `usize` or any range of them.
#[derive(Clone, Copy, Debug)]
pub struct Times {
    pub(crate) fewest: usize,
    /// The first number that is too many.
    end: Option<usize>,
}

impl Times {
    fn of(range: impl RangeBounds<usize>) -> Self {
        let fewest = match range.start_bound() {
            Bound::Included(start) => *start,
            Bound::Excluded(start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(end) => end.checked_add(1),
            Bound::Excluded(end) => Some(*end),
            Bound::Unbounded => None,
        };
        Times { fewest, end }
    }

    pub(crate) fn is_empty(self) -> bool {
        self.is_exceeded_by(self.fewest)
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

from_ranges!(Range<usize>, RangeInclusive<usize>, RangeFrom<usize>, RangeTo<usize>, RangeToInclusive<usize>);
from_ranges!(RangeFull, (Bound<usize>, Bound<usize>));

impl fmt::Display for Times {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.fewest, self.end.map(|end| end.saturating_sub(1))) {
            (0, None) => write!(f, "any number of calls"),
            (fewest, None) => write!(f, "at least {}", count(fewest, "call")),
            (0, Some(most @ 1..)) => write!(f, "at most {}", count(most, "call")),
            (fewest, Some(most)) if fewest == most => write!(f, "exactly {}", count(most, "call")),
            (fewest, Some(most)) => write!(f, "{fewest} to {most} calls"),
        }
    }
}
