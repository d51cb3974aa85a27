//! Collects the failures that one check reports, as the table in `state/policy.rs` says.

use std::sync::Arc;
use std::thread::panicking;

use super::message::MAX_ENTRIES;
use super::setup_message::{never_finished, too_seldom, unused};
use crate::history::plural;
use crate::state::{
    Action, FailureKind, MockRecord, Owner, RecordedSetup, ReportState, Reporter, StoredFailure,
    UnfinishedRule,
};
use crate::thread::OwnerThread;

/// A check that is running.
pub(crate) struct Check<'a> {
    /// The columns of the table that apply to it.
    reporters: &'a [Reporter],
    audience: Audience,
}

/// Whose failures a check reports.
#[derive(Clone, Copy)]
pub(crate) enum Audience {
    /// Those of any test, because the user has asked for the check.
    Any,
    /// Those of the checked test with this id.
    Test(u64),
    /// Those that no checked test is going to report.
    Unchecked,
    /// Those of them that belong to the test's thread with this id.
    Thread(u64),
}

/// One failure in a report.
pub(crate) enum Entry {
    Call {
        sequence: u64,
        kind: FailureKind,
        message: String,
    },
    UnmetCount(Arc<MockRecord>, RecordedSetup),
    UnfinishedRule(Arc<MockRecord>, UnfinishedRule),
    UnusedSetup(Arc<MockRecord>, RecordedSetup),
}

#[derive(Default)]
pub(crate) struct Report {
    entries: Vec<Entry>,
    /// How many more failures there were than the mocks have stored.
    omitted: usize,
}

impl<'a> Check<'a> {
    pub(crate) fn new(reporters: &'a [Reporter], audience: Audience) -> Self {
        Check {
            reporters,
            audience,
        }
    }

    pub(crate) fn run<'r>(&self, records: impl IntoIterator<Item = &'r Arc<MockRecord>>) -> Report {
        let mut report = Report::default();
        for record in records {
            self.add_failures(record, &mut report);
        }
        report
    }

    fn add_failures(&self, record: &Arc<MockRecord>, report: &mut Report) {
        if self.action(FailureKind::UnusedSetup) != Action::Ignore {
            record.count_values_left();
        }
        let data = &mut *record.data();
        for failure in &mut data.failures {
            if self.takes(record, failure.kind, &failure.owner, &mut failure.state) {
                report.add_call(failure);
                // A worker that checks for its own failed call has caught that call's panic, so it
                // provoked it on purpose.
                let is_own = failure.place == OwnerThread::current()
                    && failure.owner.running_test().is_none();
                if is_own && matches!(self.audience, Audience::Any) && !panicking() {
                    failure.state = ReportState::Reported;
                }
            }
        }
        data.failures
            .retain(|failure| failure.state != ReportState::Reported);

        for setup in &mut data.setups {
            let Some(kind) = setup.failure() else {
                continue;
            };
            if self.takes(record, kind, &setup.owner, &mut setup.state) {
                report.entries.push(match kind {
                    FailureKind::UnmetCount => Entry::UnmetCount(Arc::clone(record), setup.clone()),
                    _ => Entry::UnusedSetup(Arc::clone(record), setup.clone()),
                });
            }
        }
        for rule in &mut data.unfinished_rules {
            if self.takes(
                record,
                FailureKind::UnfinishedRule,
                &rule.owner,
                &mut rule.state,
            ) {
                report
                    .entries
                    .push(Entry::UnfinishedRule(Arc::clone(record), rule.clone()));
            }
        }
    }

    fn action(&self, kind: FailureKind) -> Action {
        let actions = self.reporters.iter().map(|reporter| reporter.action(kind));
        actions.max().unwrap_or(Action::Ignore)
    }

    /// Whether this check reports such a failure, if nothing has reported it yet.
    pub(super) fn applies_to(&self, kind: FailureKind, owner: &Owner) -> bool {
        let test = owner.running_test().map(|test| test.id);
        let is_for_audience = match self.audience {
            Audience::Any => true,
            Audience::Test(id) => test == Some(id),
            Audience::Unchecked => test.is_none(),
            Audience::Thread(id) => test.is_none() && owner.thread == Some(id),
        };
        is_for_audience && self.action(kind) != Action::Ignore
    }

    /// Returns whether this check reports the failure, and updates its state.
    fn takes(
        &self,
        record: &MockRecord,
        kind: FailureKind,
        owner: &Owner,
        state: &mut ReportState,
    ) -> bool {
        if *state == ReportState::Reported || !self.applies_to(kind, owner) {
            return false;
        }
        if self.action(kind) == Action::Show {
            return true;
        }
        let reaches_test =
            matches!(self.audience, Audience::Test(_)) || record.panic_reaches(owner);
        // The test may have taken the earlier panic on purpose, from a `join`. So a drop, which it
        // did not ask for, does not repeat that panic. Neither does a check that would be lost in
        // the same way.
        let is_drop = matches!(self.audience, Audience::Unchecked);
        if *state == ReportState::RaisedElsewhere && (is_drop || !reaches_test) {
            return false;
        }
        // While a panic unwinds, the report can only be printed, and that panic may yet be caught.
        if !panicking() {
            *state = if reaches_test {
                ReportState::Reported
            } else {
                ReportState::RaisedElsewhere
            };
        }
        true
    }
}

