//! A call that has been recorded, and what is going to answer it.
//!
//! # What answers a call
//!
//! The first of these that applies answers. The option `oldest_first` merges steps 2 and 3, and
//! tries the scopes from the outermost. Nothing else changes this order.
//!
//! 1. For a function without `self`, a scope is chosen first: the innermost one that has an answer
//!    for the function, or else the innermost spy (`scopes.rs`). The other steps apply to
//!    that scope.
//! 2. A rule whose predicate matches (`select.rs`).
//! 3. A plain set-up (`select.rs`). The stored values of a property or an indexer are plain
//!    set-ups. For a key that an indexer does not have, the search goes on at step 5.
//! 4. The default body, after `default_impls()` ([`Dispatch::runs_default_impl`]).
//! 5. A loose mock's default value ([`Dispatch::has_loose_default`]), or a spy's real object or a
//!    `with` function ([`Dispatch::runs_real`]).
//! 6. Nothing: the call is a miss, and panics.
//!
//! A call that a count or an order rejects in step 2 or 3 fails there. On a strict mock, a method
//! that has rules goes from step 3 straight to step 6, so that a wrong argument is never accepted.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::failure::{CallInfo, Failure, MissReason, Unmatched};
use crate::info::{EVENT, SourceLocation, UNIT, WITH};
use crate::setup::{Answer, KeyLookup, Setup, Setups};
use crate::state::MockMode;
use crate::value::{DefaultValue, Source, Variants, type_mismatch};

/// A call that has been recorded and is waiting for its answer.
pub struct Dispatch {
    pub(super) call_info: CallInfo,
    /// The member's set-ups at the time of the call.
    pub(super) setups: Option<Arc<Setups>>,
    pub(super) outcome: Outcome,
    /// The `m_awaits` set-up that has counted the call.
    pub(super) wait: Option<Arc<Setup>>,
    pub(super) default: DefaultValue,
}

/// What is going to answer a call, as far as is known.
pub(super) enum Outcome {
    /// No set-up answers, but a default body, a real object or a default value may.
    Unanswered(Unanswered),
    /// This set-up answers, and has counted the call.
    Selected(SelectedSetup),
    /// The next value of `source` is the answer. `location` is that of the set-up which supplied
    /// it, if any.
    Value {
        source: Source,
        location: Option<SourceLocation>,
    },
    /// The call fails, whatever else could have answered it.
    Failed(Failure),
}

/// A set-up that has counted a call. It knows when the call no longer needs its value, so that the
/// last call to read the value can take it.
pub(super) struct SelectedSetup {
    pub(super) setup: Arc<Setup>,
    /// Atomic only so that a real function's future stays `Sync`.
    is_complete: AtomicBool,
}

impl SelectedSetup {
    pub(super) fn new(setup: Arc<Setup>) -> Self {
        SelectedSetup {
            setup,
            is_complete: AtomicBool::new(false),
        }
    }

    /// Notes that this call no longer needs the set-up's value. Returns whether no other call will
    /// need it either.
    pub(super) fn complete(&self) -> bool {
        !self.is_complete.swap(true, Ordering::Relaxed) && self.setup.counter.complete_call()
    }
}

impl Drop for SelectedSetup {
    fn drop(&mut self) {
        self.complete();
    }
}

/// Why no set-up answers a call.
pub(super) enum Unanswered {
    NotSetUp,
    /// The member has rules, and none matches.
    Unmatched(Unmatched),
    /// The indexer's values do not have the key.
    UnknownKey,
}

impl From<Unanswered> for MissReason {
    fn from(unanswered: Unanswered) -> Self {
        match unanswered {
            Unanswered::NotSetUp => MissReason::NotSetUp,
            Unanswered::Unmatched(unmatched) => MissReason::Unmatched(unmatched),
            Unanswered::UnknownKey => MissReason::UnknownKey,
        }
    }
}

impl Outcome {
    /// A value that no set-up supplied.
    pub(super) fn value(source: Source) -> Self {
        Outcome::Value {
            source,
            location: None,
        }
    }

    pub(super) fn setup(&self) -> Option<&Arc<Setup>> {
        match self {
            Outcome::Selected(selected) => Some(&selected.setup),
            Outcome::Unanswered(_) | Outcome::Value { .. } | Outcome::Failed(_) => None,
        }
    }

