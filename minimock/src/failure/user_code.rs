//! Runs the closures, predicates and iterators of set-ups, and notices when one panics where the
//! test cannot see it.

use std::any::Any;
use std::cell::Cell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::message::Message;
use super::reason::CallInfo;
use crate::state::FailureKind;

thread_local! {
    /// The hash of the latest panic message on this thread that must not be stored as a closure's
    /// panic, because it has been stored already or because the test asked for it.
    static ACCOUNTED_FOR: Cell<Option<u64>> = const { Cell::new(None) };
}

fn hash(message: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(message)
}

pub(super) fn mark_as_accounted_for(message: &str) {
    ACCOUNTED_FOR.set(Some(hash(message)));
}

pub(crate) fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let literal = || payload.downcast_ref::<&str>().copied();
    payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or_else(literal)
        .unwrap_or("A closure panicked.")
}

impl CallInfo {
    /// Runs code that a set-up was given. The `#[checked]` test that covers this mock also covers
    /// the mocks that the code builds.
    pub(crate) fn run_user_code<T>(&self, code: impl FnOnce() -> T) -> T {
        let _test = self
            .state
            .check_lists
            .test
            .as_ref()
            .map(|test| test.enter_closure());
        match catch_unwind(AssertUnwindSafe(code)) {
            Ok(value) => value,
            Err(payload) => self.resume_panic(payload),
        }
    }

    /// Continues a panic of the user's code. If it does not unwind into the test, it is stored
    /// first.
    pub(crate) fn resume_panic(&self, payload: Box<dyn Any + Send>) -> ! {
        let reaches_test = match &self.state.check_lists.test {
            Some(test) => test.is_in_body(),
            None => !self.state.record.is_on_other_thread(),
        };
        let text = panic_message(&*payload);
        if !reaches_test && ACCOUNTED_FOR.get() != Some(hash(text)) {
            let mut message = Message(text.to_owned());
            message.row("in:", format!("a closure of the {}", self.member().title));
            message.row("call:", self.text(None));
            message.mock(&self.state.record);
            self.state.add_failure(FailureKind::ClosurePanic, message.0);
            mark_as_accounted_for(text);
        }
        resume_unwind(payload)
    }
}
