//! Raises a failure as a panic, and avoids the panic where it would abort the process.

use std::cell::Cell;

use std::panic::panic_any;
use std::sync::Arc;
use std::thread::panicking;

use super::keep_going::MAX_MADE_UP_ANSWERS;
use super::lost_checks::on_call_without_scope;
use super::message::Message;
use super::reason::{CallInfo, MissReason};
use super::store::store;
use super::user_code::mark_as_accounted_for;
use crate::info::{SourceLocation, UNIT};
use crate::setup::Setup;
use crate::state::{FailureKind, MockMode};
use crate::thread;

/// A panic that is yet to be raised.
#[derive(Clone)]
pub struct Failure {
    message: String,
    origin: Origin,
}

#[derive(Clone, PartialEq)]
enum Origin {
    /// A call had no answer. The mock has stored the failure.
    Miss,
    /// The test asked for the panic with `m_throws`.
    Thrown,
    /// A failed check, or a misuse of the API.
    Other,
}

impl Failure {
    /// A failed check, or a misuse of the API.
    pub(crate) fn new(message: String) -> Self {
        Failure {
            message,
            origin: Origin::Other,
        }
    }

    pub(crate) fn thrown(message: String) -> Self {
        Failure {
            message,
            origin: Origin::Thrown,
        }
    }

    /// Creates the failure for a miss, and stores it in the mock in case the panic is swallowed.
    pub(crate) fn miss(call: &CallInfo, reason: &MissReason) -> Self {
        let record = &call.state.record;
        let message = call.describe(reason);
        let mut owner = record.owner.clone();
        let mut is_excess = false;
        if let MissReason::Count(setup, error) = reason {
            is_excess = error.is_too_often();
            // A count belongs to the test that stated it.
            if let Some(recorded) = record.data().setup_mut(setup.id) {
                owner = recorded.owner.clone();
            }
        }
        let kind = match (is_excess, record.panic_reaches(&owner)) {
            (false, true) => FailureKind::CaughtMiss,
            (false, false) => FailureKind::MissElsewhere,
            (true, true) => FailureKind::CaughtExcess,
            (true, false) => FailureKind::ExcessElsewhere,
        };
        if call.state.mode == MockMode::NoScope {
            on_call_without_scope(&owner, &message);
        }
        store(record, owner, kind, message.clone());
        Failure {
            message,
            origin: Origin::Miss,
        }
    }

    pub(crate) fn with_row(self, label: &str, text: &str) -> Self {
        let mut message = Message(self.message);
        message.row(label, text);
        Failure {
            message: message.0,
            ..self
        }
    }

    /// Panics at the caller.
    #[track_caller]
    pub(crate) fn raise(self) -> ! {
        panic(self.into_payload())
    }

    /// Panics at the mock's declaration, for a failure that has no caller in the user's file.
    pub(crate) fn raise_at_mock(
        mut self,
        panic: fn(String) -> !,
        called: Option<SourceLocation>,
    ) -> ! {
        if let (Some(called), Origin::Miss) = (called, &self.origin) {
            self.message += &format!("\n  called:  at {called}");
        }
        panic(self.into_payload())
    }

    /// Panics at the caller, unless the test has failed already.
    #[track_caller]
    pub(crate) fn raise_unless_unwinding(self) {
        if panicking() {
            eprintln!("{}", self.message)
        } else {
            self.raise()
        }
    }

    fn into_payload(self) -> String {
        self.print_if_fatal();
        if self.origin != Origin::Other {
            mark_as_accounted_for(&self.message);
        }
        self.message
    }

    /// If a panic would abort the process, writes the message to the real stderr. An abort loses
    /// the output that the test harness has captured.
    fn print_if_fatal(&self) {
        let situation = if panicking() {
            "While unwinding from a panic"
        } else if NO_UNWIND.get() {
            "In a function that cannot unwind"
        } else if thread::is_exiting() {
            "In the destructor of a thread-local"
        } else {
            return;
        };
        thread::write_to_real_stderr(&format!("{situation}:\n{}", self.message));
    }
}

/// The body of `MockInfo::panic`.
#[track_caller]
pub fn panic(message: String) -> ! {
    panic_any(message)
}

/// Panics in place of returning a `T`.
#[track_caller]
pub fn panic_as<T>(message: &str) -> T {
    panic(message.to_owned())
}

impl CallInfo {
    /// Whether a failed call should return `()` and not panic. If so, its message has been printed.
    ///
    /// This avoids an abort when a guard calls a method such as `close()` in a destructor. It is
    /// safe if the test has already failed, or if the thread that built the mock is going to report
    /// the miss.
    pub(crate) fn returns_despite(&self, failure: &Failure) -> bool {
        let is_left_to_owner = failure.origin == Origin::Miss
            && thread::is_exiting()
            && self.state.record.is_on_other_thread();
        let returns = self.member().is(UNIT) && (panicking() || is_left_to_owner);
        if returns {
            failure.print_if_fatal();
        }
        returns
    }

    /// Whether a miss gets a made-up answer, because a second panic would abort the process. If so,
    /// its message has been printed.
    pub(crate) fn makes_up_answer_despite(&self, failure: &Failure) -> bool {
        if failure.origin != Origin::Miss || !panicking() {
            return false;
        }
        let mut data = self.state.record.data();
        data.answers_in_unwinding += 1;
        let is_allowed = data.answers_in_unwinding <= MAX_MADE_UP_ANSWERS;
        drop(data);
        if is_allowed {
            failure.print_if_fatal();
        }
        is_allowed
    }

    /// While a panic unwinds, lets a set-up answer a call that its count or its order rejects,
    /// because a second panic would abort the process. The failure is still stored and printed. In
    /// any other case, returns `reason`.
    pub(crate) fn tolerate_in_unwinding(
        &self,
        reason: MissReason,
    ) -> Result<Arc<Setup>, MissReason> {
        match &reason {
            MissReason::Count(setup, error) if panicking() && setup.has_answer_left() => {
                eprintln!(
                    "While unwinding from a panic:\n{}",
                    Failure::miss(self, &reason).message
                );
                if !error.is_too_often() {
                    setup.counter.increment();
                }
                Ok(Arc::clone(setup))
            }
            _ => Err(reason),
        }
    }
}

thread_local!(static NO_UNWIND: Cell<bool> = const { Cell::new(false) });

/// While it lives, marks this thread as running an `extern "C"` function, where a panic aborts.
pub struct NoUnwind(bool);

impl NoUnwind {
    pub fn enter() -> Self {
        NoUnwind(NO_UNWIND.replace(true))
    }
}

impl Drop for NoUnwind {
    fn drop(&mut self) {
        NO_UNWIND.set(self.0);
    }
}
