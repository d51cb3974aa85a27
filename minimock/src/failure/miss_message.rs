//! Writes the panic message for a call that has no answer.

use std::sync::Arc;

use super::differences::{difference_lines, distance};
use super::message::{
    MAX_ENTRIES, Message, file_and_line, label, truncated, turbofish, type_names,
};
use super::reason::{CallInfo, MissReason, Unmatched};
use crate::history::plural;
use crate::info::{Advice, SourceLocation};
use crate::setup::{Difference, Role};
use crate::setup::{Setup, Times};
use crate::state::MockMode;
use crate::state::MockState;
use crate::value::AccessError;

impl MissReason {
    /// The end of the message's first line.
    fn headline(&self) -> &'static str {
        match self {
            MissReason::Count(_, error) if error.is_too_often() => "was called too often",
            MissReason::Count(..) => "was called out of order",
            MissReason::Access(AccessError::OtherThread) => "was set up for another thread",
            MissReason::Access(AccessError::Reentered) => "was re-entered from its own set-up",
            MissReason::Access(AccessError::Deadlock) => "would deadlock",
            MissReason::UnknownToken => "cannot tell whose token it was given",
            MissReason::Conversion(_) => "has a value that does not fit",
            _ => "is not explicitly mocked",
        }
    }
}

impl CallInfo {
    pub(super) fn describe(&self, reason: &MissReason) -> String {
        let record = &*self.state.record;
        let mut message = Message(match reason {
            #[cfg(feature = "serde")]
            MissReason::Unserializable(first_line) => first_line.clone(),
            _ => format!("The {} {}.", self.member().title, reason.headline()),
        });
        let mut arguments = None;
        if let MissReason::Unmatched(unmatched) = reason {
            message.list("rules:", self.rules(unmatched));
            arguments = unmatched.arguments.clone();
        }
        message.row("call:", self.text(arguments));
        if self.state.mode == MockMode::NoScope {
            self.no_scope(&mut message);
            return message.0;
        }
        message.mock(record);
        message.unfinished_rules(record, self.index);
        match reason {
            MissReason::Count(setup, error) => {
                self.explain_count(&mut message, setup, error);
                message.latest_calls(record, self.index);
                return message.0;
            }
            MissReason::NotSetUp if !self.has_expectations() => {
                self.advise(&mut message);
                if self.checked_test().is_some() && self.test_that_keeps_going().is_none() {
                    message.row(
                        "note:",
                        "`#[checked(keep_going)]`, or MINIMOCK_KEEP_GOING=1, \
                        lists many missing set-ups in one run",
                    );
                }
            }
            MissReason::Unmatched(_) if self.state.has_default(self.index) => {
                message.row(
                    "why:",
                    "it has a rule, so `default_impls()` does not answer it",
                );
                self.advise_rule(&mut message);
                message.row(
                    "or:",
                    self.format_advice(&format!(".{}_default_impl()", self.member().stem)),
                );
            }
            MissReason::NotSetUp | MissReason::Unmatched(_) => self.advise_rule(&mut message),
            MissReason::Conversion(reason) => message.row("why:", reason),
            _ => self.explain(&mut message, reason),
        }
        message.list("set up:", truncated(self.setup_labels()));
        message.list("before:", record.data().log.before(self.sequence));
        message.0
    }

    /// `name::<types>(arguments)`. Unless `arguments` are given, they are taken from the history.
    pub(crate) fn text(&self, arguments: Option<String>) -> String {
        let arguments = arguments.or_else(|| self.state.record.data().log.arguments(self.sequence));
        format!(
            "{}{}({})",
            self.member().name,
            turbofish(&self.types),
            arguments.as_deref().unwrap_or("..")
        )
    }

