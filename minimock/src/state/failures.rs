//! The failed calls of a mock, which are stored in case their panics do not fail the test.

use std::time::Instant;

use super::owner::Owner;
use super::policy::{FailureKind, ReportState};
use crate::thread::OwnerThread;
use crate::timer::Alarm;

pub(crate) struct StoredFailure {
    /// Orders this failure among those of all mocks.
    pub(crate) sequence: u64,
    pub(crate) time: Instant,
    pub(crate) place: OwnerThread,
    pub(crate) kind: FailureKind,
    pub(crate) message: String,
    pub(crate) owner: Owner,
    pub(crate) state: ReportState,
    /// How many later failures of the same kind were not stored.
    pub(crate) omitted: usize,
    /// Whether a drop has printed it while a panic unwound.
    pub(crate) was_printed: bool,
    /// Writes the failure to stderr if its test is still running after a while. Consuming the
    /// failure cancels that.
    pub(crate) _hang_alarm: Option<Alarm>,
}

/// This keeps a loop of swallowed failures from filling the memory.
const MAX_PER_KIND: usize = 20;

impl StoredFailure {
    pub(crate) fn add_to(self, failures: &mut Vec<StoredFailure>) {
        let mut alike = failures.iter_mut().filter(|it| {
            it.kind == self.kind && it.state == self.state && it.owner.has_same_test(&self.owner)
        });
        match alike.nth(MAX_PER_KIND - 1) {
            Some(last) => last.omitted += 1,
            None => failures.push(self),
        }
    }
}
