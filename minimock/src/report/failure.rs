//! Calls that could not be answered, and how they come to fail the test.

use std::io::Write;
use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::home::Home;
use crate::shape::{Member, TypeKey};
use crate::state::{Line, State};

/// Why there is no answer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Trouble {
    NotSetUp,
    /// The closure called `not_mocked()`.
    Declined,
    UnknownKey,
    /// The value could not be cloned, and is gone.
    Spent,
    /// The sequence ended after this many values.
    Exhausted(usize),
    OtherThread,
    Reentered,
    Deadlock,
    /// The set-up asks for a panic.
    Thrown,
    UnknownToken,
    PayloadNotClone,
    HandlerReentered,
}

/// What a message needs to know about a call.
pub(crate) struct Attempt {
    pub(crate) state: Arc<State>,
    pub(crate) index: usize,
    pub(crate) order: u64,
    pub(crate) types: Option<Vec<TypeKey>>,
}

impl Attempt {
    /// For a call whose place in the log is not known.
    pub(crate) fn latest(state: &Arc<State>, index: usize) -> Self {
        Attempt { state: Arc::clone(state), index, order: u64::MAX, types: None }
    }

    pub(super) fn types(&self) -> &[TypeKey] {
        self.types.as_deref().unwrap_or_default()
    }

    pub(crate) fn member(&self) -> &'static Member {
        &self.state.shape.members[self.index]
    }

    /// Records a miss, so that it is not lost if its panic is.
    pub(crate) fn fail(&self, trouble: Trouble) -> Failure {
        let message = self.describe(trouble);
        let abroad = Home::here() != self.state.home;
        self.state.books().misses.add(&message, abroad);
        self.state.missed_abroad.fetch_or(abroad, Ordering::SeqCst);
        Failure { is_miss: true, ..self.throw(&message) }
    }

    /// A panic that the test asked for, which is no miss.
    pub(crate) fn throw(&self, message: &str) -> Failure {
        Failure { message: message.to_owned(), is_miss: false, raise: self.state.shape.raise }
    }
}

/// A panic that is yet to be raised.
pub struct Failure {
    message: String,
    is_miss: bool,
    raise: fn(String) -> !,
}

impl Failure {
    #[track_caller]
    pub(crate) fn raise(self) -> ! {
        if std::thread::panicking() {
            self.print();
        }
        panic_any(self.message)
    }

    /// Panics where the caller's line is known but cannot be the panic's location.
    pub(crate) fn raise_for(self, called: Line) -> ! {
        let mut message = self.message;
        if self.is_miss {
            message += &format!("\n  called:  at {called}");
        }
        (self.raise)(message)
    }

    /// Writes past the test harness's capture, whose contents an abort would lose.
    pub(crate) fn print(&self) {
        let _ = writeln!(std::io::stderr(), "While unwinding from a panic:\n{}", self.message);
    }
}

/// The body of [`Shape::raise`](crate::shape::Shape::raise).
#[track_caller]
pub fn raise(message: String) -> ! {
    panic_any(message)
}

/// The misses that nobody has been told of.
pub(crate) struct Misses {
    pub(super) kept: Vec<Miss>,
    /// How many more there were, so that a loop of swallowed misses does not fill the memory.
    pub(super) dropped: usize,
}

pub(super) struct Miss {
    pub(super) message: String,
    abroad: bool,
}

impl Misses {
    const MOST: usize = 20;

    pub(crate) const NONE: Misses = Misses { kept: Vec::new(), dropped: 0 };

    fn add(&mut self, message: &str, abroad: bool) {
        let mut alike = 0;
        for miss in &self.kept {
            alike += usize::from(miss.abroad == abroad);
        }
        if alike < Self::MOST {
            self.kept.push(Miss { message: message.to_owned(), abroad });
        } else {
            self.dropped += 1;
        }
    }
}

impl State {
    /// Fails the test for a miss whose own panic ended only some other thread or task.
    pub(crate) fn raise_miss_from_abroad(&self) {
        if !self.missed_abroad.load(Ordering::SeqCst) || Home::here() != self.home {
            return;
        }
        let mut books = self.books();
        let mut first = None;
        for miss in std::mem::take(&mut books.misses.kept) {
            if !miss.abroad {
                books.misses.kept.push(miss);
            } else if first.is_none() {
                first = Some(miss);
            }
        }
        drop(books);
        let Some(first) = first else { return };
        let message = format!("{}\n  note:    this call was made on another thread or task", first.message);
        if std::thread::panicking() {
            // The test has failed already, quite possibly because of this.
            eprintln!("{message}");
        } else {
            (self.shape.raise)(message);
        }
    }
}
