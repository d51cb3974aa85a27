//! [`Capture`], which hands values from a mock's calls to the test.

use std::collections::VecDeque;
use std::fmt;
use std::future::poll_fn;
use std::mem::take;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::task::{Poll, Waker};
use std::time::{Duration, Instant};

use crate::failure::{FailureWatch, HANG_DELAY};
use crate::state::{CALL_FAILED, MockRecord};
use crate::thread::lock;
use crate::timer::Alarm;

/// Collects values from calls, for the test to assert on or to wait for. Clones share the values.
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
pub struct Capture<T>(Arc<Shared<T>>);

struct Shared<T> {
    queue: Mutex<Queue<T>>,
    /// Wakes the threads that wait in `recv_timeout`.
    has_value: Condvar,
    /// The mocks that feed this capture.
    mocks: Mutex<Vec<Arc<MockRecord>>>,
}

struct Queue<T> {
    values: VecDeque<T>,
    /// The tasks that wait in `recv`.
    wakers: Vec<Waker>,
}

impl<T> Capture<T> {
    /// Creates an empty capture.
    ///
    /// ```
    /// assert!(minimock::Capture::<u8>::new().take().is_empty());
    /// ```
    #[must_use]
    pub fn new() -> Self {
        let queue = Mutex::new(Queue {
            values: VecDeque::new(),
            wakers: Vec::new(),
        });
        Capture(Arc::new(Shared {
            queue,
            has_value: Condvar::new(),
            mocks: Mutex::default(),
        }))
    }

    /// Removes and returns all the captured values, oldest first.
    ///
    /// ```
    /// let seen = minimock::Capture::new();
    /// seen.callback()(7);
    /// assert_eq!((seen.take(), seen.take()), (vec![7], vec![]));
    /// ```
    pub fn take(&self) -> Vec<T> {
        take(&mut lock(&self.0.queue).values).into()
    }

    /// Removes and returns the oldest value, and waits for one if there is none. It works on any
    /// executor, and loses no value if it is cancelled.
    ///
    /// A failed call may mean that the value never comes. So it panics if it is still waiting two
    /// seconds after a call has failed on another thread or task, on a mock that feeds it or on any
    /// other of the same checked test.
    ///
    /// ```
    /// # #[tokio::main] async fn main() {
    /// let seen = minimock::Capture::new();
    /// let record = seen.callback();
    /// tokio::spawn(async move { record(7) });
    /// assert_eq!(seen.recv().await, 7);
    /// # }
    /// ```
    pub async fn recv(&self) -> T {
        let start = Instant::now();
        let failures = FailureWatch::start();
        let mut _alarm = None;
        poll_fn(|cx| {
            if let Some(value) = self.pop_or_register(cx.waker()) {
                return Poll::Ready(value);
            }
            CALL_FAILED.register(cx.waker());
            let mocks = lock(&self.0.mocks).clone();
            let (Some(mock), Some(failed)) = (mocks.first(), failures.first_failure(&mocks)) else {
                return Poll::Pending;
            };
            // After an old failure, the value still gets its time to come.
            let deadline = failed.max(start) + HANG_DELAY;
            if Instant::now() < deadline {
                _alarm = Some(Alarm::waking(deadline, cx.waker()));
            } else if let Some(failure) = failures.take(&mocks) {
                let note = format!("`recv` was still waiting {HANG_DELAY:?} later");
                failure
                    .with_row("note:", &note)
                    .raise_at_mock(mock.info.panic, None);
            }
            Poll::Pending
        })
        .await
    }

    fn pop_or_register(&self, waker: &Waker) -> Option<T> {
        let mut queue = lock(&self.0.queue);
        let value = queue.values.pop_front();
        if value.is_none() && !queue.wakers.iter().any(|known| known.will_wake(waker)) {
            queue.wakers.push(waker.clone());
        }
        value
    }

    /// Returns a clone for a set-up of this mock to store values in.
    pub(crate) fn fed_by(&self, mock: &Arc<MockRecord>) -> Self {
        let mut mocks = lock(&self.0.mocks);
        if mocks.last().is_none_or(|last| last.id != mock.id) {
            mocks.push(Arc::clone(mock));
        }
        self.clone()
    }

    /// Removes and returns the oldest value. If there is none, blocks the thread for at most
    /// `timeout` until one comes.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let seen = minimock::Capture::new();
    /// let record = seen.callback();
    /// std::thread::spawn(move || record(7));
    /// assert_eq!(seen.recv_timeout(Duration::from_secs(60)), Some(7));
    /// assert_eq!(seen.recv_timeout(Duration::ZERO), None);
    /// ```
    #[must_use = "`None` means that no value came in time, so assert on the result"]
    pub fn recv_timeout(&self, timeout: Duration) -> Option<T> {
        let waited = self
            .0
            .has_value
            .wait_timeout_while(lock(&self.0.queue), timeout, |queue| {
                queue.values.is_empty()
            });
        let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
        queue.values.pop_front()
    }

    /// Returns a closure that captures its argument, for code that takes a callback.
    ///
    /// ```
    /// let seen = minimock::Capture::new();
    /// [1, 2].into_iter().for_each(seen.callback());
    /// assert_eq!(seen.take(), [1, 2]);
    /// ```
    pub fn callback(&self) -> impl Fn(T) + Clone + Send + Sync + use<T>
    where
        T: Send,
    {
        let capture = self.clone();
        move |value| _ = capture.__store(value)
    }

    /// Stores a value. It returns `false` because a capture is stored as a predicate that never
    /// matches.
    #[doc(hidden)]
    pub fn __store(&self, value: T) -> bool {
        let mut queue = lock(&self.0.queue);
        queue.values.push_back(value);
        let wakers = take(&mut queue.wakers);
        drop(queue);
        self.0.has_value.notify_all();
        wakers.into_iter().for_each(Waker::wake);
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
        let len = lock(&self.0.queue).values.len();
        f.debug_struct("Capture").field("len", &len).finish()
    }
}
