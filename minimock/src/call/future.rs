//! Async calls.
//!
//! A method's future has two stages. The first is generated, holds the arguments, and ends in a
//! [`Reply`]. If that is the future of an async closure, the second stage polls it.
//!
//! What a stage holds of the runtime is boxed as a trait object. Else the compiler would prove all
//! of it `Send`, field by field, once for each async method.

use std::convert::identity;
use std::future::poll_fn;
use std::panic::Location;
use std::pin::Pin;
use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, ready};

use super::answer::{Turn, raised};
use super::apply::Apply;
use super::choose::pick_any;
use super::dispatch::Dispatch;
use super::running::Running;
use crate::failure::{Attempt, Cause, Failure};
use crate::setup::Answer;
use crate::shape::{Line, Shape};
use crate::value::{Keeper, Task, mistyped};

/// An answer `R`, or a future of an `S` and the `D` that makes an answer of it.
pub struct Reply<R, S, D>(Outcome<R, S, D>);

enum Outcome<R, S, D> {
    Now(R),
    Later(Pending<S>, D),
    Failed(Failed),
}

type Boxed<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// The future of an async closure.
type Pending<S> = Boxed<Result<S, Failed>>;

/// A failure, and the shape of its mock.
struct Failed(Failure, &'static Shape);

/// Lets `not_mocked()` work inside the task.
fn pending<S: 'static>(mut task: Task<S>, attempt: Attempt) -> Pending<S> {
    Box::pin(poll_fn(move |cx| {
        let _running = Running::start(&attempt);
        let failed = |trouble| Failed(Failure::miss(&attempt, &Cause::Held(trouble)), attempt.state.shape);
        Pin::new(&mut task).poll(cx).map_err(failed)
    }))
}

impl<R, S, D: FnOnce(S) -> R> Reply<R, S, D> {
    pub fn now(answer: R) -> Self {
        Reply(Outcome::Now(answer))
    }

    pub fn map<U>(self, deliver: impl FnOnce(R) -> U) -> Reply<U, S, impl FnOnce(S) -> U> {
        Reply(match self.0 {
            Outcome::Now(answer) => Outcome::Now(deliver(answer)),
            Outcome::Later(pending, first) => Outcome::Later(pending, move |value| deliver(first(value))),
            Outcome::Failed(failure) => Outcome::Failed(failure),
        })
    }
}

/// A reply that no delivery has been added to.
type Bare<R, S> = Reply<R, S, fn(S) -> R>;

impl Dispatch {
    /// Awaits the future of `m_awaits`.
    pub fn wait(mut self) -> Boxed<Self> {
        let wait = self.start_waiting();
        Box::pin(self.finish_waiting(wait))
    }

    fn start_waiting(&mut self) -> Option<Task<()>> {
        let waits = &self.setups.as_ref()?.waits;
        if matches!(self.found, Some(Err(_))) {
            return None;
        }
        let started = pick_any(waits, &self.attempt.types).transpose()?.and_then(|setup| match &setup.answer {
            Answer::Value(futures) => Ok(futures.next()?),
            _ => mistyped(),
        });
        started.map_err(|cause| self.found = Some(Err(cause))).ok()
    }

    async fn finish_waiting(mut self, wait: Option<Task<()>>) -> Self {
        let Some(wait) = wait else { return self };
        if let Err(trouble) = wait.await {
            self.found = Some(Err(trouble.into()));
        }
        self
    }

