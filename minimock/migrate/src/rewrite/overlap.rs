//! Chooses the form of each set-up, so that minimock selects the one that mockall would have.
//!
//! mockall uses the oldest expectation that matches and is not used up. minimock does the same
//! among rules that have counts, and among plain set-ups that have counts. So expectations that may
//! overlap must be of one of those two kinds, and all but the last must have a count. Where it is
//! certain that they do not, the shorter forms serve.

use std::collections::HashMap;

use syn::{Expr, Lit};

use super::Rewriter;
use crate::index::{Index, MethodId, MockId};
use crate::scan::{Answer, AnswerKind, Count, Expectation, Facts, Matcher};
use crate::source::syntax::{as_call, last_name};

/// How each method is set up across the whole project.
#[derive(Default)]
pub struct Survey {
    methods: HashMap<MethodId, Usage>,
    /// The mocks that have to keep a function `new`.
    pub(super) needing_new: Vec<MockId>,
}

#[derive(Default, Clone, Copy)]
pub(super) struct Usage {
    /// Whether any expectation is set on a mock that another function created, so that it may meet
    /// any other.
    is_open: bool,
    has_matcher: bool,
    pub has_local_closure: bool,
}

impl Survey {
    pub fn add(&mut self, facts: &Facts, index: &Index) {
        let staying = (0..facts.constructors.len()).filter(|at| facts.must_stay_new(*at));
        self.needing_new
            .extend(staying.map(|at| facts.constructors[at].mock));
        for expectation in &facts.expectations {
            let chain = &expectation.chain;
            for method in &expectation.methods {
                let needs_closure = |answer: &Answer| {
                    answer.kind != AnswerKind::Value || index.signature(*method).output.is_abstract
                };
                let usage = self.methods.entry(*method).or_default();
                usage.is_open |= expectation.instance.is_none();
                usage.has_matcher |= has_matcher(expectation);
                usage.has_local_closure |=
                    matches!(chain.matcher, Some(Matcher::Closure { is_local: true, .. }))
                        || chain
                            .answer
                            .as_ref()
                            .is_some_and(|answer| answer.is_local && needs_closure(answer));
            }
        }
    }

    /// Returns `None` if no expectation is set on the method.
    pub(super) fn usage(&self, method: MethodId) -> Option<Usage> {
        self.methods.get(&method).copied()
    }
}

pub(super) struct Form {
    pub is_rule: bool,
    /// Whether a later set-up of the same kind may match the same calls.
    pub is_followed: bool,
}

fn has_matcher(expectation: &Expectation) -> bool {
    match &expectation.chain.matcher {
        Some(Matcher::Predicates(predicates)) => !predicates.is_empty(),
        Some(Matcher::Closure { .. }) => true,
        None => false,
    }
}

/// A plain `never` can stand beside rules, which are all tried before it.
fn is_plain_never(expectation: &Expectation) -> bool {
    !has_matcher(expectation)
        && expectation
            .chain
            .count
            .as_ref()
            .is_some_and(Count::is_never)
}

impl Rewriter<'_> {
    pub(super) fn form_of(&self, at: usize) -> Form {
        let all = &self.facts.expectations;
        let own = &all[at];
        let is_generic = self.signature(own).is_generic;
        let usages = own
            .methods
            .iter()
            .filter_map(|method| self.survey.usage(*method));
        if usages.clone().any(|usage| usage.is_open) {
            let has_rules = is_generic || usages.clone().any(|usage| usage.has_matcher);
            let is_rule = is_generic || (has_rules && !is_plain_never(own));
            return Form {
                is_rule,
                is_followed: is_rule == has_rules,
            };
        }
        let scope = own
            .instance
            .map_or(0..0, |(id, _)| self.facts.bindings[id].scope.clone());
        let is_peer =
            |other: &&Expectation| other.instance == own.instance && other.method == own.method;
        let is_in_scope = |other: &&Expectation| scope.contains(&other.bytes.start);
        let mut group: Vec<&Expectation> = all[..at]
            .iter()
            .rev()
            .take_while(is_in_scope)
            .filter(is_peer)
            .collect();
        group.reverse();
        let before = group.len();
        group.push(own);
        group.extend(all[at + 1..].iter().take_while(is_in_scope).filter(is_peer));
        let is_rule =
            |at: usize| is_generic || has_matcher(group[at]) || needs_to_be_rule(&group, at);
        // In a loop, an earlier expectation is also a later one.
        let is_later = |other: usize| other > before || (own.repeats && group[other].repeats);
        let may_follow = |other: usize| {
            is_later(other) && is_rule(other) == is_rule(before) && !are_disjoint(own, group[other])
        };
        Form {
            is_rule: is_rule(before),
            is_followed: (0..group.len()).any(may_follow),
        }
    }
}

/// Whether an expectation that matches every call has to be a rule. A plain set-up comes after all
/// rules, and a rule that is used up does not pass calls on to it.
fn needs_to_be_rule(group: &[&Expectation], at: usize) -> bool {
    let is_counted = |it: &Expectation| it.chain.count.is_some() || it.chain.sequence.is_some();
    let has_rules = group.iter().any(|it| has_matcher(it));
    let is_last = at + 1 == group.len() && !group[at].repeats;
    let follows_only_uncounted = group[..at]
        .iter()
        .all(|it| !is_counted(it) && has_matcher(it));
    has_rules && !is_plain_never(group[at]) && !(is_last && follows_only_uncounted)
}

/// Whether the two require different literals for one argument.
fn are_disjoint(a: &Expectation, b: &Expectation) -> bool {
    let (Some(Matcher::Predicates(a)), Some(Matcher::Predicates(b))) =
        (&a.chain.matcher, &b.chain.matcher)
    else {
        return false;
    };
    a.iter().zip(b).any(|(a, b)| {
        required_literal(a)
            .zip(required_literal(b))
            .is_some_and(|(a, b)| a != b)
    })
}

fn required_literal(predicate: &Expr) -> Option<String> {
    let (function, args) = as_call(predicate)?;
    let [Expr::Lit(literal)] = &args[..] else {
        return None;
    };
    let value = match &literal.lit {
        Lit::Str(it) => it.value(),
        Lit::Int(it) => it.base10_digits().to_owned(),
        Lit::Bool(it) => it.value.to_string(),
        Lit::Char(it) => it.value().to_string(),
        _ => return None,
    };
    (last_name(function) == "eq").then_some(value)
}
