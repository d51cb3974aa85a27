//! The checks that run when a handle of a mock is dropped.

use std::mem::replace;
use std::thread::panicking;

use super::raise::Failure;
use super::report::{Report, repeated_message};
use crate::state::{FailureKind, MockRecord, MockState, StoredFailure};
use crate::thread;

/// Panics for the failures that have not reached the test yet, unless a `#[checked]` test is going
/// to report them.
pub(crate) fn on_drop(state: &MockState, is_last: bool) {
    let record = &*state.record;
    if panicking() && thread::current_id() == record.thread {
        record.data().was_dropped_in_panic = true;
    }
    if state.check_lists.test.is_some() {
        return;
    }
    if panicking() {
        return print_likely_cause(record, is_last);
    }
    let messages = [
        take_failed_call(record, is_last),
        take_unmet_counts(record, is_last),
    ];
    if let Some(message) = messages
        .into_iter()
        .flatten()
        .reduce(|first, second| format!("{first}\n{second}"))
    {
        if record.is_on_other_thread() {
            state.add_failure(FailureKind::RaisedOnDrop, message.clone());
        }
        Failure::new(message).raise_at_mock(state.info.panic, None);
    }
}

/// A failed call on another thread is raised again where the mock was built, and a call too many by
/// the last handle.
fn is_due(failure: &StoredFailure, record: &MockRecord, is_last: bool) -> bool {
    let is_back_at_owner =
        failure.is_failed_call() && failure.on_other_thread && !record.is_on_other_thread();
    is_back_at_owner || (failure.kind == FailureKind::TooOften && is_last)
}

/// The test is already failing, possibly because of a miss on another thread. Prints that miss, and
/// keeps it in case the panic is caught.
fn print_likely_cause(record: &MockRecord, is_last: bool) {
    let failures = &mut record.data().failures.kept;
    if let Some(failure) = failures
        .iter_mut()
        .find(|it| it.on_other_thread && is_due(it, record, is_last))
    {
        if !replace(&mut failure.was_printed, true) {
            eprintln!("{}", repeated_message(failure));
        }
    }
}

fn take_failed_call(record: &MockRecord, is_last: bool) -> Option<String> {
    let failures = &mut record.data().failures.kept;
    let message = repeated_message(
        failures
            .iter()
            .find(|failure| is_due(failure, record, is_last))?,
    );
    failures.retain(|failure| !is_due(failure, record, is_last));
    Some(message)
}

fn take_unmet_counts(record: &MockRecord, is_last: bool) -> Option<String> {
    let mut report = is_last.then(Report::default)?;
    report.take_unmet_counts(record);
    report.into_message()
}
