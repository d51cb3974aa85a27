//! Selects the set-up that answers a call.

use std::any::Any;
use std::sync::Arc;

use crate::failure::{MissReason, Unmatched};
use crate::info::TypeKey;
use crate::setup::{MatchResult, Role, Setup, Setups};
use crate::value::{AccessError, ErasedCell};

/// Runs a stored predicate on the call's arguments.
pub(super) type RunPredicate<'a> = &'a dyn Fn(&mut dyn Any) -> bool;

fn run_predicate(
    predicate: &ErasedCell,
    run: RunPredicate<'_>,
    is_explaining: bool,
) -> Result<MatchResult, AccessError> {
    let mut predicate = predicate.borrow()?;
    Ok(MatchResult::of(is_explaining, || run(predicate.get())))
}

/// The result of matching a call against a member's set-ups.
pub(super) enum Selection {
    Chosen(Arc<Setup>),
    /// No set-up applies. Holds the rules that were tried, and for each whether `args!` made its predicate.
    NoMatch(Vec<(Arc<Setup>, bool)>),
}

/// Runs the captures, and then selects a matching rule, or else a plain set-up.
pub(super) fn select(setups: &Setups, types: &[TypeKey], run: RunPredicate<'_>) -> Result<Selection, MissReason> {
    for setup in &setups.captures {
        if let (Role::Capture(capture), true) = (&setup.role, setup.applies_to(types)) {
            setup.counter.try_increment().map_err(|count_error| MissReason::Count(Arc::clone(setup), count_error))?;
            run_predicate(capture, run, false)?;
        }
    }
    let mut tried = Vec::new();
    let rule = pick(&setups.rules, types, &mut |setup| {
        let Role::Rule(predicate) = &setup.role else { return Ok(false) };
        let MatchResult { is_match, differences } = run_predicate(predicate, run, false)?;
        if !is_match {
            tried.push((Arc::clone(setup), differences.is_some()));
        }
        Ok(is_match)
    })?;
    let chosen = if rule.is_some() { rule } else { pick_any(&setups.plain, types)? };
    Ok(chosen.map_or(Selection::NoMatch(tried), Selection::Chosen))
}

/// Like [`pick`], for set-ups that have no predicate.
pub(super) fn pick_any(setups: &[Arc<Setup>], types: &[TypeKey]) -> Result<Option<Arc<Setup>>, MissReason> {
    pick(setups, types, &mut |_| Ok(true))
}

type Applies<'a> = &'a mut dyn FnMut(&Arc<Setup>) -> Result<bool, AccessError>;

/// Selects one of `setups`, which all have the same role, and counts the call on it.
///
/// Set-ups with a count are tried first, oldest first. If one is used up, only the set-ups after it can answer.
/// Among those without a count, the newest wins.
fn pick(setups: &[Arc<Setup>], types: &[TypeKey], applies: Applies<'_>) -> Result<Option<Arc<Setup>>, MissReason> {
    if setups.is_empty() {
        return Ok(None);
    }
    let (mut rejection, mut successors) = (None, None);
    for (at, setup) in setups.iter().enumerate() {
        if setup.counter.is_counted() && setup.applies_to(types) && applies(setup)? {
            match setup.counter.try_increment() {
                Ok(()) => return Ok(Some(Arc::clone(setup))),
                Err(count_error) if count_error.allows_later_setup() => {
                    rejection = Some(MissReason::Count(Arc::clone(setup), count_error))
                }
                Err(count_error) => return Err(MissReason::Count(Arc::clone(setup), count_error)),
            }
            successors.get_or_insert(&setups[at + 1..]);
        }
    }
    for setup in successors.unwrap_or(setups).iter().rev() {
        if !setup.counter.is_counted()
            && setup.applies_to(types)
            && applies(setup)?
            && setup.counter.try_increment().is_ok()
        {
            return Ok(Some(Arc::clone(setup)));
        }
    }
    rejection.map_or(Ok(None), Err)
}

/// Runs each `args!` predicate again, to find out which arguments differ.
pub(super) fn explain(tried: &[(Arc<Setup>, bool)], run: RunPredicate<'_>, arguments: Option<String>) -> Unmatched {
    let differences = |setup: &Setup| match &setup.role {
        Role::Rule(predicate) => run_predicate(predicate, run, true).ok()?.differences,
        _ => None,
    };
    let explained = |(setup, is_args): &(Arc<Setup>, bool)| {
        let can_explain = *is_args && arguments.is_some();
        (setup.location, can_explain.then(|| differences(setup)).flatten().unwrap_or_default())
    };
    Unmatched { rules: tried.iter().map(explained).collect(), arguments }
}
