//! Runs the closures, predicates and iterators of set-ups, and notices when one panics where the
//! test cannot see it.

use std::any::Any;
use std::cell::Cell;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::message::Message;
use super::reason::CallInfo;
use super::store::store;
use crate::state::{FailureKind, TestRun};
use crate::thread;

/// A panic that must not be stored as a closure's, because it has been stored already or the test
/// asked for it.
#[derive(Clone, Copy)]
struct AccountedPanic {
    /// Says when it started. It can be unwinding only through the closures that were running then,
    /// so it never hides an equal panic that comes later.
    id: u64,
    message_hash: u64,
}

thread_local! {
    static LATEST_ACCOUNTED: Cell<Option<AccountedPanic>> = const { Cell::new(None) };
}

fn hash(message: &str) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(message)
}

pub(super) fn mark_as_accounted_for(message: &str) {
    LATEST_ACCOUNTED.set(Some(AccountedPanic {
        id: thread::unique_id(),
        message_hash: hash(message),
    }));
}

/// A panic of the user's code that has been caught on its way.
pub(crate) struct UserPanic {
    payload: Box<dyn Any + Send>,
    is_accounted_for: bool,
}

impl UserPanic {
    pub(crate) fn catch<T>(code: impl FnOnce() -> T) -> Result<T, UserPanic> {
        let start = thread::next_id();
        match catch_unwind(AssertUnwindSafe(code)) {
            Ok(value) => Ok(value),
            Err(payload) => Err(Self::new(payload, start)),
        }
    }

    fn new(payload: Box<dyn Any + Send>, start: u64) -> Self {
        let message_hash = hash(panic_message(&*payload));
        let latest = LATEST_ACCOUNTED.get();
        let is_accounted_for =
            latest.is_some_and(|it| it.id >= start && it.message_hash == message_hash);
        UserPanic {
            payload,
            is_accounted_for,
        }
    }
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
            .record
            .owner
            .test
            .as_ref()
            .map(TestRun::enter_closure);
        match UserPanic::catch(code) {
            Ok(value) => value,
            Err(panic) => self.resume_panic(panic),
        }
    }

    /// Continues a panic of the user's code. If it does not unwind into the test, it is stored
    /// first.
    pub(crate) fn resume_panic(&self, panic: UserPanic) -> ! {
        let record = &self.state.record;
        let text = panic_message(&*panic.payload);
        if panic.is_accounted_for {
            mark_as_accounted_for(text);
        } else if !record.panic_reaches(&record.owner) {
            let mut message = Message(text.to_owned());
            message.row("in:", format!("a closure of the {}", self.member().title));
            message.row("call:", self.text(None));
            message.mock(record);
            message.list("before:", record.data().log.before(self.sequence));
            store(
                record,
                record.owner.clone(),
                FailureKind::PanicElsewhere,
                message.0,
            );
            mark_as_accounted_for(text);
        }
        resume_unwind(panic.payload)
    }
}
