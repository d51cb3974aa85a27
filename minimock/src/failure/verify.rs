//! `verify()` and `checkpoint()`.

use std::sync::Arc;

use super::message::{describe_mock, label_of};
use super::raise::Failure;
use super::report::{Audience, Check, Entry};
use super::setup_message::unused_part;
use crate::state::{FailureKind, MockRecord, MockState, Reporter};

/// Fails with one list of what is wrong with these mocks.
#[track_caller]
pub(crate) fn verify(mocks: &[&MockState]) {
    let reports: Vec<String> = mocks
        .iter()
        .filter_map(|state| verification_report(&state.record))
        .collect();
    if !reports.is_empty() {
        Failure::new(reports.join("\n")).raise_unless_unwinding();
    }
}

/// Removes all set-ups, and fails if a count was not met or a failure was swallowed.
#[track_caller]
pub(crate) fn checkpoint(state: &MockState) {
    let report = Check::new(&[Reporter::Checkpoint], Audience::Any).run([&state.record]);
    let message = report.into_message();
    state.clear_setups();
    if let Some(message) = message {
        Failure::new(message).raise_unless_unwinding();
    }
}

fn verification_report(record: &Arc<MockRecord>) -> Option<String> {
    let report = Check::new(&[Reporter::Verify], Audience::Any).run([record]);
    let lines = report.lines(describe);
    if lines.is_empty() {
        return None;
    }
    let mut message = format!("{}, failed verification:", describe_mock(record));
    for line in lines {
        message += &format!("\n- {}", line.replace('\n', "\n  "));
    }
    Some(message)
}

fn describe(entry: &Entry) -> String {
    match entry {
        Entry::Call {
            kind: FailureKind::PanicElsewhere,
            message,
            ..
        } => format!("a panic was swallowed: {message}"),
        Entry::Call { message, .. } => format!("a miss was swallowed: {message}"),
        Entry::UnusedSetup(record, setup) => {
            let name = record.info.members[setup.member].name;
            format!(
                "{} {}",
                label_of(name, &setup.types, setup.location),
                unused_part(setup)
            )
        }
        Entry::UnmetCount(..) | Entry::UnfinishedRule(..) => entry.message(),
    }
}
