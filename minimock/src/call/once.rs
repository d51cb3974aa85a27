//! Lets an `FnOnce` be stored as an `FnMut` or an `Fn`.

use std::sync::Mutex;

use crate::thread::lock;

/// Holds the closure of `m_call_once`, whose count allows only one call.
pub struct CallOnce<F>(Mutex<Option<F>>);

pub fn call_once<F>(closure: F) -> CallOnce<F> {
    CallOnce(Mutex::new(Some(closure)))
}

impl<F> CallOnce<F> {
    pub fn take(&self) -> F {
        lock(&self.0)
            .take()
            .unwrap_or_else(|| unreachable!("the count of `call_once` allows one call"))
    }
}
