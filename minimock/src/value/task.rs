//! A boxed future that is `Send` even if the user's future is not. Such a future fails when another
//! thread polls it.

use std::pin::Pin;
use std::task::{Context, Poll};

use super::cell::{ErasedCell, Local, StoragePolicy, downcast_mut};
use super::error::AccessError;

pub struct Task<T>(TaskKind<T>);

enum TaskKind<T> {
    Shared(Pin<Box<dyn Future<Output = T> + Send>>),
    /// Holds a [`LocalFuture`].
    Local(ErasedCell),
}

/// The future that an event's handler returned, if any. It may borrow from the payload.
pub type LocalTask<'a> = Option<Pin<Box<dyn Future<Output = ()> + 'a>>>;

type LocalFuture<T> = Pin<Box<dyn Future<Output = T>>>;

impl<T: 'static> Task<T> {
    pub fn shared(future: impl Future<Output = T> + Send + 'static) -> Self {
        Task(TaskKind::Shared(Box::pin(future)))
    }

    pub fn local(future: impl Future<Output = T> + 'static) -> Self {
        let future: LocalFuture<T> = Box::pin(future);
        Task(TaskKind::Local(ErasedCell::new(Local::erase(future))))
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
    type Output = Result<T, AccessError>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        match &mut self.0 {
            TaskKind::Shared(future) => future.as_mut().poll(cx).map(Ok),
            TaskKind::Local(cell) => downcast_mut::<LocalFuture<T>>(cell.borrow()?.get())
                .as_mut()
                .poll(cx)
                .map(Ok),
        }
    }
}
