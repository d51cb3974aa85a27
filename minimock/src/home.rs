//! Which thread, and which task, code is running on.
//!
//! No thread-local of this crate that holds anything has a destructor, so a mock keeps working in
//! the destructors of the user's own.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex even if a panic went through it: no panic poisons a mock.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A number above zero, and above all that were given before.
pub(crate) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Goes when its thread's destructors run.
struct Sentinel;

impl Drop for Sentinel {
    fn drop(&mut self) {}
}

thread_local! {
    static NUMBER: Cell<u64> = Cell::new(unique());
    static SENTINEL: Sentinel = const { Sentinel };
}

/// The current thread's number. Unlike a `ThreadId` it fits an atomic.
pub(crate) fn thread() -> u64 {
    NUMBER.get()
}

/// Whether this thread is known to be running its destructors, where a panic aborts the process.
pub(crate) fn is_ending() -> bool {
    SENTINEL.try_with(|_| ()).is_err()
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
        // Asking posts the sentinel, which then goes before any thread-local that is older.
        is_ending();
        #[cfg(feature = "tokio")]
        if let Some(task) = tokio::task::try_id() {
            return Home::Task(task);
        }
        Home::Thread(thread())
    }
}
