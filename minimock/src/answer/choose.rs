//! Choosing what is to answer a call.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::{Apply, Dispatch};
use crate::held::{Held, mistyped, typed};
use crate::report::Trouble;
use crate::setup::{Answer, Finder, Role, Setup, Source, Split};
use crate::shape::{EVENT, PROVIDED, TypeKey};
use crate::state::Purpose;

impl Dispatch<'_> {
    /// Leaves out the set-ups for other types than those of this call.
    pub fn narrow(&mut self, types: &[TypeKey]) -> &mut Self {
        let mut serving = Vec::new();
        for setup in self.others() {
            if TypeKey::covers(setup.types(), types) {
                serving.push(Arc::clone(setup));
            }
        }
        let choice = self.choice.get_or_insert_default();
        for setup in &serving {
            if let Role::Plain = setup.role {
                choice.chosen = Some(Arc::clone(setup));
            }
        }
        (choice.others, choice.types) = (Some(Arc::new(serving)), Some(types.to_vec()));
        self
    }

    /// Shows the arguments to the captures and the rules, whose closures are of the type `P`.
    pub fn look<P: ?Sized + 'static>(&mut self, args: impl Apply<P, bool> + Copy) -> &mut Self {
        match self.choice {
            Some(_) => self.test(&|predicate| args.apply(typed::<Box<P>>(predicate))),
            None => self,
        }
    }

    fn test(&mut self, holds: &dyn Fn(&mut dyn Any) -> bool) -> &mut Self {
        match self.matching_rule(&|predicate| predicate.borrow().map(|mut loan| holds(loan.get()))) {
            Ok(Some(rule)) => self.choice.get_or_insert_default().chosen = Some(rule),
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
        match (self.chosen(), self.setup()) {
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
}
