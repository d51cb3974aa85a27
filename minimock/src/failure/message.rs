//! The layout of messages, and the parts that several share.

use std::fmt::Display;

use crate::history::short_name;
use crate::info::{SourceLocation, TypeKey};
use crate::setup::Setup;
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
        let data = record.data();
        let locations = data
            .unfinished_rules
            .iter()
            .filter(|(index, _)| *index == member)
            .map(|(_, it)| file_and_line(it));
        let line =
            |location| format!("`{stem}_when` at {location} was never finished: give it an answer");
        let mut lines: Vec<String> = locations.map(line).collect();
        lines.dedup();
        self.list("note:", truncated(lines));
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
    format!(
        "{}{} ({})",
        setup.member.name,
        turbofish(&setup.types),
        file_and_line(setup.location)
    )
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
