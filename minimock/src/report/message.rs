//! The wording of failures.

use std::mem::take;

use super::{Attempt, Trouble};
use crate::setup::{Role, Setup, Slot};
use crate::shape::{Member, TypeKey};
use crate::state::{Line, Purpose};

/// A first line, then labelled rows.
struct Message(String);

impl Message {
    fn row(&mut self, label: &str, text: &str) {
        self.0 += &format!("\n  {label:<9}{text}");
    }

    /// One item a line under a single label, and nothing for an empty list.
    fn list(&mut self, mut label: &str, items: &[String]) {
        for item in items {
            self.row(label, item);
            label = "";
        }
    }
}

/// What the macro has written for a member's misses.
struct Advice {
    stem: String,
    /// Set-ups to add.
    lines: Vec<String>,
    notes: Vec<String>,
}

impl Advice {
    /// Each line ends with a line feed. The first is the stem, and set-ups start with a dot. A tab
    /// stands for the call's `types`.
    fn read(text: &str, types: &str) -> Self {
        let mut advice = Advice { stem: String::new(), lines: Vec::new(), notes: Vec::new() };
        let mut line = String::new();
        for c in text.chars() {
            match (c, line.as_bytes()) {
                ('\n', _) if advice.stem.is_empty() => advice.stem = take(&mut line),
                ('\n', [b'.', ..]) => advice.lines.push(take(&mut line)),
                ('\n', _) => advice.notes.push(take(&mut line)),
                ('\t', _) => line += types,
                _ => line.push(c),
            }
        }
        advice
    }
}

impl Setup {
    /// `name::<types> (file:line)`
    pub(super) fn label(&self, member: &Member) -> String {
        format!("{}{} ({})", member.name(), turbofish(self.types()), place(self.line))
    }
}

fn place(line: Line) -> String {
    format!("{}:{}", line.file(), line.line())
}

/// `::<u32>` for a generic method, and nothing for another.
fn turbofish(types: &[TypeKey]) -> String {
    if types.is_empty() { String::new() } else { format!("::<{}>", names(types)) }
}

/// The types as a test would write them: `Vec<String>`, and not `alloc::vec::Vec<..>`.
fn names(types: &[TypeKey]) -> String {
    let mut short = String::new();
    for key in types {
        if !short.is_empty() {
            short += ", ";
        }
        // Where the word that is being written starts, which goes if it turns out to be a module.
        let mut word = short.len();
        for c in key.name.chars() {
            if c == ':' {
                short.truncate(word);
            } else {
                short.push(c);
                if !(c.is_alphanumeric() || matches!(c, '_' | '{' | '}')) {
                    word = short.len();
                }
            }
        }
    }
    short
}

pub(super) fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// At most the first ten items, and how many more there are.
fn abridged(mut items: Vec<String>) -> Vec<String> {
    const MOST: usize = 10;
    if items.len() > MOST {
        let more = items.len() - MOST;
        items.truncate(MOST);
        items.push(format!("and {more} more"));
    }
    items
}

