//! Lets an `args!` predicate report which arguments differ.
//!
//! A predicate returns only a `bool`, so the request for an explanation and the explanation itself
//! go through a thread-local.

use std::cell::Cell;
use std::mem::{ManuallyDrop, take};
use std::panic::{AssertUnwindSafe, Location, catch_unwind};

use crate::history::{Shown, describe_difference, is_cyclic};
use crate::info::SourceLocation;

/// An argument, or a part of one, that differs from what a rule expects.
#[derive(Clone)]
pub(crate) struct Difference {
    pub(crate) param: usize,
    /// Leads from the argument to the part, as `.to.city` does.
    pub(crate) path: &'static str,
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
    static CHANNEL: Cell<ManuallyDrop<Channel>> = const {
        Cell::new(ManuallyDrop::new(Channel::Idle))
    };
    /// The entries of the latest `args!`, and where it is.
    static LATEST_ARGS: Cell<Option<(&'static str, SourceLocation)>> = const { Cell::new(None) };
}

/// Leaves the source of an `args!` for the `m_when` that it is passed to.
#[track_caller]
pub fn announce_args(entries: &'static str) {
    LATEST_ARGS.set(Some((entries, Location::caller())));
}

/// The entries of the `args!` that is the argument of the `m_when` at this location. This is only
/// for messages.
pub(crate) fn args_at(rule: SourceLocation) -> Option<&'static str> {
    let (entries, args) = LATEST_ARGS.take()?;
    let follows =
        args.file() == rule.file() && (rule.line()..=rule.line() + 1).contains(&args.line());
    follows.then_some(entries)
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
    /// Whether everything so far has matched.
    is_match: bool,
    /// Whether the arguments before the current one have matched.
    has_matched_arguments: bool,
    param: usize,
    differences: Vec<Difference>,
}

/// What an entry, or a part of a `like!`, looks like in the source.
#[derive(Clone, Copy)]
pub struct Part {
    pub path: &'static str,
    pub source: &'static str,
}

/// Checks one alternative of a `like!`.
type Alternative<'a> = &'a mut dyn FnMut(&mut ArgsMatcher);

impl ArgsMatcher {
    pub fn start() -> Self {
        let is_explaining = matches!(replace_channel(Channel::Idle), Channel::Explain);
        ArgsMatcher {
            is_explaining,
            is_match: true,
            has_matched_arguments: true,
            param: 0,
            differences: Vec::new(),
        }
    }

    /// Runs `test` on the next part, and records the result. An expected value without `Debug` is
    /// shown as its source.
    ///
    /// Matching stops at the first part that differs. An explanation goes on, but not where that
    /// could panic or hang: a closure may rely on the arguments before it, and `==` on a cyclic
    /// value may never return.
    pub fn check(
        &mut self,
        part: Part,
        wanted: Option<Shown<'_>>,
        got: Shown<'_>,
        is_closure: bool,
        test: &mut dyn FnMut() -> bool,
    ) {
        let result = if self.is_match {
            Some(test())
        } else if !self.is_explaining {
            return;
        } else if (is_closure && !self.has_matched_arguments) || is_cyclic(&got) {
            None
        } else {
            catch_unwind(AssertUnwindSafe(test)).ok()
        };
        if result != Some(true) {
            self.add_difference(part, wanted, &got, result.is_some());
        }
    }

    /// Records that a value does not have the shape that a `like!` asks for.
    pub fn mismatch(&mut self, part: Part, got: Shown<'_>) {
        self.add_difference(part, None, &got, true);
    }

    /// Checks the alternatives of `a | b`. If none matches, it explains with the closest that has
    /// the right shape.
    pub fn any_of(&mut self, part: Part, got: Shown<'_>, alternatives: &mut [Alternative<'_>]) {
        if !self.is_match && !self.is_explaining {
            return;
        }
        let was_match = self.is_match;
        let earlier = take(&mut self.differences);
        let mut closest: Option<Vec<Difference>> = None;
        let mut is_found = false;
        for alternative in alternatives {
            self.is_match = was_match;
            alternative(self);
            let differences = take(&mut self.differences);
            is_found = self.is_match || (self.is_explaining && differences.is_empty());
            if is_found {
                break;
            }
            let has_shape = differences.iter().all(|it| it.path != part.path);
            if has_shape
                && closest
                    .as_ref()
                    .is_none_or(|it| differences.len() < it.len())
            {
                closest = Some(differences);
            }
        }
        self.differences = earlier;
        match closest {
            _ if is_found => {}
            Some(differences) => self.differences.extend(differences),
            None => self.mismatch(part, got),
        }
    }

    fn add_difference(
        &mut self,
        part: Part,
        wanted: Option<Shown<'_>>,
        got: &Shown<'_>,
        was_compared: bool,
    ) {
        self.is_match = false;
        if !self.is_explaining {
            return;
        }
        let wanted = wanted
            .filter(|it| matches!(it, Shown::Debug(_)))
            .unwrap_or(Shown::Display(&part.source));
        let lines = if was_compared {
            describe_difference(&wanted, got)
        } else {
            vec![format!(
                "wanted {}, got {} (not checked)",
                wanted.text(120),
                got.text(120)
            )]
        };
        self.differences.push(Difference {
            param: self.param,
            path: part.path,
            lines,
            was_compared,
        });
    }

    /// Goes on to the next argument.
    pub fn next_argument(&mut self) {
        self.param += 1;
        self.has_matched_arguments = self.is_match;
    }

    pub fn finish(self) -> bool {
        replace_channel(Channel::Done(self.differences));
        self.is_match
    }
}
