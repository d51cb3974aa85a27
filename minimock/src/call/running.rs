//! The call whose closure is running on this thread.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use crate::failure::{Attempt, Cause, Failure};

thread_local!(static RUNNING: Cell<ManuallyDrop<Option<Attempt>>> = const { Cell::new(ManuallyDrop::new(None)) });

fn exchange(attempt: Option<Attempt>) -> Option<Attempt> {
    ManuallyDrop::into_inner(RUNNING.replace(ManuallyDrop::new(attempt)))
}

/// Makes a call the running one until it is dropped. It holds the one that was running before.
pub(super) struct Running(Option<Attempt>);

impl Running {
    pub(super) fn start(attempt: &Attempt) -> Self {
        Running(exchange(Some(attempt.clone())))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        exchange(self.0.take());
    }
}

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
    give_up(&Cause::Declined)
}

/// Ends a setter that turns out not to fit its getter.
#[track_caller]
pub fn unpaired() -> ! {
    give_up(&Cause::Unpaired)
}

#[track_caller]
fn give_up(cause: &Cause) -> ! {
    let running = Running(exchange(None));
    let failure = match &running.0 {
        Some(attempt) => Failure::miss(attempt, cause),
        None => Failure::new("`minimock::not_mocked()` works only inside a `_call` closure.".to_owned()),
    };
    failure.raise()
}
