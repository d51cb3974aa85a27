//! Getting the answer that was chosen.
//!
//! Each generated method instantiates a generic function here, so those do as little as they can and
//! leave the rest to functions that are compiled once.

use std::any::Any;

use super::dispatch::Found;
use super::running::Running;
use super::{Apply, Dispatch, raised};
use crate::held::{Loan, mistyped, typed};
use crate::report::{Failure, Trouble};
use crate::setup::{Answer, Source};
use crate::shape::UNIT;

/// The use of a held closure for one call.
pub(super) struct Turn<'a> {
    pub(super) closure: Loan<'a>,
    _running: Running,
}

impl Dispatch<'_> {
    /// The answer of a closure of the type `F`, or else a value.
    #[track_caller]
    pub fn answer<F: ?Sized + 'static, R: 'static>(&mut self, args: impl Apply<F, R>) -> R {
        let mut value = None;
        let mut turn = None;
        match self.settle(&mut value, &mut turn) {
            Some(closure) => args.apply(typed::<Box<F>>(closure)),
            None => filled(value),
        }
    }

    /// As [`Self::answer`], where closures return borrows of their arguments and values are
    /// `'static`, or where a failure is raised elsewhere.
    pub fn try_answer<F: ?Sized + 'static, S: 'static, R>(
        &mut self,
        args: impl Apply<F, R>,
        shorten: fn(S) -> R,
    ) -> Result<R, Failure> {
        let mut value = None;
        let mut turn = None;
        Ok(match self.try_settle(&mut value, &mut turn)? {
            Some(closure) => args.apply(typed::<Box<F>>(closure)),
            None => shorten(filled(value)),
        })
    }

    /// The answer where no closure can have been set up.
    pub fn try_value<S: 'static>(&self) -> Result<S, Failure> {
        let mut value = None;
        self.try_turn(&mut value)?;
        Ok(filled(value))
    }

    #[track_caller]
    fn settle<'s: 't, 't>(&'s mut self, out: &mut dyn Any, turn: &'t mut Option<Turn<'s>>) -> Option<&'t mut dyn Any> {
        match self.found {
            Found::Closure(Some(ref mut closure)) => Some(&mut **closure),
            Found::Value(ref source) if source.give_if_constant(out) => None,
            _ => raised(self.try_settle(out, turn)),
        }
    }

    /// Fills `out`, an empty `Option` of the stored type, or gives the closure that is to answer.
    fn try_settle<'s: 't, 't>(
        &'s mut self,
        out: &mut dyn Any,
        turn: &'t mut Option<Turn<'s>>,
    ) -> Result<Option<&'t mut dyn Any>, Failure> {
        if let Found::Closure(Some(ref mut closure)) = self.found {
            return Ok(Some(&mut **closure));
        }
        *turn = self.try_turn(out)?;
        Ok(if let Some(turn) = turn { Some(turn.closure.get()) } else { None })
    }

    /// The same for a call that has taken no closure.
    pub(super) fn try_turn(&self, out: &mut dyn Any) -> Result<Option<Turn<'_>>, Failure> {
        let mut answer = &Answer::None;
        if let Some(setup) = self.setup() {
            setup.mark_used();
            answer = &setup.answer;
        }
        let closure = match (&self.found, answer) {
            (Found::Value(source), _) | (Found::Nothing, Answer::Value(source)) => match source.give(out) {
                Ok(()) => return Ok(None),
                Err(trouble) => Err(trouble),
            },
            (Found::Trouble(trouble), _) => Err(*trouble),
            (_, Answer::Closure(held) | Answer::AsyncClosure(held)) => held.borrow(),
            (_, Answer::Concurrent(make)) => Ok(Loan::Made(make())),
            (_, Answer::Table(_)) => Err(Trouble::UnknownKey),
            (_, Answer::Panic(_)) => Err(Trouble::Thrown),
            _ => Err(Trouble::NotSetUp),
        };
        match closure {
            Ok(closure) => Ok(Some(Turn { closure, _running: Running::start(self.state, self.index, self.order) })),
            Err(trouble) => self.fail(trouble, out).map(|()| None),
        }
    }

    /// The failure, unless the call can do without its answer, and then `out` is filled.
    fn fail(&self, trouble: Trouble, out: &mut dyn Any) -> Result<(), Failure> {
        let failure = match self.chosen() {
            Some(Answer::Panic(message)) => self.attempt().throw(message),
            _ => self.attempt().fail(trouble),
        };
        // A second panic would abort the process, and a guard's `close()` needs no answer.
        if std::thread::panicking() && self.member().is(UNIT) {
            failure.print();
            return Source::UNIT.give(out).map_err(|_| failure);
        }
        Err(failure)
    }
}

fn filled<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => mistyped(),
    }
}
