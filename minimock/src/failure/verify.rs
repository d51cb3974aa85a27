//! `verify()`.

use super::exit::{Failure, take_misses, take_shortfall};
use super::message::{identity, label};
use crate::record::count;
use crate::setup::{Answer, Role, Setup};
use crate::state::State;

/// Fails with one list of what is wrong with these mocks.
#[track_caller]
pub(crate) fn verify(mocks: &[&State]) {
    let reports: Vec<String> = mocks.iter().filter_map(|state| report(state)).collect();
    if !reports.is_empty() {
        Failure::new(reports.join("\n")).raise_unless_unwinding();
    }
}

fn report(state: &State) -> Option<String> {
    let (misses, more) = take_misses(state);
    let mut problems: Vec<String> = misses.iter().map(|miss| format!("a miss was swallowed: {miss}")).collect();
    if more > 0 {
        problems.push(format!("and {more} more misses"));
    }
    for (index, setup) in state.setups() {
        if setup.tally.is_short() {
            problems.extend(take_shortfall(state, index, &setup));
        } else if !setup.is_twin {
            problems.extend(leftover(&setup).map(|problem| format!("{} {problem}", label(&setup))));
        }
    }
    let list: String = problems.iter().flat_map(|problem| ["\n- ".to_owned(), problem.replace('\n', "\n  ")]).collect();
    (!problems.is_empty()).then(|| format!("{}, failed verification:{list}", identity(state)))
}

fn leftover(setup: &Setup) -> Option<String> {
    let left = match (&setup.role, &setup.answer) {
        (Role::Plain | Role::Rule(_), Answer::Value(source)) => source.left().filter(|left| *left > 0),
        _ => None,
    };
    match (setup.tally.calls(), left) {
        (0, _) if setup.tally.is_counted() => None,
        (0, None) => Some("was never used".to_owned()),
        (0, Some(left)) => Some(format!("was never used, and has {} left", count(left, "value"))),
        (_, Some(left)) => Some(format!("has {} left", count(left, "value"))),
        (_, None) => None,
    }
}
