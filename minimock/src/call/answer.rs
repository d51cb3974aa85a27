//! Produces the return value of a call whose outcome is known.
//!
//! Each generated method instantiates a generic function here. To keep compile times low, those
//! functions do as little as possible and leave the rest to `Dispatch::resolve`, which is compiled
//! once.

use std::any::Any;
use std::mem::replace;
use std::thread::panicking;

use super::apply::Apply;
use super::current::CurrentCall;
use super::dispatch::{Dispatch, Outcome, Unanswered};
use crate::failure::{CallInfo, Failure, MissReason};
use crate::setup::Answer;
use crate::value::{CellGuard, IsLast, Source, fill, type_mismatch};

/// The closure that answers a call. It is borrowed from its set-up until this is dropped.
pub(super) struct RunningClosure<'a> {
    closure: CellGuard<'a>,
    call_info: &'a CallInfo,
}

impl<'a> RunningClosure<'a> {
    pub(super) fn new(closure: CellGuard<'a>, call_info: &'a CallInfo) -> Self {
        RunningClosure { closure, call_info }
    }

    pub(super) fn call<F: ?Sized + 'static, R>(self, args: impl Apply<F, R>) -> R {
        let (mut args, mut result) = (Some(args), None);
        self.run(&mut |closure| {
            if let Some(args) = args.take() {
                result = Some(args.apply(closure));
            }
        });
        expect_filled(result)
    }

    fn run(mut self, call: &mut dyn FnMut(&mut dyn Any)) {
        let _current = CurrentCall::start(self.call_info);
        self.call_info.run_user_code(|| call(self.closure.get()));
    }
}

impl Dispatch {
    /// For a call that a real object or a default body answers whatever is set up. It still panics
    /// if a count or an order rejects the call, or if `m_throws` asks for a panic.
    #[track_caller]
    pub fn check_expectations(self) {
        let failure = if let Some(Answer::Panic(message)) = self.outcome.answer() {
            Failure::thrown(message.clone())
        } else if let Outcome::Failed(failure) = self.outcome {
            failure
        } else {
            return;
        };
        if !self.call_info.returns_despite(&failure) {
            failure.raise();
        }
    }

    /// Returns the set-up's value, or the result of calling its closure, of type `F`, with `args`.
    #[track_caller]
    pub fn answer<F: ?Sized + 'static, R: 'static>(mut self, args: impl Apply<F, R>) -> R {
        let mut value = None;
        match unwrap_or_raise(self.resolve(&mut value)) {
            Some(closure) => closure.call(args),
            None => expect_filled(value),
        }
    }

    /// Like [`Self::answer`], where a closure's result `R` may borrow from the arguments. A stored
    /// value has the `'static` type `S`, and `convert_stored` converts it.
    #[track_caller]
    pub fn answer_as<F: ?Sized + 'static, S: 'static, R>(
        mut self,
        args: impl Apply<F, R>,
        convert_stored: fn(S) -> R,
    ) -> R {
        unwrap_or_raise(self.try_answer(args, convert_stored))
    }

    pub(super) fn try_answer<F: ?Sized + 'static, S: 'static, R>(
        &mut self,
        args: impl Apply<F, R>,
        convert_stored: fn(S) -> R,
    ) -> Result<R, Failure> {
        let mut value = None;
        Ok(match self.resolve(&mut value)? {
            Some(closure) => closure.call(args),
            None => convert_stored(expect_filled(value)),
        })
    }

    /// Returns the answer of a method that cannot have a closure.
    pub fn value<S: 'static>(&mut self) -> Result<S, Failure> {
        let mut value = None;
        self.resolve(&mut value)?;
        Ok(expect_filled(value))
    }

    /// Reads one of the owned values that `m_returns_owned` has stored.
    #[track_caller]
    pub fn owned_value<S: 'static>(&self, source: Source) -> S {
        match self.call_info.run_user_code(|| source.next()) {
            Ok(value) => value,
            Err(error) => Failure::miss(&self.call_info, &error.into()).raise(),
        }
    }

    /// Writes the answer to `out`, which is an empty `Option` of the stored type, or returns the
    /// closure that computes it.
    fn resolve(&mut self, out: &mut dyn Any) -> Result<Option<RunningClosure<'_>>, Failure> {
        let has_loose_default = self.has_loose_default();
        let result = match self.outcome {
            Outcome::Selected(ref selected) => match &selected.setup.answer {
                Answer::Value(source) | Answer::Owned(source) => {
                    self.read(source, out, &|| selected.complete())
                }
                Answer::Closure(cell) => cell.borrow().map(Some).map_err(MissReason::Access),
                Answer::Concurrent(make) => Ok(Some(CellGuard::Owned(make()))),
                Answer::Panic(message) => {
                    return self.unless_fatal(Failure::thrown(message.clone()), out);
                }
                // Generated code handles these before it asks for the answer, wherever the method
                // supports them.
                Answer::None
                | Answer::Error(_)
                | Answer::AsyncClosure(_)
                | Answer::Indexer(_)
                | Answer::Subscribe(_)
                | Answer::DefaultImpl
                | Answer::Real
                | Answer::ReturnSelf => Err(MissReason::NotSetUp),
            },
            Outcome::Value { ref source, .. } => self.read(source, out, &|| false),
            Outcome::Unanswered(_) if has_loose_default || self.keeps_going() => {
                self.call_info.run_user_code(|| self.default.write(out));
                Ok(None)
            }
            Outcome::Unanswered(ref mut unanswered) => {
                Err(replace(unanswered, Unanswered::NotSetUp).into())
            }
            Outcome::Failed(ref failure) => return self.unless_fatal(failure.clone(), out),
        };
        match result {
            Ok(closure) => Ok(closure.map(|closure| RunningClosure::new(closure, &self.call_info))),
            Err(reason) => self.unless_fatal(Failure::miss(&self.call_info, &reason), out),
        }
    }

    fn read(
        &self,
        source: &Source,
        out: &mut dyn Any,
        is_last: IsLast<'_>,
    ) -> Result<Option<CellGuard<'_>>, MissReason> {
        self.call_info
            .run_user_code(|| source.write_next(out, is_last))?;
        Ok(None)
    }

    /// Returns the failure, unless a panic would abort the process and the method can return `()`
    /// instead.
    fn keeps_going(&self) -> bool {
        // The test has failed already if a panic is unwinding.
        matches!(self.outcome, Outcome::Unanswered(Unanswered::NotSetUp))
            && !panicking()
            && self.call_info.keeps_going(self.default.exists())
    }

    /// Returns the failure, unless a panic would abort the process and the method can return `()`
    /// or a made-up answer instead.
    fn unless_fatal(
        &self,
        failure: Failure,
        out: &mut dyn Any,
    ) -> Result<Option<RunningClosure<'_>>, Failure> {
        if self.call_info.returns_despite(&failure) {
            fill(out, Some(()));
        } else if self.default.exists() && self.call_info.makes_up_answer_despite(&failure) {
            self.default.write(out);
        } else {
            return Err(failure);
        }
        Ok(None)
    }
}

fn expect_filled<T>(value: Option<T>) -> T {
    match value {
        Some(value) => value,
        None => type_mismatch(),
    }
}

/// Unwraps an answer, or panics at the caller.
#[track_caller]
pub fn unwrap_or_raise<T>(answer: Result<T, Failure>) -> T {
    match answer {
        Ok(value) => value,
        Err(failure) => failure.raise(),
    }
}
