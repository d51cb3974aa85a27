//! The runtime half of `#[checked]`. The attribute rewrites a function's body to:
//!
//! ```text
//! let test = CheckedTest::start(options);
//! let result = test.run(move || body);
//! test.finish(/* the result's error, if it is one */);
//! result
//! ```
//!
//! Under other attributes, the function that they generate starts the check, and the body as
//! written joins it.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::sync::Arc;

use crate::failure::{Audience, Check, Failure, Report, panic_message, take_missing_setups};
use crate::state::{CheckOptions, Reporter, TestRun, pending_checks};

pub struct CheckedTest {
    test: Arc<TestRun>,
    /// Whether a wrapper further out runs the check.
    has_joined: bool,
}

impl CheckedTest {
    pub fn start(options: CheckOptions) -> Self {
        Self::new(TestRun::new(options, false))
    }

    /// Joins the check that is running on this thread. If there is none, the body has been moved to
    /// a thread of its own, and is checked there.
    pub fn join(options: CheckOptions) -> Self {
        match TestRun::current() {
            Some(test) => CheckedTest {
                test,
                has_joined: true,
            },
            None => Self::new(TestRun::new(options, true)),
        }
    }

    fn new(test: Arc<TestRun>) -> Self {
        pending_checks::open(test.id);
        CheckedTest {
            test,
            has_joined: false,
        }
    }

    /// Runs the body. If it panics, prints the failures of its mocks and continues that panic.
    #[track_caller]
    pub fn run<R>(&self, body: impl FnOnce() -> R) -> R {
        let payload = match self.test.run_body(|| catch_unwind(AssertUnwindSafe(body))) {
            Ok(result) => return result,
            Err(payload) => payload,
        };
        let mut report = self.take_failures();
        report.remove_raised(panic_message(&*payload));
        if let Some(missing) = self.take_missing_setups() {
            print_after_failure(report);
            let message = format!(
                "{missing}\nThe body then panicked:\n{}",
                panic_message(&*payload)
            );
            Failure::new(message).raise();
        }
        print_after_failure(report);
        resume_unwind(payload)
    }

    /// Like [`Self::run`], for each poll of an async body, which may happen on a different thread
    /// each time. The caller pins the body, so that its future does not hold a second copy.
    pub fn run_async<'a, F: Future>(
        &'a self,
        mut body: Pin<&'a mut F>,
    ) -> impl Future<Output = F::Output> + 'a {
        if self.has_joined {
            self.test.enter_executor();
        }
        poll_fn(move |cx| self.run(|| body.as_mut().poll(cx)))
    }

    /// Panics with the failures of the test's mocks. If the body has returned an `error`, which is
    /// going to fail the test, it only prints them.
    #[track_caller]
    pub fn finish(self, error: Option<String>) {
        let report = self.take_failures();
        let mut message = self.take_missing_setups();
        if message.is_some() {
            print_after_failure(report);
        } else if error.is_some() && !self.test.is_moved_body {
            // Nothing further out can check a moved body, and the test may expect its error.
            return print_after_failure(report);
        } else {
            message = report.into_message();
        }
        if let Some(mut message) = message {
            if let Some(error) = error {
                message += &format!("\nThe body returned: {error}");
            }
            Failure::new(message).raise_unless_unwinding();
        }
    }

    fn take_missing_setups(&self) -> Option<String> {
        if self.has_joined {
            None
        } else {
            take_missing_setups(&self.test)
        }
    }

    fn take_failures(&self) -> Report {
        if self.has_joined {
            return Report::default();
        }
        let reporters: &[Reporter] = if self.test.options.deny_unused {
            &[Reporter::TestEnd, Reporter::DenyUnused]
        } else {
            &[Reporter::TestEnd]
        };
        Check::new(reporters, Audience::Test(self.test.id))
            .run(&pending_checks::records_of(self.test.id))
    }
}

/// This also ends an async test that is cancelled.
impl Drop for CheckedTest {
    fn drop(&mut self) {
        if !self.has_joined {
            self.test.finish();
            pending_checks::close(self.test.id);
        }
    }
}

fn print_after_failure(report: Report) {
    if let Some(message) = report.into_message() {
        eprintln!("The test's mocks also found:\n{message}");
    }
}
