//! Answers the calls of async methods.
//!
//! The future of a mocked method has two stages. The first is a generated `async` block, which
//! holds the arguments and produces a [`Reply`]. If the reply is the future of an `m_call_async`
//! closure, the second stage polls that.
//!
//! The runtime's parts of a stage are boxed trait objects. Otherwise the compiler would have to
//! prove them `Send`, field by field, for each async method.

use std::convert::identity;
use std::future::poll_fn;
use std::pin::Pin;

use super::answer::{RunningClosure, unwrap_or_raise};
use super::apply::Apply;
use super::current::CurrentCall;
use super::dispatch::{Dispatch, Outcome};
use crate::failure::{CallInfo, Failure, MissReason};
use crate::info::MockInfo;
use crate::setup::Answer;
use crate::value::{Task, ValueReturn, type_mismatch};

/// The output of the first stage: the answer `R`, or a future of a stored value `S` with a function
/// `D` from `S` to `R`.
pub struct Reply<R, S, D>(pub(super) ReplyState<R, S, D>);

pub(super) enum ReplyState<R, S, D> {
    Now(R),
    Later(ClosureFuture<S>, D),
    Failed(Failed),
}

type BoxFuture<T> = Pin<Box<dyn Future<Output = T> + Send>>;

/// The future of an async closure.
pub(super) type ClosureFuture<S> = BoxFuture<Result<S, Failed>>;

/// A failure, with the description of the mock that it belongs to.
pub(super) struct Failed(pub(super) Failure, pub(super) &'static MockInfo);

/// Wraps the future of an async closure so that `not_mocked()` works while it is polled.
fn closure_future<S: 'static>(mut task: Task<S>, call_info: CallInfo) -> ClosureFuture<S> {
    Box::pin(poll_fn(move |cx| {
        let _current = CurrentCall::start(&call_info);
        let failed = |error| {
            Failed(
                Failure::miss(&call_info, &MissReason::Access(error)),
                call_info.state.info,
            )
        };
        call_info
            .run_user_code(|| Pin::new(&mut task).poll(cx))
            .map_err(failed)
    }))
}

impl<R, S, D: FnOnce(S) -> R> Reply<R, S, D> {
    pub fn now(answer: R) -> Self {
        Reply(ReplyState::Now(answer))
    }

    pub fn map<U>(self, convert: impl FnOnce(R) -> U) -> Reply<U, S, impl FnOnce(S) -> U> {
        Reply(match self.0 {
            ReplyState::Now(answer) => ReplyState::Now(convert(answer)),
            ReplyState::Later(closure_future, first) => {
                ReplyState::Later(closure_future, move |value| convert(first(value)))
            }
            ReplyState::Failed(failure) => ReplyState::Failed(failure),
        })
    }
}

/// A reply on which [`Reply::map`] has not been called.
type UnmappedReply<R, S> = Reply<R, S, fn(S) -> R>;

impl Dispatch {
    /// Awaits the future of the member's `m_awaits` set-up, if it has one.
    pub fn wait(mut self) -> BoxFuture<Self> {
        let wait = self.start_waiting();
        Box::pin(self.finish_waiting(wait))
    }

    fn start_waiting(&mut self) -> Option<Task<()>> {
        let setup = self.wait.take()?;
        if self.outcome.is_failed() {
            return None;
        }
        let Answer::Value(futures) = &setup.answer else {
            type_mismatch()
        };
        match self.call_info.run_user_code(|| futures.next()) {
            Ok(future) => Some(future),
            Err(error) => {
                self.fail(&error.into());
                None
            }
        }
    }

    async fn finish_waiting(mut self, wait: Option<Task<()>>) -> Self {
        let Some(mut wait) = wait else { return self };
        let call_info = &self.call_info;
        if let Err(error) =
            poll_fn(|cx| call_info.run_user_code(|| Pin::new(&mut wait).poll(cx))).await
        {
            self.fail(&error.into());
        }
        self
    }

