//! The failures of a mock that may not have failed the test yet.

use crate::thread;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FailureKind {
    /// A call that had no answer, or was out of order.
    Miss,
    TooOften,
    /// A set-up's closure or predicate panicked on a thread or task other than the test's.
    ClosurePanic,
    /// A failure that the drop of a handle raised on a thread or task other than the one that built
    /// the mock.
    RaisedOnDrop,
}

#[derive(Clone)]
pub(crate) struct StoredFailure {
    /// Orders this failure among those of all mocks.
    pub(crate) sequence: u64,
    pub(crate) kind: FailureKind,
    pub(crate) message: String,
    /// Whether it happened on a thread or task other than the one that built the mock.
    pub(crate) on_other_thread: bool,
    pub(crate) was_printed: bool,
}

impl StoredFailure {
    pub(super) fn new(kind: FailureKind, message: String, on_other_thread: bool) -> Self {
        StoredFailure {
            sequence: thread::unique_id(),
            kind,
            message,
            on_other_thread,
            was_printed: false,
        }
    }

    pub(crate) fn is_failed_call(&self) -> bool {
        matches!(self.kind, FailureKind::Miss | FailureKind::TooOften)
    }

    /// Whether a test without `#[checked]` is warned if this is never reported. A miss that the
    /// test's own thread caught is taken to be deliberate.
    pub(crate) fn deserves_warning(&self) -> bool {
        self.on_other_thread || self.kind != FailureKind::Miss
    }
}

#[derive(Default)]
pub(crate) struct Failures {
    pub(crate) kept: Vec<StoredFailure>,
    /// How many more there were. They are not stored, so that a loop of swallowed failures does not
    /// fill the memory.
    pub(crate) omitted: usize,
}

impl Failures {
    const MAX_PER_KIND: usize = 20;

    pub(super) fn add(&mut self, failure: StoredFailure) {
        let is_alike = |it: &&StoredFailure| {
            (it.kind, it.on_other_thread) == (failure.kind, failure.on_other_thread)
        };
        if self.kept.iter().filter(is_alike).count() < Self::MAX_PER_KIND {
            self.kept.push(failure);
        } else {
            self.omitted += 1;
        }
    }
}
