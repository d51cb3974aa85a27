//! What the check at the start of a real function's body calls.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use sync_wrapper::{SyncFuture, SyncWrapper};

use super::begin::Dispatcher;
use super::dispatch::Dispatch;
use super::future::{ClosureFuture, Failed, Reply, ReplyState};
use crate::failure::{CallInfo, Failure};
use crate::value::{MutRefAnswer, MutRefSlots, RefAnswer, RefArena, leak};

impl Dispatcher {
    /// Borrows the answer of a `-> &T` function. The reference may outlive the scope, so its target
    /// is leaked.
    pub fn lend<'a, T: ?Sized>(&self, value: RefAnswer<T>) -> &'a T {
        leak(RefArena::default()).lend(value)
    }

    /// Likewise for `-> &mut T`. Each call leaks a value of its own, because calls on different
    /// objects could otherwise alias it.
    #[track_caller]
    pub fn lend_mut<'a, T: ?Sized + 'static>(
        &self,
        member: usize,
        value: MutRefAnswer,
    ) -> &'a mut T {
        match Box::leak(Box::<MutRefSlots>::default()).lend(value) {
            Ok(value) => value,
            Err(error) => {
                Failure::miss(&CallInfo::latest(&self.state, member), &error.into()).raise()
            }
        }
    }
}

impl Dispatch {
    /// Like [`Self::wait`]. The real function's future holds this one, and so must not lose `Sync`.
    pub fn wait_in_place(self) -> impl Future<Output = Self> + Send + Sync {
        SyncFuture::new(self.wait())
    }
}

/// The answer of an async closure that is still to come. It holds no value of the return type,
/// which may not be `Send`, so the real function's future stays `Send`.
pub struct PendingAnswer<S, D>(SyncWrapper<ClosureFuture<S>>, Option<D>);

impl<S, D> Unpin for PendingAnswer<S, D> {}

impl<R, S, D> Reply<R, S, D> {
    #[track_caller]
    pub fn now_or_pending(self) -> Result<R, PendingAnswer<S, D>> {
        match self.0 {
            ReplyState::Now(answer) => Ok(answer),
            ReplyState::Later(future, convert) => {
                Err(PendingAnswer(SyncWrapper::new(future), Some(convert)))
            }
            ReplyState::Failed(Failed(failure, _)) => failure.raise(),
        }
    }
}

impl<R, S, D: FnOnce(S) -> R> Future for PendingAnswer<S, D> {
    type Output = R;

    #[track_caller]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<R> {
        match ready!(self.0.get_mut().as_mut().poll(cx)) {
            Ok(value) => self
                .1
                .take()
                .map_or(Poll::Pending, |convert| Poll::Ready(convert(value))),
            Err(Failed(failure, _)) => failure.raise(),
        }
    }
}
