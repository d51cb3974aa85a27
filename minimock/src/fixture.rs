//! What generated fixtures are made of.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use crate::failure::{self, Failure};
use crate::handle::Handle;
use crate::mocked::Mocked;
use crate::record::{Call, timeline};
use crate::state::{Purpose, State};

/// Implemented by each generated mock.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a mock",
    note = "name a type that `#[mock]` or `mocks!` has made, as in `mocks(client = MockClient)`"
)]
pub trait Mock: Sized {
    type Config: Mocked;

    fn of(handle: Handle) -> Self;
    fn handle(&self) -> &Handle;
}

/// A strict mock for the parameter `param`, whose panics speak in the fixture's terms.
#[track_caller]
pub fn dependency<M: Mock>(fixture: &'static str, param: &'static str) -> M {
    let handle = Handle::new::<M::Config>(Purpose::Strict);
    handle.state().dependency.get_or_init(|| (fixture, param));
    M::of(handle)
}

pub fn configure<M: Mock, R>(mock: &M, set_up: impl FnOnce(M::Config) -> R) {
    set_up(mock.handle().config());
}

/// Another handle of the mock, even if its `Clone` is mocked.
pub fn share<M: Mock>(mock: &M) -> M {
    M::of(mock.handle().clone())
}

/// A handle for a subject that borrows it. That is never dropped, so it does not count as one.
pub fn share_for_good<M: Mock>(mock: &M) -> M {
    let shared = share(mock);
    shared.handle().state().handles.fetch_sub(1, Ordering::Relaxed);
    shared
}

/// A value that the builder may be given.
pub struct Value<T>(Cell<Option<T>>);

impl<T> Value<T> {
    pub const fn unset() -> Self {
        Value(Cell::new(None))
    }

    pub fn set(&self, value: T) {
        self.0.set(Some(value));
    }

    pub fn take(&self) -> Option<T> {
        self.0.take()
    }
}

/// Fails for the values that were given nowhere. Each has its message.
#[track_caller]
pub fn missing(messages: &[Option<&str>]) -> ! {
    Failure::new(messages.iter().flatten().copied().collect::<Vec<_>>().join("\n")).raise()
}

#[track_caller]
pub fn verify_all(mocks: &[&Handle]) {
    failure::verify(&mocks.iter().map(|handle| &**handle.state()).collect::<Vec<&State>>());
}

/// All calls in order, each led by the name of its mock's parameter.
#[track_caller]
pub fn timeline_of(mocks: &[&Handle]) -> Vec<Call> {
    let mut histories = Vec::new();
    for handle in mocks {
        let mut history = handle.history();
        if let Some((_, param)) = handle.state().dependency.get() {
            for call in &mut history {
                call.text = format!("{}.{}", param.trim_start_matches("r#"), call.text);
            }
        }
        histories.push(history);
    }
    timeline(histories)
}