    /// Answers with a value, with a closure of type `F`, or with an async closure of type `G`.
    pub fn reply<F: ?Sized + 'static, G: ?Sized + 'static, S: 'static>(
        self,
        args: impl Apply<F, S> + Apply<G, Task<S>>,
    ) -> UnmappedReply<S, S> {
        self.reply_as::<F, G, S, S>(args, identity)
    }

    /// Like [`Self::reply`], where a closure's result `R` may borrow from the arguments. A stored
    /// value has the `'static` type `S`, and `convert_stored` converts it.
    pub fn reply_as<F: ?Sized + 'static, G: ?Sized + 'static, S: 'static, R>(
        mut self,
        args: impl Apply<F, R> + Apply<G, Task<S>>,
        convert_stored: fn(S) -> R,
    ) -> UnmappedReply<R, S> {
        if !self.has_async_closure() {
            let answer = self.try_answer::<F, S, R>(args, convert_stored);
            return self.reply_with(answer);
        }
        match self.start_async_closure::<G, S>(args) {
            Ok(closure_future) => Reply(ReplyState::Later(closure_future, convert_stored)),
            Err(failure) => self.reply_with(Err(failure)),
        }
    }

    /// Answers a method that cannot have a closure.
    pub fn reply_value<S: 'static>(mut self) -> UnmappedReply<S, S> {
        let value = self.value();
        self.reply_with(value)
    }

    pub fn reply_with<R, S>(self, answer: Result<R, Failure>) -> UnmappedReply<R, S> {
        Reply(answer.map_or_else(
            |failure| ReplyState::Failed(Failed(failure, self.call_info.state.info)),
            ReplyState::Now,
        ))
    }

    fn has_async_closure(&self) -> bool {
        matches!(self.outcome.answer(), Some(Answer::AsyncClosure(_)))
    }

    /// Calls the async closure. The closure is released before its future is polled, so calls can
    /// overlap.
    fn start_async_closure<G: ?Sized + 'static, S: 'static>(
        &self,
        args: impl Apply<G, Task<S>>,
    ) -> Result<ClosureFuture<S>, Failure> {
        let Some(Answer::AsyncClosure(closure)) = self.outcome.answer() else {
            type_mismatch()
        };
        let closure = closure
            .borrow()
            .map_err(|error| Failure::miss(&self.call_info, &error.into()))?;
        Ok(closure_future(
            RunningClosure::new(closure, &self.call_info).call(args),
            self.call_info.clone(),
        ))
    }

    /// Answers a method whose future cannot hold the arguments. The closures run now, and the
    /// future only waits and returns.
    #[track_caller]
    pub fn later<F: ?Sized + 'static, G: ?Sized + 'static, S: 'static>(
        mut self,
        args: impl Apply<F, S> + Apply<G, Task<S>>,
        kind: ValueReturn<S>,
    ) -> BoxFuture<UnmappedReply<S, S>> {
        let wait = self.start_waiting();
        let mut closure_future = None;
        if self.has_async_closure() {
            closure_future = Some(unwrap_or_raise(self.start_async_closure::<G, S>(args)));
        } else if wait.is_none()
            || matches!(
                self.outcome.answer(),
                Some(Answer::Closure(_) | Answer::Concurrent(_))
            )
        {
            let answer = unwrap_or_raise(self.try_answer::<F, S, S>(args, identity));
            self.outcome = Outcome::value(kind.single_use(answer));
        }
        self.into_future(wait, closure_future)
    }

    /// Like [`Self::later`], for a call whose answer is already known.
    #[track_caller]
    pub fn later_with<S: 'static>(
        mut self,
        answer: Result<S, Failure>,
        kind: ValueReturn<S>,
    ) -> BoxFuture<UnmappedReply<S, S>> {
        self.outcome = Outcome::value(kind.single_use(unwrap_or_raise(answer)));
        let wait = self.start_waiting();
        self.into_future(wait, None)
    }

    fn into_future<S: 'static>(
        self,
        wait: Option<Task<()>>,
        closure_future: Option<ClosureFuture<S>>,
    ) -> BoxFuture<UnmappedReply<S, S>> {
        Box::pin(async move {
            let call = self.finish_waiting(wait).await;
            match closure_future {
                Some(future) if !call.outcome.is_failed() => {
                    Reply(ReplyState::Later(future, identity as fn(S) -> S))
                }
                _ => call.reply_value(),
            }
        })
    }
}

/// Wraps what a `with = f` function returned for an async method. `mock_future()` resolves to the
/// inherent method if that is a future, and otherwise to [`IntoReadyFuture`].
pub struct WithResult<T>(pub T);

impl<T: Future> WithResult<T> {
    pub fn mock_future(self) -> T {
        self.0
    }
}

pub trait IntoReadyFuture<T> {
    fn mock_future(self) -> std::future::Ready<T>;
}

impl<T> IntoReadyFuture<T> for WithResult<T> {
    fn mock_future(self) -> std::future::Ready<T> {
        std::future::ready(self.0)
    }
}
