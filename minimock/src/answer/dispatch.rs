//! One call on its way to an answer.
//!
//! Each generated method instantiates the generic functions here, so they do as little as they can
//! and leave the rest to functions that are compiled once. All of it runs unoptimised in users'
//! tests, so the usual path keeps to `match`, and what few calls need is boxed out of its way.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::Apply;
use super::running::Running;
use crate::held::{Held, Loan, mistyped, typed};
use crate::report::{Attempt, Failure, Simple, Trouble};
use crate::setup::{Answer, Finder, Role, Setup, Source, Split};
use crate::shape::{EVENT, Member, PROVIDED, TypeKey, UNIT};
use crate::state::{Purpose, State};

pub struct Dispatch<'a> {
    pub(super) state: &'a Arc<State>,
    pub(super) index: usize,
    order: u64,
    chosen: Option<Arc<Setup>>,
    extra: Option<Box<Extra>>,
}

#[derive(Default)]
struct Extra {
    /// The set-ups other than the plain one for all types.
    others: Arc<[Arc<Setup>]>,
    types: Option<Arc<[TypeKey]>>,
    /// An answer found on the way, which goes before the chosen set-up's own.
    found: Option<Result<Source, Trouble>>,
}

/// The use of a closure for one call. It is filled in place, which spares moving it.
pub(super) struct Turn<'a> {
    closure: Option<Loan<'a>>,
    running: Option<Running>,
}

impl Turn<'_> {
    pub(super) const NONE: Self = Turn { closure: None, running: None };
}

/// A call with nothing borrowed, for a future to hold.
pub(super) struct Detached(Arc<State>, usize, u64, Option<Arc<Setup>>, Option<Box<Extra>>);

impl Detached {
    pub(super) fn try_value<S: 'static>(&mut self) -> Result<S, Failure> {
        let Detached(state, index, order, chosen, extra) = self;
        Dispatch { state, index: *index, order: *order, chosen: chosen.take(), extra: extra.take() }.try_value()
    }
}

