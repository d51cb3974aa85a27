use std::fmt;
use std::sync::{Arc, Mutex};

use crate::thread::lock;

/// Collects values from calls, for the test to assert on. Clones share the values.
///
/// ```
/// #[minimock::mock]
/// trait Mailer {
///     fn send(&self, to: &str, body: String);
/// }
///
/// let sent = minimock::Capture::new();
/// let mailer = MockMailer::build(|c| c.send_noop().send_capture(&sent, |to, _| to.to_owned()));
///
/// mailer.send("ann", "Hello".into());
/// assert_eq!(sent.take(), ["ann"]);
/// ```
pub struct Capture<T>(Arc<Mutex<Vec<T>>>);

impl<T> Capture<T> {
    /// An empty capture.
    #[must_use]
    pub fn new() -> Self {
        Capture(Arc::default())
    }

    /// Removes and returns all that was captured, oldest first.
    pub fn take(&self) -> Vec<T> {
        std::mem::take(&mut lock(&self.0))
    }

    /// A closure that captures what it is called with, for code that takes a callback.
    pub fn callback(&self) -> impl Fn(T) + Clone + Send + Sync + use<T>
    where
        T: Send,
    {
        let capture = self.clone();
        move |value| lock(&capture.0).push(value)
    }

    /// Stores a value. The result is that of a predicate which never matches.
    #[doc(hidden)]
    pub fn __store(&self, value: T) -> bool {
        lock(&self.0).push(value);
        false
    }
}

impl<T> Clone for Capture<T> {
    fn clone(&self) -> Self {
        Capture(Arc::clone(&self.0))
    }
}

impl<T> Default for Capture<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for Capture<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let len = lock(&self.0).len();
        f.debug_struct("Capture").field("len", &len).finish()
    }
}
