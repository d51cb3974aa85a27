//! [`Owner`], the test that has to learn of a mock's failures.

use std::sync::Arc;

use super::test_run::TestRun;

/// The test that built a mock or made a set-up.
#[derive(Clone)]
pub(crate) struct Owner {
    /// The `#[checked]` function that was running then.
    pub(crate) test: Option<Arc<TestRun>>,
    /// The id of the test's thread, which warns of lost checks when it ends. A worker has none.
    pub(crate) thread: Option<u64>,
}

impl Owner {
    /// The checked test that is going to report the failures.
    pub(crate) fn running_test(&self) -> Option<&Arc<TestRun>> {
        self.test.as_ref()?.running()
    }

    pub(crate) fn has_same_test(&self, other: &Owner) -> bool {
        self.running_test().map(|test| test.id) == other.running_test().map(|test| test.id)
    }

    /// Whether its test, or a checked function around that, has the option `deny_unused`.
    pub(crate) fn denies_unused(&self) -> bool {
        self.test
            .iter()
            .flat_map(TestRun::ancestors)
            .any(|test| test.options.deny_unused)
    }
}
