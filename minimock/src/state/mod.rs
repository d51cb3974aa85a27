//! The state that all clones of one mock share.
//!
//! It has two parts. [`MockState`] owns the set-ups, with the user's values and closures, and ends
//! with the last clone. [`MockRecord`] has only what a report needs, so `pending_checks.rs` can
//! keep it until the test ends.

mod failures;
mod owner;
pub(crate) mod pending_checks;
mod policy;
mod record;
mod signal;
mod test_run;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

pub(crate) use failures::StoredFailure;
pub(crate) use owner::Owner;
pub(crate) use policy::{Action, FailureKind, ReportState, Reporter};
pub(crate) use record::{MockRecord, NearMiss, RecordedSetup, UnfinishedRule};
pub(crate) use signal::{CALL_FAILED, COUNT_CHANGED};
pub use test_run::CheckOptions;
pub(crate) use test_run::{MissingSetup, TestRun};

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
    /// False after `history_limit(0)`. A call reads this before it takes a lock.
    pub(crate) keeps_history: AtomicBool,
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
    pub(crate) fn new(info: &'static MockInfo, mode: MockMode, owner: Owner) -> Arc<Self> {
        Arc::new(MockState {
            info,
            mode,
            record: Arc::new(MockRecord::new(info, owner)),
            keeps_history: AtomicBool::new(true),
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
        COUNT_CHANGED.notify();
    }

    /// Whether `default_impls()` has been called and this member has a default body.
    pub(crate) fn has_default(&self, member: usize) -> bool {
        self.info.members[member].is(PROVIDED) && self.default_impls.load(Ordering::SeqCst)
    }

    /// Adds a set-up that the test `owner` has made.
    pub(crate) fn add_setup(&self, setup: &Arc<Setup>, owner: Owner) {
        if owner.denies_unused() {
            pending_checks::add(&owner, &self.record);
        }
        if !setup.is_setter_half {
            self.record.data().add_setup(setup, owner);
        }
        let may_replace = !self.info.is_oldest_first;
        let replaced = self.members()[setup.member_index].add(Arc::clone(setup), may_replace);
        for old in &replaced {
            self.record.data().remove_setup(old.id);
        }
    }

    /// Removes the set-ups that `new` replaces: the earlier ones of its member, and of the setter
    /// that goes with it. The two halves of a property share a counter, and go together.
    pub(crate) fn remove_before(&self, new: &Setup) {
        let all = self.setups();
        let halves = all
            .iter()
            .filter(|it| Arc::ptr_eq(&it.counter, &new.counter));
        let members: Vec<usize> = halves.map(|it| it.member_index).collect();
        let replaced: Vec<&Arc<Setup>> = all
            .iter()
            .filter(|it| it.id < new.id && members.contains(&it.member_index))
            .collect();
        let is_replaced = |setup: &Setup| {
            replaced
                .iter()
                .any(|it| Arc::ptr_eq(&it.counter, &setup.counter))
        };
        for member in self.members().iter_mut() {
            member.remove(&is_replaced);
        }
        for setup in &replaced {
            self.record.data().remove_setup(setup.id);
        }
        COUNT_CHANGED.notify();
    }

    /// Notes that the test `owner` is giving the set-up a count or a step.
    pub(crate) fn expect_calls(&self, setup: &Setup, owner: Owner) {
        for member in self.members().iter() {
            member.reactivate(setup.id);
        }
        pending_checks::add(&owner, &self.record);
        let mut data = self.record.data();
        data.has_counts = true;
        if let Some(recorded) = data.setup_mut(setup.id) {
            recorded.owner = owner;
        }
    }
}

impl Drop for MockState {
    fn drop(&mut self) {
        let record = &self.record;
        // The record outlives the sequences, so this is the last chance to look at them.
        if record
            .data()
            .setups
            .iter()
            .any(|setup| setup.owner.denies_unused())
        {
            record.count_values_left();
        }
        record.data().forget_settled_setups();
        // If only this state holds the record, it is on no list.
        if Arc::strong_count(record) > 1 && record.data().has_nothing_to_report() {
            pending_checks::remove(record);
        }
    }
}

// A panic cannot leave the state half updated, because no user code runs while it is locked.
impl UnwindSafe for MockState {}
impl RefUnwindSafe for MockState {}
