//! The runtime half of `#[checked]`. The attribute rewrites a test's body to:
//!
//! ```text
//! let test = CheckedTest::default();
//! let result = test.run(move || body);
//! test.finish(/* whether the result is an `Err` */);
//! result
//! ```

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::sync::Arc;

use crate::failure::{Failure, Report, panic_message};
use crate::state::TestRun;

#[derive(Default)]
pub struct CheckedTest(Arc<TestRun>);

impl CheckedTest {
    /// Runs the body. If it panics, prints the failures of its mocks and continues that panic.
    pub fn run<R>(&self, body: impl FnOnce() -> R) -> R {
        self.0
            .run_body(|| catch_unwind(AssertUnwindSafe(body)))
            .unwrap_or_else(|payload| {
                print_after_failure(self.take_failures(Some(panic_message(&*payload))));
                resume_unwind(payload)
            })
    }

    /// Like [`Self::run`], for each poll of an async body, which may happen on a different thread
    /// each time.
    pub async fn run_async<R>(&self, body: impl Future<Output = R>) -> R {
        let mut body = pin!(body);
        poll_fn(|cx| self.run(|| body.as_mut().poll(cx))).await
    }

    /// Panics with the failures of the test's mocks, or only prints them if the body has returned
    /// an error of its own.
    #[track_caller]
    pub fn finish(self, has_failed: bool) {
        match self.take_failures(None) {
            Some(message) if !has_failed => Failure::new(message).raise_unless_unwinding(),
            message => print_after_failure(message),
        }
    }

    /// `raised` is the message of the body's own panic, which is not listed again.
    fn take_failures(&self, raised: Option<&str>) -> Option<String> {
        self.0.finish();
        let records = self.0.mocks.take();
        let mut report = Report::take_all(records.iter().map(|record| &**record));
        if let Some(raised) = raised {
            report.remove_raised(raised);
        }
        report.into_message()
    }
}

fn print_after_failure(message: Option<String>) {
    if let Some(message) = message {
        eprintln!("The test's mocks also found:\n{message}");
    }
}
