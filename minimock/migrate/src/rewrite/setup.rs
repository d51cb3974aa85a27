//! Rewrites one expectation as one set-up.

use syn::Expr;

use super::effects::can_have_effect;
use super::rewriter::{Call, Rewriter, Setup, ignored_params};
use crate::index::{Output, OutputKind};
use crate::scan::{AnswerKind, Count, Expectation, Matcher};
use crate::source::bytes_of;
use crate::source::syntax::as_variable;

impl Rewriter<'_> {
    /// The error says what to write by hand.
    pub(super) fn setup_of(
        &mut self,
        expectation: &Expectation,
        is_oldest_first: bool,
    ) -> Result<Setup, String> {
        let mut setup = Setup::default();
        let chain = &expectation.chain;
        self.check_closures(expectation)?;
        let mut hoisted = Vec::new();
        let count = self.count(expectation, &mut hoisted);
        let (answer, count) = self.answer(expectation, count, is_oldest_first, &mut hoisted)?;
        hoisted.sort();
        setup.prelude = hoisted
            .into_iter()
            .map(|(_, statement)| statement)
            .collect();

        let method = &expectation.method;
        let turbofish = expectation
            .turbofish
            .as_ref()
            .map(|bytes| self.edits.text(bytes))
            .unwrap_or_default();
        let mut rule = self.rule(expectation);
        let output = &self.signature(expectation).output;
        if rule.is_none() && !turbofish.is_empty() && !takes_turbofish(&answer, output) {
            rule = Some((
                "when",
                format!(
                    "minimock::args!({})",
                    ignored_params(self.signature(expectation))
                ),
            ));
        }
        let Call { name, argument } = answer;
        match rule {
            Some((suffix, predicate)) => {
                setup
                    .calls
                    .push(format!(".{method}_{suffix}{turbofish}({predicate})"));
                setup.calls.push(format!(".{name}({argument})"));
            }
            None => setup
                .calls
                .push(format!(".{method}_{name}{turbofish}({argument})")),
        }
        if name == "never" {
            return Ok(setup);
        }
        match count {
            Some(count) => setup.calls.push(count),
            // A step in a sequence is optional in mockall, and required in minimock unless it has a
            // count.
            None if chain.sequence.is_some() && name.starts_with("call_once") => {
                setup.calls.push(".times(..=1)".to_owned())
            }
            None if chain.sequence.is_some() => setup.calls.push(".times(..)".to_owned()),
            None => {}
        }
        match &chain.sequence {
            Some(Expr::Reference(it)) => setup
                .calls
                .push(format!(".in_order(&{})", self.text_of(&it.expr))),
            Some(other) => setup
                .calls
                .push(format!(".in_order({})", self.text_of(other))),
            None => {}
        }
        Ok(setup)
    }

    /// The set-up that answers, and the count that follows it.
    fn answer(
        &mut self,
        expectation: &Expectation,
        count: Option<String>,
        is_oldest_first: bool,
        hoisted: &mut Vec<(usize, String)>,
    ) -> Result<(Call, Option<String>), String> {
        let chain = &expectation.chain;
        let is_never = chain.count.as_ref().is_some_and(Count::is_never);
        // Without its answer, the variables that it uses would be unused.
        let answer = chain.answer.as_ref().filter(|it| {
            !is_never || self.uses_variables(&bytes_of(&it.value)) || can_have_effect(&it.value)
        });
        let Some(answer) = answer else {
            let call = if is_never {
                Call::new("never", String::new())
            } else {
                self.missing_answer(expectation)
            };
            return Ok((call, count));
        };
        match answer.kind {
            AnswerKind::Value => {
                let text = self.evaluated_in_order(&answer.value, "answer", expectation, hoisted);
                Ok((self.value(answer, text, expectation), count))
            }
            AnswerKind::Closure => Ok((self.closure(answer, self.signature(expectation)), count)),
            AnswerKind::ClosureOnce => {
                self.closure_once(answer, expectation, count, is_oldest_first)
            }
        }
    }

    /// What mockall does for an expectation that was given no answer.
    fn missing_answer(&self, expectation: &Expectation) -> Call {
        let signature = self.signature(expectation);
        let params = ignored_params(signature);
        let message = "\"this expectation has no answer\"";
        match signature.output.kind {
            OutputKind::Reference(_) | OutputKind::MutableReference => {
                Call::new("throws", message.to_owned())
            }
            _ if self.index.package(self.facts.file).has_nightly_mockall => {
                Call::new("call", format!("|{params}| Default::default()"))
            }
            _ => Call::new("call", format!("|{params}| panic!({message})")),
        }
    }

    fn count(
        &self,
        expectation: &Expectation,
        hoisted: &mut Vec<(usize, String)>,
    ) -> Option<String> {
        Some(match expectation.chain.count.as_ref()? {
            count if count.is_never() => ".never()".to_owned(),
            Count::Never | Count::Once => ".once()".to_owned(),
            Count::Times(times) => format!(
                ".times({})",
                self.evaluated_in_order(times, "calls", expectation, hoisted)
            ),
        })
    }

    /// The text of a count or a value. If it has to run before a part of the chain that now comes
    /// first, it is put into a variable. Each `let` is added to `hoisted` with its old position.
    fn evaluated_in_order(
        &self,
        expr: &Expr,
        name: &str,
        expectation: &Expectation,
        hoisted: &mut Vec<(usize, String)>,
    ) -> String {
        if as_variable(expr).is_some() || !self.is_overtaken(expr, expectation) {
            return self.text_of(expr);
        }
        let name = self.unused_name(&self.source.whole(), name);
        hoisted.push((
            bytes_of(expr).start,
            format!("let {name} = {};", self.text_of(expr)),
        ));
        name
    }

    /// Whether a part of the chain that came after `expr` now comes before it, and that could
    /// matter.
    fn is_overtaken(&self, expr: &Expr, expectation: &Expectation) -> bool {
        let own = bytes_of(expr);
        let chain = &expectation.chain;
        let mut parts: Vec<&Expr> = chain.answer.iter().map(|answer| &answer.value).collect();
        match &chain.matcher {
            Some(Matcher::Predicates(predicates)) => {
                parts.extend(predicates.iter().flat_map(|it| self.operands_of(it)))
            }
            Some(Matcher::Closure { closure, .. }) => parts.push(closure),
            None => {}
        }
        parts.retain(|part| bytes_of(*part).start > own.start);
        let is_variable = |word: &&str| self.facts.binding_named(word, own.start).is_some();
        let shares_variable = |part: &&Expr| {
            self.source
                .words_in(&own)
                .filter(is_variable)
                .any(|name| self.source.mentions(&bytes_of(*part), name))
        };
        parts.iter().any(shares_variable)
            || (can_have_effect(expr) && parts.iter().any(|part| can_have_effect(part)))
    }
}

/// Whether the set-up has exactly the method's type parameters, as a rule does. One that takes a
/// value has fewer. One whose closure may return a future, a borrow or an iterator has more.
fn takes_turbofish(answer: &Call, output: &Output) -> bool {
    answer.name.starts_with("call")
        && !answer.name.starts_with("call_async")
        && matches!(output.kind, OutputKind::Unit | OutputKind::Value)
        && !output.text.contains("impl ")
        && !output.text.contains("dyn ")
}
