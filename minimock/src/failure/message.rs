//! The layout of messages, and the parts that several share.

use std::fmt::Display;

use crate::history::{plural, short_name};
use crate::info::{SourceLocation, TypeKey};
use crate::setup::{CallCounter, Setup};
use crate::state::MockRecord;

/// The most entries that a list in a message has.
pub(super) const MAX_ENTRIES: usize = 10;

/// A first line, then labelled rows.
pub(super) struct Message(pub(super) String);

impl Message {
    pub(super) fn row(&mut self, label: &str, text: impl Display) {
        self.0 += &format!("\n  {label:<9}{text}");
    }

    /// Adds one row for each item, with the label on the first.
    pub(super) fn list(&mut self, mut label: &str, items: Vec<String>) {
        for item in items {
            self.row(label, item);
            label = "";
        }
    }

    pub(super) fn mock(&mut self, record: &MockRecord) {
        self.row("mock:", describe_mock(record));
    }

    /// Names each `m_when` of this member that was never given an answer.
    pub(super) fn unfinished_rules(&mut self, record: &MockRecord, member: usize) {
        let stem = record.info.members[member].stem;
        let mut lines = Vec::new();
        for rule in record
            .data()
            .unfinished_rules
            .iter()
            .filter(|it| it.member == member)
        {
            let location = file_and_line(rule.location);
            lines.push(format!(
                "`{stem}_when` at {location} was never finished: give it an answer"
            ));
        }
        lines.dedup();
        self.list("note:", truncated(lines));
    }

    /// Adds the count of the set-up that was made at `location`, and the number of calls `seen`.
    pub(super) fn count(&mut self, counter: &CallCounter, location: SourceLocation, seen: usize) {
        if let Some(wanted) = counter.wanted() {
            self.row(
                "wanted:",
                format!("{wanted}, set up at {}", file_and_line(location)),
            );
        }
        self.row("seen:", plural(seen, "call"));
    }

    /// Adds the mock's latest calls, by which the row of a table test can be recognised. If they
    /// are all of the member at `index`, [`Self::calls_of_member`] has them.
    pub(super) fn latest_calls(&mut self, record: &MockRecord, index: usize) {
        let calls = record.data().log.latest_beside(&record.info.members[index]);
        self.list("latest:", calls);
    }

    /// Adds the latest calls of the member at `index`.
    pub(super) fn calls_of_member(&mut self, record: &MockRecord, index: usize) {
        let member = &record.info.members[index];
        let data = record.data();
        let mut calls = data.log.of_member(member);
        let total = data.calls[index];
        if total == 0 {
            calls.push(format!("`{}` got none", member.name));
        } else if total > calls.len() {
            calls.insert(0, format!("{} before these", total - calls.len()));
        }
        self.list("calls:", calls);
    }
}

/// `MockFoo, built at file:line:column`, with its parameter's name if a fixture built it.
pub(super) fn describe_mock(record: &MockRecord) -> String {
    let role = record
        .dependency
        .get()
        .map(|(fixture, param)| format!(", the `{param}` of {fixture}"));
    format!(
        "{}{}, built at {}",
        record.info.name,
        role.unwrap_or_default(),
        record.built
    )
}

/// `name::<types> (file:line)`
pub(crate) fn label(setup: &Setup) -> String {
    label_of(setup.member.name, &setup.types, setup.location)
}

pub(super) fn label_of(name: &str, types: &[TypeKey], location: SourceLocation) -> String {
    format!("{name}{} ({})", turbofish(types), file_and_line(location))
}

pub(super) fn file_and_line(location: SourceLocation) -> String {
    format!("{}:{}", location.file(), location.line())
}

/// `::<u32>` for a generic method, and nothing for another.
pub(super) fn turbofish(types: &[TypeKey]) -> String {
    if types.is_empty() {
        String::new()
    } else {
        format!("::<{}>", type_names(types))
    }
}

pub(super) fn type_names(types: &[TypeKey]) -> String {
    types
        .iter()
        .map(|key| short_name(key.name))
        .collect::<Vec<_>>()
        .join(", ")
}

/// At most the first ten items, and how many more there are.
pub(crate) fn truncated(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MAX_ENTRIES {
        let more = items.len() - MAX_ENTRIES;
        items.truncate(MAX_ENTRIES);
        items.push(format!("and {more} more"));
    }
    items
}
