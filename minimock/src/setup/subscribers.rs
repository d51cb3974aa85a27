//! The subscribers of an event.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use crate::thread::{self, lock};
use crate::value::Handler;

pub(crate) struct Subscriber {
    pub(crate) handler: Handler,
    /// The function that downcasts the handler and calls it. Its type depends on the payload.
    pub(crate) invoke: Box<dyn Any + Send + Sync>,
    pub(crate) token: Token,
}

/// Subscribers by id, which is also the order in which they subscribed.
#[derive(Clone, Default)]
pub(crate) struct Subscribers(Arc<Mutex<BTreeMap<u64, Arc<Subscriber>>>>);

impl Subscribers {
    pub(crate) fn count(&self) -> usize {
        lock(&self.0).len()
    }

    pub(crate) fn add(&self, subscriber: &Arc<Subscriber>) {
        lock(&self.0).insert(thread::unique_id(), Arc::clone(subscriber));
    }

    /// Removes the oldest subscriber with this token, and returns whether there was one.
    pub(crate) fn remove(&self, token: &Token) -> bool {
        let Some((id, _subscriber)) = self
            .entries()
            .find(|(_, subscriber)| subscriber.token.is(token))
        else {
            return false;
        };
        lock(&self.0).remove(&id);
        true
    }

    /// Iterates over the current subscribers, and says of each whether it is the last.
    pub(crate) fn snapshot(&self) -> impl Iterator<Item = (Arc<Subscriber>, bool)> {
        let last = lock(&self.0).last_key_value().map_or(0, |(id, _)| *id);
        self.entries()
            .take_while(move |(id, _)| *id <= last)
            .map(move |(id, subscriber)| (subscriber, id == last))
    }

    /// Holds no lock between items, so user code may subscribe and unsubscribe during the
    /// iteration.
    fn entries(&self) -> impl Iterator<Item = (u64, Arc<Subscriber>)> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let (id, subscriber) = lock(&self.0)
                .range(next..)
                .next()
                .map(|(id, it)| (*id, Arc::clone(it)))?;
            next = id + 1;
            Some((id, subscriber))
        })
    }
}

/// The value that identifies a subscription, with the function that compares it. `None` if it
/// cannot be compared.
pub struct Token(Option<(Box<dyn Any + Send + Sync>, Equal)>);

type Equal = fn(&dyn Any, &dyn Any) -> bool;

impl Token {
    pub const UNKNOWN: Token = Token(None);

    pub(crate) fn comparable<T: PartialEq + Send + Sync + 'static>(value: T) -> Self {
        Token(Some((Box::new(value), |a, b| {
            a.downcast_ref::<T>() == b.downcast_ref()
        })))
    }

    pub(crate) fn is_known(&self) -> bool {
        self.0.is_some()
    }

    fn is(&self, other: &Token) -> bool {
        matches!((&self.0, &other.0), (Some((a, equal)), Some((b, _))) if equal(&**a, &**b))
    }
}
