//! What a test raises an event with.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use crate::failure::Failure;
use crate::setup::{Subscriber, Subscribers};
use crate::value::{Task, Trouble, erased};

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
    /// A trigger with no subscribers.
    #[must_use]
    pub fn new() -> Self {
        Self::of(Subscribers::default())
    }

    pub(crate) fn of(subscribers: Subscribers) -> Self {
        Trigger { subscribers, payload: PhantomData }
    }

    /// How many handlers are subscribed.
    #[must_use]
    pub fn subscribers(&self) -> usize {
        self.subscribers.count()
    }
}

impl<T: 'static> Trigger<T> {
    /// Calls each subscriber, in the order in which they subscribed.
    ///
    /// A future that a handler returns is polled once, and has to end at that.
    #[track_caller]
    pub fn raise(&self, payload: T) {
        let mut payload = Some(payload);
        for (subscriber, is_last) in self.subscribers.in_turn() {
            if let Some(task) = deliver(&subscriber, &mut payload, is_last) {
                delivered(at_once(task));
            }
        }
    }

    /// Calls each subscriber, and awaits the future that it returns before the next is called.
    pub async fn raise_async(&self, payload: T) {
        let mut payload = Some(payload);
        for (subscriber, is_last) in self.subscribers.in_turn() {
            if let Some(task) = deliver(&subscriber, &mut payload, is_last) {
                delivered(task.await);
            }
        }
    }
}

/// Calls a handler whose type is erased.
pub type Invoke<T> = fn(&dyn Any, T) -> Option<Task<()>>;

/// What a handler of a borrowed payload has left to do.
pub type LocalTask<'a> = Option<Pin<Box<dyn Future<Output = ()> + 'a>>>;

/// The last subscriber gets the payload itself, and the others a clone.
#[track_caller]
fn deliver<T: 'static>(subscriber: &Subscriber, payload: &mut Option<T>, is_last: bool) -> Option<Task<()>> {
    let (invoke, clone) = erased::<(Invoke<T>, Option<fn(&T) -> T>)>(&*subscriber.invoke);
    let given = if is_last { payload.take() } else { payload.as_ref().zip(*clone).map(|(it, clone)| clone(it)) };
    let Some(given) = given else { fail("it has several subscribers, and its payload is not known to be `Clone`") };
    delivered(subscriber.handler.with(|handler| invoke(handler, given)))
}

#[track_caller]
fn at_once<F: Future + Unpin>(mut task: F) -> F::Output {
    match Pin::new(&mut task).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => fail("a handler's future is still pending, so write `raise_async(payload).await`"),
    }
}

#[track_caller]
fn delivered<T>(outcome: Result<T, Trouble>) -> T {
    match outcome {
        Ok(value) => value,
        Err(Trouble::OtherThread) => fail("a handler is not `Send`, so it runs only on the thread that subscribed it"),
        Err(Trouble::Deadlock) => fail("a handler is running on a thread that waits for this one"),
        Err(_) => fail("an `FnMut` handler raised its own event again, and cannot be re-entered as an `Fn` can"),
    }
}

#[track_caller]
fn fail(why: &str) -> ! {
    Failure::new(format!("The event cannot be raised: {why}.")).raise()
}

/// Stands for a payload with references. `F` is a `fn(&dyn Any, Payload) -> LocalTask` for every lifetime.
///
/// It is unsized so that this `raise` and the one for owned payloads cannot overlap.
pub struct Borrowed<F>(PhantomData<F>, #[expect(dead_code)] [()]);

impl<F: 'static> Trigger<Borrowed<F>> {
    /// Calls each subscriber, in the order in which they subscribed.
    ///
    /// A future that a handler returns is polled once, and has to end at that.
    #[track_caller]
    pub fn raise<'a, P: Clone>(&self, payload: P)
    where
        F: Fn(&dyn Any, P) -> LocalTask<'a>,
    {
        for (subscriber, _) in self.subscribers.in_turn() {
            if let Some(task) = Self::deliver(&subscriber, payload.clone()) {
                at_once(task);
            }
        }
    }

    /// Calls each subscriber, and awaits the future that it returns before the next is called.
    pub async fn raise_async<'a, P: Clone>(&self, payload: P)
    where
        F: Fn(&dyn Any, P) -> LocalTask<'a>,
    {
        for (subscriber, _) in self.subscribers.in_turn() {
            if let Some(task) = Self::deliver(&subscriber, payload.clone()) {
                task.await;
            }
        }
    }

    #[track_caller]
    fn deliver<'a, P>(subscriber: &Subscriber, payload: P) -> LocalTask<'a>
    where
        F: Fn(&dyn Any, P) -> LocalTask<'a>,
    {
        delivered(subscriber.handler.with(|handler| erased::<F>(&*subscriber.invoke)(handler, payload)))
    }
}

/// Stands for the payload `&mut T`.
pub struct Exclusive<T: ?Sized>(PhantomData<T>, #[expect(dead_code)] [()]);

/// Calls a handler of such a payload.
pub type InvokeExclusive<T> = for<'a> fn(&dyn Any, &'a mut T) -> LocalTask<'a>;

impl<T: ?Sized + 'static> Trigger<Exclusive<T>> {
    /// Calls each subscriber, in the order in which they subscribed.
    ///
    /// A future that a handler returns is polled once, and has to end at that.
    #[track_caller]
    pub fn raise(&self, payload: &mut T) {
        for (subscriber, _) in self.subscribers.in_turn() {
            if let Some(task) = Self::deliver(&subscriber, payload) {
                at_once(task);
            }
        }
    }

    /// Calls each subscriber, and awaits the future that it returns before the next is called.
    pub async fn raise_async(&self, payload: &mut T) {
        for (subscriber, _) in self.subscribers.in_turn() {
            if let Some(task) = Self::deliver(&subscriber, payload) {
                task.await;
            }
        }
    }

    #[track_caller]
    fn deliver<'a>(subscriber: &Subscriber, payload: &'a mut T) -> LocalTask<'a> {
        let invoke = erased::<InvokeExclusive<T>>(&*subscriber.invoke);
        delivered(subscriber.handler.with(move |handler| invoke(handler, payload)))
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
        f.debug_struct("Trigger").field("subscribers", &self.subscribers()).finish()
    }
}

impl<T: ?Sized> UnwindSafe for Trigger<T> {}
impl<T: ?Sized> RefUnwindSafe for Trigger<T> {}
