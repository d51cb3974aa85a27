//! What has happened to a mock, and what its test expects of it.

use std::panic::Location;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};

use super::failures::Failures;
use crate::history::Log;
use crate::info::{MockInfo, SourceLocation};
use crate::setup::{CallCounter, Setup};
use crate::thread::{self, OwnerThread, lock};

/// Everything that a report about a mock needs. It holds none of the user's values.
pub(crate) struct MockRecord {
    /// Orders the mocks by when they were built.
    pub(crate) id: u64,
    pub(crate) info: &'static MockInfo,
    pub(crate) built: SourceLocation,
    /// The names of the fixture and of its parameter, if a fixture built this mock.
    pub(crate) dependency: OnceLock<(&'static str, &'static str)>,
    owner: OwnerThread,
    /// The id of the thread that built the mock. It differs from `owner` for a mock that a task
    /// built.
    pub(crate) thread: u64,
    data: Mutex<RecordData>,
}

pub(crate) struct RecordData {
    pub(crate) log: Log,
    /// The number of calls of each member.
    pub(crate) calls: Vec<usize>,
    pub(crate) failures: Failures,
    pub(crate) counted: Vec<CountedSetup>,
    /// Which set-ups have answered calls since the mock got its first count.
    pub(crate) answers: Vec<Answers>,
    /// The member and the location of each `m_when` that has not been given an answer.
    pub(crate) unfinished_rules: Vec<(usize, SourceLocation)>,
    /// Whether a handle was dropped while the thread that built the mock was panicking.
    pub(crate) was_dropped_in_panic: bool,
}

/// A set-up that has a count or a step in an order.
#[derive(Clone)]
pub(crate) struct CountedSetup {
    pub(crate) member: usize,
    pub(crate) location: SourceLocation,
    pub(crate) counter: Arc<CallCounter>,
}

/// How many calls of a member were answered by the set-ups made at one location.
pub(crate) struct Answers {
    pub(crate) member: usize,
    pub(crate) location: SourceLocation,
    pub(crate) calls: usize,
}

impl MockRecord {
    #[track_caller]
    pub(super) fn new(info: &'static MockInfo) -> Self {
        let data = RecordData {
            log: Log::new(),
            calls: vec![0; info.members.len()],
            failures: Failures::default(),
            counted: Vec::new(),
            answers: Vec::new(),
            unfinished_rules: Vec::new(),
            was_dropped_in_panic: false,
        };
        MockRecord {
            id: thread::unique_id(),
            info,
            built: Location::caller(),
            dependency: OnceLock::new(),
            owner: OwnerThread::current(),
            thread: thread::current_id(),
            data: Mutex::new(data),
        }
    }

    pub(crate) fn data(&self) -> MutexGuard<'_, RecordData> {
        lock(&self.data)
    }

    /// Whether the current thread or task is not the one that built the mock.
    pub(crate) fn is_on_other_thread(&self) -> bool {
        OwnerThread::current() != self.owner
    }
}

impl RecordData {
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
        if let Some(index) = self
            .unfinished_rules
            .iter()
            .rposition(|rule| *rule == (member, location))
        {
            self.unfinished_rules.remove(index);
        }
    }

    pub(super) fn forget_setups(&mut self) {
        self.counted.clear();
        self.answers.clear();
        self.unfinished_rules.clear();
    }
}

impl CountedSetup {
    pub(crate) fn of(setup: &Setup) -> Self {
        CountedSetup {
            member: setup.member_index,
            location: setup.location,
            counter: Arc::clone(&setup.counter),
        }
    }

    pub(crate) fn is_unreported_unmet_count(&self) -> bool {
        self.counter.is_below_min() && !self.counter.was_reported()
    }
}
