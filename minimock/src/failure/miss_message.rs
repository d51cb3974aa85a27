//! Writes the panic message for a call that has no answer.

use super::message::{Message, file_and_line, label, truncated, turbofish, type_names};
use super::reason::{CallInfo, MissReason, Unmatched};
use crate::info::{Advice, SourceLocation};
use crate::record::plural;
use crate::setup::{CountError, Difference, OrderSteps, Role};
use crate::state::MockMode;
use crate::value::AccessError;

impl MissReason {
    /// The end of the message's first line.
    fn headline(&self) -> &'static str {
        match self {
            MissReason::Count(_, CountError::UsedUp | CountError::Never) => "was called too often",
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
        let mut message = Message(format!("The {} {}.", self.member().title, reason.headline()));
        let mut arguments = None;
        if let MissReason::Unmatched(unmatched) = reason {
            message.list("rules:", self.rules(unmatched));
            arguments = unmatched.arguments.clone();
        }
        let arguments = arguments.or_else(|| self.state.data().log.arguments(self.sequence));
        let name = self.member().name;
        let types = turbofish(&self.types);
        message.row("call:", format!("{name}{types}({})", arguments.as_deref().unwrap_or("..")));
        if self.state.mode == MockMode::NoScope {
            self.no_scope(&mut message);
            return message.0;
        }
        message.mock(&self.state);
        match reason {
            MissReason::Count(setup, CountError::UsedUp | CountError::Never) => {
                message.counts(&self.state, self.index, setup, setup.counter.count_excess());
                return message.0;
            }
            MissReason::Count(_, CountError::Early { steps, at, other }) => {
                out_of_order(&mut message, steps, *at, format!("step {} has not had its calls", other + 1));
                return message.0;
            }
            MissReason::Count(_, CountError::Late { steps, at, other }) => {
                out_of_order(&mut message, steps, *at, format!("step {} has begun", other + 1));
                return message.0;
            }
            MissReason::NotSetUp => self.advise(&mut message),
            MissReason::Unmatched(_) => self.advise_rule(&mut message),
            MissReason::Conversion(reason) => message.row("why:", reason),
            _ => self.explain(&mut message, reason),
        }
        message.list("set up:", truncated(self.setup_labels()));
        message.list("before:", self.state.data().log.before(self.sequence));
        message.0
    }

    /// Fills the call's type arguments into a suggested set-up, and wraps it in the fixture's syntax if a fixture
    /// built the mock.
    fn format_advice(&self, setup: &str) -> String {
        let setup = setup.replace("{types}", &type_names(&self.types));
        match self.state.dependency.get() {
            Some((_, param)) => format!(".{param}(|c| c{setup})"),
            None => setup,
        }
    }

    fn advise(&self, message: &mut Message) {
        let mut label = "add:";
        for advice in self.member().advice {
            match advice {
                Advice::Add(setup) => message.row(std::mem::replace(&mut label, "or:"), self.format_advice(setup)),
                Advice::Note(note) => message.row("note:", note),
                Advice::Rule(_) | Advice::Param(_) => {}
            }
        }
    }

    /// Suggests one more rule. A plain set-up would answer every call, and so hide a wrong argument.
    fn advise_rule(&self, message: &mut Message) {
        for advice in self.member().advice {
            if let Advice::Rule(rule) = advice {
                message.row("add:", self.format_advice(rule));
                message.row("note:", "add a rule only if these arguments are right");
            }
        }
    }

    fn no_scope(&self, message: &mut Message) {
        let mock = self.state.info.name;
        let setup = self.member().advice.iter().find_map(|advice| match advice {
            Advice::Add(setup) => Some(self.format_advice(setup)),
            _ => None,
        });
        message.row("why:", format!("there is no scope for {mock} on this thread"));
        message.row("add:", format!("let _scope = {mock}::statics(|c| c{});", setup.unwrap_or_default()));
        message.row("note:", "`let _ = ..` ends a scope at once, and another thread needs `scope.share()`");
    }

