//! The wording of a miss.

use super::cause::{Attempt, Cause, Unmatched};
use super::message::{Message, abridged, label, place, turbofish, type_names};
use crate::record::count;
use crate::setup::{Difference, Refusal, Role, Steps};
use crate::shape::{Advice, Line};
use crate::state::Purpose;
use crate::value::Trouble;

impl Cause {
    fn verdict(&self) -> &'static str {
        match self {
            Cause::Refused(_, Refusal::UsedUp | Refusal::Never) => "was called too often",
            Cause::Refused(..) => "was called out of order",
            Cause::Held(Trouble::OtherThread) => "was set up for another thread",
            Cause::Held(Trouble::Reentered) => "was re-entered from its own set-up",
            Cause::Held(Trouble::Deadlock) => "would deadlock",
            Cause::UnknownToken => "cannot tell whose token it was given",
            Cause::Unfit(_) => "has a value that does not fit",
            _ => "is not explicitly mocked",
        }
    }
}

impl Attempt {
    pub(super) fn describe(&self, cause: &Cause) -> String {
        let mut message = Message(format!("The {} {}.", self.member().title, cause.verdict()));
        let mut arguments = None;
        if let Cause::Unmatched(unmatched) = cause {
            message.list("rules:", self.rules(unmatched));
            arguments = unmatched.arguments.clone();
        }
        let arguments = arguments.or_else(|| self.state.books().log.arguments(self.order));
        let name = self.member().name;
        let types = turbofish(&self.types);
        message.row("call:", format!("{name}{types}({})", arguments.as_deref().unwrap_or("..")));
        if self.state.purpose == Purpose::NoScope {
            self.no_scope(&mut message);
            return message.0;
        }
        message.mock(&self.state);
        match cause {
            Cause::Refused(setup, Refusal::UsedUp | Refusal::Never) => {
                message.counts(&self.state, self.index, setup, setup.tally.exceed());
                return message.0;
            }
            Cause::Refused(_, Refusal::Early { steps, at, other }) => {
                out_of_order(&mut message, steps, *at, format!("step {} has not had its calls", other + 1));
                return message.0;
            }
            Cause::Refused(_, Refusal::Late { steps, at, other }) => {
                out_of_order(&mut message, steps, *at, format!("step {} has begun", other + 1));
                return message.0;
            }
            Cause::NotSetUp => self.advise(&mut message),
            Cause::Unmatched(_) => self.advise_rule(&mut message),
            Cause::Unfit(reason) => message.row("why:", reason),
            _ => self.explain(&mut message, cause),
        }
        message.list("set up:", abridged(self.set_up()));
        message.list("before:", self.state.books().log.before(self.order));
        message.0
    }

