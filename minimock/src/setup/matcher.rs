//! Lets an `args!` predicate report which arguments differ.
//!
//! A predicate returns only a `bool`, so the request for an explanation and the explanation itself
//! go through a thread-local.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use crate::history::{Shown, describe_difference, is_cyclic};

/// An argument that differs from what a rule expects.
pub(crate) struct Difference {
    pub(crate) param: usize,
    pub(crate) lines: Vec<String>,
    /// False for an argument that may or may not match, because it was not safe to compare it.
    pub(crate) was_compared: bool,
}

/// The result of running a predicate.
pub(crate) struct MatchResult {
    pub(crate) is_match: bool,
    /// `Some` if `args!` made the predicate. The list is filled only if an explanation was
    /// requested.
    pub(crate) differences: Option<Vec<Difference>>,
}

/// The message between the mock and the predicate that it is running.
enum Channel {
    Idle,
    Explain,
    Done(Vec<Difference>),
}

thread_local! {
    static CHANNEL: Cell<ManuallyDrop<Channel>> =
        const { Cell::new(ManuallyDrop::new(Channel::Idle)) };
}

fn replace_channel(message: Channel) -> Channel {
    ManuallyDrop::into_inner(CHANNEL.replace(ManuallyDrop::new(message)))
}

impl MatchResult {
    pub(crate) fn of(is_explaining: bool, predicate: impl FnOnce() -> bool) -> Self {
        let outer = replace_channel(if is_explaining {
            Channel::Explain
        } else {
            Channel::Idle
        });
        let is_match = predicate();
        let differences = if let Channel::Done(differences) = replace_channel(outer) {
            Some(differences)
        } else {
            None
        };
        MatchResult {
            is_match,
            differences,
        }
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
        ArgsMatcher {
            is_explaining,
            is_match: true,
            param: 0,
            differences: Vec::new(),
        }
    }

    /// Whether the next argument should be compared with its entry.
    ///
    /// Matching stops at the first argument that differs. An explanation goes on, but not where
    /// that could panic or hang: a closure may rely on the entries before it, and `==` on a cyclic
    /// value may never return.
    pub fn should_compare(&self, is_closure: bool, got: &Shown<'_>) -> bool {
        self.is_match || (self.is_explaining && !is_closure && !is_cyclic(got))
    }

    /// Records the result for the next argument, which is `None` if it was not compared. An
    /// expected value without `Debug` is shown as its `source` text.
    pub fn check(
        &mut self,
        is_match: Option<bool>,
        wanted: Option<Shown<'_>>,
        source: &str,
        got: &Shown<'_>,
    ) {
        self.is_match &= is_match == Some(true);
        if self.is_explaining && is_match != Some(true) {
            // `stringify!` puts a space after a closure's first `|`, because `args!` has matched
            // that token separately.
            let source = source
                .strip_prefix("| ")
                .map_or_else(|| source.to_owned(), |rest| format!("|{rest}"));
            let wanted = wanted
                .filter(|it| matches!(it, Shown::Debug(_)))
                .unwrap_or(Shown::Display(&source));
            let lines = match is_match {
                Some(_) => describe_difference(&wanted, got),
                None => vec![format!(
                    "wanted {}, got {} (not checked)",
                    wanted.text(120),
                    got.text(120)
                )],
            };
            self.differences.push(Difference {
                param: self.param,
                lines,
                was_compared: is_match.is_some(),
            });
        }
        self.skip();
    }

    /// Goes past an argument that may be anything.
    pub fn skip(&mut self) {
        self.param += 1;
    }

    pub fn finish(self) -> bool {
        replace_channel(Channel::Done(self.differences));
        self.is_match
    }
}
