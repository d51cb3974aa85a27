//! One call on its way to an answer.
//!
//! It all runs unoptimised in users' tests, so the usual path keeps to `match`.

use std::any::Any;
use std::mem::replace;
use std::sync::Arc;

use crate::home::{self, Mark, NO_CALL};
use crate::report::{Attempt, Failure, Shown, Simple, Trouble, arguments};
use crate::setup::{Answer, Setup, Setups, Slot, Sole, SoleAnswer, Source};
use crate::shape::{Member, TypeKey};
use crate::state::State;

/// Where calls come in.
pub struct Port(pub(crate) Arc<State>);

pub struct Dispatch<'a> {
    pub(super) state: &'a Arc<State>,
    pub(super) index: usize,
    pub(super) order: u64,
    pub(super) found: Found,
    pub(super) choice: Option<Box<Choice>>,
    /// While this call has taken a closure, the call that was running before.
    outer: Mark,
}

/// An answer that is known already, which goes before that of the chosen set-up.
#[repr(u8)] // a tag of its own is quicker to read unoptimised
pub(super) enum Found {
    Nothing,
    Value(Source),
    /// The member's sole closure, which goes back when the call ends.
    Closure(Option<Box<dyn Any + Send>>),
    Trouble(Trouble),
}

/// The set-ups of a member that has no sole one.
#[derive(Default)]
pub(super) struct Choice {
    pub(super) chosen: Option<Arc<Setup>>,
    /// Those other than the plain one for all types.
    pub(super) others: Option<Setups>,
    pub(super) types: Option<Vec<TypeKey>>,
}

/// A call with nothing borrowed, for a future to hold.
pub(super) struct Detached(Arc<State>, usize, u64, Found, Option<Box<Choice>>);

impl Port {
    /// Records a call and finds its set-up. The user's `Debug` runs before the lock is taken.
    pub fn enter(&self, index: usize, args: &[Shown<'_>]) -> Dispatch<'_> {
        self.enter_simple(index, Simple::Line(&arguments(args)), Simple::Absent)
    }

    /// The same for a call with at most two arguments, all simple.
    pub fn enter_simple(&self, index: usize, first: Simple<'_>, second: Simple<'_>) -> Dispatch<'_> {
        let state = &self.0;
        let mock: &State = state;
        let books = &mut *mock.books();
        let order = books.log.record(index, &first, &second);
        let slot = books.slot(index);
        slot.count += 1;
        match &mut slot.sole {
            Some(Sole { answer: SoleAnswer::Value(source), .. }) => {
                Dispatch { state, index, order, found: Found::Value(source.clone()), choice: None, outer: NO_CALL }
            }
            Some(Sole { answer: SoleAnswer::Closure(closure @ Some(_)), .. }) => {
                let mut outer = mock.mark(index, order);
                slot.taker.thread = home::swap_running(&mut outer);
                Dispatch { state, index, order, found: Found::Closure(closure.take()), choice: None, outer }
            }
            _ => {
                Dispatch { state, index, order, found: Found::Nothing, choice: Some(Choice::of(slot)), outer: NO_CALL }
            }
        }
    }
}

impl Choice {
    fn of(slot: &mut Slot) -> Box<Self> {
        let (chosen, others) = (slot.plain(), slot.others.clone());
        if let (Some(plain), None) = (&chosen, &others) {
            plain.mark_used();
        }
        Box::new(Choice { chosen, others, types: None })
    }
}

impl Detached {
    pub(super) fn try_value<S: 'static>(&mut self) -> Result<S, Failure> {
        self.attach().try_value()
    }

    fn attach(&mut self) -> Dispatch<'_> {
        let (found, choice) = (replace(&mut self.3, Found::Nothing), self.4.take());
        Dispatch { state: &self.0, index: self.1, order: self.2, found, choice, outer: NO_CALL }
    }
}

impl Dispatch<'_> {
    /// Ends the borrow of the mock, for generated code that goes on to use it.
    pub fn end(self) {}

    /// For a call that is not to be answered by a closure.
    pub(super) fn detach(&mut self) -> Detached {
        let found = replace(&mut self.found, Found::Nothing);
        Detached(Arc::clone(self.state), self.index, self.order, found, self.choice.take())
    }

    pub(super) fn member(&self) -> &'static Member {
        &self.state.shape.members[self.index]
    }

    pub(super) fn attempt(&self) -> Attempt {
        let types = if let Some(choice) = &self.choice { choice.types.clone() } else { None };
        Attempt { state: Arc::clone(self.state), index: self.index, order: self.order, types }
    }

    pub(super) fn others(&self) -> &[Arc<Setup>] {
        if let Some(Choice { others: Some(others), .. }) = self.choice.as_deref() { others } else { &[] }
    }

    pub(super) fn setup(&self) -> Option<&Setup> {
        if let Some(Choice { chosen: Some(setup), .. }) = self.choice.as_deref() { Some(setup) } else { None }
    }

    /// The answer of the chosen set-up, unless another has been found.
    pub(super) fn chosen(&self) -> Option<&Answer> {
        let Found::Nothing = self.found else { return None };
        Some(if let Some(setup) = self.setup() { &setup.answer } else { &Answer::None })
    }

    pub(super) fn found(&mut self, answer: Result<Source, Trouble>) {
        self.return_closure();
        self.found = answer.map_or_else(Found::Trouble, Found::Value);
    }

    #[inline(always)]
    fn return_closure(&mut self) {
        if let Found::Closure(closure) = &mut self.found {
            home::set_running(&self.outer);
            self.state.bring_back(self.index, closure);
        }
    }
}

impl Drop for Dispatch<'_> {
    fn drop(&mut self) {
        self.return_closure();
    }
}
