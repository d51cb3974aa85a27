//! What a test raises an event with.

use std::any::Any;
use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Subscribers, erased};
use crate::report::Trouble;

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
    #[track_caller]
    pub fn raise(&self, payload: T) {
        let mut payload = Some(payload);
        self.subscribers.each(&mut |handler, invoke, is_last| {
            let (invoke, clone) = erased::<(Invoke<T>, Option<fn(&T) -> T>)>(invoke);
            let given = if is_last { payload.take() } else { payload.as_ref().zip(*clone).map(|(p, clone)| clone(p)) };
            given.map(|payload| invoke(handler, payload)).ok_or(Trouble::PayloadNotClone)
        });
    }
}

/// Calls a handler whose type is erased.
type Invoke<T> = fn(&dyn Any, T);

/// Stands for a payload with references. `F` is a `fn(&dyn Any, Payload)` for every lifetime.
///
/// It is unsized so that this `raise` and the one for owned payloads cannot overlap.
pub struct Borrowed<F>(PhantomData<F>, #[expect(dead_code)] [()]);

impl<F: 'static> Trigger<Borrowed<F>> {
    /// Calls each subscriber, in the order in which they subscribed.
    #[track_caller]
    pub fn raise<P: Clone>(&self, payload: P)
    where
        F: Fn(&dyn Any, P),
    {
        self.subscribers.each(&mut |handler, invoke, _| {
            erased::<F>(invoke)(handler, payload.clone());
            Ok(())
        });
    }
}

/// Stands for the payload `&mut T`.
pub struct Exclusive<T: ?Sized>(PhantomData<T>, #[expect(dead_code)] [()]);

impl<T: ?Sized + 'static> Trigger<Exclusive<T>> {
    /// Calls each subscriber, in the order in which they subscribed.
    #[track_caller]
    pub fn raise(&self, payload: &mut T) {
        self.subscribers.each(&mut |handler, invoke, _| {
            erased::<fn(&dyn Any, &mut T)>(invoke)(handler, payload);
            Ok(())
        });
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
