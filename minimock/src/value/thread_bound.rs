//! A wrapper for a value that is not known to be `Send + Sync`, and that has to stay borrowable in
//! place.

use send_wrapper::SendWrapper;

use super::AccessError;

/// A value that can be borrowed only on its own thread. It is leaked if it is dropped on another.
pub(super) struct ThreadBound<T>(Option<SendWrapper<T>>);

impl<T> ThreadBound<T> {
    pub(super) fn new(value: T) -> Self {
        ThreadBound(Some(SendWrapper::new(value)))
    }

    pub(super) fn is_on_own_thread(&self) -> bool {
        self.0.as_ref().is_some_and(SendWrapper::valid)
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
