//! Lets an `args!` predicate report which arguments differ.
//!
//! A predicate returns only a `bool`, so the request for an explanation and the explanation itself go through a
//! thread-local.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use crate::record::{Shown, describe_difference};

/// An argument that differs from what a rule expects.
pub(crate) struct Difference {
    pub(crate) param: usize,
    pub(crate) lines: Vec<String>,
}

/// The result of running a predicate.
pub(crate) struct MatchResult {
    pub(crate) is_match: bool,
    /// `Some` if `args!` made the predicate. The list is filled only if an explanation was requested.
    pub(crate) differences: Option<Vec<Difference>>,
}

/// The message between the mock and the predicate that it is running.
enum Channel {
    Idle,
    Explain,
    Done(Vec<Difference>),
}

thread_local!(static CHANNEL: Cell<ManuallyDrop<Channel>> = const { Cell::new(ManuallyDrop::new(Channel::Idle)) });

fn replace_channel(message: Channel) -> Channel {
    ManuallyDrop::into_inner(CHANNEL.replace(ManuallyDrop::new(message)))
}

impl MatchResult {
    pub(crate) fn of(is_explaining: bool, predicate: impl FnOnce() -> bool) -> Self {
        let outer = replace_channel(if is_explaining { Channel::Explain } else { Channel::Idle });
        let is_match = predicate();
        let differences =
            if let Channel::Done(differences) = replace_channel(outer) { Some(differences) } else { None };
        MatchResult { is_match, differences }
    }
}

/// One run of the predicate that `args!` made.
pub struct ArgsMatcher {
    is_explaining: bool,
    is_match: bool,
    param: usize,
    differences: Vec<Difference>,
}

impl ArgsMatcher {
    pub fn start() -> Self {
        let is_explaining = matches!(replace_channel(Channel::Idle), Channel::Explain);
        ArgsMatcher { is_explaining, is_match: true, param: 0, differences: Vec::new() }
    }

    /// Whether the next argument has to be compared.
    pub fn needs_next(&self) -> bool {
        self.is_match || self.is_explaining
    }

    /// Records the result for the next argument. An expected value without `Debug` is shown as its `source` text.
    pub fn check(&mut self, is_match: bool, wanted: Option<Shown<'_>>, source: &str, got: Option<Shown<'_>>) {
        self.is_match &= is_match;
        if let (false, true, Some(got)) = (is_match, self.is_explaining, got) {
            // `stringify!` puts a space after a closure's first `|`, because `args!` has matched that token
            // separately.
            let source = source.strip_prefix("| ").map_or_else(|| source.to_owned(), |rest| format!("|{rest}"));
            let wanted = wanted.filter(|it| matches!(it, Shown::Debug(_))).unwrap_or(Shown::Display(&source));
            self.differences.push(Difference { param: self.param, lines: describe_difference(&wanted, &got) });
        }
        self.param += 1;
    }

    pub fn finish(self) -> bool {
        replace_channel(Channel::Done(self.differences));
        self.is_match
    }
}
