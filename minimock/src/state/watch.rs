//! Lists of the mocks that have to be checked when a test ends, however long their clones live.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::mem::{ManuallyDrop, take};
use std::sync::{Arc, Mutex};

use super::failures::StoredFailure;
use super::record::MockRecord;
use crate::thread::{OwnerThread, lock};

/// The records of the mocks that have a count or a failure, by id.
#[derive(Default)]
pub(crate) struct RecordList(Mutex<BTreeMap<u64, Arc<MockRecord>>>);

impl RecordList {
    /// Empties the list, and returns the records in the order in which their mocks were built.
    pub(crate) fn take(&self) -> Vec<Arc<MockRecord>> {
        take(&mut *lock(&self.0)).into_values().collect()
    }
}

/// The lists that one mock goes on.
pub(crate) struct CheckLists {
    /// The `#[checked]` test that covers the mock.
    pub(crate) test: Option<Arc<TestRun>>,
    /// The list of the test thread that built the mock, which warns of lost checks when that thread
    /// ends.
    pub(crate) thread: Option<Arc<RecordList>>,
}

impl CheckLists {
    pub(super) fn watch(&self, record: &Arc<MockRecord>) {
        for list in self
            .test
            .iter()
            .map(|test| &test.mocks)
            .chain(self.thread.as_deref())
        {
            lock(&list.0)
                .entry(record.id)
                .or_insert_with(|| Arc::clone(record));
        }
    }

    /// Removes the record of a mock that has ended from each list that would have nothing to report
    /// about it.
    pub(super) fn release(&self, record: &MockRecord) {
        let data = record.data();
        let (has_unmet_count, failures) = (!data.counted.is_empty(), &data.failures.kept);
        let fails_test = has_unmet_count || !failures.is_empty();
        let warns = !data.was_dropped_in_panic
            && (has_unmet_count || failures.iter().any(StoredFailure::deserves_warning));
        drop(data);
        if let Some(test) = self.test.as_ref().filter(|_| !fails_test) {
            lock(&test.mocks.0).remove(&record.id);
        }
        if let Some(list) = self.thread.as_ref().filter(|_| !warns) {
            lock(&list.0).remove(&record.id);
        }
    }
}

/// One run of a `#[checked]` function.
#[derive(Default)]
pub(crate) struct TestRun {
    pub(crate) mocks: RecordList,
    body: Mutex<BodyState>,
}

#[derive(Default, PartialEq)]
enum BodyState {
    /// It has not started, or it is async and waits to be polled.
    #[default]
    Suspended,
    RunningOn(OwnerThread),
    Finished,
}

thread_local! {
    /// The test that covers the mocks which are built on this thread now.
    static CURRENT_TEST: Cell<ManuallyDrop<Option<Arc<TestRun>>>> = const {
        Cell::new(ManuallyDrop::new(None))
    };
}

fn replace_current(test: Option<Arc<TestRun>>) -> Option<Arc<TestRun>> {
    ManuallyDrop::into_inner(CURRENT_TEST.replace(ManuallyDrop::new(test)))
}

/// Restores the test that was current before, when it is dropped.
pub(crate) struct CurrentTestGuard(Option<Arc<TestRun>>);

impl Drop for CurrentTestGuard {
    fn drop(&mut self) {
        replace_current(self.0.take());
    }
}

impl TestRun {
    pub(crate) fn current() -> Option<Arc<Self>> {
        let current = CurrentTestGuard(replace_current(None));
        current
            .0
            .clone()
            .filter(|test| *lock(&test.body) != BodyState::Finished)
    }

    /// Runs the test's body, or polls it once, with this as the current test. `run` must not
    /// unwind.
    pub(crate) fn run_body<T>(self: &Arc<Self>, run: impl FnOnce() -> T) -> T {
        let _guard = CurrentTestGuard(replace_current(Some(Arc::clone(self))));
        *lock(&self.body) = BodyState::RunningOn(OwnerThread::current());
        let result = run();
        *lock(&self.body) = BodyState::Suspended;
        result
    }

    /// Makes this the current test while a closure of one of its mocks runs, unless the thread
    /// already has one.
    pub(crate) fn enter_closure(self: &Arc<Self>) -> CurrentTestGuard {
        CurrentTestGuard(replace_current(Some(
            Self::current().unwrap_or_else(|| Arc::clone(self)),
        )))
    }

    /// Whether a panic on the current thread or task unwinds into the test's body.
    pub(crate) fn is_in_body(&self) -> bool {
        *lock(&self.body) == BodyState::RunningOn(OwnerThread::current())
    }

    pub(crate) fn finish(&self) {
        *lock(&self.body) = BodyState::Finished;
    }
}
