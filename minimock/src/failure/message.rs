//! The layout of messages, and the parts that several share.

use std::fmt::Display;

use crate::record::{count, short_name};
use crate::setup::Setup;
use crate::shape::{Line, TypeKey};
use crate::state::State;

/// A first line, then labelled rows.
pub(super) struct Message(pub(super) String);

impl Message {
    pub(super) fn row(&mut self, label: &str, text: impl Display) {
        self.0 += &format!("\n  {label:<9}{text}");
    }

    /// One item a line under a single label, and nothing for an empty list.
    pub(super) fn list(&mut self, mut label: &str, items: Vec<String>) {
        for item in items {
            self.row(label, item);
            label = "";
        }
    }

    pub(super) fn mock(&mut self, state: &State) {
        self.row("mock:", identity(state));
    }

    /// What a counted set-up of the member at `index` wanted, what it saw, and the member's calls.
    pub(super) fn counts(&mut self, state: &State, index: usize, setup: &Setup, seen: usize) {
        if let Some(wanted) = setup.tally.wanted() {
            self.row("wanted:", format!("{wanted}, set up at {}", place(setup.line)));
        }
        self.row("seen:", count(seen, "call"));
        let books = state.books();
        let mut calls = books.log.of_member(setup.member);
        let total = books.slots[index].calls;
        if total == 0 {
            calls.push(format!("`{}` got none", setup.member.name));
        } else if total > calls.len() {
            calls.insert(0, format!("{} before these", total - calls.len()));
        }
        self.list("calls:", calls);
    }
}

/// Which mock it is.
pub(super) fn identity(state: &State) -> String {
    let role = state.dependency.get().map(|(fixture, param)| format!(", the `{param}` of {fixture}"));
    format!("{}{}, built at {}", state.shape.name, role.unwrap_or_default(), state.built)
}

/// `name::<types> (file:line)`
pub(crate) fn label(setup: &Setup) -> String {
    format!("{}{} ({})", setup.member.name, turbofish(&setup.types), place(setup.line))
}

pub(super) fn place(line: Line) -> String {
    format!("{}:{}", line.file(), line.line())
}

/// `::<u32>` for a generic method, and nothing for another.
pub(super) fn turbofish(types: &[TypeKey]) -> String {
    if types.is_empty() { String::new() } else { format!("::<{}>", type_names(types)) }
}

pub(super) fn type_names(types: &[TypeKey]) -> String {
    types.iter().map(|key| short_name(key.name)).collect::<Vec<_>>().join(", ")
}

/// At most the first ten items, and how many more there are.
pub(super) fn abridged(mut items: Vec<String>) -> Vec<String> {
    const MOST: usize = 10;
    if items.len() > MOST {
        let more = items.len() - MOST;
        items.truncate(MOST);
        items.push(format!("and {more} more"));
    }
    items
}

pub(super) fn too_seldom(state: &State, index: usize, setup: &Setup) -> String {
    let mut message = Message(format!("The {} was called too seldom.", setup.member.title));
    message.counts(state, index, setup, setup.tally.calls());
    message.mock(state);
    message.0
}
