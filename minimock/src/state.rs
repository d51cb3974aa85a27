//! The state that all clones of one mock share.

use std::panic::{Location, RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use crate::info::{MockInfo, PROVIDED, SourceLocation};
use crate::record::{Log, Misses};
use crate::setup::{MemberState, Setup};
use crate::thread::{OwnerThread, lock};
use crate::value::RefArena;

/// What kind of mock or scope a state belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum MockMode {
    Strict,
    Loose,
    Spy,
    /// A scope for functions without `self`.
    Statics,
    /// A scope that calls the real function for whatever is not set up.
    SpyStatics,
    /// A temporary state, used only to report a call for which there is no scope.
    NoScope,
}

pub(crate) struct MockState {
    pub(crate) info: &'static MockInfo,
    pub(crate) mode: MockMode,
    pub(crate) built: SourceLocation,
    pub(crate) owner: OwnerThread,
    /// The names of the fixture and of its parameter, if a fixture built this mock.
    pub(crate) dependency: OnceLock<(&'static str, &'static str)>,
    /// The number of live handles. The `Arc`'s own count would include configs and running calls.
    pub(crate) handles: AtomicUsize,
    pub(crate) default_impls: AtomicBool,
    pub(crate) arena: RefArena,
    data: Mutex<MockData>,
}

/// The mutable part of the state. User code, including `Drop`, never runs while this is locked.
pub(crate) struct MockData {
    /// Indexed like `MockInfo::members`.
    pub(crate) members: Vec<MemberState>,
    pub(crate) log: Log,
    pub(crate) misses: Misses,
    /// Whether any set-up has a count or a place in an order.
    pub(crate) has_counts: bool,
}

impl MockState {
    #[track_caller]
    pub(crate) fn new(info: &'static MockInfo, mode: MockMode) -> Arc<Self> {
        let members = info.members.iter().map(|_| MemberState::default()).collect();
        Arc::new(MockState {
            info,
            mode,
            built: Location::caller(),
            owner: OwnerThread::current(),
            dependency: OnceLock::new(),
            handles: AtomicUsize::new(0),
            default_impls: AtomicBool::new(false),
            arena: RefArena::default(),
            data: Mutex::new(MockData { members, log: Log::new(), misses: Misses::default(), has_counts: false }),
        })
    }

    pub(crate) fn data(&self) -> MutexGuard<'_, MockData> {
        lock(&self.data)
    }

    /// All set-ups, each with the index of its member.
    pub(crate) fn setups(&self) -> Vec<(usize, Arc<Setup>)> {
        let data = self.data();
        let members = data.members.iter().enumerate();
        members.flat_map(|(member, slot)| slot.all().map(move |setup| (member, Arc::clone(setup)))).collect()
    }

    /// Whether `default_impls()` has been called and this member has a default body.
    pub(crate) fn has_default(&self, member: usize) -> bool {
        self.info.members[member].is(PROVIDED) && self.default_impls.load(Ordering::SeqCst)
    }
}

// A panic cannot leave the data half updated, because no user code runs while it is locked.
impl UnwindSafe for MockState {}
impl RefUnwindSafe for MockState {}
