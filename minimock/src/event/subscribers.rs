//! Who has subscribed to an event.

use std::any::Any;
use std::panic::panic_any;
use std::sync::{Arc, Mutex};

use super::Handler;
use crate::held::lock;
use crate::report::Trouble;

pub(crate) struct Subscriber {
    pub(crate) handler: Handler,
    pub(crate) invoke: Box<dyn Any + Send + Sync>,
    pub(crate) token: Token,
}

#[derive(Clone, Default)]
pub(crate) struct Subscribers(Arc<Mutex<Vec<Arc<Subscriber>>>>);

/// Is given a handler, what calls it, and whether it is the last.
type Deliver<'a> = dyn FnMut(&dyn Any, &dyn Any, bool) -> Result<(), Trouble> + 'a;

impl Subscribers {
    pub(super) fn count(&self) -> usize {
        lock(&self.0).len()
    }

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
    pub(super) fn each(&self, deliver: &mut Deliver<'_>) {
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