impl<'a> Dispatch<'a> {
    #[inline(always)]
    pub(crate) fn new(state: &'a Arc<State>, index: usize, args: &[Simple<'_>]) -> Self {
        let books = &mut *state.books();
        let order = books.log.record(index, args);
        let slot = books.slot(index);
        slot.count += 1;
        let mut this = Dispatch { state, index, order, chosen: None, extra: None };
        if let Some(plain) = &slot.plain {
            this.chosen = Some(Arc::clone(plain));
        }
        if let Some(others) = &slot.others {
            this.extra = Some(Box::new(Extra { others: Arc::clone(others), types: None, found: None }));
        } else if slot.is_fresh {
            // With nothing else to choose from, one mark does for all calls.
            slot.is_fresh = false;
            if let Some(plain) = &slot.plain {
                plain.mark_used();
            }
        }
        this
    }

    pub(super) fn detach(&mut self) -> Detached {
        Detached(Arc::clone(self.state), self.index, self.order, self.chosen.take(), self.extra.take())
    }

    pub(super) fn member(&self) -> &'static Member {
        &self.state.shape.members[self.index]
    }

    pub(super) fn attempt(&self) -> Attempt {
        let types = self.extra.as_ref().and_then(|extra| extra.types.clone());
        Attempt { state: Arc::clone(self.state), index: self.index, order: self.order, types }
    }

    pub(super) fn others(&self) -> &[Arc<Setup>] {
        self.extra.as_ref().map_or(&[], |extra| &extra.others)
    }

    /// The answer of the chosen set-up, unless another has been found.
    pub(super) fn chosen(&self) -> Option<&Answer> {
        let is_overridden = self.extra.as_ref().is_some_and(|extra| extra.found.is_some());
        (!is_overridden).then(|| self.chosen.as_ref().map_or(&Answer::None, |setup| &setup.answer))
    }

    pub(super) fn found(&mut self, answer: Result<Source, Trouble>) {
        self.extra.get_or_insert_default().found = Some(answer);
    }

    /// Leaves out the set-ups for other types than those of this call.
    pub fn narrow(&mut self, types: &[TypeKey]) -> &mut Self {
        let serving = self.others().iter().filter(|setup| TypeKey::covers(setup.types(), types));
        let others: Arc<[_]> = serving.cloned().collect();
        if let Some(plain) = others.iter().rfind(|setup| matches!(setup.role, Role::Plain)) {
            self.chosen = Some(Arc::clone(plain));
        }
        self.extra = Some(Box::new(Extra { others, types: Some(types.into()), found: None }));
        self
    }

    /// Shows the arguments to the captures and the rules, whose closures are of the type `P`.
    pub fn look<P: ?Sized + 'static>(&mut self, args: impl Apply<P, bool> + Copy) -> &mut Self {
        match self.extra {
            Some(_) => self.test(&|predicate| args.apply(typed::<Box<P>>(predicate))),
            None => self,
        }
    }

    fn test(&mut self, holds: &dyn Fn(&mut dyn Any) -> bool) -> &mut Self {
        match self.matching_rule(&|predicate| predicate.borrow().map(|mut loan| holds(loan.get()))) {
            Ok(Some(rule)) => self.chosen = Some(rule),
            Ok(None) => {}
            Err(trouble) => self.found(Err(trouble)),
        }
        self
    }

    fn matching_rule(&self, run: &dyn Fn(&Held) -> Result<bool, Trouble>) -> Result<Option<Arc<Setup>>, Trouble> {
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
    }

    /// Looks the key up, if an indexer's values are to answer.
    pub fn find<Q: ?Sized + 'static>(&mut self, key: &Q) -> &mut Self {
        if let Some(Answer::Table(finder)) = self.chosen()
            && let Some(value) = finder.downcast_ref::<Finder<Q>>().unwrap_or_else(|| mistyped())(key)
        {
            self.found(Ok(value));
        }
        self
    }

    /// Turns an error that was set for all types into this call's return type.
    pub fn rethrow<R: 'static, T: 'static, E: 'static>(&mut self, split: Split<R, T, E>) -> &mut Self {
        if let Some(Answer::Error(error)) = self.chosen() {
            self.found(Ok(error.clone().map(move |error: E| split.rethrow(error))));
        }
        self
    }

    /// Gives a loose mock its answer to what is not set up.
    pub fn or_default<R: 'static>(&mut self, default: Option<fn() -> R>) -> &mut Self {
        if let (Purpose::Loose, Some(default)) = (self.state.purpose, default)
            && self.is_unanswered()
            && !self.runs_default_impl()
        {
            self.found(Ok(Source::made(default)));
        }
        self
    }

    pub(super) fn is_unanswered(&self) -> bool {
        matches!(self.chosen(), Some(Answer::None | Answer::Table(_)))
    }

    /// Whether the trait's own body is to answer.
    pub fn runs_default_impl(&self) -> bool {
        match (self.chosen(), &self.chosen) {
            (Some(Answer::DefaultImpl), Some(setup)) => {
                setup.mark_used();
                true
            }
            (Some(Answer::None), _) => self.member().is(PROVIDED) && self.state.default_impls.load(Ordering::SeqCst),
            _ => false,
        }
    }

    /// Whether a spy's real object is to answer.
    pub fn runs_real(&self) -> bool {
        self.is_unanswered() && !self.member().is(EVENT)
    }

    /// Whether a module's real function is to answer.
    pub fn runs_real_function(&self) -> bool {
        self.state.purpose == Purpose::SpyStatics && self.runs_real()
    }

    /// The answer of a closure of the type `F`, or else a value.
    #[track_caller]
    pub fn answer<F: ?Sized + 'static, R: 'static>(&self, args: impl Apply<F, R>) -> R {
        let (mut value, mut turn) = (None, Turn::NONE);
        match self.settle(&mut value, &mut turn) {
            Some(closure) => args.apply(typed::<Box<F>>(closure)),
            None => filled(value),
        }
    }

    /// As [`Self::answer`], where closures return borrows of their arguments and values are
    /// `'static`, or where a failure is raised elsewhere.
    pub fn try_answer<F: ?Sized + 'static, S: 'static, R>(
        &self,
        args: impl Apply<F, R>,
        shorten: fn(S) -> R,
    ) -> Result<R, Failure> {
        let (mut value, mut turn) = (None, Turn::NONE);
        Ok(match self.try_settle(&mut value, &mut turn)? {
            Some(closure) => args.apply(typed::<Box<F>>(closure)),
            None => shorten(filled(value)),
        })
    }

    /// The answer where no closure can have been set up.
    pub fn try_value<S: 'static>(&self) -> Result<S, Failure> {
        let (mut value, mut turn) = (None, Turn::NONE);
        self.try_settle(&mut value, &mut turn)?;
        Ok(filled(value))
    }

    #[track_caller]
    fn settle<'s, 't>(&'s self, out: &mut dyn Any, turn: &'t mut Turn<'s>) -> Option<&'t mut dyn Any> {
        if let (Some(setup), None) = (&self.chosen, &self.extra)
            && let Answer::Value(source) = &setup.answer
            && source.give_if_constant(out)
        {
            return None;
        }
        match self.try_settle(out, turn) {
            Ok(closure) => closure,
            Err(failure) => failure.raise(),
        }
    }

    /// Fills `out`, an empty `Option` of the stored type, or gives the closure that is to answer.
    pub(super) fn try_settle<'s, 't>(
        &'s self,
        out: &mut dyn Any,
        turn: &'t mut Turn<'s>,
    ) -> Result<Option<&'t mut dyn Any>, Failure> {
        let mut answer = &Answer::None;
        if let Some(setup) = &self.chosen {
            let setup: &Setup = setup;
            answer = &setup.answer;
            if self.extra.is_some() {
                setup.mark_used();
            }
        }
        let found = match &self.extra {
            Some(extra) => &extra.found,
            None => &None,
        };
        let closure = match (found, answer) {
            (Some(Ok(source)), _) | (None, Answer::Value(source)) => match source.give(out) {
                Ok(()) => return Ok(None),
                Err(trouble) => Err(trouble),
            },
            (None, Answer::Closure(held) | Answer::AsyncClosure(held)) => held.borrow(),
            (None, Answer::Concurrent(make)) => Ok(Loan::Made(make())),
            (Some(Err(trouble)), _) => Err(*trouble),
            (None, Answer::Table(_)) => Err(Trouble::UnknownKey),
            (None, Answer::Panic(_)) => Err(Trouble::Thrown),
            (None, Answer::None | Answer::Error(_) | Answer::DefaultImpl) => Err(Trouble::NotSetUp),
        };
        match closure {
            Ok(closure) => {
                turn.running = Some(Running::start(self.state, self.index, self.order));
                Ok(Some(turn.closure.insert(closure).get()))
            }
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
