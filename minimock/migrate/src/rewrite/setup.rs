//! Rewrites one expectation as one set-up.

use std::ops::RangeInclusive;

use syn::{Expr, Lit, RangeLimits};

use super::Rewriter;
use super::overlap::Form;
use crate::scan::{Count, Expectation, Matcher};
use crate::source::syntax::as_variable;
use crate::source::{Bytes, bytes_of};

/// The calls on a config that one expectation becomes.
#[derive(Default)]
pub(super) struct Setup {
    /// The statements that have to run before it.
    pub prelude: Vec<String>,
    pub comments: Vec<String>,
    /// The comment at the end of its last line, with the space before it.
    pub trailing_comment: String,
    /// Each call, with its dot: `.get_when(args!(1))`.
    pub calls: Vec<String>,
}

fn number(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Lit(syn::ExprLit {
            lit: Lit::Int(it), ..
        }) => it.base10_parse().ok(),
        _ => None,
    }
}

impl Count {
    /// The numbers of calls that it allows, if it is written with literals.
    pub(super) fn allowed(&self) -> Option<RangeInclusive<usize>> {
        match self {
            Count::Never => Some(0..=0),
            Count::Once => Some(1..=1),
            Count::Times(times) => match &**times {
                Expr::Range(range) => {
                    let start = range.start.as_deref().map_or(Some(0), number)?;
                    let end = range.end.as_deref().map_or(Some(usize::MAX), number)?;
                    Some(
                        start
                            ..=end.checked_sub(usize::from(matches!(
                                range.limits,
                                RangeLimits::HalfOpen(_)
                            )))?,
                    )
                }
                other => number(other).map(|calls| calls..=calls),
            },
        }
    }

    pub(super) fn is_never(&self) -> bool {
        self.allowed() == Some(0..=0)
    }

    fn may_be_never(&self) -> bool {
        let has_no_end = matches!(self, Count::Times(times) if matches!(&**times, Expr::Range(range) if range.end.is_none()));
        self.allowed().map_or(!has_no_end, |_| self.is_never())
    }
}

impl Rewriter<'_> {
    /// The error says what to write by hand.
    pub(super) fn setup_of(&mut self, at: usize) -> Result<Setup, String> {
        let (expectation, form) = (&self.facts.expectations[at], self.form_of(at));
        let mut setup = Setup::default();
        let rule = form.is_rule.then(|| self.rule(expectation)).transpose()?;
        let answer = self.answer(expectation, &form, &mut setup.prelude);
        let method = &expectation.method;
        match rule {
            Some((suffix, predicate)) => {
                let turbofish = expectation
                    .turbofish
                    .as_ref()
                    .map(|bytes| self.edits.text(bytes))
                    .unwrap_or_default();
                setup
                    .calls
                    .push(format!(".{method}_{suffix}{turbofish}({predicate})"));
                setup
                    .calls
                    .push(format!(".{}({})", answer.name, answer.argument));
            }
            None => setup
                .calls
                .push(format!(".{method}_{}({})", answer.name, answer.argument)),
        }
        if answer.name != "never" {
            let count = self.count(
                expectation,
                &form,
                answer.name.starts_with("call_once"),
                &mut setup.prelude,
            );
            setup.calls.extend(count);
        }
        let count = expectation.chain.count.as_ref();
        if form.is_followed && count.is_some_and(Count::may_be_never) {
            setup.calls.push(".or_later()".to_owned());
        }
        if let Some(sequence) = expectation
            .chain
            .sequence
            .as_ref()
            .filter(|_| answer.name != "never")
        {
            let order = match sequence {
                Expr::Reference(it) => format!("&{}", self.text_of(&it.expr)),
                other => self.text_of(other),
            };
            setup.calls.push(format!(".in_order({order})"));
        }
        Ok(setup)
    }

    fn count(
        &self,
        expectation: &Expectation,
        form: &Form,
        is_single_use: bool,
        prelude: &mut Vec<String>,
    ) -> Option<String> {
        let chain = &expectation.chain;
        Some(match &chain.count {
            Some(count) if count.is_never() => ".never()".to_owned(),
            Some(Count::Never | Count::Once) => ".once()".to_owned(),
            Some(Count::Times(times))
                if as_variable(times).is_none() && self.is_overtaken(times, expectation) =>
            {
                let name = self.unused_name(&self.source.whole(), "calls");
                prelude.push(format!("let {name} = {};", self.text_of(times)));
                format!(".times({name})")
            }
            Some(Count::Times(times)) => format!(".times({})", self.text_of(times)),
            // A step in a sequence is optional in mockall, and required in minimock unless it has a
            // count.
            None if is_single_use => chain.sequence.as_ref().map(|_| ".times(..=1)".to_owned())?,
            None => {
                (form.is_followed || chain.sequence.is_some()).then(|| ".times(..)".to_owned())?
            }
        })
    }

    /// Whether a part of the chain that came after `expr` now comes before it, and may move a
    /// variable that it uses.
    pub(super) fn is_overtaken(&self, expr: &Expr, expectation: &Expectation) -> bool {
        let (own, chain) = (bytes_of(expr), &expectation.chain);
        let mut parts: Vec<Bytes> = chain
            .answer
            .iter()
            .map(|answer| bytes_of(&answer.value))
            .collect();
        match &chain.matcher {
            Some(Matcher::Predicates(predicates)) => parts.extend(predicates.iter().map(bytes_of)),
            Some(Matcher::Closure { closure, .. }) => parts.push(bytes_of(closure)),
            None => {}
        }
        let is_variable = |word: &&str| self.binding_named(word, own.start).is_some();
        let mut variables = self.source.words_in(&own).filter(is_variable);
        variables.any(|variable| {
            parts
                .iter()
                .any(|part| part.start > own.start && self.source.mentions(part, variable))
        })
    }
}
