//! The way out. Only this file panics, and only it knows of unwinding, of other threads, and of
//! what has been reported.

use std::cell::Cell;
use std::io::Write;
use std::mem::take;
use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::panicking;

use super::cause::{Attempt, Cause};
use super::message::too_seldom;
use crate::home::{self, Home};
use crate::record::{Miss, Misses};
use crate::setup::{Refusal, Setup};
use crate::shape::{Line, UNIT};
use crate::state::State;

/// A panic that is yet to be raised.
pub struct Failure {
    message: String,
    is_miss: bool,
}

impl Failure {
    /// One that is no miss: a panic that the test asked for, or a misuse.
    pub(crate) fn new(message: String) -> Self {
        Failure { message, is_miss: false }
    }

    /// Records a miss, so that it is not lost if its panic is.
    pub(crate) fn miss(attempt: &Attempt, cause: &Cause) -> Self {
        let message = attempt.describe(cause);
        attempt.state.books().misses.add(Miss {
            message: message.clone(),
            is_abroad: is_abroad(&attempt.state),
            is_excess: matches!(cause, Cause::Refused(_, Refusal::UsedUp | Refusal::Never)),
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

    /// Panics at the mock's declaration, for want of a caller in the user's file.
    pub(crate) fn raise_at_mock(mut self, panic: fn(String) -> !, called: Option<Line>) -> ! {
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

    /// Writes past the test harness's capture, whose contents an abort would lose.
    fn print_if_fatal(&self) {
        let place = if panicking() {
            "While unwinding from a panic"
        } else if NO_UNWIND.get() {
            "In a function that cannot unwind"
        } else if home::is_ending() {
            "In the destructor of a thread-local"
        } else {
            return;
        };
        let _ = writeln!(std::io::stderr(), "{place}:\n{}", self.message);
    }
}

/// The body of `Shape::panic`.
#[track_caller]
pub fn panic(message: String) -> ! {
    panic_any(message)
}

fn is_abroad(state: &State) -> bool {
    Home::here() != state.home
}

/// Whether a call that has failed is to return all the same, and then its message has been printed.
///
/// A guard's `close()` needs no answer. It does without a panic that would abort the process, where
/// the test has failed already or the mock's home is yet to fail it.
pub(crate) fn can_go_on(attempt: &Attempt, failure: &Failure) -> bool {
    let is_left_to_home = failure.is_miss && home::is_ending() && is_abroad(&attempt.state);
    let goes_on = attempt.member().is(UNIT) && (panicking() || is_left_to_home);
    if goes_on {
        failure.print_if_fatal();
    }
    goes_on
}

/// Takes the misses for `verify` to report. While unwinding it can fail nothing, and they stay.
pub(super) fn take_misses(state: &State) -> (Vec<String>, usize) {
    let mut books = state.books();
    if panicking() {
        return (books.misses.kept.iter().map(|miss| miss.message.clone()).collect(), books.misses.dropped);
    }
    let Misses { kept, dropped } = take(&mut books.misses);
    (kept.into_iter().map(|miss| miss.message).collect(), dropped)
}

/// The message for a set-up that has had too few calls, unless that has been reported.
pub(super) fn take_shortfall(state: &State, index: usize, setup: &Setup) -> Option<String> {
    let tally = &setup.tally;
    let is_news = !setup.is_twin && tally.is_short() && !tally.was_reported.fetch_or(!panicking(), Ordering::Relaxed);
    is_news.then(|| too_seldom(state, index, setup))
}

/// Fails the test, as a handle is dropped, for what no panic has failed it for yet.
pub(crate) fn on_drop(state: &Arc<State>, is_last: bool) {
    let mut books = state.books();
    let has_counts = books.has_counts;
    let is_due = |miss: &Miss| (miss.is_abroad && !is_abroad(state)) || (miss.is_excess && is_last);
    if panicking() {
        // The test has failed, quite possibly because of this. If that panic is caught, it is still due.
        for miss in books.misses.kept.iter_mut().filter(|miss| miss.is_abroad && is_due(miss)).take(1) {
            if !std::mem::replace(&mut miss.was_printed, true) {
                eprintln!("{}", again(miss));
            }
        }
        return;
    }
    let mut message = books.misses.kept.iter().find(|miss| is_due(miss)).map(again);
    if message.is_some() {
        books.misses.kept.retain(|miss| !is_due(miss));
    }
    drop(books);
    if message.is_none() && is_last && has_counts {
        let setups = state.setups();
        let shortfalls = setups.iter().filter_map(|(index, setup)| take_shortfall(state, *index, setup));
        message = shortfalls.reduce(|all, next| format!("{all}\n{next}"));
    }
    if let Some(message) = message {
        Failure::new(message).raise_at_mock(state.shape.panic, None);
    }
}

fn again(miss: &Miss) -> String {
    let note = if miss.is_abroad { "this call was made on another thread or task" } else { "its panic was swallowed" };
    format!("{}\n  note:    {note}", miss.message)
}

thread_local!(static NO_UNWIND: Cell<bool> = const { Cell::new(false) });

/// Says, until it is dropped, that a panic would abort: the function is `extern "C"`.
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
