//! Raises failures as panics. This is the only file that deals with unwinding, other threads, and what has been
//! reported.

use std::cell::Cell;
use std::io::Write;
use std::mem::take;
use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::panicking;

use super::message::too_seldom;
use super::reason::{CallInfo, MissReason};
use crate::info::{SourceLocation, UNIT};
use crate::record::{Miss, Misses};
use crate::setup::{CountError, Setup};
use crate::state::MockState;
use crate::thread::{self, OwnerThread};

/// A panic that is yet to be raised.
pub struct Failure {
    message: String,
    is_miss: bool,
}

impl Failure {
    /// A failure that is not a miss: a panic that the test asked for, or a misuse of the API.
    pub(crate) fn new(message: String) -> Self {
        Failure { message, is_miss: false }
    }

    /// Creates the failure for a miss, and records it in the mock in case the panic is swallowed.
    pub(crate) fn miss(call_info: &CallInfo, reason: &MissReason) -> Self {
        let message = call_info.describe(reason);
        call_info.state.data().misses.add(Miss {
            message: message.clone(),
            on_other_thread: on_other_thread(&call_info.state),
            is_excess: matches!(reason, MissReason::Count(_, CountError::UsedUp | CountError::Never)),
            was_printed: false,
        });
        Failure { message, is_miss: true }
    }

    /// Panics at the caller.
    #[track_caller]
    pub(crate) fn raise(self) -> ! {
        self.print_if_fatal();
        panic(self.message)
    }

    /// Panics at the mock's declaration, for a failure that has no caller in the user's file.
    pub(crate) fn raise_at_mock(mut self, panic: fn(String) -> !, called: Option<SourceLocation>) -> ! {
        if let Some(called) = called.filter(|_| self.is_miss) {
            self.message += &format!("\n  called:  at {called}");
        }
        self.print_if_fatal();
        panic(self.message)
    }

    /// Panics at the caller, unless the test has failed already.
    #[track_caller]
    pub(crate) fn raise_unless_unwinding(self) {
        if panicking() { eprintln!("{}", self.message) } else { self.raise() }
    }

    /// If a panic would abort the process, writes the message to the real stderr. An abort loses the output that the
    /// test harness has captured.
    fn print_if_fatal(&self) {
        let file_and_line = if panicking() {
            "While unwinding from a panic"
        } else if NO_UNWIND.get() {
            "In a function that cannot unwind"
        } else if thread::is_exiting() {
            "In the destructor of a thread-local"
        } else {
            return;
        };
        let _ = writeln!(std::io::stderr(), "{file_and_line}:\n{}", self.message);
    }
}

/// The body of `MockInfo::panic`.
#[track_caller]
pub fn panic(message: String) -> ! {
    panic_any(message)
}

fn on_other_thread(state: &MockState) -> bool {
    OwnerThread::current() != state.owner
}

/// Whether a failed call should return `()` and not panic. If so, its message has been printed.
///
/// This avoids an abort when a guard calls a method such as `close()` in a destructor. It is safe if the test has
/// already failed, or if the thread that built the mock is going to report the miss.
pub(crate) fn returns_despite_failure(call_info: &CallInfo, failure: &Failure) -> bool {
    let is_left_to_owner = failure.is_miss && thread::is_exiting() && on_other_thread(&call_info.state);
    let returns = call_info.member().is(UNIT) && (panicking() || is_left_to_owner);
    if returns {
        failure.print_if_fatal();
    }
    returns
}

/// Removes and returns the misses for `verify` to report. During unwinding `verify` cannot panic, so they are kept.
pub(super) fn take_misses(state: &MockState) -> (Vec<String>, usize) {
    let mut data = state.data();
    if panicking() {
        return (data.misses.kept.iter().map(|miss| miss.message.clone()).collect(), data.misses.dropped);
    }
    let Misses { kept, dropped } = take(&mut data.misses);
    (kept.into_iter().map(|miss| miss.message).collect(), dropped)
}

/// The message for a set-up that has had too few calls, unless that has been reported.
pub(super) fn take_shortfall(state: &MockState, index: usize, setup: &Setup) -> Option<String> {
    let counter = &setup.counter;
    let is_unreported = !setup.is_setter_half
        && counter.is_below_min()
        && !counter.was_reported.fetch_or(!panicking(), Ordering::Relaxed);
    is_unreported.then(|| too_seldom(state, index, setup))
}

/// Runs when a handle is dropped, and panics for the failures that have not reached the test yet.
pub(crate) fn on_drop(state: &Arc<MockState>, is_last: bool) {
    let mut data = state.data();
    let has_counts = data.has_counts;
    let is_due = |miss: &Miss| (miss.on_other_thread && !on_other_thread(state)) || (miss.is_excess && is_last);
    if panicking() {
        // The test is already failing, possibly because of this miss. Print it, and keep it in case the panic is
        // caught.
        for miss in data.misses.kept.iter_mut().filter(|miss| miss.on_other_thread && is_due(miss)).take(1) {
            if !std::mem::replace(&mut miss.was_printed, true) {
                eprintln!("{}", repeated_message(miss));
            }
        }
        return;
    }
    let mut message = data.misses.kept.iter().find(|miss| is_due(miss)).map(repeated_message);
    if message.is_some() {
        data.misses.kept.retain(|miss| !is_due(miss));
    }
    drop(data);
    if message.is_none() && is_last && has_counts {
        let setups = state.setups();
        let shortfalls = setups.iter().filter_map(|(index, setup)| take_shortfall(state, *index, setup));
        message = shortfalls.reduce(|all, next| format!("{all}\n{next}"));
    }
    if let Some(message) = message {
        Failure::new(message).raise_at_mock(state.info.panic, None);
    }
}

fn repeated_message(miss: &Miss) -> String {
    let note =
        if miss.on_other_thread { "this call was made on another thread or task" } else { "its panic was swallowed" };
    format!("{}\n  note:    {note}", miss.message)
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
