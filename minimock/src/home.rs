//! Which thread, and which task, code is running on.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

/// The first of `count` numbers in a row that no other call of this function gives. Never zero.
#[inline(always)]
pub(crate) fn unique(count: u64) -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(count, Ordering::Relaxed)
}

/// A call: the number of its member, and its place in the log.
pub(crate) type Mark = (u64, u64);

pub(crate) const NO_CALL: Mark = (0, 0);

struct Thread {
    /// Zero until it is asked for.
    number: Cell<u64>,
    /// The call whose closure is running.
    running: Cell<Mark>,
}

// It has no destructor, so it is never gone, even for the destructors of other thread-locals.
thread_local!(static THREAD: Thread = const { Thread { number: Cell::new(0), running: Cell::new(NO_CALL) } });

impl Thread {
    #[inline(always)]
    fn number(&self) -> u64 {
        match self.number.get() {
            0 => {
                self.number.set(unique(1));
                self.number.get()
            }
            known => known,
        }
    }
}

/// The current thread's number. Unlike a `ThreadId` it fits an atomic.
#[inline(always)]
pub(crate) fn thread() -> u64 {
    THREAD.with(Thread::number)
}

pub(crate) fn running() -> Mark {
    THREAD.with(|thread| thread.running.get())
}

/// Swaps `call` with the running one. It returns the thread's number, to spare a second look-up.
#[inline(always)]
pub(crate) fn swap_running(call: &mut Mark) -> u64 {
    THREAD.with(move |thread| {
        *call = thread.running.replace(*call);
        thread.number()
    })
}

/// The same where neither result is needed, which is quicker.
#[inline(always)]
pub(crate) fn set_running(call: &Mark) {
    let _ = THREAD.try_with(move |thread| thread.running.set(*call));
}

/// Where a mock was built: the one place where a panic is sure to fail the test.
#[derive(PartialEq)]
pub(crate) enum Home {
    Thread(u64),
    #[cfg(feature = "tokio")]
    Task(tokio::task::Id),
}

impl Home {
    pub(crate) fn here() -> Self {
        #[cfg(feature = "tokio")]
        if let Some(task) = tokio::task::try_id() {
            return Home::Task(task);
        }
        Home::Thread(thread())
    }
}