    /// The answer of the selected set-up.
    pub(super) fn answer(&self) -> Option<&Answer> {
        self.setup().map(|setup| &setup.answer)
    }

    /// Where the set-up that answers was made.
    pub(super) fn location(&self) -> Option<SourceLocation> {
        match self {
            Outcome::Selected(selected) => Some(selected.setup.location),
            Outcome::Value { location, .. } => *location,
            Outcome::Unanswered(_) | Outcome::Failed(_) => None,
        }
    }

    pub(super) fn is_unanswered(&self) -> bool {
        matches!(self, Outcome::Unanswered(_))
    }

    pub(super) fn is_failed(&self) -> bool {
        matches!(self, Outcome::Failed(_))
    }
}

impl Dispatch {
    /// If the selected set-up holds an indexer's values, looks `key` up in them.
    pub fn find<Q: ?Sized + 'static>(mut self, key: &Q) -> Self {
        if let Some(Answer::Indexer(lookup)) = self.outcome.answer() {
            let lookup = lookup
                .downcast_ref::<KeyLookup<Q>>()
                .unwrap_or_else(|| type_mismatch());
            self.outcome = match lookup(key) {
                Some(source) => Outcome::Value {
                    source,
                    location: self.outcome.location(),
                },
                None => Outcome::Unanswered(Unanswered::UnknownKey),
            };
        }
        self
    }

    /// If the selected set-up is an error for every `Ok` type, converts it to this call's return
    /// type `R`.
    pub fn convert_error<R: 'static, T: 'static, E: 'static>(
        mut self,
        variants: Variants<R, T, E>,
    ) -> Self {
        if let Some(Answer::Error(error)) = self.outcome.answer() {
            let source = error
                .clone()
                .map(move |error: E| variants.wrap_error(error));
            self.outcome = Outcome::value(source);
        }
        self
    }

    /// Makes the call fail. The mock stores the failure now, and it is raised when the answer is
    /// asked for.
    pub(super) fn fail(&mut self, reason: &MissReason) {
        self.outcome = Outcome::Failed(Failure::miss(&self.call_info, reason));
    }

    /// Whether a loose mock answers with a default value if nothing else answers.
    pub(super) fn has_loose_default(&self) -> bool {
        self.call_info.state.mode == MockMode::Loose && self.default.exists()
    }

    /// Whether something answers the call if no set-up does.
    pub(super) fn has_fallback(&self) -> bool {
        let CallInfo { state, index, .. } = &self.call_info;
        let member = self.call_info.member();
        matches!(state.mode, MockMode::Spy | MockMode::SpyStatics)
            || self.has_loose_default()
            || state.has_default(*index)
            || member.is(WITH)
            || (member.is(EVENT) && member.is(UNIT))
    }

    pub(super) fn may_be_miss(&self) -> bool {
        self.outcome.is_unanswered() && !self.has_fallback()
    }

    /// Whether the trait's default body answers.
    pub fn runs_default_impl(&self) -> bool {
        match &self.outcome {
            Outcome::Selected(selected) => matches!(selected.setup.answer, Answer::DefaultImpl),
            Outcome::Unanswered(Unanswered::NotSetUp | Unanswered::Unmatched(_)) => {
                self.call_info.state.has_default(self.call_info.index)
            }
            Outcome::Unanswered(Unanswered::UnknownKey)
            | Outcome::Value { .. }
            | Outcome::Failed(_) => false,
        }
    }

    /// Whether the answer is the mock itself.
    pub fn returns_self(&self) -> bool {
        matches!(self.outcome.answer(), Some(Answer::ReturnSelf))
    }

    /// Whether the answer is borrowed from the values of `m_returns_owned`.
    pub fn returns_owned(&self) -> bool {
        matches!(self.outcome.answer(), Some(Answer::Owned(_)))
    }

    fn is_set_up_as_real(&self) -> bool {
        matches!(self.outcome.answer(), Some(Answer::Real))
    }

    /// Whether a spy's real object, or the function that `with` names, answers.
    pub fn runs_real(&self) -> bool {
        self.is_set_up_as_real()
            || (self.outcome.is_unanswered() && !self.call_info.member().is(EVENT))
    }

    /// Whether the real function answers, of a module or of an item that is mocked in place.
    pub fn runs_real_function(&self) -> bool {
        self.is_set_up_as_real()
            || (self.call_info.state.mode == MockMode::SpyStatics && self.runs_real())
    }
}
