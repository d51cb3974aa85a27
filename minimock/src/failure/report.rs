//! Collects the failures and the unmet counts of some mocks into one list.

use std::mem::take;
use std::thread::panicking;

use super::count_message::too_seldom;
use super::message::MAX_ENTRIES;
use crate::history::plural;
use crate::state::{CountedSetup, FailureKind, MockRecord, StoredFailure};

#[derive(Default)]
pub(crate) struct Report<'a> {
    failures: Vec<StoredFailure>,
    unmet_counts: Vec<(&'a MockRecord, CountedSetup)>,
    /// How many more failures there were than the mocks have stored.
    omitted: usize,
}

impl<'a> Report<'a> {
    /// Takes everything that these mocks have not reported yet.
    pub(crate) fn take_all(records: impl IntoIterator<Item = &'a MockRecord>) -> Self {
        let mut report = Report::default();
        for record in records {
            report.take_failures(record, |_| true);
            report.take_unmet_counts(record);
        }
        report
    }

    /// Moves the wanted failures from a mock to the report. While a panic unwinds, the report can
    /// only be printed, so the mock keeps them in case that panic is caught.
    pub(super) fn take_failures(
        &mut self,
        record: &MockRecord,
        is_wanted: fn(&StoredFailure) -> bool,
    ) {
        let failures = &mut record.data().failures;
        self.failures.extend(
            failures
                .kept
                .iter()
                .filter(|failure| is_wanted(failure))
                .cloned(),
        );
        if panicking() {
            self.omitted += failures.omitted;
        } else {
            failures.kept.retain(|failure| !is_wanted(failure));
            self.omitted += take(&mut failures.omitted);
        }
    }

    /// Adds the mock's unmet counts that have not been reported. Unless a panic is unwinding, they
    /// then count as reported.
    pub(super) fn take_unmet_counts(&mut self, record: &'a MockRecord) {
        for setup in &record.data().counted {
            if setup.is_unreported_unmet_count() && (panicking() || !setup.counter.mark_reported())
            {
                self.unmet_counts.push((record, setup.clone()));
            }
        }
    }

    /// Removes the failure that the test has already panicked with.
    pub(crate) fn remove_raised(&mut self, panic_message: &str) {
        self.failures
            .retain(|failure| !panic_message.starts_with(&failure.message));
    }

    /// The messages of the first few problems, and a last line that counts the rest.
    ///
    /// The failures come first, in the order in which they happened, because an unmet count is
    /// often their result. `others` are further problems, which come last.
    pub(super) fn entries(
        mut self,
        describe: fn(&StoredFailure) -> String,
        others: Vec<String>,
    ) -> Vec<String> {
        let total = self.failures.len() + self.unmet_counts.len() + others.len() + self.omitted;
        self.failures.sort_by_key(|failure| failure.sequence);
        let unmet_counts = self
            .unmet_counts
            .iter()
            .map(|(record, setup)| too_seldom(record, setup));
        let all = self
            .failures
            .iter()
            .map(describe)
            .chain(unmet_counts)
            .chain(others);
        let mut entries: Vec<String> = all.take(MAX_ENTRIES).collect();
        if !entries.is_empty() && total > entries.len() {
            entries.push(format!(
                "and {}",
                plural(total - entries.len(), "more failure")
            ));
        }
        entries
    }

    /// The whole list, which starts with the first line of its first problem. `None` if there are
    /// none.
    pub(crate) fn into_message(self) -> Option<String> {
        let entries = self.entries(repeated_message, Vec::new());
        (!entries.is_empty()).then(|| entries.join("\n"))
    }
}

/// A stored failure's message, with a note on why it is raised again.
pub(super) fn repeated_message(failure: &StoredFailure) -> String {
    let note = match failure.kind {
        FailureKind::Miss | FailureKind::TooOften if !failure.on_other_thread => {
            "its panic was swallowed"
        }
        FailureKind::Miss | FailureKind::TooOften | FailureKind::ClosurePanic => {
            "this call was made on another thread or task"
        }
        FailureKind::RaisedOnDrop => "the mock was dropped on another thread or task",
    };
    format!("{}\n  note:    {note}", failure.message)
}
