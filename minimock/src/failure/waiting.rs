//! The failures that end a `wait` or a `recv`.

use std::sync::Arc;
use std::time::Instant;

use super::raise::Failure;
use super::report::{Entry, Report};
use crate::state::{
    Action, MockRecord, ReportState, Reporter, StoredFailure, TestRun, pending_checks,
};
use crate::thread;

/// Watches for the failed calls that may keep a wait from ever ending.
pub(crate) struct FailureWatch {
    /// The failures with this sequence number or a later one happened during the wait.
    start: u64,
}

impl FailureWatch {
    pub(crate) fn start() -> Self {
        FailureWatch {
            start: thread::next_id(),
        }
    }

    fn ends_wait(&self, failure: &StoredFailure) -> bool {
        // Without the feature `tokio`, a task on the test's thread may look like the test. But the
        // test is waiting, so a call during the wait cannot be its own.
        Reporter::Wait.action(failure.kind) != Action::Ignore || failure.sequence >= self.start
    }

    /// When the first such call failed, on these mocks or on any other of the same checked tests.
    pub(crate) fn first_failure(&self, mocks: &[Arc<MockRecord>]) -> Option<Instant> {
        let records = with_mocks_of_same_tests(mocks);
        let times = records.iter().filter_map(|record| {
            let data = record.data();
            data.failures
                .iter()
                .find(|it| self.ends_wait(it))
                .map(|it| it.time)
        });
        times.min()
    }

    /// Takes the failures that [`Self::first_failure`] looks for.
    pub(crate) fn take(&self, mocks: &[Arc<MockRecord>]) -> Option<Failure> {
        let mut report = Report::default();
        for record in with_mocks_of_same_tests(mocks) {
            record.data().failures.retain(|failure| {
                if !self.ends_wait(failure) {
                    return true;
                }
                report.add_call(failure);
                !record.panic_reaches(&failure.owner)
            });
        }
        report.into_message().map(Failure::new)
    }
}

fn with_mocks_of_same_tests(mocks: &[Arc<MockRecord>]) -> Vec<Arc<MockRecord>> {
    let tests = mocks
        .iter()
        .filter_map(|record| record.owner.running_test());
    let mut tests: Vec<u64> = tests.map(|test| test.id).collect();
    tests.extend(TestRun::current().map(|test| test.id));
    tests.dedup();

    let mut records = mocks.to_vec();
    records.extend(tests.into_iter().flat_map(pending_checks::records_of));
    records.sort_by_key(|record| record.id);
    records.dedup_by_key(|record| record.id);
    records
}

/// The failure of a wait whose time is up. It lists each unmet count, also one that has been
/// reported before.
pub(crate) fn take_unmet_counts(record: &Arc<MockRecord>) -> Option<Failure> {
    let mut report = Report::default();
    for setup in &mut record.data().setups {
        if !setup.is_removed && setup.counter.is_below_min() {
            report.add(Entry::UnmetCount(Arc::clone(record), setup.clone()));
            if record.panic_reaches(&setup.owner) {
                setup.state = ReportState::Reported;
            }
        }
    }
    report.into_message().map(Failure::new)
}
