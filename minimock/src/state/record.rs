//! What has happened to a mock, and what its test expects of it.

use std::panic::Location;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};

use super::failures::StoredFailure;
use super::owner::Owner;
use super::policy::{FailureKind, ReportState};
use super::test_run::TestRun;
use crate::history::Log;
use crate::info::{MockInfo, SourceLocation, TypeKey};
use crate::setup::{CallCounter, Difference, Setup};
use crate::thread::{self, OwnerThread, lock};

/// Everything that a report about a mock needs. It holds none of the user's values.
pub(crate) struct MockRecord {
    /// Orders the mocks by when they were built.
    pub(crate) id: u64,
    pub(crate) info: &'static MockInfo,
    pub(crate) built: SourceLocation,
    /// The names of the fixture and of its parameter, if a fixture built this mock.
    pub(crate) dependency: OnceLock<(&'static str, &'static str)>,
    pub(crate) owner: Owner,
    builder: OwnerThread,
    /// The id of the thread that built the mock. It differs from `builder` for a mock that a task
    /// built.
    pub(crate) thread: u64,
    data: Mutex<RecordData>,
}

pub(crate) struct RecordData {
    pub(crate) log: Log,
    /// The number of calls of each member.
    pub(crate) calls: Vec<usize>,
    pub(crate) failures: Vec<StoredFailure>,
    /// The set-ups, oldest first.
    pub(crate) setups: Vec<RecordedSetup>,
    /// Whether any set-up has been given a count or a step.
    pub(crate) has_counts: bool,
    /// Which set-ups have answered calls since the mock got its first count.
    pub(crate) answers: Vec<Answers>,
    pub(crate) unfinished_rules: Vec<UnfinishedRule>,
    /// The sequence numbers of the calls that have started, and whose captures have not all run
    /// yet.
    pub(crate) capturing: Vec<u64>,
    /// Whether a handle was dropped while the thread that built the mock was panicking.
    pub(crate) was_dropped_in_panic: bool,
    /// How many misses have got a made-up answer because a panic was unwinding.
    pub(crate) answers_in_unwinding: usize,
}

/// A call that a rule did not match while its count was unmet.
#[derive(Clone)]
pub(crate) struct NearMiss {
    pub(crate) call: String,
    pub(crate) differences: Vec<Difference>,
}

/// What a report needs of a set-up, also after the set-up itself has been dropped.
#[derive(Clone)]
pub(crate) struct RecordedSetup {
    pub(crate) id: u64,
    pub(crate) member: usize,
    pub(crate) types: Vec<TypeKey>,
    pub(crate) location: SourceLocation,
    pub(crate) counter: Arc<CallCounter>,
    pub(crate) owner: Owner,
    pub(crate) state: ReportState,
    /// Whether a checkpoint has removed the set-up. It is still here because its unmet count has
    /// not reached its test.
    pub(crate) is_removed: bool,
    /// How many values its sequence had left when [`MockRecord::count_values_left`] last looked.
    pub(crate) values_left: usize,
    /// The entries of its `args!`, if it is such a rule.
    pub(crate) args: Option<&'static str>,
    pub(crate) near_misses: Vec<NearMiss>,
    setup: Weak<Setup>,
}

/// An `m_when` that has not been given an answer.
#[derive(Clone)]
pub(crate) struct UnfinishedRule {
    pub(crate) member: usize,
    pub(crate) location: SourceLocation,
    pub(crate) owner: Owner,
    pub(crate) state: ReportState,
}

/// How many calls of a member were answered by the set-ups made at one location.
pub(crate) struct Answers {
    pub(crate) member: usize,
    pub(crate) location: SourceLocation,
    pub(crate) calls: usize,
}

impl MockRecord {
    #[track_caller]
    pub(super) fn new(info: &'static MockInfo, owner: Owner) -> Self {
        let data = RecordData {
            log: Log::new(),
            calls: vec![0; info.members.len()],
            failures: Vec::new(),
            setups: Vec::new(),
            has_counts: false,
            answers: Vec::new(),
            unfinished_rules: Vec::new(),
            capturing: Vec::new(),
            was_dropped_in_panic: false,
            answers_in_unwinding: 0,
        };
        MockRecord {
            id: thread::unique_id(),
            info,
            built: Location::caller(),
            dependency: OnceLock::new(),
            owner,
            builder: OwnerThread::current(),
            thread: thread::current_id(),
            data: Mutex::new(data),
        }
    }

