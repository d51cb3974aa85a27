//! Getting the answer that was chosen.
//!
//! Each generated method instantiates a generic function here, so those do as little as they can and
//! leave the rest to [`Dispatch::settle`], which is compiled once.

use std::any::Any;

use super::apply::Apply;
use super::dispatch::Dispatch;
use super::running::Running;
use crate::failure::{Attempt, Cause, Failure, can_go_on};
use crate::setup::Answer;
use crate::value::{Loan, fill, mistyped, typed};

/// A closure that is to answer, for as long as it runs.
pub(super) struct Turn<'a> {
    closure: Loan<'a>,
    _running: Running,
}

impl<'a> Turn<'a> {
    pub(super) fn new(closure: Loan<'a>, attempt: &Attempt) -> Self {
        Turn { closure, _running: Running::start(attempt) }
    }

    pub(super) fn call<F: ?Sized + 'static, R>(mut self, args: impl Apply<F, R>) -> R {
        args.apply(typed::<Box<F>>(self.closure.get()))
    }
}

impl Dispatch {
    /// The result of a closure of the type `F`, or else a value.
    #[track_caller]
    pub fn answer<F: ?Sized + 'static, R: 'static>(mut self, args: impl Apply<F, R>) -> R {
        let mut value = None;
        match raised(self.settle(&mut value)) {
            Some(turn) => turn.call(args),
            None => filled(value),
        }
    }

    /// The same where values are of another type than closures return, which may borrow.
    #[track_caller]
    pub fn answer_as<F: ?Sized + 'static, S: 'static, R>(mut self, args: impl Apply<F, R>, revive: fn(S) -> R) -> R {
        raised(self.try_answer(args, revive))
    }

    pub(super) fn try_answer<F: ?Sized + 'static, S: 'static, R>(
        &mut self,
        args: impl Apply<F, R>,
        revive: fn(S) -> R,
    ) -> Result<R, Failure> {
        let mut value = None;
        Ok(match self.settle(&mut value)? {
            Some(turn) => turn.call(args),
            None => revive(filled(value)),
        })
    }

    /// The answer where no closure can have been set up.
    pub fn value<S: 'static>(&mut self) -> Result<S, Failure> {
        let mut value = None;
        self.settle(&mut value)?;
        Ok(filled(value))
    }

    /// Fills `out`, an empty `Option` of the stored type, or gives the closure that is to answer.
    fn settle(&mut self, out: &mut dyn Any) -> Result<Option<Turn<'_>>, Failure> {
        let answer = self.chosen.as_ref().map_or(&Answer::None, |setup| &setup.answer);
        let outcome = match (self.found.take(), answer) {
            (Some(Ok(source)), _) => source.give(out).map(|()| None).map_err(Cause::Held),
            (Some(Err(cause)), _) => Err(cause),
            (None, Answer::Value(source)) => source.give(out).map(|()| None).map_err(Cause::Held),
            (None, Answer::Closure(held)) => held.borrow().map(Some).map_err(Cause::Held),
            (None, Answer::Concurrent(make)) => Ok(Some(Loan::Made(make()))),
            (None, Answer::Panic(message)) => return self.fail(Failure::new(message.clone()), out),
            (None, Answer::Table(_)) => Err(Cause::UnknownKey),
            (None, _) => Err(self.unmatched.take().map_or(Cause::NotSetUp, Cause::Unmatched)),
        };
        match outcome {
            Ok(closure) => Ok(closure.map(|closure| Turn::new(closure, &self.attempt))),
            Err(cause) => self.fail(Failure::miss(&self.attempt, &cause), out),
        }
    }

    fn fail(&self, failure: Failure, out: &mut dyn Any) -> Result<Option<Turn<'_>>, Failure> {
        if can_go_on(&self.attempt, &failure) && fill(out, Some(())) { Ok(None) } else { Err(failure) }
    }
}

fn filled<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => mistyped(),
    }
}

/// Unwraps an answer, or panics at the caller.
#[track_caller]
pub fn raised<T>(answer: Result<T, Failure>) -> T {
    match answer {
        Ok(value) => value,
        Err(failure) => failure.raise(),
    }
}