impl Trouble {
    fn verdict(self) -> &'static str {
        match self {
            Trouble::OtherThread => "was set up for another thread",
            Trouble::Reentered => "was re-entered from its own set-up",
            Trouble::Deadlock => "would deadlock",
            Trouble::UnknownToken => "cannot tell whose token it was given",
            _ => "is not explicitly mocked",
        }
    }

    /// The cause and the cure, where the first line does not say it all. `m` is the member's stem.
    fn explain(self, m: &str) -> Option<(String, String)> {
        let (why, cure) = match self {
            Trouble::NotSetUp | Trouble::Thrown | Trouble::PayloadNotClone | Trouble::HandlerReentered => return None,
            Trouble::Declined => {
                ("its closure called `not_mocked()`".into(), "handle these arguments in the closure".into())
            }
            Trouble::UnknownKey => ("its values have no such key".into(), "add the key to the `_values` set-up".into()),
            Trouble::Spent => (
                "its value was handed out once, as it is not known to be `Clone`".into(),
                format!("make a value for each call with `{m}_call`, or list them with `{m}_returns_seq`"),
            ),
            Trouble::Exhausted(given) => (
                format!("its sequence had {}, and has run out", count(given, "value")),
                format!("give `{m}_returns_seq` more, or end it with `.chain(std::iter::repeat(..))`"),
            ),
            Trouble::OtherThread => (
                "its value or closure is not known to be `Send`, so it stays on the thread that set it up".into(),
                format!("set it up on this thread, or make the value in a `Send` closure with `{m}_call`"),
            ),
            Trouble::Reentered => (
                "its closure, predicate or iterator is still running on this thread".into(),
                format!("mark the method `#[mock(concurrent)]`, which lets the closure of `{m}_call` recurse"),
            ),
            Trouble::Deadlock => (
                "its closure is running on a thread that waits for a closure running on this one".into(),
                "mark the method `#[mock(concurrent)]`, which lets calls overlap".into(),
            ),
            Trouble::UnknownToken => (
                "the token's type is neither `Clone + PartialEq` nor `Debug`".into(),
                "derive one of those for it".into(),
            ),
        };
        Some((why, cure))
    }

    /// The message for a failure to call a subscriber.
    pub(crate) fn about_event(self) -> String {
        let why = match self {
            Trouble::PayloadNotClone => "it has several subscribers, and its payload is not known to be `Clone`",
            Trouble::OtherThread => "a handler is not `Send`, so it runs only on the thread that subscribed it",
            Trouble::Deadlock => "a handler is running on a thread that waits for this one",
            _ => "an `FnMut` handler raised its own event again, and cannot be re-entered as an `Fn` can",
        };
        format!("The event cannot be raised: {why}.")
    }
}

impl Attempt {
    pub(super) fn describe(&self, trouble: Trouble) -> String {
        let (state, member) = (&self.state, self.member());
        let (mock, types) = (state.shape.name, turbofish(self.types()));
        let mut message = Message(format!("The {} {}.", member.title(), trouble.verdict()));
        let mut books = state.books();
        let args = books.log.arguments(self.order).unwrap_or_else(|| "..".to_owned());
        message.row("call:", &format!("{}{types}({args})", member.name()));

        let advice = Advice::read(member.advice(), &names(self.types()));
        if state.purpose == Purpose::NoScope {
            let line = if let [line, ..] = &advice.lines[..] { line } else { "" };
            message.row("why:", &format!("there is no scope for {mock} on this thread"));
            message.row("add:", &format!("let _scope = {mock}::statics(|c| c{line});"));
            message.row("note:", "`let _ = ..` ends a scope at once, and another thread needs `scope.share()`");
            return message.0;
        }
        message.row("mock:", &format!("{mock}, built at {}", state.built));

        if let Some((why, cure)) = trouble.explain(&advice.stem) {
            message.row("why:", &why);
            message.row("fix:", &cure);
        } else {
            let mut label = "add:";
            for line in &advice.lines {
                message.row(label, line);
                label = "or:";
            }
            for note in &advice.notes {
                message.row("note:", note);
            }
            message.list("rules:", &abridged(self.unmatched_rules(books.slot(self.index))));
        }
        message.list("set up:", &abridged(self.set_up(&mut books.slots)));
        message.list("before:", &books.log.before(self.order, state.shape));
        message.0
    }

    /// Newest first.
    fn unmatched_rules(&self, slot: &mut Slot) -> Vec<String> {
        let (mut setups, mut rules) = (slot.setups(), Vec::new());
        while let Some(setup) = setups.pop() {
            if matches!(setup.role, Role::Rule(_)) && TypeKey::covers(setup.types(), self.types()) {
                rules.push(format!("{} did not match", place(setup.line)));
            }
        }
        rules
    }

    /// What has an answer, the member that was called first.
    fn set_up(&self, slots: &mut [Slot]) -> Vec<String> {
        let mut items: Vec<String> = Vec::new();
        let mut add = |index: usize, slot: &mut Slot| {
            for setup in &slot.setups() {
                let item = setup.label(&self.state.shape.members[index]);
                if matches!(setup.role, Role::Plain | Role::Rule(_))
                    && !matches!(&items[..], [.., last] if *last == item)
                {
                    items.push(item);
                }
            }
        };
        add(self.index, &mut slots[self.index]);
        for (index, slot) in slots.iter_mut().enumerate() {
            if index != self.index {
                add(index, slot);
            }
        }
        if items.is_empty() {
            items.push("nothing".to_owned());
        }
        items
    }
}
