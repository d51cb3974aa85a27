//! Identifies the current thread or task.
//!
//! The thread-locals of this crate that hold data have no destructors, so a mock keeps working
//! while the user's thread-locals are being destroyed.

use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex and ignores poisoning, so that a mock still works after a panic.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

static NEXT_ID: AtomicU64 = AtomicU64::new(1);

/// Returns a positive number that is greater than every number returned before.
pub(crate) fn unique_id() -> u64 {
    NEXT_ID.fetch_add(1, Ordering::Relaxed)
}

/// A number that no id so far has reached, and that every later one reaches.
pub(crate) fn next_id() -> u64 {
    NEXT_ID.load(Ordering::Relaxed)
}

/// Writes a line past the test harness's capture, which hides the output of a test that passes,
/// hangs or aborts.
pub(crate) fn write_to_real_stderr(text: &str) {
    let _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// A thread-local with a destructor. It becomes inaccessible when its thread starts to exit.
struct Sentinel;

impl Drop for Sentinel {
    fn drop(&mut self) {}
}

thread_local! {
    static THREAD_ID: Cell<u64> = Cell::new(unique_id());
    static SENTINEL: Sentinel = const { Sentinel };
}

/// The current thread's id. Unlike a `ThreadId`, it can be stored in an atomic.
pub(crate) fn current_id() -> u64 {
    THREAD_ID.get()
}

/// Whether this thread is known to be destroying its thread-locals, where a panic aborts the
/// process.
pub(crate) fn is_exiting() -> bool {
    SENTINEL.try_with(|_| ()).is_err()
}

/// The thread or task that built a mock. Only a panic there is sure to fail the test.
#[derive(PartialEq)]
pub(crate) enum OwnerThread {
    Thread(u64),
    #[cfg(feature = "tokio")]
    Task(tokio::task::Id),
}

impl OwnerThread {
    pub(crate) fn current() -> Self {
        // Initialize the sentinel now. Thread-locals are destroyed in reverse order, so it is
        // destroyed before any that the user created earlier, and their destructors can tell that
        // the thread is exiting.
        is_exiting();
        #[cfg(feature = "tokio")]
        if let Some(task) = tokio::task::try_id() {
            return OwnerThread::Task(task);
        }
        OwnerThread::Thread(current_id())
    }
}
