//! Runs a callback at a point in real time, whatever executor or clock the test uses.
//!
//! One thread serves all alarms. It starts with the first, and ends when none is left.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::task::Waker;
use std::time::Instant;

use crate::thread::{lock, unique_id};

/// The time at which an alarm is due, and an id that tells equal times apart.
type Key = (Instant, u64);

struct Queue {
    alarms: BTreeMap<Key, Box<dyn FnOnce() + Send>>,
    has_thread: bool,
}

static QUEUE: Mutex<Queue> = Mutex::new(Queue {
    alarms: BTreeMap::new(),
    has_thread: false,
});
static QUEUE_CHANGED: Condvar = Condvar::new();

/// A callback that has been scheduled. Dropping this cancels it.
pub(crate) struct Alarm(Key);

impl Alarm {
    pub(crate) fn at(due: Instant, callback: impl FnOnce() + Send + 'static) -> Self {
        let key = (due, unique_id());
        let mut queue = lock(&QUEUE);
        queue.alarms.insert(key, Box::new(callback));
        if !queue.has_thread {
            // On a target without threads, alarms never fire.
            let thread = std::thread::Builder::new().name("minimock-timer".to_owned());
            queue.has_thread = thread.spawn(run_alarms).is_ok();
        }
        QUEUE_CHANGED.notify_one();
        Alarm(key)
    }

    pub(crate) fn waking(due: Instant, waker: &Waker) -> Self {
        let waker = waker.clone();
        Self::at(due, move || waker.wake())
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        let _callback = lock(&QUEUE).alarms.remove(&self.0);
        QUEUE_CHANGED.notify_one();
    }
}

fn run_alarms() {
    let mut queue = lock(&QUEUE);
    while let Some(next) = queue.alarms.first_entry() {
        let time_left = next.key().0.saturating_duration_since(Instant::now());
        if time_left.is_zero() {
            let callback = next.remove();
            drop(queue);
            callback();
            queue = lock(&QUEUE);
        } else {
            let waited = QUEUE_CHANGED.wait_timeout(queue, time_left);
            queue = waited.unwrap_or_else(PoisonError::into_inner).0;
        }
    }
    queue.has_thread = false;
}