    /// Whether the test has said which calls of this member it expects, with a rule, a count or a
    /// step. A plain set-up is then never suggested, because it would answer the calls that the
    /// test did not expect.
    pub(super) fn has_expectations(&self) -> bool {
        let has_unfinished_rule = self
            .state
            .record
            .data()
            .unfinished_rules
            .iter()
            .any(|rule| rule.member == self.index);
        let members = self.state.members();
        has_unfinished_rule
            || members[self.index]
                .all()
                .any(|it| matches!(it.role, Role::Rule(_)) || it.counter.is_counted())
    }

    /// Fills the call's type arguments into a suggested set-up, and wraps it in the fixture's
    /// syntax if a fixture built the mock.
    pub(super) fn format_advice(&self, setup: &str) -> String {
        let setup = setup.replace("{types}", &type_names(&self.types));
        match self.state.record.dependency.get() {
            Some((_, param)) => format!(".{param}(|c| c{setup})"),
            None => setup,
        }
    }

    fn advise(&self, message: &mut Message) {
        for (index, setup) in self.member().advice(Advice::Add).enumerate() {
            message.row(
                if index == 0 { "add:" } else { "or:" },
                self.format_advice(setup),
            );
        }
        self.member()
            .advice(Advice::Note)
            .for_each(|note| message.row("note:", note));
    }

    /// Suggests one more rule. A plain set-up would answer every call, and so hide a wrong
    /// argument.
    fn advise_rule(&self, message: &mut Message) {
        for rule in self.member().advice(Advice::Rule) {
            message.row("add:", self.format_advice(rule));
            message.row("note:", "add a rule only if these arguments are right");
        }
    }

    fn no_scope(&self, message: &mut Message) {
        let mock = self.state.info.name;
        let setup = self
            .member()
            .advice(Advice::Add)
            .next()
            .map(|setup| self.format_advice(setup));
        message.row(
            "why:",
            format!("there is no scope for {mock} on this thread"),
        );
        message.row(
            "add:",
            format!(
                "let _scope = {mock}::statics(|c| c{});",
                setup.unwrap_or_default()
            ),
        );
        message.row(
            "note:",
            "`let _ = ..` ends a scope at once, and another thread needs `.on_all_threads()` or \
             `.share()`",
        );
    }

    fn explain(&self, message: &mut Message, reason: &MissReason) {
        let has_rules = self.state.members()[self.index]
            .all()
            .any(|it| matches!(it.role, Role::Rule(_)));
        let prefix = if has_rules {
            ".".to_owned()
        } else {
            format!("{}_", self.member().stem)
        };
        let (call, returns_seq) = (format!("`{prefix}call`"), format!("`{prefix}returns_seq`"));
        let (why, fix): (String, String) = match reason {
            MissReason::Declined => (
                "its closure called `not_mocked()`".into(),
                "handle these arguments in the \
                    closure"
                    .into(),
            ),
            MissReason::UnknownKey => (
                "its values have no such key".into(),
                "add the key to the `_values` set-up".into(),
            ),
            MissReason::UnknownToken => (
                "the token's type is neither `Clone + PartialEq` nor `Debug`".into(),
                "derive one of those for it".into(),
            ),
            MissReason::Unpaired => (
                "its argument cannot be kept as a value of its getter's type".into(),
                format!("set it up as a method, as with {call}"),
            ),
            MissReason::Access(AccessError::AlreadyTaken) => (
                "its value was handed out once, as it is not known to be `Clone`".into(),
                format!("make a value for each call with {call}, or list them with {returns_seq}"),
            ),
            MissReason::Access(AccessError::Exhausted(given)) => (
                format!(
                    "its sequence had {}, and has run out",
                    plural(*given, "value")
                ),
                format!("give {returns_seq} more, or end it with `.chain(std::iter::repeat(..))`"),
            ),
            MissReason::Access(AccessError::OtherThread) => (
                "its value or closure is not known to be `Send`, so it stays on the thread that \
                 set it up"
                    .into(),
                format!(
                    "set it up on this thread, or make the value in a `Send` closure with \
                    {call}"
                ),
            ),
            MissReason::Access(AccessError::Reentered) => (
                "its closure, predicate or iterator is still running on this thread".into(),
                format!(
                    "mark the method `#[mock(concurrent)]`, which lets the closure of {call} \
                    recurse"
                ),
            ),
            MissReason::Access(AccessError::Deadlock) => (
                "its closure is running on a thread that waits for a closure running on this one"
                    .into(),
                "mark the method `#[mock(concurrent)]`, which lets calls overlap".into(),
            ),
            #[cfg(feature = "serde")]
            MissReason::Unserializable(_) => return,
            MissReason::NotSetUp
            | MissReason::Unmatched(_)
            | MissReason::Count(..)
            | MissReason::Conversion(_) => {
                return;
            }
        };
        message.row("why:", why);
        message.row("fix:", fix);
        match reason {
            MissReason::Access(AccessError::AlreadyTaken) => {
                self.advise_closure(message, has_rules)
            }
            MissReason::Access(AccessError::OtherThread) => {
                self.advise_bounds(message, "Send + Sync")
            }
            _ => {}
        }
    }

