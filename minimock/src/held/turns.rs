//! A value that threads use one at a time, and that refuses a wait which would never end.

use std::any::Any;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError, TryLockError};

use super::{Loan, lock};
use crate::home;
use crate::report::Trouble;

pub(crate) struct Turns {
    /// The thread whose turn it is, or zero.
    user: AtomicU64,
    value: Mutex<Box<dyn Any + Send>>,
    /// Where the value was in use before it came here, this completes when it has arrived.
    arrival: Option<Once>,
}

/// What each blocked thread waits for.
static WAITING: Mutex<Vec<(u64, Arc<Turns>)>> = Mutex::new(Vec::new());

impl Turns {
    pub(super) fn new(value: Box<dyn Any + Send>) -> Arc<Self> {
        Arc::new(Turns { user: AtomicU64::new(0), value: Mutex::new(value), arrival: None })
    }

    /// For a value that the thread `user` is using, and will [`deliver`](Self::deliver).
    pub(crate) fn awaiting(user: u64) -> Arc<Self> {
        Arc::new(Turns { user: AtomicU64::new(user), value: Mutex::new(Box::new(())), arrival: Some(Once::new()) })
    }

    pub(crate) fn deliver(&self, value: Box<dyn Any + Send>) {
        *lock(&self.value) = value;
        self.user.store(0, Ordering::Release);
        if let Some(arrival) = &self.arrival {
            arrival.call_once(|| {});
        }
    }

    #[inline(always)]
    pub(super) fn take(this: &Arc<Self>) -> Result<Loan<'_>, Trouble> {
        let me = home::thread();
        let turns: &Turns = this;
        if let Some(arrival) = &turns.arrival
            && !arrival.is_completed()
        {
            let _waiting = Waiting::start(this, me)?;
            arrival.wait();
        }
        let value = match turns.value.try_lock() {
            Ok(value) => value,
            Err(TryLockError::Poisoned(poisoned)) => PoisonError::into_inner(poisoned),
            Err(TryLockError::WouldBlock) => {
                let _waiting = Waiting::start(this, me)?;
                lock(&turns.value)
            }
        };
        turns.user.store(me, Ordering::Release);
        Ok(Loan::Shared(&turns.user, value))
    }
}

/// Lists a thread as waiting, until it is dropped.
struct Waiting(u64);

impl Waiting {
    /// Fails if the chain of waiting threads leads back to `me`.
    fn start(wanted: &Arc<Turns>, me: u64) -> Result<Self, Trouble> {
        // Read under this lock, a thread that is listed as waiting still has its turn.
        let mut waiting = lock(&WAITING);
        let mut user = wanted.user.load(Ordering::Acquire);
        if user == me {
            return Err(Trouble::Reentered);
        }
        for _ in 0..waiting.len() {
            let Some(at) = place(&waiting, user) else { break };
            user = waiting[at].1.user.load(Ordering::Acquire);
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
        let mut waiting = lock(&WAITING);
        if let Some(at) = place(&waiting, self.0) {
            waiting.swap_remove(at);
        }
    }
}

fn place(waiting: &[(u64, Arc<Turns>)], thread: u64) -> Option<usize> {
    waiting.iter().position(|(other, _)| *other == thread)
}
