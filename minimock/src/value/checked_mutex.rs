//! A mutex that returns an error where a normal one would deadlock.

use std::any::Any;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use super::error::AccessError;
use crate::thread::{self, lock};

pub(crate) struct CheckedMutex {
    /// The id of the thread that holds the lock, or zero.
    locking_thread: Arc<AtomicU64>,
    value: Mutex<Box<dyn Any + Send>>,
}

pub(crate) struct CheckedGuard<'a> {
    locking_thread: &'a AtomicU64,
    pub(super) value: MutexGuard<'a, Box<dyn Any + Send>>,
}

impl CheckedMutex {
    pub(super) fn new(value: Box<dyn Any + Send>) -> Self {
        CheckedMutex {
            locking_thread: Arc::default(),
            value: Mutex::new(value),
        }
    }

    /// Takes the lock if it is free.
    pub(super) fn try_lock(&self) -> Option<CheckedGuard<'_>> {
        match self.value.try_lock() {
            Ok(value) => Some(self.guard(value)),
            Err(TryLockError::Poisoned(poisoned)) => Some(self.guard(poisoned.into_inner())),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    pub(super) fn lock(&self) -> Result<CheckedGuard<'_>, AccessError> {
        if let Some(guard) = self.try_lock() {
            return Ok(guard);
        }
        let waiting = WaitRegistration::start(&self.locking_thread)?;
        let value = lock(&self.value);
        drop(waiting);
        Ok(self.guard(value))
    }

    fn guard<'a>(&'a self, value: MutexGuard<'a, Box<dyn Any + Send>>) -> CheckedGuard<'a> {
        self.locking_thread
            .store(thread::current_id(), Ordering::Release);
        CheckedGuard {
            locking_thread: &self.locking_thread,
            value,
        }
    }
}

impl Drop for CheckedGuard<'_> {
    fn drop(&mut self) {
        self.locking_thread.store(0, Ordering::Release);
    }
}

/// The id of each blocked thread, with the `locking_thread` field of the mutex that it waits for.
static WAITING: Mutex<Vec<(u64, Arc<AtomicU64>)>> = Mutex::new(Vec::new());

/// Keeps a thread listed in [`WAITING`] until it is dropped.
struct WaitRegistration(u64);

impl WaitRegistration {
    /// Fails if the chain of waiting threads leads back to this one.
    fn start(wanted: &Arc<AtomicU64>) -> Result<Self, AccessError> {
        let this_thread = thread::current_id();
        // While this lock is held, a listed thread cannot stop waiting, so it still holds its own
        // mutexes.
        let mut waiting = lock(&WAITING);
        let mut locking_thread = wanted.load(Ordering::Acquire);
        if locking_thread == this_thread {
            return Err(AccessError::Reentered);
        }
        for _ in 0..waiting.len() {
            let Some((_, next)) = waiting.iter().find(|(thread, _)| *thread == locking_thread)
            else {
                break;
            };
            locking_thread = next.load(Ordering::Acquire);
            if locking_thread == this_thread {
                return Err(AccessError::Deadlock);
            }
        }
        waiting.push((this_thread, Arc::clone(wanted)));
        Ok(WaitRegistration(this_thread))
    }
}

impl Drop for WaitRegistration {
    fn drop(&mut self) {
        lock(&WAITING).retain(|(thread, _)| *thread != self.0);
    }
}
