//! The state that all clones of one mock share.
//!
//! It has two parts. [`MockState`] owns the set-ups, with the user's values and closures, and ends
//! with the last clone. [`MockRecord`] has only what a report needs, so a [`RecordList`] can keep
//! it until the test ends.

mod failures;
mod record;
mod watch;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

pub(crate) use failures::{FailureKind, StoredFailure};
pub(crate) use record::{CountedSetup, MockRecord};
pub(crate) use watch::{CheckLists, RecordList, TestRun};

use crate::info::{MockInfo, PROVIDED};
use crate::setup::{MemberState, Setup};
use crate::thread::lock;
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
    pub(crate) record: Arc<MockRecord>,
    pub(crate) check_lists: CheckLists,
    /// The number of live handles. The `Arc`'s own count would include configs and running calls.
    pub(crate) handles: AtomicUsize,
    pub(crate) default_impls: AtomicBool,
    pub(crate) arena: RefArena,
    /// Indexed like `MockInfo::members`. User code, including `Drop`, never runs while this is
    /// locked.
    members: Mutex<Vec<MemberState>>,
}

impl MockState {
    #[track_caller]
    pub(crate) fn new(
        info: &'static MockInfo,
        mode: MockMode,
        check_lists: CheckLists,
    ) -> Arc<Self> {
        Arc::new(MockState {
            info,
            mode,
            record: Arc::new(MockRecord::new(info)),
            check_lists,
            handles: AtomicUsize::new(0),
            default_impls: AtomicBool::new(false),
            arena: RefArena::default(),
            members: Mutex::new(vec![MemberState::default(); info.members.len()]),
        })
    }

    pub(crate) fn members(&self) -> MutexGuard<'_, Vec<MemberState>> {
        lock(&self.members)
    }

    /// The set-ups of all members.
    pub(crate) fn setups(&self) -> Vec<Arc<Setup>> {
        self.members()
            .iter()
            .flat_map(MemberState::all)
            .cloned()
            .collect()
    }

    /// Removes every set-up and its count. The history stays.
    pub(crate) fn clear_setups(&self) {
        self.default_impls.store(false, Ordering::SeqCst);
        self.record.data().forget_setups();
        let _removed: Vec<_> = self
            .members()
            .iter_mut()
            .map(|member| member.setups.take())
            .collect();
    }

    /// Whether `default_impls()` has been called and this member has a default body.
    pub(crate) fn has_default(&self, member: usize) -> bool {
        self.info.members[member].is(PROVIDED) && self.default_impls.load(Ordering::SeqCst)
    }

    pub(crate) fn add_counted(&self, setup: CountedSetup) {
        self.record.data().counted.push(setup);
        self.check_lists.watch(&self.record);
    }

    pub(crate) fn add_failure(&self, kind: FailureKind, message: String) {
        let failure = StoredFailure::new(kind, message, self.record.is_on_other_thread());
        self.record.data().failures.add(failure);
        self.check_lists.watch(&self.record);
    }
}

impl Drop for MockState {
    fn drop(&mut self) {
        self.record
            .data()
            .counted
            .retain(CountedSetup::is_unreported_unmet_count);
        self.check_lists.release(&self.record);
    }
}

// A panic cannot leave the state half updated, because no user code runs while it is locked.
impl UnwindSafe for MockState {}
impl RefUnwindSafe for MockState {}
