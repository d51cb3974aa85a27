//! Records a call, and decides what answers it.
//!
//! # What answers a call
//!
//! The first of these that applies answers. Nothing else in the crate changes this order.
//!
//! 1. For a function without `self`, the innermost scope that has a set-up for the function is chosen first, so an
//!    outer scope answers only what the inner ones do not set up (`scope.rs`). The other steps apply to that scope.
//! 2. A rule whose predicate matches (`select.rs`).
//! 3. A plain set-up (`select.rs`). The stored values of a property or an indexer are plain set-ups. For a key that
//!    an indexer does not have, the search goes on at step 5.
//! 4. The default body, after `default_impls()` ([`Dispatch::runs_default_impl`]).
//! 5. A loose mock's default value ([`Dispatch::or_default`]), or a spy's real object ([`Dispatch::runs_real`]).
//! 6. Nothing: the call is a miss, and panics.
//!
//! A call that a count or an order rejects in step 2 or 3 fails there, and does not reach the later steps.

use std::sync::Arc;

use super::apply::Apply;
use super::select::{RunPredicate, Selection, explain, select};
use crate::failure::{CallInfo, MissReason, Unmatched};
use crate::info::{EVENT, SourceLocation, TypeKey};
use crate::record::{Arguments, Log, Shown};
use crate::setup::{Answer, KeyLookup, Setup, Setups};
use crate::state::{MockMode, MockState};
use crate::value::{Source, Split, downcast_mut, type_mismatch};

/// The entry point for the calls of one mock or scope.
pub struct Dispatcher(pub(crate) Arc<MockState>);

/// A call that has been recorded and is waiting for its answer.
pub struct Dispatch {
    pub(super) call_info: CallInfo,
    /// The member's set-ups at the time of the call.
    pub(super) setups: Option<Arc<Setups>>,
    pub(super) outcome: Outcome,
}

/// What is going to answer a call, as far as is known.
pub(super) enum Outcome {
    /// No set-up answers, but a default body, a real object or a default value may.
    Unanswered(Unanswered),
    /// This set-up answers, and has counted the call.
    Selected(Arc<Setup>),
    /// The next value of `source` is the answer. `location` is that of the set-up which supplied it, if any.
    Value { source: Source, location: Option<SourceLocation> },
    /// The call fails, whatever else could have answered it.
    Failed(MissReason),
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
        Outcome::Value { source, location: None }
    }

    pub(super) fn setup(&self) -> Option<&Arc<Setup>> {
        match self {
            Outcome::Selected(setup) => Some(setup),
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
            Outcome::Selected(setup) => Some(setup.location),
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

impl Dispatcher {
    /// Records a call of the member at `index`, and selects its set-up. `shown` are the arguments for the history, and
    /// `predicate_args` are the same arguments as a stored predicate of type `P` takes them.
    pub fn begin_call<P: ?Sized + 'static>(
        &self,
        index: usize,
        shown: &[Shown<'_>],
        predicate_args: impl Apply<P, bool> + Copy,
    ) -> Dispatch {
        self.begin_erased_call(index, &[], shown, &|predicate| predicate_args.apply(downcast_mut::<Box<P>>(predicate)))
    }

    /// Like [`Self::begin_call`], for a generic method that was called with the type arguments `types`.
    pub fn begin_generic_call<P: ?Sized + 'static>(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        predicate_args: impl Apply<P, bool> + Copy,
    ) -> Dispatch {
        self.begin_erased_call(index, types, shown, &|predicate| {
            predicate_args.apply(downcast_mut::<Box<P>>(predicate))
        })
    }

    /// Like [`Self::begin_call`], for a method that cannot have rules or captures.
    pub fn record_call(&self, index: usize, shown: &[Shown<'_>]) -> Dispatch {
        self.begin_erased_call(index, &[], shown, &|_| false)
    }

    fn begin_erased_call(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        run: RunPredicate<'_>,
    ) -> Dispatch {
        let state = &self.0;
        // Format the arguments before taking the lock, because the user's `Debug` may call this mock.
        let arguments = Arguments::new(shown, Log::MAX_ARGUMENT_CHARS);
        let mut data = state.data();
        let sequence = data.log.record(&state.info.members[index], arguments);
        let member = &mut data.members[index];
        member.calls += 1;
        let setups = member.setups.clone();
        drop(data);

        let outcome = match setups.as_deref().map(|setups| select(setups, types, run)) {
            Some(Ok(Selection::Chosen(setup))) => Outcome::Selected(setup),
            Some(Ok(Selection::NoMatch(tried))) if !tried.is_empty() => {
                // Explain the mismatch now, because the arguments have been moved by the time that the call fails.
                let may_fail = !matches!(state.mode, MockMode::Spy | MockMode::SpyStatics) && !state.has_default(index);
                let arguments = may_fail.then(|| Arguments::new(shown, Shown::MAX_MESSAGE_CHARS).for_message());
                Outcome::Unanswered(Unanswered::Unmatched(explain(&tried, run, arguments)))
            }
            Some(Ok(Selection::NoMatch(_))) | None => Outcome::Unanswered(Unanswered::NotSetUp),
            Some(Err(reason)) => Outcome::Failed(reason),
        };
        let call_info = CallInfo { state: Arc::clone(state), index, sequence, types: types.to_vec() };
        Dispatch { call_info, setups, outcome }
    }
}

impl Dispatch {
    /// If the selected set-up holds an indexer's values, looks `key` up in them.
    pub fn find<Q: ?Sized + 'static>(mut self, key: &Q) -> Self {
        if let Some(Answer::Indexer(lookup)) = self.outcome.answer() {
            let lookup = lookup.downcast_ref::<KeyLookup<Q>>().unwrap_or_else(|| type_mismatch());
            self.outcome = match lookup(key) {
                Some(source) => Outcome::Value { source, location: self.outcome.location() },
                None => Outcome::Unanswered(Unanswered::UnknownKey),
            };
        }
        self
    }

    /// If the selected set-up is an error for every `Ok` type, converts it to this call's return type `R`.
    pub fn rethrow<R: 'static, T: 'static, E: 'static>(mut self, split: Split<R, T, E>) -> Self {
        if let Some(Answer::Error(error)) = self.outcome.answer() {
            self.outcome = Outcome::value(error.clone().map(move |error: E| split.rethrow(error)));
        }
        self
    }

    /// On a loose mock, answers with `default` if nothing else answers.
    pub fn or_default<R: 'static>(mut self, default: Option<fn() -> R>) -> Self {
        let is_loose = self.call_info.state.mode == MockMode::Loose;
        if let Some(default) = default.filter(|_| is_loose && self.outcome.is_unanswered() && !self.runs_default_impl())
        {
            self.outcome = Outcome::value(Source::from_fn(default));
        }
        self
    }

    /// Whether the trait's default body answers.
    pub fn runs_default_impl(&self) -> bool {
        match &self.outcome {
            Outcome::Selected(setup) => matches!(setup.answer, Answer::DefaultImpl),
            Outcome::Unanswered(Unanswered::NotSetUp | Unanswered::Unmatched(_)) => {
                self.call_info.state.has_default(self.call_info.index)
            }
            Outcome::Unanswered(Unanswered::UnknownKey) | Outcome::Value { .. } | Outcome::Failed(_) => false,
        }
    }

    /// Whether a spy's real object answers.
    pub fn runs_real(&self) -> bool {
        self.outcome.is_unanswered() && !self.call_info.member().is(EVENT)
    }

    /// Whether a module's real function answers.
    pub fn runs_real_function(&self) -> bool {
        self.call_info.state.mode == MockMode::SpyStatics && self.runs_real()
    }
}
