//! A cell for a user's value or closure that is `Send + Sync` whatever it holds.
//!
//! What is `Send` sits behind a lock of its own. Anything else stays in a thread-local table, and
//! the cell holds only its key.

use std::any::Any;

use super::local::Key;
use super::trouble::Trouble;
use super::turns::{Turn, Turns};

/// A value or a closure that is yet to be held.
pub enum Erased {
    Shared(Box<dyn Any + Send>),
    Local(Box<dyn Any>),
}

pub(crate) enum Held {
    Shared(Turns),
    Local(Key),
}

impl Held {
    pub(crate) fn new(value: Erased) -> Self {
        match value {
            Erased::Shared(value) => Held::Shared(Turns::new(value)),
            Erased::Local(value) => Held::Local(Key::new(value)),
        }
    }

    /// Waits for this thread's turn with the value, unless that would never come.
    pub(crate) fn borrow(&self) -> Result<Loan<'_>, Trouble> {
        match self {
            Held::Shared(turns) => Ok(Loan::Shared(turns.take()?)),
            Held::Local(key) if !key.is_here() => Err(Trouble::OtherThread),
            Held::Local(key) => Ok(Loan::Local(key, Some(key.exchange(None).ok_or(Trouble::Reentered)?))),
        }
    }

    /// The value, if it can be had without waiting.
    pub(super) fn try_borrow(&self) -> Option<Loan<'_>> {
        match self {
            Held::Shared(turns) => turns.try_take().map(Loan::Shared),
            Held::Local(_) => self.borrow().ok(),
        }
    }
}

/// The use of a held value, until this is dropped.
pub(crate) enum Loan<'a> {
    Shared(Turn<'a>),
    Local(&'a Key, Option<Box<dyn Any>>),
    /// A value that was made for this one use.
    Made(Box<dyn Any>),
}

impl Loan<'_> {
    pub(crate) fn get(&mut self) -> &mut dyn Any {
        match self {
            Loan::Shared(turn) => &mut **turn.value,
            Loan::Local(_, Some(value)) | Loan::Made(value) => &mut **value,
            Loan::Local(_, None) => unreachable!("a loan is full until it is dropped"),
        }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        if let Loan::Local(key, value) = self {
            key.exchange(value.take());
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

/// `Send + 'static`, under a name that tells someone whose closure holds an `Rc` of the other way out.
pub trait SendUnlessMarkedMockLocal: Send + 'static {}

impl<T: Send + 'static> SendUnlessMarkedMockLocal for T {}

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
