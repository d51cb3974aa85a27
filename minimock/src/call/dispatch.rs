//! A call that has been recorded, and what is to answer it.

use std::sync::Arc;

use super::apply::Apply;
use super::choose::{Choice, Look, choose, explain};
use crate::failure::{Attempt, Cause, Unmatched};
use crate::record::{Arguments, Log, Shown};
use crate::setup::{Answer, Finder, Setup, Setups};
use crate::shape::{EVENT, TypeKey};
use crate::state::{Purpose, State};
use crate::value::{Source, Split, mistyped, typed};

/// Where calls come in.
pub struct Port(pub(crate) Arc<State>);

pub struct Dispatch {
    pub(super) attempt: Attempt,
    pub(super) setups: Option<Arc<Setups>>,
    pub(super) chosen: Option<Arc<Setup>>,
    /// An outcome that goes before the answer of the chosen set-up.
    pub(super) found: Option<Result<Source, Cause>>,
    pub(super) unmatched: Option<Unmatched>,
}

impl Port {
    /// Records a call, and chooses its set-up. `seen` are its arguments as predicates of the type
    /// `P` take them.
    pub fn enter<P: ?Sized + 'static>(
        &self,
        index: usize,
        shown: &[Shown<'_>],
        seen: impl Apply<P, bool> + Copy,
    ) -> Dispatch {
        self.enter_erased(index, &[], shown, &|predicate| seen.apply(typed::<Box<P>>(predicate)))
    }

    /// The same for a generic method.
    pub fn enter_as<P: ?Sized + 'static>(
        &self,
        index: usize,
        types: &[TypeKey],
        shown: &[Shown<'_>],
        seen: impl Apply<P, bool> + Copy,
    ) -> Dispatch {
        self.enter_erased(index, types, shown, &|predicate| seen.apply(typed::<Box<P>>(predicate)))
    }

    /// The same for a method that can have no rules or captures.
    pub fn record(&self, index: usize, shown: &[Shown<'_>]) -> Dispatch {
        self.enter_erased(index, &[], shown, &|_| false)
    }

    fn enter_erased(&self, index: usize, types: &[TypeKey], shown: &[Shown<'_>], look: Look<'_>) -> Dispatch {
        let state = &self.0;
        // The user's `Debug` runs before the lock is taken.
        let arguments = Arguments::new(shown, Log::LONGEST);
        let mut books = state.books();
        let order = books.log.record(&state.shape.members[index], arguments);
        let slot = &mut books.slots[index];
        slot.calls += 1;
        let setups = slot.setups.clone();
        drop(books);

        let attempt = Attempt { state: Arc::clone(state), index, order, types: types.to_vec() };
        let mut call = Dispatch { attempt, setups, chosen: None, found: None, unmatched: None };
        match call.setups.as_deref().map(|setups| choose(setups, types, look)) {
            Some(Ok(Choice::Chosen(setup))) => call.chosen = Some(setup),
            Some(Ok(Choice::Nothing(tried))) if !tried.is_empty() => {
                // The arguments are gone by the time that the call is known to fail.
                let may_fail =
                    !matches!(state.purpose, Purpose::Spy | Purpose::SpyStatics) && !state.has_default(index);
                let arguments = may_fail.then(|| Arguments::new(shown, Shown::WHOLE).for_message());
                call.unmatched = Some(explain(&tried, look, arguments));
            }
            Some(Err(cause)) => call.found = Some(Err(cause)),
            Some(Ok(Choice::Nothing(_))) | None => {}
        }
        call
    }
}

impl Dispatch {
    /// The answer of the chosen set-up, unless another outcome has been found.
    pub(super) fn pending(&self) -> Option<&Answer> {
        match (&self.found, &self.chosen) {
            (Some(_), _) => None,
            (None, Some(setup)) => Some(&setup.answer),
            (None, None) => Some(&Answer::None),
        }
    }

    pub(super) fn is_unanswered(&self) -> bool {
        matches!(self.pending(), Some(Answer::None | Answer::Table(_)))
    }

    /// Looks the key up, if an indexer's values are to answer.
    pub fn find<Q: ?Sized + 'static>(mut self, key: &Q) -> Self {
        if let Some(Answer::Table(finder)) = self.pending() {
            self.found = finder.downcast_ref::<Finder<Q>>().unwrap_or_else(|| mistyped())(key).map(Ok);
        }
        self
    }

    /// Turns an error that was set for all types into this call's return type.
    pub fn rethrow<R: 'static, T: 'static, E: 'static>(mut self, split: Split<R, T, E>) -> Self {
        if let Some(Answer::Error(error)) = self.pending() {
            self.found = Some(Ok(error.clone().map(move |error: E| split.rethrow(error))));
        }
        self
    }

    /// Gives a loose mock its answer to what is not set up.
    pub fn or_default<R: 'static>(mut self, default: Option<fn() -> R>) -> Self {
        if self.attempt.state.purpose == Purpose::Loose && self.is_unanswered() && !self.runs_default_impl() {
            self.found = default.map(|default| Ok(Source::made(default)));
        }
        self
    }

    /// Whether the trait's own body is to answer.
    pub fn runs_default_impl(&self) -> bool {
        match self.pending() {
            Some(Answer::DefaultImpl) => true,
            Some(Answer::None) => self.attempt.state.has_default(self.attempt.index),
            _ => false,
        }
    }

    /// Whether a spy's real object is to answer.
    pub fn runs_real(&self) -> bool {
        self.is_unanswered() && !self.attempt.member().is(EVENT)
    }

    /// Whether a module's real function is to answer.
    pub fn runs_real_function(&self) -> bool {
        self.attempt.state.purpose == Purpose::SpyStatics && self.runs_real()
    }
}