    pub(crate) fn data(&self) -> MutexGuard<'_, RecordData> {
        lock(&self.data)
    }

    /// Whether the current thread or task is not the one that built the mock.
    pub(crate) fn is_on_other_thread(&self) -> bool {
        OwnerThread::current() != self.builder
    }

    /// Whether a panic here and now unwinds into the test `owner`. If that test is not checked, it
    /// is taken to run where the mock was built.
    pub(crate) fn panic_reaches(&self, owner: &Owner) -> bool {
        let Some(test) = owner.running_test() else {
            return !self.is_on_other_thread();
        };
        test.is_in_body()
            || TestRun::current().is_some_and(|it| it.is_moved_body && it.is_in_body())
    }

    /// Brings each set-up's `values_left` up to date.
    pub(crate) fn count_values_left(&self) {
        let setups: Vec<Arc<Setup>> = self
            .data()
            .setups
            .iter()
            .filter_map(|it| it.setup.upgrade())
            .collect();
        for setup in setups {
            // This asks the user's iterator, so the lock must not be held.
            if let Some(left) = setup.values_left() {
                if let Some(recorded) = self.data().setup_mut(setup.id) {
                    recorded.values_left = left;
                }
            }
        }
    }
}

impl RecordData {
    pub(crate) fn setup_mut(&mut self, id: u64) -> Option<&mut RecordedSetup> {
        let index = self.setups.binary_search_by_key(&id, |it| it.id).ok()?;
        Some(&mut self.setups[index])
    }

    pub(super) fn add_setup(&mut self, setup: &Arc<Setup>, owner: Owner) {
        let recorded = RecordedSetup {
            id: setup.id,
            member: setup.member_index,
            types: setup.types.clone(),
            location: setup.location,
            counter: Arc::clone(&setup.counter),
            owner,
            state: ReportState::Unreported,
            is_removed: false,
            values_left: 0,
            args: setup.args,
            near_misses: Vec::new(),
            setup: Arc::downgrade(setup),
        };
        // Two threads may add set-ups in another order than that of their ids.
        let index = self.setups.partition_point(|it| it.id < setup.id);
        self.setups.insert(index, recorded);
    }

    pub(super) fn remove_setup(&mut self, id: u64) {
        if let Ok(index) = self.setups.binary_search_by_key(&id, |it| it.id) {
            self.setups.remove(index);
        }
    }

    pub(crate) fn add_answer(&mut self, member: usize, location: SourceLocation) {
        match self
            .answers
            .iter_mut()
            .rfind(|it| it.member == member && it.location == location)
        {
            Some(answers) => answers.calls += 1,
            None => self.answers.push(Answers {
                member,
                location,
                calls: 1,
            }),
        }
    }

    pub(crate) fn finish_rule(&mut self, member: usize, location: SourceLocation) {
        let rules = &mut self.unfinished_rules;
        if let Some(index) = rules
            .iter()
            .rposition(|it| it.member == member && it.location == location)
        {
            rules.remove(index);
        }
    }

    /// Forgets the set-ups, apart from those whose unmet counts still have to reach a test.
    pub(super) fn forget_setups(&mut self) {
        self.setups.retain_mut(|setup| {
            setup.is_removed = true;
            setup.failure() == Some(FailureKind::UnmetCount)
        });
        self.answers.clear();
    }

    /// Forgets the set-ups of a mock that has ended, apart from those that a check is going to
    /// report. Their steps in an order then no longer block later ones.
    pub(super) fn forget_settled_setups(&mut self) {
        self.setups.retain(|setup| match setup.failure() {
            Some(FailureKind::UnusedSetup) => setup.owner.denies_unused(),
            failure => failure.is_some(),
        });
    }

    pub(super) fn has_nothing_to_report(&self) -> bool {
        self.failures.is_empty() && self.unfinished_rules.is_empty() && self.setups.is_empty()
    }
}

impl RecordedSetup {
    /// What is wrong with the set-up now, unless that has been reported.
    pub(crate) fn failure(&self) -> Option<FailureKind> {
        if self.state == ReportState::Reported {
            return None;
        }
        if self.counter.is_below_min() {
            return Some(FailureKind::UnmetCount);
        }
        let is_unused = match self.counter.calls() {
            // A count that is met without a call says that none is needed.
            0 => !self.counter.has_count_or_step(),
            _ => self.values_left > 0,
        };
        is_unused.then_some(FailureKind::UnusedSetup)
    }
}
