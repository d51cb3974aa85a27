//! The wording of failures.

use std::sync::Arc;

use super::{Attempt, Trouble};
use crate::setup::{Role, Setup, Slot};
use crate::shape::TypeKey;
use crate::state::{Line, Purpose};

/// A first line, then labelled rows.
struct Message(String);

impl Message {
    fn row(&mut self, label: &str, text: &str) {
        self.0 += &format!("\n  {label:<9}{text}");
    }

    /// One item a line under a single label, and nothing for an empty list.
    fn list(&mut self, label: &str, items: &[String]) {
        for (at, item) in items.iter().enumerate() {
            self.row(if at == 0 { label } else { "" }, item);
        }
    }
}

pub(super) fn place(line: Line) -> String {
    format!("{}:{}", line.file(), line.line())
}

/// `::<u32>` for a generic method, and nothing for another.
pub(super) fn turbofish(types: &[TypeKey]) -> String {
    if types.is_empty() { String::new() } else { format!("::<{}>", names(types)) }
}

/// The types as a test would write them: `Vec<String>`, and not `alloc::vec::Vec<..>`.
fn names(types: &[TypeKey]) -> String {
    let full: Vec<&str> = types.iter().map(|key| key.name).collect();
    let mut short = String::new();
    for piece in full.join(", ").split_inclusive("::") {
        short += match piece.strip_suffix("::") {
            Some(module) => module.trim_end_matches(|c: char| c.is_alphanumeric() || "_{}".contains(c)),
            None => piece,
        };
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
        let more = items.split_off(MOST).len();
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

        // The advice is the stem, then set-up lines that start with a dot, then notes.
        let mut advice = member.advice().lines();
        let stem = advice.next().unwrap_or_default();
        let type_names = names(self.types());
        let (lines, notes): (Vec<&str>, Vec<&str>) = advice.partition(|line| line.starts_with('.'));
        if state.purpose == Purpose::NoScope {
            let line = lines.first().copied().unwrap_or_default().replace("{types}", &type_names);
            message.row("why:", &format!("there is no scope for {mock} on this thread"));
            message.row("add:", &format!("let _scope = {mock}::statics(|c| c{line});"));
            message.row("note:", "`let _ = ..` ends a scope at once, and another thread needs `scope.share()`");
            return message.0;
        }
        message.row("mock:", &format!("{mock}, built at {}", state.built));

        let setups = books.slot(self.index).setups();
        if let Some((why, cure)) = trouble.explain(stem) {
            message.row("why:", &why);
            message.row("fix:", &cure);
        } else {
            for (at, line) in lines.iter().enumerate() {
                message.row(if at == 0 { "add:" } else { "or:" }, &line.replace("{types}", &type_names));
            }
            for note in &notes {
                message.row("note:", note);
            }
            message.list("rules:", &abridged(self.unmatched_rules(&setups)));
        }
        message.list("set up:", &abridged(self.set_up(&mut books.slots)));
        message.list("before:", &books.log.before(self.order, state.shape));
        message.0
    }

    fn unmatched_rules(&self, setups: &[Arc<Setup>]) -> Vec<String> {
        let tried =
            |setup: &&Arc<Setup>| matches!(setup.role, Role::Rule(_)) && TypeKey::covers(setup.types(), self.types());
        setups.iter().rev().filter(tried).map(|rule| format!("{} did not match", place(rule.line))).collect()
    }

    /// What has an answer, the member that was called first.
    fn set_up(&self, slots: &mut [Slot]) -> Vec<String> {
        let rest = (0..slots.len()).filter(|index| *index != self.index);
        let mut items = Vec::new();
        for index in [self.index].into_iter().chain(rest) {
            let name = self.state.shape.members[index].name();
            for setup in slots[index].setups().iter().filter(|setup| matches!(setup.role, Role::Plain | Role::Rule(_)))
            {
                items.push(format!("{name}{} ({})", turbofish(setup.types()), place(setup.line)));
            }
        }
        items.dedup();
        if items.is_empty() {
            items.push("nothing".to_owned());
        }
        items
    }
}