    fn explain(&self, message: &mut Message, reason: &MissReason) {
        let m = self.member().stem;
        let (why, fix): (String, String) = match reason {
            MissReason::Declined => {
                ("its closure called `not_mocked()`".into(), "handle these arguments in the closure".into())
            }
            MissReason::UnknownKey => {
                ("its values have no such key".into(), "add the key to the `_values` set-up".into())
            }
            MissReason::UnknownToken => (
                "the token's type is neither `Clone + PartialEq` nor `Debug`".into(),
                "derive one of those for it".into(),
            ),
            MissReason::Unpaired => (
                "its argument cannot be kept as a value of its getter's type".into(),
                format!("set it up as a method, as with `{m}_call`"),
            ),
            MissReason::Access(AccessError::AlreadyTaken) => (
                "its value was handed out once, as it is not known to be `Clone`".into(),
                format!("make a value for each call with `{m}_call`, or list them with `{m}_returns_seq`"),
            ),
            MissReason::Access(AccessError::Exhausted(given)) => (
                format!("its sequence had {}, and has run out", plural(*given, "value")),
                format!("give `{m}_returns_seq` more, or end it with `.chain(std::iter::repeat(..))`"),
            ),
            MissReason::Access(AccessError::OtherThread) => (
                "its value or closure is not known to be `Send`, so it stays on the thread that set it up".into(),
                format!("set it up on this thread, or make the value in a `Send` closure with `{m}_call`"),
            ),
            MissReason::Access(AccessError::Reentered) => (
                "its closure, predicate or iterator is still running on this thread".into(),
                format!("mark the method `#[mock(concurrent)]`, which lets the closure of `{m}_call` recurse"),
            ),
            MissReason::Access(AccessError::Deadlock) => (
                "its closure is running on a thread that waits for a closure running on this one".into(),
                "mark the method `#[mock(concurrent)]`, which lets calls overlap".into(),
            ),
            MissReason::NotSetUp | MissReason::Unmatched(_) | MissReason::Count(..) | MissReason::Conversion(_) => {
                return;
            }
        };
        message.row("why:", why);
        message.row("fix:", fix);
        match reason {
            MissReason::Access(AccessError::AlreadyTaken) => self.advise_bounds(message, "Clone"),
            MissReason::Access(AccessError::OtherThread) => self.advise_bounds(message, "Send + Sync"),
            _ => {}
        }
    }

    /// Suggests the `where` option, because the mock sees only the declared bounds of its type parameters.
    fn advise_bounds(&self, message: &mut Message, bounds: &str) {
        let bound =
            |advice: &Advice| if let Advice::Param(name) = advice { Some(format!("{name}: {bounds}")) } else { None };
        let predicates: Vec<String> = self.member().advice.iter().filter_map(bound).collect();
        if !predicates.is_empty() {
            message.row("or:", format!("if the type is that, say so: `#[mock(where {})]`", predicates.join(", ")));
        }
    }

    /// Lists the rules that did not match, starting with the one that differs least.
    fn rules(&self, unmatched: &Unmatched) -> Vec<String> {
        const MAX_ENTRIES: usize = 10;
        let mut rules: Vec<&(SourceLocation, Vec<Difference>)> = unmatched.rules.iter().collect();
        rules.sort_by_key(|(_, differences)| {
            let changed = differences.iter().flat_map(|it| &it.lines).filter(|line| !line.starts_with(' ')).count();
            (differences.is_empty(), differences.len(), changed)
        });
        let mut lines = Vec::new();
        for (line, differences) in rules.iter().take(MAX_ENTRIES) {
            lines.push(format!("{} did not match", file_and_line(line)));
            for difference in differences {
                let param = self.member().params.get(difference.param).unwrap_or(&"?");
                let lead = std::iter::once(format!("  {param}: ")).chain(std::iter::repeat("    ".to_owned()));
                lines.extend(lead.zip(&difference.lines).map(|(lead, line)| lead + line));
            }
        }
        if rules.len() > MAX_ENTRIES {
            lines.push(format!("and {} more", rules.len() - MAX_ENTRIES));
        }
        lines
    }

    /// Lists the mock's rules and plain set-ups, starting with those of the member that was called.
    fn setup_labels(&self) -> Vec<String> {
        let mut setups = self.state.setups();
        setups.retain(|(_, setup)| matches!(setup.role, Role::Plain | Role::Rule(_)));
        let (own, others): (Vec<_>, Vec<_>) = setups.into_iter().partition(|(member, _)| *member == self.index);
        let mut labels: Vec<String> = own.iter().chain(&others).map(|(_, setup)| label(setup)).collect();
        labels.dedup();
        if labels.is_empty() {
            labels.push("nothing".to_owned());
        }
        labels
    }
}

fn out_of_order(message: &mut Message, steps: &OrderSteps, at: usize, reason: String) {
    message.row("why:", format!("it is step {}, and {reason}", at + 1));
    let lines = steps.list().into_iter().enumerate().map(|(step, (label, counter))| {
        let progress =
            counter.and_then(|counter| Some(format!(": wanted {}, seen {}", counter.wanted()?, counter.calls())));
        format!(
            "{}. {label}{}{}",
            step + 1,
            progress.unwrap_or_default(),
            if step == at { "  <- this call" } else { "" }
        )
    });
    message.list("steps:", lines.collect());
}
