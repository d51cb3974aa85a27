//! One call on its way to an answer.
//!
//! It all runs unoptimised in users' tests, so the usual path keeps to `match`.

use std::any::Any;
use std::mem::replace;
use std::sync::Arc;

use crate::home;
use crate::report::{Attempt, Failure, Simple, Trouble};
use crate::setup::{Answer, Setup, Setups, Slot, Sole, SoleAnswer, Source};
use crate::shape::{Member, TypeKey};
use crate::state::State;

pub struct Dispatch<'a> {
    pub(super) state: &'a Arc<State>,
    pub(super) index: usize,
    order: u64,
    pub(super) found: Found,
    pub(super) choice: Option<Choice>,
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
pub(super) struct Detached(Arc<State>, usize, u64, Found, Option<Choice>);

impl Detached {
    pub(super) fn try_value<S: 'static>(&mut self) -> Result<S, Failure> {
        self.attach().try_value()
    }

    fn attach(&mut self) -> Dispatch<'_> {
        let Detached(state, index, order, found, choice) = self;
        Dispatch { state, index: *index, order: *order, found: replace(found, Found::Nothing), choice: choice.take() }
    }
}

impl Choice {
    fn of(slot: &mut Slot) -> Self {
        let (chosen, others) = (slot.plain(), slot.others.clone());
        if let (Some(plain), None) = (&chosen, &others) {
            plain.mark_used();
        }
        Choice { chosen, others, types: None }
    }
}

impl Drop for Dispatch<'_> {
    fn drop(&mut self) {
        if let Found::Closure(closure) = &mut self.found {
            self.state.bring_back(self.index, closure);
        }
    }
}

impl<'a> Dispatch<'a> {
    #[inline(always)]
    pub(crate) fn new(state: &'a Arc<State>, index: usize, args: &[Simple<'_>]) -> Self {
        let books = &mut *state.books();
        let order = books.log.record(index, args);
        let slot = books.slot(index);
        slot.count += 1;
        match &mut slot.sole {
            Some(Sole { answer: SoleAnswer::Value(source), .. }) => {
                Dispatch { state, index, order, found: Found::Value(source.clone()), choice: None }
            }
            Some(Sole { answer: SoleAnswer::Closure(closure @ Some(_)), .. }) => {
                slot.taker.thread = home::thread();
                slot.taker.order = order;
                Dispatch { state, index, order, found: Found::Closure(closure.take()), choice: None }
            }
            _ => Dispatch { state, index, order, found: Found::Nothing, choice: Some(Choice::of(slot)) },
        }
    }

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
        if let Some(Choice { others: Some(others), .. }) = &self.choice { others } else { &[] }
    }

    pub(super) fn setup(&self) -> Option<&Setup> {
        self.choice.as_ref()?.chosen.as_deref()
    }

    /// The answer of the chosen set-up, unless another has been found.
    pub(super) fn chosen(&self) -> Option<&Answer> {
        let Found::Nothing = self.found else { return None };
        Some(if let Some(setup) = self.setup() { &setup.answer } else { &Answer::None })
    }

    pub(super) fn found(&mut self, answer: Result<Source, Trouble>) {
        if let Found::Closure(closure) = &mut self.found {
            self.state.bring_back(self.index, closure);
        }
        self.found = answer.map_or_else(Found::Trouble, Found::Value);
    }
}