    /// Suggests a closure that makes a value for each call.
    fn advise_closure(&self, message: &mut Message, is_rule: bool) {
        let start = format!(".{}_call", self.member().stem);
        if let Some(call) = self
            .member()
            .advice(Advice::Add)
            .find_map(|it| it.strip_prefix(&start))
        {
            let setup = match call.find('(') {
                Some(arguments) if is_rule => format!(".call{}", &call[arguments..]),
                _ => self.format_advice(&format!("{start}{call}")),
            };
            message.row("write:", setup);
        }
        self.advise_bounds(message, "Clone");
    }

    /// Suggests the `where` option, because the mock sees only the declared bounds of its type
    /// parameters.
    fn advise_bounds(&self, message: &mut Message, bounds: &str) {
        let predicates: Vec<String> = self
            .member()
            .advice(Advice::Param)
            .map(|name| format!("{name}: {bounds}"))
            .collect();
        if !predicates.is_empty() {
            message.row(
                "or:",
                format!(
                    "if the type is that, say so: `#[mock(where {})]`",
                    predicates.join(", ")
                ),
            );
        }
    }

    /// Lists the rules that did not match, starting with the one that differs least.
    fn rules(&self, unmatched: &Unmatched) -> Vec<String> {
        let mut rules: Vec<&(SourceLocation, Vec<Difference>)> = unmatched.rules.iter().collect();
        rules.sort_by_key(|(_, differences)| distance(differences));
        let mut lines = Vec::new();
        for (line, differences) in rules.iter().take(MAX_ENTRIES) {
            lines.push(format!("{} did not match", file_and_line(line)));
            lines.extend(difference_lines(self.member(), differences));
        }
        if rules.len() > MAX_ENTRIES {
            lines.push(format!("and {} more", rules.len() - MAX_ENTRIES));
        }
        lines
    }

    /// Lists the mock's rules and plain set-ups, starting with those of the member that was called.
    fn setup_labels(&self) -> Vec<String> {
        let mut setups = self.state.setups();
        setups.retain(|setup| setup.is_answer());
        setups.sort_by_key(|setup| setup.member_index != self.index);
        let mut labels: Vec<String> = setups.iter().map(|setup| label(setup)).collect();
        labels.dedup();
        if labels.is_empty() {
            labels.push("nothing".to_owned());
        }
        labels
    }
}

/// The message for a count that a value which is not `Clone` could never meet.
pub(crate) fn cannot_repeat(state: &Arc<MockState>, setup: &Setup, times: Times) -> String {
    let mut message = Message(format!(
        "The {} is set up with a value that cannot repeat.",
        setup.member.title
    ));
    message.row(
        "why:",
        format!("its count asks for {times}, and the value is not known to be `Clone`"),
    );
    let call = CallInfo {
        types: setup.types.clone(),
        ..CallInfo::latest(state, setup.member_index)
    };
    call.advise_closure(&mut message, matches!(setup.role, Role::Rule(_)));
    message.0
}
