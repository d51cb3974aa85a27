//! The layout of messages, and the parts that several share.

use std::fmt::Display;

use crate::info::{SourceLocation, TypeKey};
use crate::record::{plural, short_name};
use crate::setup::Setup;
use crate::state::MockState;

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

    pub(super) fn mock(&mut self, state: &MockState) {
        self.row("mock:", describe_mock(state));
    }

    /// Adds the count that `setup` expects, the number of calls `seen`, and the latest calls of the member at
    /// `index`.
    pub(super) fn counts(&mut self, state: &MockState, index: usize, setup: &Setup, seen: usize) {
        if let Some(wanted) = setup.counter.wanted() {
            self.row("wanted:", format!("{wanted}, set up at {}", file_and_line(setup.location)));
        }
        self.row("seen:", plural(seen, "call"));
        let data = state.data();
        let mut calls = data.log.of_member(setup.member);
        let total = data.members[index].calls;
        if total == 0 {
            calls.push(format!("`{}` got none", setup.member.name));
        } else if total > calls.len() {
            calls.insert(0, format!("{} before these", total - calls.len()));
        }
        self.list("calls:", calls);
    }
}

/// `MockFoo, built at file:line:column`, with its parameter's name if a fixture built it.
pub(super) fn describe_mock(state: &MockState) -> String {
    let role = state.dependency.get().map(|(fixture, param)| format!(", the `{param}` of {fixture}"));
    format!("{}{}, built at {}", state.info.name, role.unwrap_or_default(), state.built)
}

/// `name::<types> (file:line)`
pub(crate) fn label(setup: &Setup) -> String {
    format!("{}{} ({})", setup.member.name, turbofish(&setup.types), file_and_line(setup.location))
}

pub(super) fn file_and_line(location: SourceLocation) -> String {
    format!("{}:{}", location.file(), location.line())
}

/// `::<u32>` for a generic method, and nothing for another.
pub(super) fn turbofish(types: &[TypeKey]) -> String {
    if types.is_empty() { String::new() } else { format!("::<{}>", type_names(types)) }
}

pub(super) fn type_names(types: &[TypeKey]) -> String {
    types.iter().map(|key| short_name(key.name)).collect::<Vec<_>>().join(", ")
}

/// At most the first ten items, and how many more there are.
pub(super) fn truncated(mut items: Vec<String>) -> Vec<String> {
    const MAX_ENTRIES: usize = 10;
    if items.len() > MAX_ENTRIES {
        let more = items.len() - MAX_ENTRIES;
        items.truncate(MAX_ENTRIES);
        items.push(format!("and {more} more"));
    }
    items
}

pub(super) fn too_seldom(state: &MockState, index: usize, setup: &Setup) -> String {
    let mut message = Message(format!("The {} was called too seldom.", setup.member.title));
    message.counts(state, index, setup, setup.counter.calls());
    message.mock(state);
    message.0
}
