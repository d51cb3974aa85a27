//! What all clones of one mock share.

use std::panic::{Location, RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use crate::home::{Home, lock};
use crate::record::{Log, Misses};
use crate::setup::{Setup, Slot};
use crate::shape::{Line, PROVIDED, Shape};
use crate::value::Shelf;

/// What a state was made for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Strict,
    Loose,
    Spy,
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
    /// The fixture and its parameter, for a mock that one has made.
    pub(crate) dependency: OnceLock<(&'static str, &'static str)>,
    /// How many handles there are. Configs and calls hold the state too, and do not count.
    pub(crate) handles: AtomicUsize,
    pub(crate) default_impls: AtomicBool,
    pub(crate) shelf: Shelf,
    books: Mutex<Books>,
}

/// All that changes. Users' code, `Drop` included, never runs while this is locked.
pub(crate) struct Books {
    /// By member.
    pub(crate) slots: Vec<Slot>,
    pub(crate) log: Log,
    pub(crate) misses: Misses,
    /// Whether any set-up has a count or a place in an order.
    pub(crate) has_counts: bool,
}

impl State {
    #[track_caller]
    pub(crate) fn new(shape: &'static Shape, purpose: Purpose) -> Arc<Self> {
        let slots = shape.members.iter().map(|_| Slot::default()).collect();
        Arc::new(State {
            shape,
            purpose,
            built: Location::caller(),
            home: Home::here(),
            dependency: OnceLock::new(),
            handles: AtomicUsize::new(0),
            default_impls: AtomicBool::new(false),
            shelf: Shelf::default(),
            books: Mutex::new(Books { slots, log: Log::new(), misses: Misses::default(), has_counts: false }),
        })
    }

    pub(crate) fn books(&self) -> MutexGuard<'_, Books> {
        lock(&self.books)
    }

    /// All set-ups, each with the index of its member.
    pub(crate) fn setups(&self) -> Vec<(usize, Arc<Setup>)> {
        let books = self.books();
        let slots = books.slots.iter().enumerate();
        slots.flat_map(|(member, slot)| slot.all().map(move |setup| (member, Arc::clone(setup)))).collect()
    }

    /// Whether `default_impls` has given this member an answer.
    pub(crate) fn has_default(&self, member: usize) -> bool {
        self.shape.members[member].is(PROVIDED) && self.default_impls.load(Ordering::SeqCst)
    }
}

// A panic never leaves the books half written, since no user's code runs while they are open.
impl UnwindSafe for State {}
impl RefUnwindSafe for State {}
