//! The functions and types that generated fixtures use.

use std::cell::Cell;
use std::sync::atomic::Ordering;

use crate::config_traits::GeneratedConfig;
use crate::failure::{self, Failure};
use crate::handle::Handle;
use crate::history::{Call, timeline};
use crate::state::{MockMode, MockState};

/// Implemented by each generated mock.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a mock",
    note = "name a type that `#[mock]` or `mocks!` has made, as in `mocks(client = MockClient)`"
)]
pub trait Mock: Sized {
    type Config: GeneratedConfig;

    fn of(handle: Handle) -> Self;
    fn handle(&self) -> &Handle;
}

/// Creates the strict mock for the parameter `param` of `fixture`. Its panic messages name both.
#[track_caller]
pub fn dependency<M: Mock>(fixture: &'static str, param: &'static str) -> M {
    let handle = Handle::new::<M::Config>(MockMode::Strict);
    handle
        .state()
        .record
        .dependency
        .get_or_init(|| (fixture, param));
    M::of(handle)
}

pub fn configure<M: Mock, R>(mock: &M, set_up: impl FnOnce(M::Config) -> R) {
    set_up(mock.handle().config());
}

/// Clones the mock's handle. This works even if the mock's `Clone` is a mocked member.
pub fn share<M: Mock>(mock: &M) -> M {
    M::of(mock.handle().clone())
}

/// Clones the handle for a subject that borrows its dependency. That clone is leaked, so it is left
/// out of the handle count, and the counts are still checked when the last of the other handles is
/// dropped.
pub fn share_uncounted<M: Mock>(mock: &M) -> M {
    let shared = share(mock);
    shared
        .handle()
        .state()
        .handles
        .fetch_sub(1, Ordering::Relaxed);
    shared
}

/// The slot in a fixture's builder for a parameter that is not a dependency.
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

/// Panics for the values that were not given. `messages` has a `Some` for each of them.
#[track_caller]
pub fn missing(messages: &[Option<&str>]) -> ! {
    Failure::new(
        failure::truncated(
            messages
                .iter()
                .flatten()
                .map(|&message| message.to_owned())
                .collect(),
        )
        .join("\n"),
    )
    .raise()
}

#[track_caller]
pub fn verify_all(mocks: &[&Handle]) {
    failure::verify(
        &mocks
            .iter()
            .map(|handle| &**handle.state())
            .collect::<Vec<&MockState>>(),
    );
}

/// The calls of all the mocks in order, each prefixed with the name of its mock's parameter.
#[track_caller]
pub fn timeline_of(mocks: &[&Handle]) -> Vec<Call> {
    let mut histories = Vec::new();
    for handle in mocks {
        let mut history = handle.history();
        if let Some((_, param)) = handle.state().record.dependency.get() {
            for call in &mut history {
                call.text = format!("{}.{}", param.trim_start_matches("r#"), call.text);
            }
        }
        histories.push(history);
    }
    timeline(histories)
}
