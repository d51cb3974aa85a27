//! Lets one closure that is not `Send` be stored where closures have to be.

use std::ops::{Deref, DerefMut};

use super::thread_bound::ThreadBound;

/// Holds the closure of a `_local` set-up. Calling it on another thread panics.
pub struct LocalClosure<F>(ThreadBound<F>);

impl<F> LocalClosure<F> {
    pub fn new(closure: F) -> Self {
        LocalClosure(ThreadBound::new(closure))
    }

    fn check_thread(&self) {
        if !self.0.is_on_own_thread() {
            std::panic::panic_any(
                "The closure of a `_local` set-up was called on another thread.".to_owned(),
            );
        }
    }
}

impl<F> Deref for LocalClosure<F> {
    type Target = F;

    fn deref(&self) -> &F {
        self.check_thread();
        self.0.get()
    }
}

impl<F> DerefMut for LocalClosure<F> {
    fn deref_mut(&mut self) -> &mut F {
        self.check_thread();
        self.0
            .get_mut()
            .unwrap_or_else(|_| unreachable!("this is the closure's own thread"))
    }
}
