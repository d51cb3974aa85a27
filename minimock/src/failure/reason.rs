//! Describes a failed call and the reason for its failure.

use std::sync::Arc;

use crate::info::{MemberInfo, SourceLocation, TypeKey};
use crate::setup::{CountError, Difference, Setup};
use crate::state::MockState;
use crate::value::AccessError;

/// What a message needs to know about a call.
#[derive(Clone)]
pub(crate) struct CallInfo {
    pub(crate) state: Arc<MockState>,
    pub(crate) index: usize,
    /// The call's sequence number in the log.
    pub(crate) sequence: u64,
    pub(crate) types: Vec<TypeKey>,
}

impl CallInfo {
    /// Describes a call whose sequence number is not known.
    pub(crate) fn latest(state: &Arc<MockState>, index: usize) -> Self {
        CallInfo {
            state: Arc::clone(state),
            index,
            sequence: u64::MAX,
            types: Vec::new(),
        }
    }

    pub(crate) fn member(&self) -> &'static MemberInfo {
        &self.state.info.members[self.index]
    }
}

/// Why a call has no answer.
pub(crate) enum MissReason {
    NotSetUp,
    Unmatched(Unmatched),
    /// This set-up matches, but its count or its order rejects the call.
    Count(Arc<Setup>, CountError),
    /// The set-up's value or closure cannot be used.
    Access(AccessError),
    /// The closure called `not_mocked()`.
    Declined,
    UnknownKey,
    UnknownToken,
    /// A setter's argument does not convert to its getter's type.
    Unpaired,
    /// A set-up's JSON or text does not convert to the return type, for the reason given.
    Conversion(String),
    /// An argument cannot be converted to JSON. Holds the message's first line.
    #[cfg(feature = "serde")]
    Unserializable(String),
}

/// The details of a call that matches none of its member's rules.
pub(crate) struct Unmatched {
    /// The call's arguments, at greater length than the history keeps.
    pub(crate) arguments: Option<String>,
    /// The location of each rule, with the arguments that differ if `args!` made its predicate.
    pub(crate) rules: Vec<(SourceLocation, Vec<Difference>)>,
}

impl From<AccessError> for MissReason {
    fn from(error: AccessError) -> Self {
        MissReason::Access(error)
    }
}

impl MissReason {
    /// Whether a later set-up or an inner scope of an `oldest_first` mock may still take the call.
    pub(crate) fn passes_on_under_oldest_first(&self) -> bool {
        match self {
            MissReason::Count(setup, error) => {
                error.is_too_often() && !setup.counter.is_single_use_without_count()
            }
            _ => false,
        }
    }
}
