//! `verify()`.

use super::message::{describe_mock, label};
use super::raise::{Failure, take_misses, take_shortfall};
use crate::record::plural;
use crate::setup::{Answer, Role, Setup};
use crate::state::MockState;

/// Fails with one list of what is wrong with these mocks.
#[track_caller]
pub(crate) fn verify(mocks: &[&MockState]) {
    let reports: Vec<String> = mocks.iter().filter_map(|state| report(state)).collect();
    if !reports.is_empty() {
        Failure::new(reports.join("\n")).raise_unless_unwinding();
    }
}

fn report(state: &MockState) -> Option<String> {
    let (misses, more) = take_misses(state);
    let mut problems: Vec<String> = misses.iter().map(|miss| format!("a miss was swallowed: {miss}")).collect();
    if more > 0 {
        problems.push(format!("and {more} more misses"));
    }
    for (index, setup) in state.setups() {
        if setup.counter.is_below_min() {
            problems.extend(take_shortfall(state, index, &setup));
        } else if !setup.is_setter_half {
            problems.extend(unused_part(&setup).map(|problem| format!("{} {problem}", label(&setup))));
        }
    }
    let list: String = problems.iter().flat_map(|problem| ["\n- ".to_owned(), problem.replace('\n', "\n  ")]).collect();
    (!problems.is_empty()).then(|| format!("{}, failed verification:{list}", describe_mock(state)))
}

fn unused_part(setup: &Setup) -> Option<String> {
    let left = match (&setup.role, &setup.answer) {
        (Role::Plain | Role::Rule(_), Answer::Value(source)) => source.left().filter(|left| *left > 0),
        _ => None,
    };
    match (setup.counter.calls(), left) {
        (0, _) if setup.counter.is_counted() => None,
        (0, None) => Some("was never used".to_owned()),
        (0, Some(left)) => Some(format!("was never used, and has {} left", plural(left, "value"))),
        (_, Some(left)) => Some(format!("has {} left", plural(left, "value"))),
        (_, None) => None,
    }
}
