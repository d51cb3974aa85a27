//! A call that went wrong, and why.

use std::sync::Arc;

use crate::setup::{Difference, Refusal, Setup};
use crate::shape::{Line, Member, TypeKey};
use crate::state::State;
use crate::value::Trouble;

/// What a message needs to know about a call.
#[derive(Clone)]
pub(crate) struct Attempt {
    pub(crate) state: Arc<State>,
    pub(crate) index: usize,
    /// Its place in the log.
    pub(crate) order: u64,
    pub(crate) types: Vec<TypeKey>,
}

impl Attempt {
    /// For a call whose place in the log is not known.
    pub(crate) fn latest(state: &Arc<State>, index: usize) -> Self {
        Attempt { state: Arc::clone(state), index, order: u64::MAX, types: Vec::new() }
    }

    pub(crate) fn member(&self) -> &'static Member {
        &self.state.shape.members[self.index]
    }
}

/// Why there is no answer.
pub(crate) enum Cause {
    NotSetUp,
    Unmatched(Unmatched),
    Refused(Arc<Setup>, Refusal),
    Held(Trouble),
    /// The closure called `not_mocked()`.
    Declined,
    UnknownKey,
    UnknownToken,
    /// The setter's argument is not of the getter's type.
    Unpaired,
    /// A value cannot be converted, for this reason.
    Unfit(String),
}

/// There are rules, and none matches.
pub(crate) struct Unmatched {
    /// Longer than the history has them, if they were at hand.
    pub(crate) arguments: Option<String>,
    /// With what differs, for those that `args!` made.
    pub(crate) rules: Vec<(Line, Vec<Difference>)>,
}

impl From<Trouble> for Cause {
    fn from(trouble: Trouble) -> Self {
        Cause::Held(trouble)
    }
}
