//! The call whose closure is running on this thread.

use std::ops::Range;
use std::panic::panic_any;
use std::sync::{Arc, Mutex, Weak};

use crate::held::lock;
use crate::home::{self, Mark};
use crate::report::{Attempt, Trouble};
use crate::state::{Books, State};

/// The mocks that have had a closure set up, by the numbers of their members. With these to look in,
/// a thread notes its running call as two numbers, which costs far less than holding on to the mock.
static MOCKS: Mutex<Vec<(Range<u64>, Weak<State>)>> = Mutex::new(Vec::new());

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
    match running() {
        Some(attempt) => attempt.fail(Trouble::Declined).raise(),
        None => panic_any("`minimock::not_mocked()` works only inside a `_call` closure.".to_owned()),
    }
}

fn running() -> Option<Attempt> {
    let (number, order) = home::running();
    for (numbers, mock) in &*lock(&MOCKS) {
        if numbers.contains(&number) {
            let index = (number - numbers.start) as usize;
            return Some(Attempt { state: mock.upgrade()?, index, order, types: None });
        }
    }
    None
}

impl State {
    #[inline(always)]
    pub(super) fn mark(&self, index: usize, order: u64) -> Mark {
        (self.first_number + index as u64, order)
    }
}

impl Books {
    /// Adds the mock to [`MOCKS`] unless it is there, and now and then forgets those that are gone.
    pub(crate) fn enlist(&mut self, state: &Arc<State>) {
        if self.is_enlisted {
            return;
        }
        self.is_enlisted = true;
        let mocks = &mut *lock(&MOCKS);
        if mocks.len() == mocks.capacity() {
            mocks.retain(|(_, mock)| mock.strong_count() > 0);
            mocks.reserve(mocks.len());
        }
        let State { first_number, shape, .. } = **state;
        mocks.push((first_number..first_number + shape.members.len() as u64, Arc::downgrade(state)));
    }
}

/// Makes a call the running one until it is dropped. It holds the one that was running before.
pub(super) struct Running(Mark);

impl Running {
    pub(super) fn start(state: &State, index: usize, order: u64) -> Self {
        let mut mark = state.mark(index, order);
        home::swap_running(&mut mark);
        Running(mark)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        home::set_running(&self.0);
    }
}
