//! Stores a failed call in its mock's record, in case its panic does not fail the test.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::report::repeated_message;
use crate::state::{
    CALL_FAILED, FailureKind, MockRecord, Owner, ReportState, StoredFailure, pending_checks,
};
use crate::thread::{OwnerThread, unique_id, write_to_real_stderr};
use crate::timer::Alarm;

/// How long a test may go on after a failure elsewhere, before it is taken to hang because of that
/// failure.
pub(crate) const HANG_DELAY: Duration = Duration::from_secs(2);

pub(super) fn store(record: &Arc<MockRecord>, owner: Owner, kind: FailureKind, message: String) {
    let time = Instant::now();
    let mut hang_alarm = None;
    if kind.is_elsewhere() && owner.running_test().is_some() {
        let text = format!(
            "warning: minimock: a checked test is still running {HANG_DELAY:?} after this failure, \
             and may be waiting for the thread or task that failed:\n{}",
            repeated_message(kind, &message)
        );
        hang_alarm = Some(Alarm::at(time + HANG_DELAY, move || {
            write_to_real_stderr(&text)
        }));
    }
    pending_checks::add(&owner, record);
    let failure = StoredFailure {
        sequence: unique_id(),
        time,
        place: OwnerThread::current(),
        kind,
        message,
        owner,
        state: ReportState::Unreported,
        omitted: 0,
        was_printed: false,
        _hang_alarm: hang_alarm,
    };
    failure.add_to(&mut record.data().failures);
    CALL_FAILED.notify();
}
