//! `wait` and `wait_blocking`, which end when a mock's counts are met.

use std::future::poll_fn;
use std::panic::Location;
use std::slice;
use std::sync::Arc;
use std::task::{Poll, Wake, Waker};
use std::thread::Thread;
use std::time::{Duration, Instant};

use crate::failure::{Failure, FailureWatch, take_unmet_counts};
use crate::state::{CALL_FAILED, COUNT_CHANGED, MockRecord};
use crate::thread;
use crate::timer::Alarm;

pub(crate) struct Wait {
    record: Arc<MockRecord>,
    failures: FailureWatch,
    /// `None` if the timeout is too long to represent.
    deadline: Option<Instant>,
    /// Once the counts are met, the first sequence number of a call that came after that.
    met_before: Option<u64>,
}

impl Wait {
    pub(crate) fn start(record: &Arc<MockRecord>, timeout: Duration) -> Self {
        Wait {
            record: Arc::clone(record),
            failures: FailureWatch::start(),
            deadline: Instant::now().checked_add(timeout),
            met_before: None,
        }
    }

    #[track_caller]
    pub(crate) fn block(mut self) {
        let waker = Waker::from(Arc::new(Unpark(std::thread::current())));
        loop {
            match (self.poll(&waker), self.deadline) {
                (Poll::Ready(None), _) => return,
                (Poll::Ready(Some(failure)), _) => return failure.raise_unless_unwinding(),
                (Poll::Pending, Some(deadline)) => {
                    std::thread::park_timeout(deadline.saturating_duration_since(Instant::now()))
                }
                (Poll::Pending, None) => std::thread::park(),
            }
        }
    }

    #[track_caller]
    pub(crate) fn into_future(mut self) -> impl Future<Output = ()> + Send {
        let called = Location::caller();
        let mut _alarm = None;
        poll_fn(move |cx| match self.poll(cx.waker()) {
            Poll::Ready(None) => Poll::Ready(()),
            Poll::Ready(Some(failure)) => failure
                .with_row("waited:", &format!("at {called}"))
                .raise_at_mock(self.record.info.panic, None),
            Poll::Pending => {
                _alarm = self
                    .deadline
                    .map(|deadline| Alarm::waking(deadline, cx.waker()));
                Poll::Pending
            }
        })
    }

    /// Is ready when the wait has ended, with its failure if it has one.
    fn poll(&mut self, waker: &Waker) -> Poll<Option<Failure>> {
        COUNT_CHANGED.register(waker);
        CALL_FAILED.register(waker);
        let is_done = self.is_done();
        if let Some(failure) = self.failures.take(slice::from_ref(&self.record)) {
            return Poll::Ready(Some(failure));
        }
        if is_done {
            return Poll::Ready(None);
        }
        if self
            .deadline
            .is_some_and(|deadline| deadline <= Instant::now())
        {
            return Poll::Ready(take_unmet_counts(&self.record));
        }
        Poll::Pending
    }

    /// Whether the counts are met, and the captures have the values of the calls that met them.
    fn is_done(&mut self) -> bool {
        let data = self.record.data();
        if data
            .setups
            .iter()
            .any(|setup| !setup.is_removed && setup.counter.is_below_min())
        {
            return false;
        }
        let met_before = *self.met_before.get_or_insert_with(thread::next_id);
        data.capturing
            .iter()
            .all(|sequence| *sequence >= met_before)
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
