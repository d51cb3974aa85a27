//! The subscribers of an event.

use std::any::Any;
use std::sync::{Arc, Mutex};

use crate::thread::lock;
use crate::value::Handler;

pub(crate) struct Subscriber {
    pub(crate) handler: Handler,
    /// The function that downcasts the handler and calls it. Its type depends on the payload.
    pub(crate) invoke: Box<dyn Any + Send + Sync>,
    pub(crate) token: Token,
}

#[derive(Clone, Default)]
pub(crate) struct Subscribers(Arc<Mutex<Vec<Arc<Subscriber>>>>);

impl Subscribers {
    pub(crate) fn count(&self) -> usize {
        lock(&self.0).len()
    }

    pub(crate) fn add(&self, subscriber: &Arc<Subscriber>) {
        lock(&self.0).push(Arc::clone(subscriber));
    }

    /// Removes the oldest subscriber with this token, and returns whether there was one.
    pub(crate) fn remove(&self, token: &Token) -> bool {
        let everyone = lock(&self.0).clone();
        let Some(leaving) = everyone.iter().find(|subscriber| subscriber.token.is(token)) else { return false };
        lock(&self.0).retain(|subscriber| !Arc::ptr_eq(subscriber, leaving));
        true
    }

    /// Iterates over the current subscribers, and says of each whether it is the last. One that unsubscribes during
    /// the iteration is skipped.
    pub(crate) fn snapshot(&self) -> impl Iterator<Item = (Arc<Subscriber>, bool)> {
        let everyone = lock(&self.0).clone();
        let count = everyone.len();
        (1..)
            .zip(everyone)
            .map(move |(nth, subscriber)| (subscriber, nth == count))
            .filter(|(subscriber, _)| lock(&self.0).iter().any(|other| Arc::ptr_eq(other, subscriber)))
    }
}

/// The value that identifies a subscription, with the function that compares it. `None` if it cannot be compared.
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
