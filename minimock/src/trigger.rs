//! [`Trigger`], with which a test raises an event.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use crate::failure::Failure;
use crate::setup::{Subscriber, Subscribers};
use crate::value::{AccessError, LocalTask, Task, downcast_ref};

/// Raises an event: calls the handlers that were given to a mock's method. Clones share them.
///
/// ```
/// #[minimock::mock]
/// trait Feed {
///     fn on_price(&self, handler: Box<dyn Fn(u32) + Send>);
/// }
///
/// let prices = minimock::Trigger::new();
/// let feed = MockFeed::build(|c| c.on_price_trigger(&prices));
///
/// let seen = minimock::Capture::new();
/// feed.on_price(Box::new(seen.callback()));
/// prices.raise(7);
/// assert_eq!(seen.take(), [7]);
/// ```
///
/// `T` is the payload: `()` for a handler without arguments, and a tuple for one with several.
/// For a payload that holds a reference, leave `T` to be inferred.
pub struct Trigger<T: ?Sized> {
    pub(crate) subscribers: Subscribers,
    payload: PhantomData<fn(&T)>,
}

impl<T: ?Sized> Trigger<T> {
    /// Creates a trigger with no subscribers.
    ///
    /// ```
    /// let trigger = minimock::Trigger::<u32>::new();
    /// assert_eq!(trigger.subscribers(), 0);
    /// ```
    #[must_use]
    pub fn new() -> Self {
        Self::of(Subscribers::default())
    }

    pub(crate) fn of(subscribers: Subscribers) -> Self {
        Trigger {
            subscribers,
            payload: PhantomData,
        }
    }

    /// Returns how many handlers are subscribed.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(u8) + Send>); }
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// feed.watch(Box::new(|_| {}));
    /// assert_eq!(trigger.subscribers(), 1);
    /// ```
    #[must_use]
    pub fn subscribers(&self) -> usize {
        self.subscribers.count()
    }
}

impl<T: 'static> Trigger<T> {
    /// Calls each subscriber, in the order in which they subscribed.
    ///
    /// If a handler returns a future, it is polled once and must be ready. Otherwise use
    /// `raise_async`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(u8) + Send>); }
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// let seen = minimock::Capture::new();
    /// feed.watch(Box::new(seen.callback()));
    ///
    /// trigger.raise(7);
    /// assert_eq!(seen.take(), [7]);
    /// ```
    #[track_caller]
    pub fn raise(&self, payload: T) {
        let mut payload = Some(payload);
        for (subscriber, is_last) in self.subscribers.snapshot() {
            if let Some(task) = call_subscriber(&subscriber, &mut payload, is_last) {
                unwrap_access(poll_once(task));
            }
        }
    }

    /// Calls each subscriber, and awaits the future that it returns before the next is called.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(u8) + Send>); }
    /// # #[tokio::main] async fn main() {
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// let seen = minimock::Capture::new();
    /// feed.watch(Box::new(seen.callback()));
    ///
    /// trigger.raise_async(7).await;
    /// assert_eq!(seen.take(), [7]);
    /// # }
    /// ```
    pub async fn raise_async(&self, payload: T) {
        let mut payload = Some(payload);
        for (subscriber, is_last) in self.subscribers.snapshot() {
            if let Some(task) = call_subscriber(&subscriber, &mut payload, is_last) {
                unwrap_access(task.await);
            }
        }
    }
}

/// Downcasts a type-erased handler and calls it with the payload.
pub type Invoke<T> = fn(&dyn Any, T) -> Option<Task<()>>;

/// The last subscriber gets the payload itself, and the others a clone.
#[track_caller]
fn call_subscriber<T: 'static>(
    subscriber: &Subscriber,
    payload: &mut Option<T>,
    is_last: bool,
) -> Option<Task<()>> {
    let (invoke, clone) = downcast_ref::<(Invoke<T>, Option<fn(&T) -> T>)>(&*subscriber.invoke);
    let given = if is_last {
        payload.take()
    } else {
        payload.as_ref().zip(*clone).map(|(it, clone)| clone(it))
    };
    let Some(given) = given else {
        fail("it has several subscribers, and its payload is not known to be `Clone`")
    };
    unwrap_access(subscriber.handler.with(|handler| invoke(handler, given)))
}

#[track_caller]
fn poll_once<F: Future + Unpin>(mut task: F) -> F::Output {
    match Pin::new(&mut task).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => {
            fail("a handler's future is still pending, so write `raise_async(payload).await`")
        }
    }
}

#[track_caller]
fn unwrap_access<T>(outcome: Result<T, AccessError>) -> T {
    match outcome {
        Ok(value) => value,
        Err(AccessError::OtherThread) => {
            fail("a handler is not `Send`, so it runs only on the thread that subscribed it")
        }
        Err(AccessError::Deadlock) => {
            fail("a handler is running on a thread that waits for this one")
        }
        Err(_) => fail(
            "an `FnMut` handler raised its own event again, and cannot be re-entered as an `Fn` \
             can",
        ),
    }
}

#[track_caller]
fn fail(why: &str) -> ! {
    Failure::new(format!("The event cannot be raised: {why}.")).raise()
}

