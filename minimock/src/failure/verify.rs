//! `verify()` and `checkpoint()`.

use super::message::{describe_mock, label};
use super::raise::Failure;
use super::report::Report;
use crate::history::plural;
use crate::setup::{Answer, Role, Setup};
use crate::state::{MockState, StoredFailure};

/// Fails with one list of what is wrong with these mocks.
#[track_caller]
pub(crate) fn verify(mocks: &[&MockState]) {
    let reports: Vec<String> = mocks
        .iter()
        .filter_map(|state| verification_report(state))
        .collect();
    if !reports.is_empty() {
        Failure::new(reports.join("\n")).raise_unless_unwinding();
    }
}

/// Removes all set-ups, and fails if a count was not met or a failure was swallowed.
#[track_caller]
pub(crate) fn checkpoint(state: &MockState) {
    let message = Report::take_all([&*state.record]).into_message();
    state.clear_setups();
    if let Some(message) = message {
        Failure::new(message).raise_unless_unwinding();
    }
}

fn verification_report(state: &MockState) -> Option<String> {
    let mut report = Report::default();
    report.take_failures(&state.record, StoredFailure::is_failed_call);
    report.take_unmet_counts(&state.record);
    let setups = state
        .setups()
        .into_iter()
        .filter(|setup| !setup.is_setter_half && !setup.counter.is_below_min());
    let unused = setups.filter_map(|setup| {
        unused_part(&setup).map(|problem| format!("{} {problem}", label(&setup)))
    });
    let entries = report.entries(
        |failure| format!("a miss was swallowed: {}", failure.message),
        unused.collect(),
    );
    let list: String = entries
        .iter()
        .flat_map(|entry| ["\n- ".to_owned(), entry.replace('\n', "\n  ")])
        .collect();
    (!entries.is_empty()).then(|| {
        format!(
            "{}, failed verification:{list}",
            describe_mock(&state.record)
        )
    })
}

fn unused_part(setup: &Setup) -> Option<String> {
    let left = match (&setup.role, &setup.answer) {
        (Role::Plain | Role::Rule(_), Answer::Value(source)) => {
            source.left().filter(|left| *left > 0)
        }
        _ => None,
    };
    match (setup.counter.calls(), left) {
        (0, _) if setup.counter.is_counted() => None,
        (0, None) => Some("was never used".to_owned()),
        (0, Some(left)) => Some(format!(
            "was never used, and has {} left",
            plural(left, "value")
        )),
        (_, Some(left)) => Some(format!("has {} left", plural(left, "value"))),
        (_, None) => None,
    }
}
