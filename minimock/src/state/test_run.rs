//! [`TestRun`], one run of a `#[checked]` function, and which of them is current on this thread.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::thread::{OwnerThread, lock, unique_id};

/// The options of `#[checked(..)]`.
#[derive(Clone, Copy)]
pub struct CheckOptions {
    pub deny_unused: bool,
    pub keep_going: bool,
}

pub(crate) struct TestRun {
    pub(crate) id: u64,
    pub(crate) options: CheckOptions,
    /// The checked function that called this one. It covers this one's mocks after this one has
    /// returned.
    parent: Option<Arc<TestRun>>,
    /// Whether this is the body of a test that an attribute, such as a timeout, has moved to
    /// another thread. That attribute passes a panic on to the test.
    pub(crate) is_moved_body: bool,
    /// The thread or task that is running the body. It is `None` while an async body waits to be
    /// polled.
    body: Mutex<Option<OwnerThread>>,
    is_finished: AtomicBool,
    /// The set-ups that `keep_going` has found to be missing, in the order of their first calls.
    pub(crate) missing: Mutex<Vec<MissingSetup>>,
}

pub(crate) struct MissingSetup {
    /// Names the mock, and says where it was built.
    pub(crate) mock: String,
    /// What to add, such as `.get_returns(/* u32 */)`.
    pub(crate) setup: String,
    /// The first line of the panic that the call would have raised.
    pub(crate) first_line: String,
    pub(crate) made_up_answers: usize,
}

thread_local! {
    /// The test that covers the mocks which are built on this thread now.
    static CURRENT_TEST: Cell<ManuallyDrop<Option<Arc<TestRun>>>> =
        const { Cell::new(ManuallyDrop::new(None)) };
}

fn replace_current(test: Option<Arc<TestRun>>) -> Option<Arc<TestRun>> {
    ManuallyDrop::into_inner(CURRENT_TEST.replace(ManuallyDrop::new(test)))
}

/// Restores the test that was current before, when it is dropped.
pub(crate) struct CurrentTestGuard(Option<Arc<TestRun>>);

impl Drop for CurrentTestGuard {
    fn drop(&mut self) {
        replace_current(self.0.take());
    }
}

impl TestRun {
    pub(crate) fn new(options: CheckOptions, is_moved_body: bool) -> Arc<Self> {
        Arc::new(TestRun {
            id: unique_id(),
            options,
            parent: Self::current(),
            is_moved_body,
            body: Mutex::new(None),
            is_finished: AtomicBool::new(false),
            missing: Mutex::default(),
        })
    }

    pub(crate) fn current() -> Option<Arc<Self>> {
        let current = CurrentTestGuard(replace_current(None));
        current.0.as_ref()?.running().cloned()
    }

    /// This test, and then the checked functions that called it.
    pub(crate) fn ancestors(self: &Arc<Self>) -> impl Iterator<Item = &Arc<Self>> {
        std::iter::successors(Some(self), |test| test.parent.as_ref())
    }

    /// This test, or if it has finished, the nearest caller that has not.
    pub(crate) fn running(self: &Arc<Self>) -> Option<&Arc<Self>> {
        self.ancestors()
            .find(|test| !test.is_finished.load(Ordering::SeqCst))
    }

    /// Whether this is `other`, or a checked function that `other` has called.
    pub(crate) fn is_within(self: &Arc<Self>, other: &TestRun) -> bool {
        self.ancestors().any(|test| test.id == other.id)
    }

    /// Runs the test's body, or polls it once, with this as the current test. `run` must not
    /// unwind.
    pub(crate) fn run_body<T>(self: &Arc<Self>, run: impl FnOnce() -> T) -> T {
        let _guard = CurrentTestGuard(replace_current(Some(Arc::clone(self))));
        let outer = lock(&self.body).replace(OwnerThread::current());
        let result = run();
        *lock(&self.body) = outer;
        result
    }

    /// Notes that the thread is now running an executor. From here on only the polls of the async
    /// body count as the body, and the tasks between them do not.
    pub(crate) fn enter_executor(&self) {
        *lock(&self.body) = None;
    }

    /// Makes this the current test while a closure of one of its mocks runs, unless the thread
    /// already has one.
    pub(crate) fn enter_closure(self: &Arc<Self>) -> CurrentTestGuard {
        let test = Self::current().unwrap_or_else(|| Arc::clone(self));
        CurrentTestGuard(replace_current(Some(test)))
    }

    /// Whether a panic on the current thread or task unwinds into the test's body.
    pub(crate) fn is_in_body(&self) -> bool {
        *lock(&self.body) == Some(OwnerThread::current())
    }

    pub(crate) fn finish(&self) {
        self.is_finished.store(true, Ordering::SeqCst);
    }
}
