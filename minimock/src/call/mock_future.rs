//! Polls the two stages of an async method's future, which `future.rs` describes.

use std::panic::{Location, RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use sync_wrapper::SyncWrapper;

use super::future::{ClosureFuture, Failed, Reply, ReplyState};
use crate::info::SourceLocation;

/// The future that an async member returns. It panics at the user's `.await` where it can.
pub struct MockFuture<F: ?Sized, S, D> {
    /// The wrapper makes the future `Sync`, which some signatures promise.
    first: SyncWrapper<Pin<Box<F>>>,
    rest: Progress<S, D>,
}

/// The part of a [`MockFuture`] that does not depend on the type of its first stage, and so is not
/// compiled again for each method.
struct Progress<S, D> {
    second: SyncWrapper<Option<(ClosureFuture<S>, D)>>,
    called: SourceLocation,
}

impl<F: ?Sized, S, D> Unpin for MockFuture<F, S, D> {}
impl<F: ?Sized, S, D> UnwindSafe for MockFuture<F, S, D> {}
impl<F: ?Sized, S, D> RefUnwindSafe for MockFuture<F, S, D> {}

impl<F: ?Sized, S, D> MockFuture<F, S, D> {
    #[track_caller]
    fn new(first: Pin<Box<F>>) -> Self {
        let rest = Progress {
            second: SyncWrapper::new(None),
            called: Location::caller(),
        };
        MockFuture {
            first: SyncWrapper::new(first),
            rest,
        }
    }
}

/// Returns a future that is `Send` if `first` is.
#[track_caller]
pub fn future<F: Future<Output = Reply<R, S, D>>, R, S, D>(first: F) -> MockFuture<F, S, D> {
    MockFuture::new(Box::pin(first))
}

type ErasedMockFuture<'a, R, S, D> =
    MockFuture<dyn Future<Output = Reply<R, S, D>> + Send + 'a, S, D>;

/// Like [`future`], for a signature with a boxed `Send` future. The type of `first` is erased, so
/// that all methods with one return type share the code that polls it.
#[track_caller]
pub fn boxed_future<'a, R, S, D>(
    first: impl Future<Output = Reply<R, S, D>> + Send + 'a,
) -> Pin<Box<ErasedMockFuture<'a, R, S, D>>> {
    Box::pin(MockFuture::new(Box::pin(first)))
}

impl<F: ?Sized + Future<Output = Reply<R, S, D>>, R, S: 'static, D: FnOnce(S) -> R> Future
    for MockFuture<F, S, D>
{
    type Output = R;

    #[track_caller]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<R> {
        let MockFuture { first, rest } = self.get_mut();
        rest.poll(first.get_mut(), cx)
    }
}

impl<R, S, D: FnOnce(S) -> R> Progress<S, D> {
    #[track_caller]
    fn poll(
        &mut self,
        first: &mut (dyn Future<Output = Reply<R, S, D>> + Unpin),
        cx: &mut Context<'_>,
    ) -> Poll<R> {
        let (mut second, convert) = match self.second.get_mut().take() {
            Some(second) => second,
            None => match ready!(Pin::new(first).poll(cx)).0 {
                ReplyState::Now(answer) => return Poll::Ready(answer),
                ReplyState::Later(second, convert) => (second, convert),
                ReplyState::Failed(failed) => failed.raise(self.called),
            },
        };
        match second.as_mut().poll(cx) {
            Poll::Ready(Ok(value)) => Poll::Ready(convert(value)),
            Poll::Ready(Err(failed)) => failed.raise(self.called),
            Poll::Pending => {
                *self.second.get_mut() = Some((second, convert));
                Poll::Pending
            }
        }
    }
}

impl Failed {
    #[track_caller]
    fn raise(self, called: SourceLocation) -> ! {
        let Failed(failure, info) = self;
        // A caller in another file is most likely an executor or a `Box`, which would be a useless
        // location for the panic.
        if Location::caller().file() == called.file() {
            failure.raise()
        }
        // A call through a trait object has the location of the mock's declaration.
        let is_known = (called.file(), called.line()) != info.declared;
        failure.raise_at_mock(info.panic, is_known.then_some(called))
    }
}