/// The payload type of a trigger whose real payload contains references, and so has no single type.
/// `F` is `for<'a> fn(&dyn Any, Payload<'a>) -> LocalTask<'a>`.
///
/// The struct is unsized so that its `raise` does not overlap with the one for owned payloads.
pub struct Borrowed<F>(PhantomData<F>, #[expect(dead_code)] [()]);

impl<F: 'static> Trigger<Borrowed<F>> {
    /// Calls each subscriber, in the order in which they subscribed.
    ///
    /// If a handler returns a future, it is polled once and must be ready. Otherwise use
    /// `raise_async`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(&str) + Send>); }
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// let seen = minimock::Capture::new();
    /// let record = seen.callback();
    /// feed.watch(Box::new(move |line| record(line.len())));
    ///
    /// trigger.raise("hi");
    /// assert_eq!(seen.take(), [2]);
    /// ```
    #[track_caller]
    pub fn raise<'a, P: Clone>(&self, payload: P)
    where
        F: Fn(&dyn Any, P) -> LocalTask<'a>,
    {
        for (subscriber, _) in self.subscribers.snapshot() {
            if let Some(task) = Self::call_subscriber(&subscriber, payload.clone()) {
                poll_once(task);
            }
        }
    }

    /// Calls each subscriber, and awaits the future that it returns before the next is called.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(&str) + Send>); }
    /// # #[tokio::main] async fn main() {
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// let seen = minimock::Capture::new();
    /// let record = seen.callback();
    /// feed.watch(Box::new(move |line| record(line.len())));
    ///
    /// trigger.raise_async("hi").await;
    /// assert_eq!(seen.take(), [2]);
    /// # }
    /// ```
    pub async fn raise_async<'a, P: Clone>(&self, payload: P)
    where
        F: Fn(&dyn Any, P) -> LocalTask<'a>,
    {
        for (subscriber, _) in self.subscribers.snapshot() {
            if let Some(task) = Self::call_subscriber(&subscriber, payload.clone()) {
                task.await;
            }
        }
    }

    #[track_caller]
    fn call_subscriber<'a, P>(subscriber: &Subscriber, payload: P) -> LocalTask<'a>
    where
        F: Fn(&dyn Any, P) -> LocalTask<'a>,
    {
        unwrap_access(
            subscriber
                .handler
                .with(|handler| downcast_ref::<F>(&*subscriber.invoke)(handler, payload)),
        )
    }
}

/// The payload type of a trigger whose real payload is `&mut T`.
pub struct Exclusive<T: ?Sized>(PhantomData<T>, #[expect(dead_code)] [()]);

/// Like [`Invoke`], for a `&mut T` payload.
pub type InvokeExclusive<T> = for<'a> fn(&dyn Any, &'a mut T) -> LocalTask<'a>;

impl<T: ?Sized + 'static> Trigger<Exclusive<T>> {
    /// Calls each subscriber, in the order in which they subscribed.
    ///
    /// If a handler returns a future, it is polled once and must be ready. Otherwise use
    /// `raise_async`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(&mut u8) + Send>); }
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// feed.watch(Box::new(|total| *total += 1));
    ///
    /// let mut total = 0;
    /// trigger.raise(&mut total);
    /// assert_eq!(total, 1);
    /// ```
    #[track_caller]
    pub fn raise(&self, payload: &mut T) {
        for (subscriber, _) in self.subscribers.snapshot() {
            if let Some(task) = Self::call_subscriber(&subscriber, payload) {
                poll_once(task);
            }
        }
    }

    /// Calls each subscriber, and awaits the future that it returns before the next is called.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Feed { fn watch(&self, handler: Box<dyn Fn(&mut u8) + Send>); }
    /// # #[tokio::main] async fn main() {
    /// let trigger = minimock::Trigger::new();
    /// let feed = MockFeed::build(|c| c.watch_trigger(&trigger));
    /// feed.watch(Box::new(|total| *total += 1));
    ///
    /// let mut total = 0;
    /// trigger.raise_async(&mut total).await;
    /// assert_eq!(total, 1);
    /// # }
    /// ```
    pub async fn raise_async(&self, payload: &mut T) {
        for (subscriber, _) in self.subscribers.snapshot() {
            if let Some(task) = Self::call_subscriber(&subscriber, payload) {
                task.await;
            }
        }
    }

    #[track_caller]
    fn call_subscriber<'a>(subscriber: &Subscriber, payload: &'a mut T) -> LocalTask<'a> {
        let invoke = downcast_ref::<InvokeExclusive<T>>(&*subscriber.invoke);
        unwrap_access(
            subscriber
                .handler
                .with(move |handler| invoke(handler, payload)),
        )
    }
}

impl<T: ?Sized> Clone for Trigger<T> {
    fn clone(&self) -> Self {
        Self::of(self.subscribers.clone())
    }
}

impl<T: ?Sized> Default for Trigger<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: ?Sized> fmt::Debug for Trigger<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trigger")
            .field("subscribers", &self.subscribers())
            .finish()
    }
}

impl<T: ?Sized> UnwindSafe for Trigger<T> {}
impl<T: ?Sized> RefUnwindSafe for Trigger<T> {}
