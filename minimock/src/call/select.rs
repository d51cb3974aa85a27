//! Selects the set-up that answers a call, and counts the call on it.
//!
//! Rules are tried before plain set-ups. Within each of the two groups, the set-ups with a count or
//! a step come first, oldest first, and then the others, newest first. What happens when a counted
//! set-up rejects the call depends on why:
//!
//! - If it is used up, or a later step has begun, a later set-up of the same group may answer.
//! - If its step is not due yet, a set-up of either group whose step in that order is due may
//!   answer.
//! - If it is a `never`, nothing answers.
//!
//! Under the option `oldest_first`, [`Selector::select_oldest`] takes the place of all this.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::failure::{CallInfo, MissReason, Unmatched};
use crate::setup::{CountError, MatchResult, OrderSteps, Role, Setup, SetupList, Setups};
use crate::state::NearMiss;
use crate::value::{AccessError, ErasedCell};

/// Runs a stored predicate on the call's arguments.
pub(super) type RunPredicate<'a> = &'a dyn Fn(&mut dyn Any) -> bool;

/// For how many calls a rule whose count is unmet works out how they differ.
const MAX_NEAR_MISSES: usize = 10;

type Selected = Result<Option<Arc<Setup>>, MissReason>;

/// The search for one call's set-up.
pub(super) struct Selector<'a> {
    call: &'a CallInfo,
    run: RunPredicate<'a>,
    /// The rules that did not match, and for each whether `args!` made its predicate.
    unmatched: Vec<(Arc<Setup>, bool)>,
}

impl<'a> Selector<'a> {
    pub(super) fn new(call: &'a CallInfo, run: RunPredicate<'a>) -> Self {
        Selector {
            call,
            run,
            unmatched: Vec::new(),
        }
    }

    /// Selects from set-ups that have no predicate.
    pub(super) fn without_arguments(call: &CallInfo, list: &SetupList) -> Selected {
        let mut selector = Selector::new(call, &|_| false);
        let selected = if call.state.info.is_oldest_first {
            selector.select_oldest(list.iter().collect())
        } else {
            selector.select_from(list)
        };
        selected.or_else(|reason| call.tolerate_in_unwinding(reason).map(Some))
    }

    /// Counts the call on each capture, and adds those that accept it to `counted`.
    pub(super) fn count_captures(
        &self,
        setups: &Setups,
        counted: &mut Vec<Arc<Setup>>,
    ) -> Result<(), MissReason> {
        for setup in setups
            .captures
            .iter()
            .filter(|it| it.applies_to(&self.call.types))
        {
            if let Err(error) = setup.counter.try_increment() {
                self.call
                    .tolerate_in_unwinding(MissReason::Count(Arc::clone(setup), error))?;
            }
            counted.push(Arc::clone(setup));
        }
        Ok(())
    }

    pub(super) fn run_captures(&self, captures: &[Arc<Setup>]) -> Result<(), AccessError> {
        for setup in captures {
            if let Role::Capture(capture) = &setup.role {
                self.run_predicate(capture, false)?;
            }
        }
        Ok(())
    }

    /// Selects a matching rule, or else a plain set-up.
    pub(super) fn select(&mut self, setups: &Setups) -> Selected {
        if self.call.state.info.is_oldest_first {
            return self.select_oldest(setups.rules.iter().chain(setups.plain.iter()).collect());
        }
        let mut selected = self.select_from(&setups.rules);
        if let Ok(None) = selected {
            selected = self.select_from(&setups.plain);
        }
        let Err(reason) = selected else {
            return selected;
        };
        if let MissReason::Count(early, CountError::Early { steps, .. }) = &reason {
            if let Some(due) = self.select_due_step(setups, early, steps)? {
                return Ok(Some(due));
            }
        }
        Err(reason)
    }

    /// Selects the oldest set-up that matches and is not used up. If they all are, the newest of
    /// them is blamed.
    fn select_oldest(&mut self, mut setups: Vec<&Arc<Setup>>) -> Selected {
        setups.sort_by_key(|setup| setup.id);
        let mut selected = Ok(None);
        for setup in setups {
            if !self.matches(setup)? {
                continue;
            }
            let Err(error) = setup.counter.try_increment() else {
                return Ok(Some(Arc::clone(setup)));
            };
            let reason = MissReason::Count(Arc::clone(setup), error);
            if !reason.passes_on_under_oldest_first() {
                return Err(reason);
            }
            selected = Err(reason);
        }
        selected
    }

    fn select_from(&mut self, list: &SetupList) -> Selected {
        if list.is_empty() {
            return Ok(None);
        }
        let mut rejections = Rejections {
            oldest_id: None,
            newest: None,
        };
        if list.has_counts() {
            if let Some(setup) = self.select_counted(list, &mut rejections)? {
                return Ok(Some(setup));
            }
        }
        for setup in list.iter().rev() {
            if rejections.oldest_id.is_some_and(|id| setup.id < id) {
                break;
            }
            if !setup.counter.is_counted()
                && self.matches(setup)?
                && setup.counter.try_increment().is_ok()
            {
                return Ok(Some(Arc::clone(setup)));
            }
        }
        rejections.newest.map_or(Ok(None), |(setup, error)| {
            Err(MissReason::Count(setup, error))
        })
    }

