//! The record of calls.

use std::fmt;
use std::panic::panic_any;

use crate::home;
use crate::shape::Shape;
use crate::state::State;

/// One call in a mock's history, as text. It compares equal to that text: `add(2, 3)`.
#[derive(Clone)]
pub struct Call {
    order: u64,
    text: String,
}

/// Merges the histories of several mocks into the order in which the calls were made.
///
/// ```
/// #[minimock::mock]
/// trait Step {
///     fn run(&self, name: &str);
/// }
///
/// let [a, b] = [(); 2].map(|()| MockStep::build(|c| c.run_noop()));
/// b.run("first");
/// a.run("second");
/// assert_eq!(minimock::timeline([a.history(), b.history()]), [r#"run("first")"#, r#"run("second")"#]);
/// ```
pub fn timeline(histories: impl IntoIterator<Item = Vec<Call>>) -> Vec<Call> {
    let mut calls: Vec<Call> = histories.into_iter().flatten().collect();
    calls.sort_by_key(|call| call.order);
    calls
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// The same as the text's own, so that a diff against a list of strings shows only what differs.
impl fmt::Debug for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.text, f)
    }
}

impl PartialEq for Call {
    fn eq(&self, other: &Call) -> bool {
        self.text == other.text
    }
}

impl Eq for Call {}

macro_rules! compares_with {
    ($($text:ty),*) => {$(
        impl PartialEq<$text> for Call {
            fn eq(&self, other: &$text) -> bool {
                self.text[..] == other[..]
            }
        }
    )*};
}

compares_with!(str, &str, String);

/// How many earlier calls a message shows.
const RECENT: usize = 5;

pub(crate) struct History {
    pub(crate) limit: usize,
    total: usize,
    /// All calls, or past the limit just the last few.
    entries: Vec<Entry>,
}

struct Entry {
    order: u64,
    member: usize,
    args: String,
}

impl Entry {
    fn call(&self, shape: &Shape) -> Call {
        let text = format!("{}({})", shape.members[self.member].name(), self.args);
        Call { order: self.order, text }
    }
}

impl History {
    pub(crate) fn new() -> Self {
        History { limit: 100_000, total: 0, entries: Vec::new() }
    }

    /// Returns the call's place among the calls of all mocks.
    pub(crate) fn record(&mut self, member: usize, args: &str) -> u64 {
        self.total += 1;
        if self.total > self.limit && self.entries.len() > 8 * RECENT {
            self.entries.drain(..self.entries.len() - RECENT);
        }
        let order = home::unique();
        self.entries.push(Entry { order, member, args: args.to_owned() });
        order
    }

    /// The last few calls before the one at `order`, oldest first.
    pub(super) fn before(&self, order: u64, shape: &Shape) -> Vec<String> {
        let earlier = &self.entries[..self.entries.partition_point(|entry| entry.order < order)];
        let recent = &earlier[earlier.len().saturating_sub(RECENT)..];
        recent.iter().map(|entry| entry.call(shape).text).collect()
    }
}

impl State {
    #[track_caller]
    pub(crate) fn history(&self) -> Vec<Call> {
        let books = self.books();
        let History { limit, total, ref entries } = books.history;
        if total <= limit && total == entries.len() {
            return entries.iter().map(|entry| entry.call(self.shape)).collect();
        }
        drop(books);
        panic_any(format!(
            "The history of {} is incomplete: it had {total} calls, and its limit is {limit}.\n  \
             add:     .history_limit({total}) before the first call\n  \
             or:      use `calls()`, whose counts are always exact",
            self.shape.name
        ))
    }
}
