//! The call whose closure is running on this thread.

use std::cell::Cell;
use std::panic::panic_any;

use crate::report::{Attempt, Trouble};

thread_local!(static RUNNING: Cell<Option<Attempt>> = const { Cell::new(None) });

/// Raises the "not explicitly mocked" panic of the call that this closure is answering.
///
/// ```should_panic
/// #[minimock::mock]
/// trait Prices {
///     fn price(&self, item: &str) -> u32;
/// }
///
/// let prices = MockPrices::build(|c| c.price_call(|item| match item {
///     "gold" => 900,
///     _ => minimock::not_mocked(),
/// }));
/// prices.price("tin"); // The method 'price' in 'Prices' is not explicitly mocked.
/// ```
#[track_caller]
pub fn not_mocked() -> ! {
    let Some(attempt) = RUNNING.take() else {
        panic_any("`minimock::not_mocked()` works only inside a `_call` closure.".to_owned());
    };
    let failure = attempt.fail(Trouble::Declined);
    RUNNING.set(Some(attempt));
    failure.raise()
}

/// Makes a call the running one until it is dropped.
pub(super) struct Running {
    outer: Option<Attempt>,
}

// A mock may be called from a thread-local's destructor, when `RUNNING` is already gone.
impl Running {
    pub(super) fn start(attempt: Option<Attempt>) -> Self {
        Running { outer: RUNNING.try_with(|running| running.replace(attempt)).unwrap_or(None) }
    }

    /// Hands the call back, for a future to be polled again.
    pub(super) fn pause(self) -> Option<Attempt> {
        RUNNING.try_with(Cell::take).unwrap_or(None)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = RUNNING.try_with(|running| running.replace(self.outer.take()));
    }
}
