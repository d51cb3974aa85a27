//! The call whose closure is running on this thread.

use std::cell::Cell;
use std::panic::panic_any;
use std::sync::Arc;

use crate::report::{Attempt, Trouble};
use crate::state::State;

/// A call's mock, its member and its place in the log.
type Mark = Option<(Arc<State>, usize, u64)>;

thread_local!(static RUNNING: Cell<Mark> = const { Cell::new(None) });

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
    let mark = RUNNING.take();
    RUNNING.set(mark.clone());
    match mark {
        Some((state, index, order)) => Attempt { state, index, order, types: None }.fail(Trouble::Declined).raise(),
        None => panic_any("`minimock::not_mocked()` works only inside a `_call` closure.".to_owned()),
    }
}

/// Makes a call the running one until it is dropped. It holds the one that was running before.
pub(super) struct Running(Mark);

impl Running {
    #[inline(always)]
    pub(super) fn start(state: &Arc<State>, index: usize, order: u64) -> Self {
        let mut this = Running(Some((Arc::clone(state), index, order)));
        this.swap();
        this
    }

    #[inline(always)]
    fn swap(&mut self) {
        // A mock may be called from a thread-local's destructor, when `RUNNING` is already gone.
        let _ = RUNNING.try_with(|running| self.0 = running.replace(self.0.take()));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.swap();
    }
}