    /// The answer of a closure of the type `F`, of an async closure of the type `G`, or a value.
    pub fn reply<F: ?Sized + 'static, G: ?Sized + 'static, S: 'static>(
        self,
        args: impl Apply<F, S> + Apply<G, Task<S>>,
    ) -> Bare<S, S> {
        self.reply_as::<F, G, S, S>(args, identity)
    }

    /// The same where values are of another type than closures return, which may borrow.
    pub fn reply_as<F: ?Sized + 'static, G: ?Sized + 'static, S: 'static, R>(
        mut self,
        args: impl Apply<F, R> + Apply<G, Task<S>>,
        revive: fn(S) -> R,
    ) -> Bare<R, S> {
        if !self.has_async_closure() {
            let answer = self.try_answer::<F, S, R>(args, revive);
            return self.reply_with(answer);
        }
        match self.start::<G, S>(args) {
            Ok(pending) => Reply(Outcome::Later(pending, revive)),
            Err(failure) => self.reply_with(Err(failure)),
        }
    }

    /// The reply where no closure can have been set up.
    pub fn reply_value<S: 'static>(mut self) -> Bare<S, S> {
        let value = self.value();
        self.reply_with(value)
    }

    pub fn reply_with<R, S>(self, answer: Result<R, Failure>) -> Bare<R, S> {
        Reply(answer.map_or_else(|failure| Outcome::Failed(Failed(failure, self.attempt.state.shape)), Outcome::Now))
    }

    fn has_async_closure(&self) -> bool {
        matches!(self.pending(), Some(Answer::AsyncClosure(_)))
    }

    /// Calls the async closure. Its turn ends before its future starts.
    fn start<G: ?Sized + 'static, S: 'static>(&self, args: impl Apply<G, Task<S>>) -> Result<Pending<S>, Failure> {
        let Some(Answer::AsyncClosure(closure)) = self.pending() else { mistyped() };
        let closure = closure.borrow().map_err(|trouble| Failure::miss(&self.attempt, &trouble.into()))?;
        Ok(pending(Turn::new(closure, &self.attempt).call(args), self.attempt.clone()))
    }

    /// For a future that may not hold the arguments: does at once all that needs them.
    #[track_caller]
    pub fn later<F: ?Sized + 'static, G: ?Sized + 'static, S: 'static>(
        mut self,
        args: impl Apply<F, S> + Apply<G, Task<S>>,
        keeper: Keeper<S>,
    ) -> Boxed<Bare<S, S>> {
        let wait = self.start_waiting();
        let mut pending = None;
        if self.has_async_closure() {
            pending = Some(raised(self.start::<G, S>(args)));
        } else if wait.is_none() || matches!(self.pending(), Some(Answer::Closure(_) | Answer::Concurrent(_))) {
            let answer = raised(self.try_answer::<F, S, S>(args, identity));
            self.found = Some(Ok(keeper.hand_over(answer)));
        }
        self.finish_later(wait, pending)
    }

    /// The same for a call whose answer is known.
    #[track_caller]
    pub fn later_with<S: 'static>(mut self, answer: Result<S, Failure>, keeper: Keeper<S>) -> Boxed<Bare<S, S>> {
        self.found = Some(Ok(keeper.hand_over(raised(answer))));
        let wait = self.start_waiting();
        self.finish_later(wait, None)
    }

    fn finish_later<S: 'static>(self, wait: Option<Task<()>>, pending: Option<Pending<S>>) -> Boxed<Bare<S, S>> {
        Box::pin(async move {
            let call = self.finish_waiting(wait).await;
            let Some(pending) = pending.filter(|_| call.found.is_none()) else { return call.reply_value() };
            Reply(Outcome::Later(pending, identity))
        })
    }
}

/// The future that an async member returns. It panics at the user's `.await` where it can.
pub struct Answering<F, S, D> {
    /// Never locked: the mutex makes the future `Sync`, which some signatures promise.
    stage: Mutex<Stage<F, S, D>>,
    called: Line,
}

enum Stage<F, S, D> {
    First(Pin<Box<F>>),
    Second(Pending<S>, Option<D>),
}

impl<F, S, D> Unpin for Answering<F, S, D> {}

#[track_caller]
pub fn future<F: Future<Output = Reply<R, S, D>>, R, S, D>(first: F) -> Answering<F, S, D> {
    Answering { stage: Mutex::new(Stage::First(Box::pin(first))), called: Location::caller() }
}

impl<F: Future<Output = Reply<R, S, D>>, R, S: 'static, D: FnOnce(S) -> R> Future for Answering<F, S, D> {
    type Output = R;

    #[track_caller]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<R> {
        let called = self.called;
        let stage = self.stage.get_mut().unwrap_or_else(PoisonError::into_inner);
        loop {
            match stage {
                Stage::First(first) => match ready!(first.as_mut().poll(cx)).0 {
                    Outcome::Now(answer) => return Poll::Ready(answer),
                    Outcome::Later(pending, deliver) => *stage = Stage::Second(pending, Some(deliver)),
                    Outcome::Failed(failed) => failed.raise(called),
                },
                Stage::Second(pending, deliver) => match (ready!(pending.as_mut().poll(cx)), deliver.take()) {
                    (Ok(value), Some(deliver)) => return Poll::Ready(deliver(value)),
                    (Ok(_), None) => unreachable!("a future was polled after it had ended"),
                    (Err(failed), _) => failed.raise(called),
                },
            }
        }
    }
}

impl Failed {
    #[track_caller]
    fn raise(self, called: Line) -> ! {
        let Failed(failure, shape) = self;
        // Polled from another file, it is most likely by an executor or a box.
        if Location::caller().file() == called.file() {
            failure.raise()
        }
        failure.raise_at_mock(shape.panic, Some(called))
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
