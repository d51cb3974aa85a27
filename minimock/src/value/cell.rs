//! A cell for a user's value or closure. The cell is `Send + Sync` whatever it holds.
//!
//! A `Send` value is behind a mutex of its own. Any other value stays in a thread-local table, and
//! the cell holds its key.

use std::any::Any;

use super::checked_mutex::{CheckedGuard, CheckedMutex};
use super::error::AccessError;
use super::local::LocalKey;

/// A type-erased value, before it is put in a cell.
pub enum Erased {
    Shared(Box<dyn Any + Send>),
    Local(Box<dyn Any>),
}

pub(crate) enum ErasedCell {
    Shared(CheckedMutex),
    Local(LocalKey),
}

impl ErasedCell {
    pub(crate) fn new(value: Erased) -> Self {
        match value {
            Erased::Shared(value) => ErasedCell::Shared(CheckedMutex::new(value)),
            Erased::Local(value) => ErasedCell::Local(LocalKey::new(value)),
        }
    }

    /// Borrows the value, and waits if another thread is using it. Fails if that wait would never
    /// end.
    pub(crate) fn borrow(&self) -> Result<CellGuard<'_>, AccessError> {
        match self {
            ErasedCell::Shared(mutex) => Ok(CellGuard::Shared(mutex.lock()?)),
            ErasedCell::Local(key) if !key.is_on_this_thread() => Err(AccessError::OtherThread),
            ErasedCell::Local(key) => Ok(CellGuard::Local(
                key,
                Some(key.replace_value(None).ok_or(AccessError::Reentered)?),
            )),
        }
    }

    /// Borrows the value if that needs no waiting.
    pub(super) fn try_borrow(&self) -> Option<CellGuard<'_>> {
        match self {
            ErasedCell::Shared(mutex) => mutex.try_lock().map(CellGuard::Shared),
            ErasedCell::Local(_) => self.borrow().ok(),
        }
    }
}

/// Exclusive access to the value of an [`ErasedCell`].
pub(crate) enum CellGuard<'a> {
    Shared(CheckedGuard<'a>),
    Local(&'a LocalKey, Option<Box<dyn Any>>),
    /// A value that was made for this one use, and belongs to no cell.
    Owned(Box<dyn Any>),
}

impl CellGuard<'_> {
    pub(crate) fn get(&mut self) -> &mut dyn Any {
        match self {
            CellGuard::Shared(guard) => &mut **guard.value,
            CellGuard::Local(_, Some(value)) | CellGuard::Owned(value) => &mut **value,
            CellGuard::Local(_, None) => {
                unreachable!("a guard holds its value until it is dropped")
            }
        }
    }
}

impl Drop for CellGuard<'_> {
    fn drop(&mut self) {
        if let CellGuard::Local(key, value) = self {
            key.replace_value(value.take());
        }
    }
}

/// Downcasts a value to the type that it was stored as.
pub fn downcast_ref<T: 'static>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap_or_else(|| type_mismatch())
}

/// Downcasts a value to the type that its set-up stored.
pub(crate) fn downcast_mut<T: 'static>(value: &mut dyn Any) -> &mut T {
    match value.downcast_mut() {
        Some(value) => value,
        None => type_mismatch(),
    }
}

pub(crate) fn type_mismatch() -> ! {
    unreachable!("minimock generated a set-up and a call that disagree about a type")
}

/// An alias of `Send + 'static`. Its name appears in the compile error for a closure that is not
/// `Send`, and points to the fix.
pub trait SendUnlessMarkedMockLocal: Send + 'static {}

impl<T: Send + 'static> SendUnlessMarkedMockLocal for T {}

/// Decides whether a closure or an iterator of type `T` is stored for all threads or only for this
/// one.
pub trait StoragePolicy<T> {
    fn erase(value: T) -> Erased;
}

/// The default policy, which requires `Send`.
pub struct Shared;

/// The policy under `#[mock(local)]`, which keeps the value on the current thread.
pub struct Local;

impl<T: Send + 'static> StoragePolicy<T> for Shared {
    fn erase(value: T) -> Erased {
        Erased::Shared(Box::new(value))
    }
}

impl<T: 'static> StoragePolicy<T> for Local {
    fn erase(value: T) -> Erased {
        Erased::Local(Box::new(value))
    }
}
