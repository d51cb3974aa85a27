//! A value that threads use one at a time, and that refuses a wait which would never end.

use std::any::Any;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use super::trouble::Trouble;
use crate::home::{self, lock};

pub(crate) struct Turns {
    /// The thread whose turn it is, or zero.
    user: Arc<AtomicU64>,
    value: Mutex<Box<dyn Any + Send>>,
}

pub(crate) struct Turn<'a> {
    user: &'a AtomicU64,
    pub(super) value: MutexGuard<'a, Box<dyn Any + Send>>,
}

impl Turns {
    pub(super) fn new(value: Box<dyn Any + Send>) -> Self {
        Turns { user: Arc::default(), value: Mutex::new(value) }
    }

    /// The turn, if nobody has it.
    pub(super) fn try_take(&self) -> Option<Turn<'_>> {
        match self.value.try_lock() {
            Ok(value) => Some(self.begin(value)),
            Err(TryLockError::Poisoned(poisoned)) => Some(self.begin(poisoned.into_inner())),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    pub(super) fn take(&self) -> Result<Turn<'_>, Trouble> {
        if let Some(turn) = self.try_take() {
            return Ok(turn);
        }
        let waiting = Waiting::start(&self.user)?;
        let value = lock(&self.value);
        drop(waiting);
        Ok(self.begin(value))
    }

    fn begin<'a>(&'a self, value: MutexGuard<'a, Box<dyn Any + Send>>) -> Turn<'a> {
        self.user.store(home::thread(), Ordering::Release);
        Turn { user: &self.user, value }
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.user.store(0, Ordering::Release);
    }
}

/// Each blocked thread, and the user of what it waits for.
static WAITING: Mutex<Vec<(u64, Arc<AtomicU64>)>> = Mutex::new(Vec::new());

/// Lists a thread as waiting, until it is dropped.
struct Waiting(u64);

impl Waiting {
    /// Fails if the chain of waiting threads leads back to this one.
    fn start(wanted: &Arc<AtomicU64>) -> Result<Self, Trouble> {
        let me = home::thread();
        // Read under this lock, a thread that is listed as waiting still has its turn.
        let mut waiting = lock(&WAITING);
        let mut user = wanted.load(Ordering::Acquire);
        if user == me {
            return Err(Trouble::Reentered);
        }
        for _ in 0..waiting.len() {
            let Some((_, next)) = waiting.iter().find(|(thread, _)| *thread == user) else { break };
            user = next.load(Ordering::Acquire);
            if user == me {
                return Err(Trouble::Deadlock);
            }
        }
        waiting.push((me, Arc::clone(wanted)));
        Ok(Waiting(me))
    }
}

impl Drop for Waiting {
    fn drop(&mut self) {
        lock(&WAITING).retain(|(thread, _)| *thread != self.0);
    }
}
