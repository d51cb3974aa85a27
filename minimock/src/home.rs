//! Which thread, and which task, code is running on.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};

/// A number that no other call of this function returns. Never zero.
#[inline(always)]
pub(crate) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// The current thread's number. Unlike a `ThreadId` it fits an atomic.
pub(crate) fn thread() -> u64 {
    thread_local!(static THREAD: Cell<u64> = const { Cell::new(0) });
    match THREAD.get() {
        0 => {
            THREAD.set(unique());
            THREAD.get()
        }
        known => known,
    }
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