impl Report {
    pub(super) fn add_call(&mut self, failure: &StoredFailure) {
        let (sequence, kind) = (failure.sequence, failure.kind);
        self.entries.push(Entry::Call {
            sequence,
            kind,
            message: failure.message.clone(),
        });
        self.omitted += failure.omitted;
    }

    pub(super) fn add(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Removes the failure that the test has already panicked with.
    pub(crate) fn remove_raised(&mut self, panic_message: &str) {
        self.entries.retain(|entry| match entry {
            Entry::Call { message, .. } => !panic_message.starts_with(message),
            _ => true,
        });
    }

    /// The messages of the first few failures, and a last line that counts the rest.
    pub(super) fn lines(mut self, describe: fn(&Entry) -> String) -> Vec<String> {
        self.entries.sort_by_key(Entry::rank);
        let mut lines: Vec<String> = self
            .entries
            .iter()
            .take(MAX_ENTRIES)
            .map(describe)
            .collect();
        let more = self.entries.len() + self.omitted - lines.len();
        if more > 0 && !lines.is_empty() {
            lines.push(format!("and {}", plural(more, "more failure")));
        }
        lines
    }

    /// The whole list, which starts with the first line of its first failure. `None` if there are
    /// none.
    pub(crate) fn into_message(self) -> Option<String> {
        if self.entries.is_empty() {
            return None;
        }
        Some(self.lines(Entry::message).join("\n"))
    }
}

impl Entry {
    /// Failed calls come first, in the order in which they happened, because the other failures are
    /// often their result.
    fn rank(&self) -> (u8, u64) {
        match self {
            Entry::Call { sequence, .. } => (0, *sequence),
            Entry::UnmetCount(..) => (1, 0),
            Entry::UnfinishedRule(..) => (2, 0),
            Entry::UnusedSetup(..) => (3, 0),
        }
    }

    pub(super) fn message(&self) -> String {
        match self {
            Entry::Call { kind, message, .. } => repeated_message(*kind, message),
            Entry::UnmetCount(record, setup) => too_seldom(record, setup),
            Entry::UnfinishedRule(record, rule) => never_finished(record, rule),
            Entry::UnusedSetup(record, setup) => unused(record, setup),
        }
    }
}

/// The message of a failed call, with a note on why it is raised again.
pub(super) fn repeated_message(kind: FailureKind, message: &str) -> String {
    let note = if kind.is_elsewhere() {
        "this call was made on another thread or task"
    } else {
        "its panic was swallowed"
    };
    format!("{message}\n  note:    {note}")
}
