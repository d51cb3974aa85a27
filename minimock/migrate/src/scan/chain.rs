//! Reads the calls that follow `.expect_m()`.

use std::ops::RangeInclusive;

use syn::{Expr, ExprMethodCall};
use syn::{ExprLit, Lit, RangeLimits};

use crate::source::syntax::name_of;
use crate::source::{Bytes, bytes_of};

/// What an expectation says. As in mockall, a later call of one kind replaces an earlier one.
#[derive(Default)]
pub struct Chain {
    pub matcher: Option<Matcher>,
    pub answer: Option<Answer>,
    pub count: Option<Count>,
    pub sequence: Option<Expr>,
}

pub enum Matcher {
    Predicates(Vec<Expr>),
    Closure { closure: Box<Expr>, is_local: bool },
}

pub struct Answer {
    pub kind: AnswerKind,
    pub value: Expr,
    /// Whether it is one of the `_st` forms, which need not be `Send`.
    pub is_local: bool,
    /// The `T` of `return_const::<T>`.
    pub value_type: Option<Bytes>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AnswerKind {
    Value,
    Closure,
    ClosureOnce,
}

pub enum Count {
    Never,
    Once,
    Times(Box<Expr>),
}

/// Splits `receiver.a().b()` into the receiver and the calls, in the order in which they run.
pub fn method_calls(mut expr: &Expr) -> (&Expr, Vec<&ExprMethodCall>) {
    let mut calls = Vec::new();
    while let Expr::MethodCall(call) = expr {
        calls.push(call);
        expr = &call.receiver;
    }
    calls.reverse();
    (expr, calls)
}

impl Chain {
    /// Fails with the first call that is not one of mockall's.
    pub fn of<'a>(calls: &[&'a ExprMethodCall]) -> Result<Self, &'a ExprMethodCall> {
        let mut chain = Chain::default();
        for call in calls {
            let (name, args) = (
                name_of(&call.method),
                Vec::from_iter(call.args.iter().cloned()),
            );
            let is_local = name.ends_with("_st");
            let answer = |kind, value: &Expr| {
                Some(Answer {
                    kind,
                    value: value.clone(),
                    is_local,
                    value_type: call.turbofish.as_ref().map(|it| bytes_of(&it.args)),
                })
            };
            match (name.trim_end_matches("_st"), &args[..]) {
                ("with", _) => chain.matcher = Some(Matcher::Predicates(args.clone())),
                ("withf", [closure]) => {
                    chain.matcher = Some(Matcher::Closure {
                        closure: Box::new(closure.clone()),
                        is_local,
                    })
                }
                ("return_const" | "return_var", [value]) => {
                    chain.answer = answer(AnswerKind::Value, value)
                }
                ("returning", [closure]) => chain.answer = answer(AnswerKind::Closure, closure),
                ("return_once", [closure]) => {
                    chain.answer = answer(AnswerKind::ClosureOnce, closure)
                }
                ("never", []) => chain.count = Some(Count::Never),
                ("once", []) => chain.count = Some(Count::Once),
                ("times", [count]) => chain.count = Some(Count::Times(Box::new(count.clone()))),
                ("in_sequence", [sequence]) => chain.sequence = Some(sequence.clone()),
                _ => return Err(call),
            }
        }
        Ok(chain)
    }

    /// How many arguments its matcher or its closure takes, if that shows.
    pub fn arity(&self) -> Option<usize> {
        let of_closure = |expr: &Expr| {
            if let Expr::Closure(closure) = expr {
                Some(closure.inputs.len())
            } else {
                None
            }
        };
        let of_answer = self
            .answer
            .as_ref()
            .filter(|it| it.kind != AnswerKind::Value)
            .and_then(|it| of_closure(&it.value));
        of_answer.or(match &self.matcher {
            Some(Matcher::Predicates(predicates)) => Some(predicates.len()),
            Some(Matcher::Closure { closure, .. }) => of_closure(closure),
            None => None,
        })
    }
}

fn number(expr: &Expr) -> Option<usize> {
    let Expr::Lit(ExprLit {
        lit: Lit::Int(it), ..
    }) = expr
    else {
        return None;
    };
    it.base10_parse().ok()
}

impl Count {
    /// The numbers of calls that it allows, if it is written with literals.
    pub fn allowed(&self) -> Option<RangeInclusive<usize>> {
        let times = match self {
            Count::Never => return Some(0..=0),
            Count::Once => return Some(1..=1),
            Count::Times(times) => &**times,
        };
        let Expr::Range(range) = times else {
            return number(times).map(|calls| calls..=calls);
        };
        let start = range.start.as_deref().map_or(Some(0), number)?;
        match (range.end.as_deref(), &range.limits) {
            (None, _) => Some(start..=usize::MAX),
            (Some(end), RangeLimits::Closed(_)) => Some(start..=number(end)?),
            (Some(end), RangeLimits::HalfOpen(_)) => Some(start..=number(end)?.checked_sub(1)?),
        }
    }

    pub fn is_never(&self) -> bool {
        self.allowed() == Some(0..=0)
    }

    pub fn may_have_end(&self) -> bool {
        self.allowed()
            .is_none_or(|allowed| *allowed.end() != usize::MAX)
    }
}
