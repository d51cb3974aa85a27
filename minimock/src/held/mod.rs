//! A cell for a user's value or closure that is `Send + Sync` whatever it holds.
//!
//! What is `Send` sits behind a lock of its own. Anything else stays in a thread-local table, and
//! the cell holds only its number.

mod local;
mod turns;

use std::any::Any;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use local::Key;
pub(crate) use turns::Turns;

use crate::home;
use crate::report::Trouble;

/// Locks a mutex even if a panic went through it: no panic poisons a mock.
#[inline(always)]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    match mutex.lock() {
        Ok(guard) => guard,
        Err(poisoned) => poisoned.into_inner(),
    }
}

/// A value or a closure that is yet to be held.
pub enum Erased {
    Shared(Box<dyn Any + Send>),
    Local(Box<dyn Any>),
}

#[derive(Clone)]
pub(crate) enum Held {
    Shared(Arc<Turns>),
    Local(Arc<Key>),
}

impl Held {
    pub(crate) fn new(value: Erased) -> Self {
        match value {
            Erased::Shared(value) => Held::Shared(Turns::new(value)),
            Erased::Local(value) => Held::Local(Arc::new(Key::new(value))),
        }
    }

    /// Waits for this thread's turn with the value, unless that would never come.
    pub(crate) fn borrow(&self) -> Result<Loan<'_>, Trouble> {
        match self {
            Held::Shared(turns) => Turns::take(turns),
            Held::Local(key) if key.thread != home::thread() => Err(Trouble::OtherThread),
            Held::Local(key) => match key.exchange(None) {
                Some(value) => Ok(Loan::Local(key, Some(value))),
                None => Err(Trouble::Reentered),
            },
        }
    }
}

/// The use of a held value, until this is dropped.
pub(crate) enum Loan<'a> {
    Shared(&'a AtomicU64, MutexGuard<'a, Box<dyn Any + Send>>),
    Local(&'a Key, Option<Box<dyn Any>>),
    /// A value that was made for this one use.
    Made(Box<dyn Any>),
}

impl Loan<'_> {
    pub(crate) fn get(&mut self) -> &mut dyn Any {
        match self {
            Loan::Shared(_, value) => &mut ***value,
            Loan::Local(_, Some(value)) | Loan::Made(value) => &mut **value,
            Loan::Local(_, None) => unreachable!("a loan is full until it is dropped"),
        }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        match self {
            Loan::Shared(user, _) => user.store(0, Ordering::Release),
            Loan::Local(key, value) => drop(key.exchange(value.take())),
            Loan::Made(_) => {}
        }
    }
}

/// Recovers the type that a set-up erased.
pub(crate) fn typed<T: 'static>(value: &mut dyn Any) -> &mut T {
    match value.downcast_mut() {
        Some(value) => value,
        None => mistyped(),
    }
}

pub(crate) fn mistyped() -> ! {
    unreachable!("minimock generated a set-up and a call that disagree about a type")
}

/// `Send`, under a name that tells someone whose closure holds an `Rc` of the other way out.
pub trait SendUnlessMarkedMockLocal: Send {}

impl<T: Send> SendUnlessMarkedMockLocal for T {}

/// Says where a set-up keeps a closure or an iterator of type `T`.
pub trait Holds<T> {
    fn hold(value: T) -> Erased;
}

/// The usual place, which demands `Send`.
pub struct Shared;

/// The place under `#[mock(local)]`.
pub struct Local;

impl<T: Send + 'static> Holds<T> for Shared {
    fn hold(value: T) -> Erased {
        Erased::Shared(Box::new(value))
    }
}

impl<T: 'static> Holds<T> for Local {
    fn hold(value: T) -> Erased {
        Erased::Local(Box::new(value))
    }
}

/// Erases a closure as the trait object `F`, which is how a call will ask for it.
pub fn shared<F: ?Sized + Send + 'static>(closure: Box<F>) -> Erased {
    Shared::hold(closure)
}

/// As [`shared`], under `#[mock(local)]`.
pub fn local<F: ?Sized + 'static>(closure: Box<F>) -> Erased {
    Local::hold(closure)
}

/// `Box::new`, which the compiler is slow to find among all that `Box` has.
pub fn boxed<T>(value: T) -> Box<T> {
    Box::new(value)
}
