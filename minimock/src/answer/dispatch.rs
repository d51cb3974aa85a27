//! One call on its way to an answer.
//!
//! Each generated method instantiates the generic functions here, so they do as little as they can
//! and leave the rest to functions that are compiled once.

use std::any::Any;
use std::sync::Arc;

use super::Apply;
use super::running::Running;
use crate::held::{Held, Loan, mistyped, typed};
use crate::report::{Attempt, Failure, Shown, Trouble};
use crate::setup::{Answer, Finder, Role, Setup, Source, Split};
use crate::shape::{EVENT, PROVIDED, TypeKey, UNIT};
use crate::state::{Purpose, State};

pub struct Dispatch {
    /// Empty only while the closure that answers it runs.
    pub(super) attempt: Option<Attempt>,
    pub(super) others: Option<Arc<[Arc<Setup>]>>,
    pub(super) chosen: Option<Arc<Setup>>,
    /// An answer found on the way, which goes before the chosen set-up's own.
    pub(super) found: Option<Result<Source, Trouble>>,
    default_impls: bool,
}

/// The use of a closure for one call.
pub(super) struct Turn<'a> {
    closure: Closure<'a>,
    pub(super) running: Running,
}

enum Closure<'a> {
    Lent(Loan<'a>),
    Made(Box<dyn Any>),
}

impl Turn<'_> {
    pub(super) fn closure(&mut self) -> &mut dyn Any {
        match &mut self.closure {
            Closure::Lent(loan) => loan.get(),
            Closure::Made(closure) => &mut **closure,
        }
    }
}

impl Dispatch {
    pub(crate) fn new(state: &Arc<State>, member: usize, args: &[Shown<'_>]) -> Self {
        let mut attempt = Attempt::new(state, member, args);
        let mut books = state.books();
        attempt.order = books.history.record(member, &attempt.args);
        let default_impls = books.default_impls;
        let slot = books.slot(member);
        slot.count += 1;
        let (chosen, others) = (slot.plain.clone(), slot.others.clone());
        Dispatch { attempt: Some(attempt), others, chosen, found: None, default_impls }
    }

    /// The same call with no set-ups, to carry an answer that was found early.
    pub(super) fn sequel(&self) -> Self {
        let attempt = self.attempt.clone();
        Dispatch { attempt, others: None, chosen: None, found: None, default_impls: false }
    }

    pub(super) fn attempt(&self) -> &Attempt {
        self.attempt.as_ref().unwrap_or_else(|| unreachable!("a call is answered once"))
    }

    pub(super) fn others(&self) -> &[Arc<Setup>] {
        self.others.as_deref().unwrap_or_default()
    }

    pub(super) fn chosen(&self) -> &Answer {
        match &self.chosen {
            Some(setup) => &setup.answer,
            None => &Answer::None,
        }
    }

    /// Leaves out the set-ups for other types than those of this call.
    pub(crate) fn narrow(mut self, types: &[TypeKey]) -> Self {
        let serving = self.others().iter().filter(|setup| TypeKey::covers(&setup.types, types));
        let serving: Arc<[_]> = serving.cloned().collect();
        if let Some(plain) = serving.iter().rfind(|setup| matches!(setup.role, Role::Plain)) {
            self.chosen = Some(Arc::clone(plain));
        }
        self.others = Some(serving);
        if let Some(attempt) = &mut self.attempt {
            attempt.types = types.to_vec();
        }
        self
    }

    /// Shows the arguments to the captures and the rules, whose closures are of the type `P`.
    pub fn look<P: ?Sized + 'static>(mut self, args: impl Apply<P, bool> + Copy) -> Self {
        if let Some(_) = self.others {
            self.test(&|predicate| args.apply(typed::<Box<P>>(predicate)));
        }
        self
    }

    fn test(&mut self, holds: &dyn Fn(&mut dyn Any) -> bool) {
        let run = |predicate: &Held| predicate.borrow().map(|mut loan| holds(loan.get()));
        let rule = (|| {
            for setup in self.others() {
                if let Role::Capture(watcher) = &setup.role {
                    setup.mark_used();
                    run(watcher)?;
                }
            }
            for setup in self.others().iter().rev() {
                if let Role::Rule(predicate) = &setup.role
                    && run(predicate)?
                {
                    return Ok(Some(Arc::clone(setup)));
                }
            }
            Ok(None)
        })();
        match rule {
            Ok(Some(rule)) => self.chosen = Some(rule),
            Ok(None) => {}
            Err(trouble) => self.found = Some(Err(trouble)),
        }
    }