    fn select_counted(&mut self, list: &SetupList, rejections: &mut Rejections) -> Selected {
        let (finished, active) = list.split_finished();
        let mut are_all_finished = true;
        for setup in active.iter().filter(|setup| setup.counter.is_counted()) {
            are_all_finished &= setup.counter.is_finished();
            if are_all_finished {
                list.mark_finished_through(setup);
            }
            if self.try_counted(setup, rejections)? {
                return Ok(Some(Arc::clone(setup)));
            }
        }
        // A finished set-up takes no call. But one that matches rules out the set-ups before it,
        // and explains a failure.
        for setup in finished {
            if setup.counter.is_counted() && self.try_counted(setup, rejections)? {
                return Ok(Some(Arc::clone(setup)));
            }
            if rejections.oldest_id == Some(setup.id)
                && list.last().is_some_and(Self::answers_every_call)
            {
                break;
            }
        }
        Ok(None)
    }

    fn answers_every_call(setup: &Arc<Setup>) -> bool {
        matches!(setup.role, Role::Plain) && setup.types.is_empty() && !setup.counter.is_counted()
    }

    /// Returns whether a counted set-up takes the call. Fails if it rejects the call and lets no
    /// later set-up answer.
    fn try_counted(
        &mut self,
        setup: &Arc<Setup>,
        rejections: &mut Rejections,
    ) -> Result<bool, MissReason> {
        if !self.matches(setup)? {
            return Ok(false);
        }
        match setup.counter.try_increment() {
            Ok(()) => return Ok(true),
            Err(error) if error.allows_later_setup() => rejections.add(setup, error),
            Err(error) => return Err(MissReason::Count(Arc::clone(setup), error)),
        }
        Ok(false)
    }

    /// Continues the search after `early`, whose step in the order `steps` is not due, for a step
    /// that is.
    fn select_due_step(
        &mut self,
        setups: &Setups,
        early: &Setup,
        steps: &Arc<OrderSteps>,
    ) -> Selected {
        let candidates = setups
            .rules
            .split_finished()
            .1
            .iter()
            .chain(setups.plain.split_finished().1);
        for setup in candidates.skip_while(|setup| setup.id != early.id).skip(1) {
            // A `never` that comes first in the search still forbids the call.
            if (setup.counter.is_in_order(steps) || setup.counter.is_never())
                && self.matches(setup)?
            {
                match setup.counter.try_increment() {
                    Ok(()) => return Ok(Some(Arc::clone(setup))),
                    Err(CountError::Never) => break,
                    Err(
                        CountError::UsedUp | CountError::Early { .. } | CountError::Late { .. },
                    ) => {}
                }
            }
        }
        Ok(None)
    }

    fn matches(&mut self, setup: &Arc<Setup>) -> Result<bool, AccessError> {
        if !setup.applies_to(&self.call.types) {
            return Ok(false);
        }
        let Role::Rule(predicate) = &setup.role else {
            return Ok(true);
        };
        // The arguments are gone by the time that a count turns out to be unmet.
        let is_explaining = setup.counter.is_counted()
            && setup.near_misses.load(Relaxed) < MAX_NEAR_MISSES
            && setup.counter.is_below_min()
            && self.call.state.keeps_history.load(Relaxed);
        let MatchResult {
            is_match,
            differences,
        } = self.run_predicate(predicate, is_explaining)?;
        if is_match {
            return Ok(true);
        }
        self.unmatched
            .push((Arc::clone(setup), differences.is_some()));
        if let (true, Some(differences)) = (is_explaining, differences) {
            setup.near_misses.fetch_add(1, Relaxed);
            let call = self.call.text(None);
            if let Some(recorded) = self.call.state.record.data().setup_mut(setup.id) {
                recorded.near_misses.push(NearMiss { call, differences });
            }
        }
        Ok(false)
    }

    fn run_predicate(
        &self,
        predicate: &ErasedCell,
        is_explaining: bool,
    ) -> Result<MatchResult, AccessError> {
        let mut predicate = predicate.borrow()?;
        Ok(self
            .call
            .run_user_code(|| MatchResult::of(is_explaining, || (self.run)(predicate.get()))))
    }

    /// Describes the rules that did not match. If `arguments` is given, each `args!` predicate is
    /// run again to find out which of them differ.
    pub(super) fn explain(&self, arguments: Option<String>) -> Unmatched {
        let explain = |(setup, is_args): &(Arc<Setup>, bool)| {
            let differences = match &setup.role {
                Role::Rule(predicate) if *is_args && arguments.is_some() => self
                    .run_predicate(predicate, true)
                    .ok()
                    .and_then(|result| result.differences),
                _ => None,
            };
            (setup.location, differences.unwrap_or_default())
        };
        Unmatched {
            rules: self.unmatched.iter().map(explain).collect(),
            arguments,
        }
    }
}

/// The counted set-ups that match a call, and pass it on to later ones.
struct Rejections {
    /// Only set-ups after this one may answer.
    oldest_id: Option<u64>,
    /// This one is blamed if none does.
    newest: Option<(Arc<Setup>, CountError)>,
}

impl Rejections {
    fn add(&mut self, setup: &Arc<Setup>, error: CountError) {
        self.oldest_id = Some(self.oldest_id.map_or(setup.id, |id| id.min(setup.id)));
        if self
            .newest
            .as_ref()
            .is_none_or(|(newest, _)| newest.id < setup.id)
        {
            self.newest = Some((Arc::clone(setup), error));
        }
    }
}
