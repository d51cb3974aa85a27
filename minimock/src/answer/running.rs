//! The call whose closure is running on this thread.

use std::cell::Cell;
use std::panic::panic_any;
use std::sync::{Arc, Mutex, Weak};

use crate::held::lock;
use crate::home;
use crate::report::{Attempt, Trouble};
use crate::state::State;

/// A call, and the moment at which its closure started.
type Mark = Option<(Attempt, u64)>;

thread_local!(static RUNNING: Cell<Mark> = const { Cell::new(None) });

/// The mocks that have had a closure set up. A call that takes a sole closure leaves its mark in the
/// books alone, which costs it far less than [`RUNNING`] would.
static MOCKS: Mutex<Vec<Weak<State>>> = Mutex::new(Vec::new());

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
    match innermost() {
        Some((attempt, _)) => attempt.fail(Trouble::Declined).raise(),
        None => panic_any("`minimock::not_mocked()` works only inside a `_call` closure.".to_owned()),
    }
}

/// Of the closures that are running on this thread, the one that started last.
fn innermost() -> Mark {
    let mut found = RUNNING.take();
    RUNNING.set(found.clone());
    let me = home::thread();
    // A copy, since this may come to hold the last of a mock, whose drop runs the user's code.
    let mocks = lock(&MOCKS).clone();
    for mock in &mocks {
        let Some(state) = mock.upgrade() else { continue };
        let books = state.books();
        for index in 0..books.slots.len() {
            let (thread, order) = (books.slots[index].taker.thread, books.slots[index].taker.order);
            if thread == me && !matches!(found, Some((_, started)) if started > order) {
                found = Some((Attempt { state: Arc::clone(&state), index, order, types: None }, order));
            }
        }
    }
    found
}

/// Adds a mock to [`MOCKS`], and now and then forgets those that are gone.
pub(crate) fn enlist(state: &Arc<State>) {
    let mocks = &mut *lock(&MOCKS);
    if mocks.len() == mocks.capacity() {
        mocks.retain(|mock| mock.strong_count() > 0);
        mocks.reserve(mocks.len());
    }
    mocks.push(Arc::downgrade(state));
}

/// Makes a call the running one until it is dropped. It holds the one that was running before.
pub(super) struct Running(Mark);

impl Running {
    pub(super) fn start(call: Attempt) -> Self {
        let mut this = Running(Some((call, home::unique())));
        this.swap();
        this
    }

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
