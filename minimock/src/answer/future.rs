//! Async calls.

use std::panic::Location;
use std::pin::Pin;
use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, ready};

use super::dispatch::Detached;
use super::running::Running;
use super::{Apply, Dispatch};
use crate::held::{mistyped, typed};
use crate::report::{Attempt, Failure};
use crate::setup::{Answer, Keeper, Role, Takes};
use crate::state::Line;

pub type SendFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;
pub type LocalFuture<T> = Pin<Box<dyn Future<Output = T>>>;

/// A boxed future that awaits an `F` and drops its output.
pub trait Pinned<F>: 'static {
    fn pin(future: F) -> Self;
}

impl<F: Future + Send + 'static> Pinned<F> for SendFuture<()> {
    fn pin(future: F) -> Self {
        Box::pin(async move { drop(future.await) })
    }
}

impl<F: Future + 'static> Pinned<F> for LocalFuture<()> {
    fn pin(future: F) -> Self {
        Box::pin(async move { drop(future.await) })
    }
}

/// The future of `m_call_async`, inside which `not_mocked()` works.
pub struct Answering<F> {
    attempt: Attempt,
    future: F,
}

impl<F: Future + Unpin> Future for Answering<F> {
    type Output = F::Output;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<F::Output> {
        let Attempt { state, index, order, .. } = &self.attempt;
        let _running = Running::start(state, *index, *order);
        Pin::new(&mut self.future).poll(cx)
    }
}

/// A call that was entered when its method was called, and that ends when this is awaited.
pub struct Later<W, F> {
    wait: Option<W>,
    rest: Rest<F>,
}

enum Rest<F> {
    Value(Detached),
    Future(Answering<F>),
}

impl<W: Future + Unpin, F: Future<Output: 'static> + Unpin> Future for Later<W, F> {
    type Output = Result<F::Output, Failure>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        if let Some(wait) = &mut self.wait {
            ready!(Pin::new(wait).poll(cx));
            self.wait = None;
        }
        match &mut self.rest {
            Rest::Value(call) => Poll::Ready(call.try_value()),
            Rest::Future(future) => Pin::new(future).poll(cx).map(Ok),
        }
    }
}

impl Dispatch<'_> {
    /// The future of `m_awaits`.
    pub fn wait<W: 'static>(&mut self) -> Option<W> {
        let started = self.others().iter().find_map(|setup| {
            let Role::Wait(futures) = &setup.role else { return None };
            setup.mark_used();
            Some(futures.next())
        });
        started?.map_err(|trouble| self.found(Err(trouble))).ok()
    }

    pub fn has_async_closure(&self) -> bool {
        matches!(self.chosen(), Some(Answer::AsyncClosure(_)))
    }

    /// Calls the closure of `m_call_async`, of the type `G`. Its turn ends before the future starts.
    pub fn start<G: ?Sized + 'static, F>(&self, args: impl Apply<G, F>) -> Result<Answering<F>, Failure> {
        let Some(mut turn) = self.try_turn(&mut None::<()>)? else { mistyped() };
        Ok(Answering { attempt: self.attempt(), future: args.apply(typed::<Box<G>>(turn.closure.get())) })
    }

    /// Does at once all that needs the arguments, which the returned future may not borrow.
    #[track_caller]
    pub fn later<W: 'static, C: ?Sized + 'static, F: Future<Output: 'static>>(
        &mut self,
        args: impl Apply<C, F::Output>,
        keeper: Keeper<F::Output>,
    ) -> Later<W, F> {
        let wait = self.wait();
        if wait.is_none() || matches!(self.chosen(), Some(Answer::Closure(_) | Answer::Concurrent(_))) {
            let value = self.answer::<C, F::Output>(args);
            self.found(Ok(keeper.keep(value)));
        }
        Later { wait, rest: Rest::Value(self.detach()) }
    }

    /// As [`Self::later`], for a call that has an async closure.
    #[track_caller]
    pub fn later_async<W: 'static, G: ?Sized + 'static, F>(&mut self, args: impl Apply<G, F>) -> Later<W, F> {
        Later { wait: self.wait(), rest: Rest::Future(raised(self.start::<G, F>(args))) }
    }

    /// As [`Self::later`], for a call whose answer is known.
    pub fn later_with<W: 'static, F: Future<Output: 'static>>(
        &mut self,
        value: F::Output,
        keeper: Keeper<F::Output>,
    ) -> Later<W, F> {
        self.found(Ok(keeper.keep(value)));
        Later { wait: self.wait(), rest: Rest::Value(self.detach()) }
    }
}

/// What the function of `with = ..` returned for an async method. `mock_future()` finds the
/// inherent method if that is a future, and else [`Ready`].
pub struct Given<T>(pub T);

impl<T: Future> Given<T> {
    pub fn mock_future(self) -> T {
        self.0
    }
}

pub trait Ready<T> {
    fn mock_future(self) -> std::future::Ready<T>;
}

impl<T> Ready<T> for Given<T> {
    fn mock_future(self) -> std::future::Ready<T> {
        std::future::ready(self.0)
    }
}

/// Unwraps an answer, or panics at the caller.
#[track_caller]
pub fn raised<T>(answer: Result<T, Failure>) -> T {
    match answer {
        Ok(value) => value,
        Err(failure) => failure.raise(),
    }
}

/// The future that an async member returns. It panics at the user's `.await` where it can.
pub struct Located<F> {
    /// Never locked: the mutex makes the future `Sync`, which some signatures promise.
    future: Mutex<Pin<Box<F>>>,
    called: Line,
}

#[track_caller]
pub fn located<T, F: Future<Output = Result<T, Failure>>>(future: F) -> Located<F> {
    Located { future: Mutex::new(Box::pin(future)), called: Location::caller() }
}

impl<T, F: Future<Output = Result<T, Failure>>> Future for Located<F> {
    type Output = T;

    #[track_caller]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        let future = self.future.get_mut().unwrap_or_else(PoisonError::into_inner);
        match ready!(future.as_mut().poll(cx)) {
            Ok(value) => Poll::Ready(value),
            // Polled from another file, it is most likely by an executor or a box.
            Err(failure) if Location::caller().file() != self.called.file() => failure.raise_for(self.called),
            Err(failure) => failure.raise(),
        }
    }
}
