//! A wrapper for a value that is not known to be `Send + Sync`, and that a method returns a
//! reference to.
//!
//! Such a reference has to live as long as the borrow of the mock. The table in `local.rs` cannot
//! give one, because safe code can borrow from a thread-local only inside a closure. So the value
//! stays in the mock, in a `SendWrapper`.

use send_wrapper::SendWrapper;

use super::AccessError;

/// A value that can be borrowed only on its own thread. It is leaked if it is dropped on another.
pub(super) struct ThreadBound<T>(Option<SendWrapper<T>>);

impl<T> ThreadBound<T> {
    pub(super) fn new(value: T) -> Self {
        ThreadBound(Some(SendWrapper::new(value)))
    }

    /// Panics on another thread.
    pub(super) fn get(&self) -> &T {
        self.0
            .as_deref()
            .unwrap_or_else(|| unreachable!("the value is there until this is dropped"))
    }

    pub(super) fn get_mut(&mut self) -> Result<&mut T, AccessError> {
        self.0
            .as_mut()
            .filter(|value| value.valid())
            .map(|value| &mut **value)
            .ok_or(AccessError::OtherThread)
    }
}

impl<T> Drop for ThreadBound<T> {
    fn drop(&mut self) {
        std::mem::forget(self.0.take_if(|value| !value.valid()));
    }
}
