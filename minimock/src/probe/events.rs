//! The probes for the payloads, subscribers and tokens of events.

use std::fmt::Debug;

use super::Probe;
use crate::setup::Token;

use crate::value::{Handler, Local, LocalTask, Shared, StoragePolicy, Task};

// Whether an event's payload can be cloned for each subscriber.

impl<T: Clone> Probe<T> {
    pub fn mock_cloner(&self) -> Option<fn(&T) -> T> {
        Some(T::clone)
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_cloner(&self) -> Option<fn(&T) -> T> {
        None
    }
}

// Whether a subscriber can be called from several threads at once, or from other threads at all.

impl<T: Send + Sync + 'static> Probe<T> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::concurrent(handler)
    }
}

impl<T: Send + 'static> Probe<T, 1> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::reentrant(Shared::erase(handler))
    }
}

impl<T: 'static> Probe<T, 2> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::reentrant(Local::erase(handler))
    }
}

// Whether a subscriber returned a future that has to be polled, for an owned payload and for a
// borrowed one.

impl<T: Future + Send + 'static> Probe<T> {
    pub fn mock_task(&self, result: T) -> Option<Task<()>> {
        Some(Task::shared_unit(result))
    }
}

impl<T: Future + 'static> Probe<T, 1> {
    pub fn mock_task(&self, result: T) -> Option<Task<()>> {
        Some(Task::local_unit(result))
    }
}

impl<T> Probe<T, 2> {
    pub fn mock_task(&self, _: T) -> Option<Task<()>> {
        None
    }
}

impl<'a, T: Future + 'a> Probe<T> {
    pub fn mock_local_task(&self, result: T) -> LocalTask<'a> {
        Some(Box::pin(async { drop(result.await) }))
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_local_task<'a>(&self, _: T) -> LocalTask<'a> {
        None
    }
}

// Whether a subscription succeeded, and how its token can be compared when it is used to
// unsubscribe.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_success<'a>(&self, answer: &'a Result<T, E>) -> Option<&'a T> {
        answer.as_ref().ok()
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_success<'a>(&self, answer: &'a T) -> Option<&'a T> {
        Some(answer)
    }
}

impl<T: ?Sized + ToOwned<Owned: PartialEq + Send + Sync + 'static>> Probe<T> {
    pub fn mock_token(&self, token: &T) -> Token {
        Token::comparable(token.to_owned())
    }
}

impl<T: ?Sized + Debug> Probe<T, 1> {
    pub fn mock_token(&self, token: &T) -> Token {
        Token::comparable(format!("{token:?}"))
    }
}

impl<T: ?Sized> Probe<T, 2> {
    pub fn mock_token(&self, _: &T) -> Token {
        Token::UNKNOWN
    }
}
