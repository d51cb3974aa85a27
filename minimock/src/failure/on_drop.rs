//! The checks that run when a handle of a mock is dropped.

use std::thread::panicking;

use super::raise::Failure;
use super::report::{Audience, Check, repeated_message};
use crate::state::{MockRecord, MockState, Reporter};
use crate::thread;

/// Panics for the failures that have not reached the test yet, unless a `#[checked]` test is going
/// to report them.
pub(crate) fn on_drop(state: &MockState, is_last: bool) {
    let record = &state.record;
    let reporters: &[Reporter] = match (record.is_on_other_thread(), is_last) {
        (false, true) => &[Reporter::DropWhereBuilt, Reporter::LastDrop],
        (false, false) => &[Reporter::DropWhereBuilt],
        (true, true) => &[Reporter::LastDrop],
        (true, false) => &[],
    };
    let check = Check::new(reporters, Audience::Unchecked);
    if panicking() {
        if thread::current_id() == record.thread {
            record.data().was_dropped_in_panic = true;
        }
        print_likely_cause(record, &check);
    } else if let Some(message) = check.run([record]).into_message() {
        Failure::new(message).raise_at_mock(state.info.panic, None);
    }
}

/// The test is already failing, possibly because of a miss on another thread. Prints that miss
/// once, and keeps it in case the panic is caught.
fn print_likely_cause(record: &MockRecord, check: &Check<'_>) {
    let mut data = record.data();
    let mut failures = data.failures.iter_mut();
    let cause = failures.find(|it| it.kind.is_elsewhere() && check.applies_to(it.kind, &it.owner));
    if let Some(failure) = cause.filter(|failure| !failure.was_printed) {
        failure.was_printed = true;
        eprintln!("{}", repeated_message(failure.kind, &failure.message));
    }
}
