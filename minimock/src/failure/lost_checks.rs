//! Warns, when a test's thread ends, about checks that never reached it.
//!
//! A thread's name is the only sign that it runs a test. That guess decides whether there is a
//! warning, and nothing else.

use std::sync::LazyLock;

use super::report::{Audience, Check};
use crate::state::{MockRecord, Owner, Reporter, TestRun, pending_checks};
use crate::thread::{self, OwnerThread, write_to_real_stderr};

const VARIABLE: &str = "MINIMOCK_LOST_CHECKS";

/// Whether a lost check ends the process.
static IS_FATAL: LazyLock<bool> = LazyLock::new(|| match std::env::var_os(VARIABLE) {
    None => false,
    Some(value) if value == "warn" => false,
    Some(value) if value == "fail" => true,
    Some(value) => fail_process(&format!(
        "error: minimock: {VARIABLE} is {value:?}: set it to `fail` or `warn`."
    )),
});

/// Exits with the status of a test binary that has failed. A panic would fail no test here.
pub(super) fn fail_process(message: &str) -> ! {
    write_to_real_stderr(message);
    std::process::exit(101)
}

struct TestThread {
    id: u64,
    name: String,
}

thread_local!(static TEST_THREAD: Option<TestThread> = TestThread::new());

fn current_test_thread() -> Option<u64> {
    TEST_THREAD
        .try_with(|thread| Some(thread.as_ref()?.id))
        .ok()?
}

/// The owner of a mock that is built here and now.
pub(crate) fn owner_of_new_mock() -> Owner {
    // A wrong value is refused now, and not only when a check is lost.
    LazyLock::force(&IS_FATAL);
    Owner {
        test: TestRun::current(),
        thread: current_test_thread(),
    }
}

/// The owner of a set-up or a count that is made here and now. That is the test which states it,
/// also if the mock was built elsewhere.
pub(crate) fn owner_of_new_setup(record: &MockRecord) -> Owner {
    let mut owner = record.owner.clone();
    if let Some(current) = TestRun::current() {
        // A checked helper may set up its caller's mock for calls that come after it has returned.
        if !owner
            .running_test()
            .is_some_and(|test| current.is_within(test))
        {
            owner.test = Some(current);
        }
    }
    if record.thread != thread::current_id()
        && owner.thread.is_some_and(|id| !pending_checks::is_open(id))
    {
        owner.thread = current_test_thread();
    }
    owner
}

/// Under `fail`, ends the process for a call without a scope whose panic no test is going to see.
pub(super) fn on_call_without_scope(owner: &Owner, message: &str) {
    let is_on_test_thread =
        owner.thread.is_some() && matches!(OwnerThread::current(), OwnerThread::Thread(_));
    if *IS_FATAL && owner.running_test().is_none() && !is_on_test_thread {
        fail_process(&format!(
            "warning: minimock: this call failed on a thread or task that is no \
             test's:\n{message}\n\
             {VARIABLE} is `fail`, so the process ends here."
        ));
    }
}

impl TestThread {
    /// The test harness names each thread after the path of its test. Any other thread is a worker,
    /// which may pass the mocks that it builds on to others and end before they are used.
    fn new() -> Option<Self> {
        let name = std::thread::current().name()?.to_owned();
        if !name
            .chars()
            .all(|c| c.is_alphanumeric() || matches!(c, '_' | ':' | '#'))
        {
            return None;
        }
        let id = thread::current_id();
        pending_checks::open(id);
        Some(TestThread { id, name })
    }
}

impl Drop for TestThread {
    fn drop(&mut self) {
        let mut records = pending_checks::close(self.id);
        // Such a test has failed already, or has expected its panic.
        records.retain(|record| !record.data().was_dropped_in_panic);
        let report = Check::new(&[Reporter::Warning], Audience::Thread(self.id)).run(&records);
        let Some(failures) = report.into_message() else {
            return;
        };
        let warning = format!(
            "warning: minimock: the test `{}` ended, and this failure never reached it:\n\
             {failures}\n\
             Put `#[minimock::checked]` on the test, which makes every failure during its body \
             fail it.",
            self.name
        );
        if *IS_FATAL {
            fail_process(&format!(
                "{warning}\n{VARIABLE} is `fail`, so the process ends here."
            ));
        }
        write_to_real_stderr(&warning);
    }
}
