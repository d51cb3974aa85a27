//! Wakes the tasks and threads that wait for something to happen to a mock.
//!
//! The signals are global, because a wait depends on every mock of its test. A waiter that is woken
//! for another mock just checks its condition again.

use std::mem::take;
use std::sync::Mutex;
use std::task::Waker;

use crate::thread::lock;

/// A count may have been met.
pub(crate) static COUNT_CHANGED: Signal = Signal(Mutex::new(Vec::new()));
/// A failure has been stored.
pub(crate) static CALL_FAILED: Signal = Signal(Mutex::new(Vec::new()));

pub(crate) struct Signal(Mutex<Vec<Waker>>);

impl Signal {
    /// Call this before checking the condition, so that a change in between is not missed.
    pub(crate) fn register(&self, waker: &Waker) {
        let mut wakers = lock(&self.0);
        if !wakers.iter().any(|known| known.will_wake(waker)) {
            wakers.push(waker.clone());
        }
    }

    pub(crate) fn notify(&self) {
        let wakers = take(&mut *lock(&self.0));
        wakers.into_iter().for_each(Waker::wake);
    }
}
