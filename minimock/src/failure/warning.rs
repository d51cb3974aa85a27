//! Warns, when a test's thread ends, about checks that never reached it.

use std::io::Write;
use std::sync::Arc;

use super::report::Report;
use crate::state::{CheckLists, RecordList, StoredFailure, TestRun};

struct TestThread {
    name: String,
    mocks: Arc<RecordList>,
}

thread_local!(static TEST_THREAD: Option<TestThread> = TestThread::new());

/// The lists for a mock that is built here and now.
pub(crate) fn current_check_lists() -> CheckLists {
    let thread = TEST_THREAD
        .try_with(|thread| Some(Arc::clone(&thread.as_ref()?.mocks)))
        .ok()
        .flatten();
    CheckLists {
        test: TestRun::current(),
        thread,
    }
}

impl TestThread {
    /// The test harness names each thread after the path of its test. Any other thread is a worker,
    /// which may pass the mocks that it builds on to others and end before they are used.
    fn new() -> Option<Self> {
        let name = std::thread::current().name()?.to_owned();
        let is_path = name
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | ':' | '#'));
        is_path.then(|| TestThread {
            name,
            mocks: Arc::default(),
        })
    }
}

impl Drop for TestThread {
    fn drop(&mut self) {
        let mut records = self.mocks.take();
        records.retain(|record| !record.data().was_dropped_in_panic);
        let mut report = Report::default();
        for record in &records {
            report.take_failures(record, StoredFailure::deserves_warning);
            report.take_unmet_counts(record);
        }
        if let Some(failures) = report.into_message() {
            let warning = format!(
                "warning: minimock: the test `{}` ended, and this failure never reached \
                 it:\n{failures}\n\
                 Put `#[minimock::checked]` on the test, which makes every failure during its \
                 body fail it.\n",
                self.name
            );
            // The harness's capture ends with the test, and would hide the output of a test that
            // passes.
            let _ = std::io::stderr().write_all(warning.as_bytes());
        }
    }
}
