//! Events: who has subscribed, and how they are called.

use std::any::Any;
use std::cell::{RefCell, RefMut};
use std::fmt;
use std::marker::PhantomData;
use std::panic::{RefUnwindSafe, UnwindSafe, panic_any};
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use crate::held::{Held, Loan, lock, mistyped};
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
        lock(&self.subscribers.0).len()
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
pub type Invoke<T> = fn(&dyn Any, T);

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

/// Recovers the type of a handler, or of the function that calls it.
pub fn erased<T: 'static>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap_or_else(|| mistyped())
}

/// As [`erased`], for an `FnMut` handler, which cannot run twice at once.
#[track_caller]
pub fn erased_mut<T: 'static>(value: &dyn Any) -> RefMut<'_, T> {
    match erased::<RefCell<T>>(value).try_borrow_mut() {
        Ok(handler) => handler,
        Err(_) => panic_any(Trouble::HandlerReentered.about_event()),
    }
}

pub(crate) struct Subscriber {
    pub(crate) handler: Handler,
    pub(crate) invoke: Box<dyn Any + Send + Sync>,
    pub(crate) token: Token,
}

#[derive(Clone, Default)]
pub(crate) struct Subscribers(Arc<Mutex<Vec<Arc<Subscriber>>>>);

type Deliver<'a> = dyn FnMut(&dyn Any, &dyn Any, bool) -> Result<(), Trouble> + 'a;

impl Subscribers {
    pub(crate) fn add(&self, subscriber: &Arc<Subscriber>) {
        lock(&self.0).push(Arc::clone(subscriber));
    }

    /// Removes the oldest subscriber that was given this token.
    pub(crate) fn remove(&self, token: &Token) {
        let everyone = lock(&self.0).clone();
        if let Some(leaving) = everyone.iter().find(|subscriber| subscriber.token.is(token)) {
            lock(&self.0).retain(|subscriber| !Arc::ptr_eq(subscriber, leaving));
        }
    }

    /// Goes through those who had subscribed at the start and have not left by their turn.
    #[track_caller]
    fn each(&self, deliver: &mut Deliver<'_>) {
        let everyone = lock(&self.0).clone();
        for (at, subscriber) in everyone.iter().enumerate() {
            if !lock(&self.0).iter().any(|other| Arc::ptr_eq(other, subscriber)) {
                continue;
            }
            let is_last = at + 1 == everyone.len();
            let done = subscriber.handler.with(&mut |h| deliver(h, &*subscriber.invoke, is_last));
            if let Err(trouble) = done {
                panic_any(trouble.about_event());
            }
        }
    }
}

/// A subscriber's callback. Threads take turns with it, and one thread may re-enter it.
pub struct Handler(Held);

/// A callback that is out of its cell while it runs, where a nested call can find it.
enum Callback {
    Shared(Box<dyn Any + Send>),
    Local(Box<dyn Any>),
}

thread_local! {
    static RUNNING: RefCell<Vec<(*const Handler, Rc<Callback>)>> = const { RefCell::new(Vec::new()) };
}

impl Handler {
    pub(crate) fn shared(callback: Box<dyn Any + Send>) -> Self {
        Handler(Held::shared(callback))
    }

    pub(crate) fn local(callback: Box<dyn Any>) -> Self {
        Handler(Held::local(callback))
    }

    fn with(&self, run: &mut dyn FnMut(&dyn Any) -> Result<(), Trouble>) -> Result<(), Trouble> {
        let running = || {
            RUNNING.with_borrow(|running| {
                let ours = running.iter().find(|(handler, _)| std::ptr::eq(*handler, self));
                ours.map(|(_, callback)| Rc::clone(callback))
            })
        };
        let _turn = match running() {
            Some(_) => None,
            None => Some(Turn::start(self)?),
        };
        match running().as_deref() {
            Some(Callback::Shared(callback)) => run(&**callback),
            Some(Callback::Local(callback)) => run(&**callback),
            None => unreachable!("the turn has put the callback there"),
        }
    }
}

/// Moves a callback from its cell to [`RUNNING`], and back when dropped.
struct Turn<'a>(Loan<'a>);

impl<'a> Turn<'a> {
    fn start(handler: &'a Handler) -> Result<Self, Trouble> {
        let mut loan = handler.0.borrow()?;
        let callback = match &mut loan {
            Loan::Shared(_, cell) => Callback::Shared(std::mem::replace(cell, Box::new(()))),
            Loan::Local(_, cell) => Callback::Local(cell.take().unwrap_or_else(|| mistyped())),
            Loan::Made(_) => unreachable!("a handler is held"),
        };
        RUNNING.with_borrow_mut(|running| running.push((handler, Rc::new(callback))));
        Ok(Turn(loan))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let callback = RUNNING.with_borrow_mut(Vec::pop).and_then(|(_, it)| Rc::into_inner(it));
        match (&mut self.0, callback) {
            (Loan::Shared(_, cell), Some(Callback::Shared(callback))) => **cell = callback,
            (Loan::Local(_, cell), Some(Callback::Local(callback))) => *cell = Some(callback),
            _ => unreachable!("turns end in the reverse order of their start"),
        }
    }
}

/// What identifies a subscription.
pub struct Token(Option<(Box<dyn Any + Send + Sync>, Equal)>);

type Equal = fn(&dyn Any, &dyn Any) -> bool;

impl Token {
    pub const UNKNOWN: Token = Token(None);

    pub(crate) fn comparable<T: PartialEq + Send + Sync + 'static>(value: T) -> Self {
        Token(Some((Box::new(value), |a, b| a.downcast_ref::<T>() == b.downcast_ref())))
    }

    pub(crate) fn is_known(&self) -> bool {
        self.0.is_some()
    }

    fn is(&self, other: &Token) -> bool {
        matches!((&self.0, &other.0), (Some((a, equal)), Some((b, _))) if equal(&**a, &**b))
    }
}
