//! What all clones of one mock share.

use std::panic::{Location, RefUnwindSafe, UnwindSafe};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use crate::answer::Shelf;
use crate::held::lock;
use crate::home::{self, Home};
use crate::report::{Log, Misses};
use crate::setup::Slot;
use crate::shape::Shape;

pub(crate) type Line = &'static Location<'static>;

/// What a state was made for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A mock, or a spy, which generated code tells apart.
    Strict,
    Loose,
    /// A scope for functions without `self`.
    Statics,
    /// A scope that sends what is not set up to the real functions.
    SpyStatics,
    /// A stand-in that reports a call for which there is no scope.
    NoScope,
}

pub(crate) struct State {
    pub(crate) shape: &'static Shape,
    pub(crate) purpose: Purpose,
    pub(crate) built: Line,
    pub(crate) home: Home,
    /// The members of all mocks are numbered, and this one's from here on.
    pub(crate) first_number: u64,
    /// Whether a miss happened away from home, so that dropping a handle rarely needs the lock.
    pub(crate) missed_abroad: AtomicBool,
    pub(crate) default_impls: AtomicBool,
    pub(crate) shelf: OnceLock<Box<Shelf>>,
    books: Mutex<Books>,
}

/// All that changes. Users' code, `Drop` included, never runs while this is locked.
pub(crate) struct Books {
    /// By member, and no longer than the members that were touched need.
    pub(crate) slots: Vec<Slot>,
    pub(crate) log: Log,
    pub(crate) misses: Misses,
    /// Whether `not_mocked()` knows of the mock.
    pub(crate) is_enlisted: bool,
}

impl State {
    #[track_caller]
    pub(crate) fn new(shape: &'static Shape, purpose: Purpose) -> Arc<Self> {
        let books = Books {
            slots: Vec::with_capacity(shape.members.len()),
            log: Log::EMPTY,
            misses: Misses::NONE,
            is_enlisted: false,
        };
        Arc::new(State {
            shape,
            purpose,
            built: Location::caller(),
            home: Home::here(),
            first_number: home::unique(shape.members.len() as u64),
            missed_abroad: AtomicBool::new(false),
            default_impls: AtomicBool::new(false),
            shelf: OnceLock::new(),
            books: Mutex::new(books),
        })
    }

    #[inline(always)]
    pub(crate) fn books(&self) -> MutexGuard<'_, Books> {
        lock(&self.books)
    }
}

impl Books {
    #[inline(always)]
    pub(crate) fn slot(&mut self, member: usize) -> &mut Slot {
        while self.slots.len() <= member {
            self.slots.push(Slot::EMPTY);
        }
        &mut self.slots.as_mut_slice()[member]
    }
}

// A panic never leaves the books half written, since no user's code runs while they are open.
impl UnwindSafe for State {}
impl RefUnwindSafe for State {}
