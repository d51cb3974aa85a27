//! Stores a mock's calls as text, up to a limit.

use std::collections::VecDeque;

use super::call::Call;
use super::show::Arguments;
use crate::info::MemberInfo;
use crate::thread;

/// How many recent calls are kept for messages after the limit is passed.
const TAIL: usize = 256;

pub(crate) struct Log {
    pub(crate) limit: usize,
    pub(crate) total: usize,
    entries: VecDeque<Entry>,
    /// Whether a call was recorded without its arguments, under a limit of zero.
    lacks_arguments: bool,
}

struct Entry {
    /// Orders this call among the calls of all mocks.
    sequence: u64,
    member: &'static MemberInfo,
    arguments: Arguments,
}

impl Entry {
    fn for_message(&self) -> String {
        format!("{}({})", self.member.name, self.arguments.for_message())
    }
}

impl Log {
    /// The most characters that are kept of one argument.
    pub(crate) const MAX_ARGUMENT_CHARS: usize = 200;

    pub(crate) fn new() -> Self {
        Log {
            limit: 100_000,
            total: 0,
            entries: VecDeque::new(),
            lacks_arguments: false,
        }
    }

    /// Adds a call, and returns its sequence number.
    pub(crate) fn record(&mut self, member: &'static MemberInfo, arguments: Arguments) -> u64 {
        let sequence = thread::unique_id();
        self.total += 1;
        self.lacks_arguments |= self.limit == 0;
        if self.total > self.limit && self.entries.len() >= TAIL {
            self.entries.drain(..=self.entries.len() - TAIL);
            self.entries.shrink_to(TAIL);
        }
        self.entries.push_back(Entry {
            sequence,
            member,
            arguments,
        });
        sequence
    }

    /// Fills in the arguments of a call that was recorded without them.
    pub(crate) fn set_arguments(&mut self, sequence: u64, arguments: Arguments) {
        if let Some(entry) = self
            .entries
            .iter_mut()
            .rfind(|entry| entry.sequence == sequence)
        {
            entry.arguments = arguments;
        }
    }

    /// The arguments of the call with this sequence number, if it is still in the log.
    pub(crate) fn arguments(&self, sequence: u64) -> Option<String> {
        Some(
            self.entries
                .iter()
                .rfind(|entry| entry.sequence == sequence)?
                .arguments
                .for_message(),
        )
    }

    /// The last few calls before the one with this sequence number, oldest first.
    pub(crate) fn before(&self, sequence: u64) -> Vec<String> {
        self.last(5, |entry| entry.sequence < sequence)
    }

    /// The last few calls, oldest first, unless they are all of this member.
    pub(crate) fn latest_beside(&self, member: &MemberInfo) -> Vec<String> {
        if self
            .entries
            .iter()
            .rev()
            .take(5)
            .all(|entry| std::ptr::eq(entry.member, member))
        {
            return Vec::new();
        }
        self.before(u64::MAX)
    }

    /// The last calls of one member, oldest first.
    pub(crate) fn of_member(&self, member: &MemberInfo) -> Vec<String> {
        self.last(10, |entry| std::ptr::eq(entry.member, member))
    }

    fn last(&self, max: usize, is_wanted: impl Fn(&&Entry) -> bool) -> Vec<String> {
        let mut calls: Vec<_> = self
            .entries
            .iter()
            .rev()
            .filter(is_wanted)
            .take(max)
            .map(Entry::for_message)
            .collect();
        calls.reverse();
        calls
    }

    /// All calls, or `None` if the limit was passed.
    pub(crate) fn calls(&self) -> Option<Vec<Call>> {
        if self.total > self.limit || self.total != self.entries.len() || self.lacks_arguments {
            return None;
        }
        let calls = self.entries.iter().map(|entry| Call {
            sequence: entry.sequence,
            text: format!("{}({})", entry.member.name, entry.arguments.for_history()),
        });
        Some(calls.collect())
    }
}
