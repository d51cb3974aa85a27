//! Choosing the set-up that is to answer a call.

use std::any::Any;
use std::sync::Arc;

use crate::failure::{Cause, Unmatched};
use crate::setup::{Role, Setup, Setups, Verdict};
use crate::shape::TypeKey;
use crate::value::{Held, Trouble};

/// Runs a stored predicate on the call's arguments.
pub(super) type Look<'a> = &'a dyn Fn(&mut dyn Any) -> bool;

fn verdict(predicate: &Held, look: Look<'_>, explains: bool) -> Result<Verdict, Trouble> {
    let mut predicate = predicate.borrow()?;
    Ok(Verdict::of(explains, || look(predicate.get())))
}

/// What a call's arguments lead to.
pub(super) enum Choice {
    Chosen(Arc<Setup>),
    /// The rules that were tried, newest first, and whether `args!` made each.
    Nothing(Vec<(Arc<Setup>, bool)>),
}

/// Shows the call to the captures, then to the rules, and then takes a plain set-up.
pub(super) fn choose(setups: &Setups, types: &[TypeKey], look: Look<'_>) -> Result<Choice, Cause> {
    for setup in &setups.captures {
        if let (Role::Capture(watcher), true) = (&setup.role, setup.serves(types)) {
            setup.tally.claim().map_err(|refusal| Cause::Refused(Arc::clone(setup), refusal))?;
            verdict(watcher, look, false)?;
        }
    }
    let mut tried = Vec::new();
    let rule = pick(&setups.rules, types, &mut |setup| {
        let Role::Rule(predicate) = &setup.role else { return Ok(false) };
        let Verdict { holds, differences } = verdict(predicate, look, false)?;
        if !holds {
            tried.push((Arc::clone(setup), differences.is_some()));
        }
        Ok(holds)
    })?;
    let chosen = if rule.is_some() { rule } else { pick_any(&setups.plain, types)? };
    Ok(chosen.map_or(Choice::Nothing(tried), Choice::Chosen))
}

/// As [`pick`], among set-ups that have no predicate.
pub(super) fn pick_any(setups: &[Arc<Setup>], types: &[TypeKey]) -> Result<Option<Arc<Setup>>, Cause> {
    pick(setups, types, &mut |_| Ok(true))
}

type Applies<'a> = &'a mut dyn FnMut(&Arc<Setup>) -> Result<bool, Trouble>;

/// Takes one of a role's set-ups, and counts the call on it.
///
/// The counted ones come first, oldest first. One that is used up hands over to those after it, and
/// of the others the newest wins.
fn pick(setups: &[Arc<Setup>], types: &[TypeKey], applies: Applies<'_>) -> Result<Option<Arc<Setup>>, Cause> {
    if setups.is_empty() {
        return Ok(None);
    }
    let (mut refused, mut heirs) = (None, None);
    for (at, setup) in setups.iter().enumerate() {
        if setup.tally.is_counted() && setup.serves(types) && applies(setup)? {
            match setup.tally.claim() {
                Ok(()) => return Ok(Some(Arc::clone(setup))),
                Err(refusal) if refusal.hands_over() => refused = Some(Cause::Refused(Arc::clone(setup), refusal)),
                Err(refusal) => return Err(Cause::Refused(Arc::clone(setup), refusal)),
            }
            heirs.get_or_insert(&setups[at + 1..]);
        }
    }
    for setup in heirs.unwrap_or(setups).iter().rev() {
        if !setup.tally.is_counted() && setup.serves(types) && applies(setup)? && setup.tally.claim().is_ok() {
            return Ok(Some(Arc::clone(setup)));
        }
    }
    refused.map_or(Ok(None), Err)
}

/// Asks each rule that `args!` made what differs.
pub(super) fn explain(tried: &[(Arc<Setup>, bool)], look: Look<'_>, arguments: Option<String>) -> Unmatched {
    let differences = |setup: &Setup| match &setup.role {
        Role::Rule(predicate) => verdict(predicate, look, true).ok()?.differences,
        _ => None,
    };
    let explained = |(setup, is_args): &(Arc<Setup>, bool)| {
        let can_explain = *is_args && arguments.is_some();
        (setup.line, can_explain.then(|| differences(setup)).flatten().unwrap_or_default())
    };
    Unmatched { rules: tried.iter().map(explained).collect(), arguments }
}
