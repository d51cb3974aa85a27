//! A cell for a user's value or closure that is `Send + Sync` whatever it holds.
//!
//! What is `Send` sits behind a lock of its own. Anything else stays in a thread-local table, and
//! the cell holds only its number.

use std::any::Any;
use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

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

#[derive(Clone)]
pub struct Held(Place);

#[derive(Clone)]
enum Place {
    Shared(Arc<Turns>),
    Local(Arc<Key>),
}

impl Held {
    pub(crate) fn shared(value: Box<dyn Any + Send>) -> Self {
        let (user, value) = (AtomicU64::new(0), Mutex::new(value));
        Held(Place::Shared(Arc::new(Turns { user, value })))
    }

    pub(crate) fn local(value: Box<dyn Any>) -> Self {
        Held(Place::Local(Arc::new(Key::new(value))))
    }

    /// Waits for this thread's turn with the value, unless that would never come.
    pub(crate) fn borrow(&self) -> Result<Loan<'_>, Trouble> {
        match &self.0 {
            Place::Shared(turns) => Turns::take(turns),
            Place::Local(key) if key.thread != home::thread() => Err(Trouble::OtherThread),
            Place::Local(key) => match key.exchange(None) {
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

struct Turns {
    /// The thread whose turn it is, or zero.
    user: AtomicU64,
    value: Mutex<Box<dyn Any + Send>>,
}

/// What each blocked thread waits for.
static WAITING: Mutex<Vec<(u64, Arc<Turns>)>> = Mutex::new(Vec::new());

impl Turns {
    #[inline(always)]
    fn take(this: &Arc<Self>) -> Result<Loan<'_>, Trouble> {
        let (me, turns): (u64, &Turns) = (home::thread(), this);
        let value = match turns.value.try_lock() {
            Ok(value) => value,
            Err(TryLockError::Poisoned(poisoned)) => PoisonError::into_inner(poisoned),
            Err(TryLockError::WouldBlock) => {
                Self::queue(this, me)?;
                let value = lock(&turns.value);
                lock(&WAITING).retain(|(thread, _)| *thread != me);
                value
            }
        };
        turns.user.store(me, Ordering::Release);
        Ok(Loan::Shared(&turns.user, value))
    }

    /// Announces that `me` is about to wait, unless the chain of waiting threads leads back to it.
    fn queue(this: &Arc<Self>, me: u64) -> Result<(), Trouble> {
        // Read under this lock, a thread that is listed as waiting still has its turn.
        let mut waiting = lock(&WAITING);
        let mut user = this.user.load(Ordering::Acquire);
        if user == me {
            return Err(Trouble::Reentered);
        }
        for _ in 0..waiting.len() {
            let Some((_, wanted)) = waiting.iter().find(|(thread, _)| *thread == user) else {
                break;
            };
            user = wanted.user.load(Ordering::Acquire);
            if user == me {
                return Err(Trouble::Deadlock);
            }
        }
        waiting.push((me, Arc::clone(this)));
        Ok(())
    }
}

struct Table {
    /// A place is empty while it is free, and while its value is lent.
    places: Vec<Option<Box<dyn Any>>>,
    free: Vec<usize>,
}

thread_local! {
    static LOCAL: RefCell<Table> = const { RefCell::new(Table { places: Vec::new(), free: Vec::new() }) };
}

/// The table is gone only while its thread ends, and then there is nothing left to keep.
fn with_table(work: &mut dyn FnMut(&mut Table)) {
    let _ = LOCAL.try_with(|table| work(&mut table.borrow_mut()));
}

pub(crate) struct Key {
    thread: u64,
    place: usize,
}

impl Key {
    fn new(value: Box<dyn Any>) -> Self {
        let mut key = Key { thread: home::thread(), place: 0 };
        with_table(&mut |table| {
            key.place = table.free.pop().unwrap_or(table.places.len());
            if key.place == table.places.len() {
                table.places.push(None);
            }
        });
        key.exchange(Some(value));
        key
    }

    fn exchange(&self, mut value: Option<Box<dyn Any>>) -> Option<Box<dyn Any>> {
        with_table(&mut |table| std::mem::swap(&mut table.places[self.place], &mut value));
        value
    }
}

impl Drop for Key {
    /// On another thread this can do nothing, and the value goes when its own thread ends.
    fn drop(&mut self) {
        if self.thread == home::thread() {
            drop(self.exchange(None));
            with_table(&mut |table| table.free.push(self.place));
        }
    }
}

/// `Send`, under a name that tells someone whose closure holds an `Rc` of the other way out.
pub trait SendUnlessMarkedMockLocal: Send {}

impl<T: Send> SendUnlessMarkedMockLocal for T {}

/// Says where a set-up keeps a closure or an iterator of type `T`.
pub trait Holds<T> {
    fn hold(value: T) -> Held;
}

/// The usual place, which demands `Send`.
pub struct Shared;

/// The place under `#[mock(local)]`.
pub struct Local;

impl<T: Send + 'static> Holds<T> for Shared {
    fn hold(value: T) -> Held {
        Held::shared(Box::new(value))
    }
}

impl<T: 'static> Holds<T> for Local {
    fn hold(value: T) -> Held {
        Held::local(Box::new(value))
    }
}

/// Holds a closure as the trait object `F`, which is how a call will ask for it.
pub fn shared<F: ?Sized + Send + 'static>(closure: Box<F>) -> Held {
    Shared::hold(closure)
}

/// As [`shared`], under `#[mock(local)]`.
pub fn local<F: ?Sized + 'static>(closure: Box<F>) -> Held {
    Local::hold(closure)
}

/// `Box::new`, which the compiler is slow to find among all that `Box` has.
pub fn boxed<T>(value: T) -> Box<T> {
    Box::new(value)
}