    /// Looks the key up, if an indexer's values are to answer.
    pub fn find<Q: ?Sized + 'static>(mut self, key: &Q) -> Self {
        if let (Answer::Table(finder), None) = (self.chosen(), &self.found) {
            let finder: &Finder<Q> = finder.downcast_ref().unwrap_or_else(|| mistyped());
            self.found = finder(key).map(Ok);
        }
        self
    }

    /// Turns an error that was set for all types into this call's return type.
    pub fn rethrow<R: 'static, T: 'static, E: 'static>(mut self, split: Split<R, T, E>) -> Self {
        if let (Answer::Error(error), None) = (self.chosen(), &self.found) {
            self.found = Some(Ok(error.clone().map(move |error: E| split.rethrow(error))));
        }
        self
    }

    /// Gives a loose mock its answer to what is not set up.
    pub fn or_default<R: 'static>(mut self, default: Option<fn() -> R>) -> Self {
        if self.attempt().state.purpose == Purpose::Loose && self.is_unanswered() && !self.runs_default_impl() {
            self.found = default.map(|default| Ok(Source::made(default)));
        }
        self
    }

    pub(super) fn is_unanswered(&self) -> bool {
        self.found.is_none() && matches!(self.chosen(), Answer::None | Answer::Table(_))
    }

    /// Whether the trait's own body is to answer.
    pub fn runs_default_impl(&self) -> bool {
        match &self.chosen {
            Some(setup) if matches!(setup.answer, Answer::DefaultImpl) => {
                setup.mark_used();
                self.found.is_none()
            }
            Some(_) => false,
            None => self.default_impls && self.found.is_none() && self.attempt().member().is(PROVIDED),
        }
    }

    /// Whether a spy's real object is to answer.
    pub fn runs_real(&self) -> bool {
        self.is_unanswered() && !self.attempt().member().is(EVENT)
    }

    /// Whether a module's real function is to answer.
    pub fn runs_real_function(&self) -> bool {
        self.attempt().state.purpose == Purpose::SpyStatics && self.runs_real()
    }

    /// The answer of a closure of the type `F`, or else a value.
    #[track_caller]
    pub fn answer<F: ?Sized + 'static, R: 'static>(mut self, args: impl Apply<F, R>) -> R {
        let mut value = None;
        if let Some(mut turn) = self.settle(&mut value) {
            return args.apply(typed::<Box<F>>(turn.closure()));
        }
        match value {
            Some(value) => value,
            None => mistyped(),
        }
    }

    /// As [`Self::answer`], where closures return borrows of their arguments and values are
    /// `'static`, or where a failure is raised elsewhere.
    pub fn try_answer<F: ?Sized + 'static, S: 'static, R>(
        mut self,
        args: impl Apply<F, R>,
        shorten: fn(S) -> R,
    ) -> Result<R, Failure> {
        let mut value = None;
        if let Some(mut turn) = self.try_settle(&mut value)? {
            return Ok(args.apply(typed::<Box<F>>(turn.closure())));
        }
        Ok(shorten(value.unwrap_or_else(|| mistyped())))
    }

    /// The answer where no closure can have been set up.
    pub fn try_value<S: 'static>(&mut self) -> Result<S, Failure> {
        let mut value = None;
        self.try_settle(&mut value)?;
        Ok(value.unwrap_or_else(|| mistyped()))
    }

    #[track_caller]
    fn settle(&mut self, out: &mut dyn Any) -> Option<Turn<'_>> {
        match self.try_settle(out) {
            Ok(turn) => turn,
            Err(failure) => failure.raise(),
        }
    }

    /// Fills `out`, an empty `Option` of the stored type, or gives the closure that is to answer.
    pub(super) fn try_settle(&mut self, out: &mut dyn Any) -> Result<Option<Turn<'_>>, Failure> {
        let answer = match &self.chosen {
            Some(setup) => {
                setup.mark_used();
                &setup.answer
            }
            None => &Answer::None,
        };
        let closure = match (&self.found, answer) {
            (Some(Err(trouble)), _) => Err(*trouble),
            (Some(Ok(source)), _) | (None, Answer::Value(source)) => match source.give(out) {
                Ok(()) => return Ok(None),
                Err(trouble) => Err(trouble),
            },
            (None, Answer::Closure(held) | Answer::AsyncClosure(held)) => match held.borrow() {
                Ok(loan) => Ok(Closure::Lent(loan)),
                Err(trouble) => Err(trouble),
            },
            (None, Answer::Concurrent(make)) => Ok(Closure::Made(make())),
            (None, Answer::Table(_)) => Err(Trouble::UnknownKey),
            (None, Answer::Panic(_)) => Err(Trouble::Thrown),
            (None, Answer::None | Answer::Error(_) | Answer::DefaultImpl) => Err(Trouble::NotSetUp),
        };
        let (trouble, attempt) = match (closure, self.attempt.take()) {
            (Ok(closure), attempt) => return Ok(Some(Turn { closure, running: Running::start(attempt) })),
            (Err(trouble), Some(attempt)) => (trouble, attempt),
            (Err(_), None) => unreachable!("a call is answered once"),
        };
        let failure = match answer {
            Answer::Panic(message) if trouble == Trouble::Thrown => attempt.throw(message),
            _ => attempt.fail(trouble),
        };
        // A second panic would abort the process, and a guard's `close()` needs no answer.
        if std::thread::panicking() && attempt.member().is(UNIT) {
            failure.print();
            return Source::UNIT.give(out).map(|()| None).map_err(|_| failure);
        }
        Err(failure)
    }
}
