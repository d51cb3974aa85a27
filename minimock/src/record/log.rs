//! The record of a mock's calls.

use std::collections::VecDeque;

use super::history::Call;
use super::show::Arguments;
use crate::home;
use crate::shape::Member;

/// How many calls are kept for messages once the limit is passed.
const TAIL: usize = 256;

pub(crate) struct Log {
    pub(crate) limit: usize,
    pub(crate) total: usize,
    entries: VecDeque<Entry>,
}

struct Entry {
    /// Its place among the calls of all mocks.
    order: u64,
    member: &'static Member,
    arguments: Arguments,
}

impl Entry {
    fn for_message(&self) -> String {
        format!("{}({})", self.member.name, self.arguments.for_message())
    }
}

impl Log {
    /// The most characters that are kept of one argument.
    pub(crate) const LONGEST: usize = 200;

    pub(crate) fn new() -> Self {
        Log { limit: 100_000, total: 0, entries: VecDeque::new() }
    }

    /// Returns the call's place among the calls of all mocks.
    pub(crate) fn record(&mut self, member: &'static Member, arguments: Arguments) -> u64 {
        let order = home::unique();
        self.total += 1;
        if self.total > self.limit && self.entries.len() >= TAIL {
            self.entries.drain(..=self.entries.len() - TAIL);
            self.entries.shrink_to(TAIL);
        }
        self.entries.push_back(Entry { order, member, arguments });
        order
    }

    /// The arguments of the call at `order`, if it is still known.
    pub(crate) fn arguments(&self, order: u64) -> Option<String> {
        Some(self.entries.iter().rfind(|entry| entry.order == order)?.arguments.for_message())
    }

    /// The last few calls before the one at `order`, oldest first.
    pub(crate) fn before(&self, order: u64) -> Vec<String> {
        self.last(5, |entry| entry.order < order)
    }

    /// The last calls of one member, oldest first.
    pub(crate) fn of_member(&self, member: &Member) -> Vec<String> {
        self.last(10, |entry| std::ptr::eq(entry.member, member))
    }

    fn last(&self, most: usize, is_wanted: impl Fn(&&Entry) -> bool) -> Vec<String> {
        let mut calls: Vec<_> =
            self.entries.iter().rev().filter(is_wanted).take(most).map(Entry::for_message).collect();
        calls.reverse();
        calls
    }

    /// All calls, unless there were too many.
    pub(crate) fn calls(&self) -> Option<Vec<Call>> {
        let call = |entry: &Entry| Call {
            order: entry.order,
            text: format!("{}({})", entry.member.name, entry.arguments.for_history()),
        };
        let is_whole = self.total <= self.limit && self.total == self.entries.len();
        is_whole.then(|| self.entries.iter().map(call).collect())
    }
}
