//! A user's future, held so that it is `Send` whatever it holds.

use std::pin::Pin;
use std::task::{Context, Poll};

use super::held::{Held, Holds, Local, typed};
use super::trouble::Trouble;

pub struct Task<T>(Place<T>);

enum Place<T> {
    Shared(Pin<Box<dyn Future<Output = T> + Send>>),
    /// Holds a [`LocalFuture`].
    Local(Held),
}

type LocalFuture<T> = Pin<Box<dyn Future<Output = T>>>;

impl<T: 'static> Task<T> {
    pub fn shared(future: impl Future<Output = T> + Send + 'static) -> Self {
        Task(Place::Shared(Box::pin(future)))
    }

    pub fn local(future: impl Future<Output = T> + 'static) -> Self {
        let future: LocalFuture<T> = Box::pin(future);
        Task(Place::Local(Held::new(Local::hold(future))))
    }
}

impl Task<()> {
    pub(crate) fn shared_unit(future: impl Future + Send + 'static) -> Self {
        Task::shared(async { drop(future.await) })
    }

    pub(crate) fn local_unit(future: impl Future + 'static) -> Self {
        Task::local(async { drop(future.await) })
    }
}

impl<T: 'static> Future for Task<T> {
    type Output = Result<T, Trouble>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        match &mut self.0 {
            Place::Shared(future) => future.as_mut().poll(cx).map(Ok),
            Place::Local(held) => typed::<LocalFuture<T>>(held.borrow()?.get()).as_mut().poll(cx).map(Ok),
        }
    }
}