    /// A set-up as the test has to write it for this mock and this call.
    fn in_place(&self, setup: &str) -> String {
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
                Advice::Add(setup) => message.row(std::mem::replace(&mut label, "or:"), self.in_place(setup)),
                Advice::Note(note) => message.row("note:", note),
                Advice::Rule(_) | Advice::Param(_) => {}
            }
        }
    }

    /// Never a plain set-up, which would answer every call and hide a wrong argument.
    fn advise_rule(&self, message: &mut Message) {
        for advice in self.member().advice {
            if let Advice::Rule(rule) = advice {
                message.row("add:", self.in_place(rule));
                message.row("note:", "add a rule only if these arguments are right");
            }
        }
    }

    fn no_scope(&self, message: &mut Message) {
        let mock = self.state.shape.name;
        let setup = self.member().advice.iter().find_map(|advice| match advice {
            Advice::Add(setup) => Some(self.in_place(setup)),
            _ => None,
        });
        message.row("why:", format!("there is no scope for {mock} on this thread"));
        message.row("add:", format!("let _scope = {mock}::statics(|c| c{});", setup.unwrap_or_default()));
        message.row("note:", "`let _ = ..` ends a scope at once, and another thread needs `scope.share()`");
    }

    fn explain(&self, message: &mut Message, cause: &Cause) {
        let m = self.member().stem;
        let (why, fix): (String, String) = match cause {
            Cause::Declined => {
                ("its closure called `not_mocked()`".into(), "handle these arguments in the closure".into())
            }
            Cause::UnknownKey => ("its values have no such key".into(), "add the key to the `_values` set-up".into()),
            Cause::UnknownToken => (
                "the token's type is neither `Clone + PartialEq` nor `Debug`".into(),
                "derive one of those for it".into(),
            ),
            Cause::Unpaired => (
                "its argument cannot be kept as a value of its getter's type".into(),
                format!("set it up as a method, as with `{m}_call`"),
            ),
            Cause::Held(Trouble::Spent) => (
                "its value was handed out once, as it is not known to be `Clone`".into(),
                format!("make a value for each call with `{m}_call`, or list them with `{m}_returns_seq`"),
            ),
            Cause::Held(Trouble::Exhausted(given)) => (
                format!("its sequence had {}, and has run out", count(*given, "value")),
                format!("give `{m}_returns_seq` more, or end it with `.chain(std::iter::repeat(..))`"),
            ),
            Cause::Held(Trouble::OtherThread) => (
                "its value or closure is not known to be `Send`, so it stays on the thread that set it up".into(),
                format!("set it up on this thread, or make the value in a `Send` closure with `{m}_call`"),
            ),
            Cause::Held(Trouble::Reentered) => (
                "its closure, predicate or iterator is still running on this thread".into(),
                format!("mark the method `#[mock(concurrent)]`, which lets the closure of `{m}_call` recurse"),
            ),
            Cause::Held(Trouble::Deadlock) => (
                "its closure is running on a thread that waits for a closure running on this one".into(),
                "mark the method `#[mock(concurrent)]`, which lets calls overlap".into(),
            ),
            Cause::NotSetUp | Cause::Unmatched(_) | Cause::Refused(..) | Cause::Unfit(_) => return,
        };
        message.row("why:", why);
        message.row("fix:", fix);
        match cause {
            Cause::Held(Trouble::Spent) => self.advise_bounds(message, "Clone"),
            Cause::Held(Trouble::OtherThread) => self.advise_bounds(message, "Send + Sync"),
            _ => {}
        }
    }

    /// The mock sees only the declared bounds of its parameters, and the `where` option adds to them.
    fn advise_bounds(&self, message: &mut Message, bounds: &str) {
        let bound =
            |advice: &Advice| if let Advice::Param(name) = advice { Some(format!("{name}: {bounds}")) } else { None };
        let predicates: Vec<String> = self.member().advice.iter().filter_map(bound).collect();
        if !predicates.is_empty() {
            message.row("or:", format!("if the type is that, say so: `#[mock(where {})]`", predicates.join(", ")));
        }
    }

    /// Nearest first, and then newest first.
    fn rules(&self, unmatched: &Unmatched) -> Vec<String> {
        const MOST: usize = 10;
        let mut rules: Vec<&(Line, Vec<Difference>)> = unmatched.rules.iter().collect();
        rules.sort_by_key(|(_, differences)| {
            let changed = differences.iter().flat_map(|it| &it.lines).filter(|line| !line.starts_with(' ')).count();
            (differences.is_empty(), differences.len(), changed)
        });
        let mut lines = Vec::new();
        for (line, differences) in rules.iter().take(MOST) {
            lines.push(format!("{} did not match", place(line)));
            for difference in differences {
                let param = self.member().params.get(difference.param).unwrap_or(&"?");
                let lead = std::iter::once(format!("  {param}: ")).chain(std::iter::repeat("    ".to_owned()));
                lines.extend(lead.zip(&difference.lines).map(|(lead, line)| lead + line));
            }
        }
        if rules.len() > MOST {
            lines.push(format!("and {} more", rules.len() - MOST));
        }
        lines
    }

    /// What has an answer, the member that was called first.
    fn set_up(&self) -> Vec<String> {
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

fn out_of_order(message: &mut Message, steps: &Steps, at: usize, obstacle: String) {
    message.row("why:", format!("it is step {}, and {obstacle}", at + 1));
    let lines = steps.list().into_iter().enumerate().map(|(step, (label, tally))| {
        let progress = tally.and_then(|tally| Some(format!(": wanted {}, seen {}", tally.wanted()?, tally.calls())));
        format!(
            "{}. {label}{}{}",
            step + 1,
            progress.unwrap_or_default(),
            if step == at { "  <- this call" } else { "" }
        )
    });
    message.list("steps:", lines.collect());
}
