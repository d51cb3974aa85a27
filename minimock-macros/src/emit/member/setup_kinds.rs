//! The table of set-up kinds: for each suffix, the methods that get it, its doc, its advice and its
//! code.
//!
//! A new kind takes one entry here and one method on the runtime's `Config`. No suffix may end with
//! another, so that the set-ups of two methods can never have the same name. The set-ups that a
//! getter and a setter share are in `accessors.rs`.

use super::text::MethodText;
use super::writer::{RuleEnding, SetupMethod, SetupWriter};
use crate::model::{BorrowedOutput, Method, MethodMode, ReturnKind, Throws};

pub(super) struct SetupKind {
    /// `returns` for `get_returns`.
    pub suffix: &'static str,
    pub applies: fn(&Method) -> bool,
    pub doc: fn(&MethodText<'_>) -> String,
    /// What follows the set-up's name where a panic suggests it, such as `(/* bool */)`.
    pub advice: fn(&MethodText<'_>) -> Option<String>,
    pub code: fn(&SetupWriter<'_>) -> SetupMethod,
}

/// Panics suggest the set-ups in this order.
pub(super) const SETUP_KINDS: &[SetupKind] = &[
    SetupKind {
        suffix: "trigger",
        applies: |method| method.roles.event.is_some(),
        doc: |m| {
            format!(
                "Keeps each handler that `{}` is given, for `trigger: &Trigger<{}>` to call.",
                m.path,
                m.payload()
            )
        },
        advice: |m| {
            if m.method.roles.event.as_ref()?.is_marked {
                return None;
            }
            let mut advice = "(&/* minimock::Trigger */)".to_owned();
            if !m.method.is_unit() {
                advice += &format!(".{}_returns{}", m.method.names.stem, returns_advice(m)?);
            }
            Some(advice)
        },
        code: |writer| writer.trigger(),
    },
    SetupKind {
        suffix: "raise",
        applies: |method| {
            method
                .roles
                .event
                .as_ref()
                .is_some_and(|event| event.is_marked)
        },
        doc: |m| {
            format!(
                "Calls each handler that `{}` was given, with `payload: {}`.",
                m.path,
                m.payload()
            )
        },
        advice: |_| None,
        code: |writer| writer.raise(),
    },
    SetupKind {
        suffix: "noop",
        applies: |method| method.is_mocked() && method.is_unit(),
        doc: |m| format!("Lets `{}` return without doing anything.", m.path),
        advice: |_| Some("()".to_owned()),
        code: |writer| writer.without_params("noop"),
    },
    SetupKind {
        suffix: "noop",
        applies: |method| method.is_mocked() && method.output.may_be_result_of_unit(),
        doc: |m| format!("Makes `{}` return `Ok(())`.", m.path),
        advice: |m| {
            m.method
                .output
                .is_result_of_unit()
                .then(|| format!("{}()", value_turbofish(m)))
        },
        code: |writer| writer.succeeds(),
    },
    SetupKind {
        suffix: "returns_owned",
        applies: |method| method.output.owned.is_some(),
        doc: |m| {
            format!(
                "Makes every call of `{}` return a borrow of `value: {}`, which the mock owns.",
                m.path,
                m.owned_output()
            )
        },
        advice: |m| Some(format!("(/* {} */)", m.owned_output())),
        code: |writer| writer.returns_owned(),
    },
    SetupKind {
        suffix: "returns",
        applies: takes_values,
        doc: |m| {
            format!(
                "Makes every call of `{}` return `value: {}`.{}",
                m.path,
                m.output,
                m.value_hint()
            )
        },
        advice: returns_advice,
        code: |writer| writer.returns(),
    },
    SetupKind {
        suffix: "returns_seq",
        applies: takes_values,
        doc: |m| {
            format!(
                "Makes `{}` return each of `values: impl IntoIterator<Item = {}>` in turn.",
                m.path, m.output
            )
        },
        advice: |_| None,
        code: |writer| writer.returns_seq(),
    },
    SetupKind {
        suffix: "returns_self",
        applies: |method| method.is_mocked() && method.output.self_return.is_some(),
        doc: |m| format!("Makes `{}` return the mock that it is called on.", m.path),
        advice: |_| Some("()".to_owned()),
        code: |writer| SetupMethod {
            rule_ending: Some(RuleEnding::Marker("ReturnsSelf")),
            ..writer.without_params("returns_self")
        },
    },
    SetupKind {
        suffix: "call",
        applies: takes_closures,
        doc: |m| {
            format!(
                "Answers `{}` with `closure: {} -> {}`.",
                m.path,
                m.closure(),
                m.output
            )
        },
        advice: |m| {
            let has_value_param = matches!(
                m.method.output.kind,
                ReturnKind::Ref(_) | ReturnKind::List { .. }
            );
            let turbofish = m.turbofish(if has_value_param { ", _" } else { "" });
            Some(format!("{turbofish}({})", m.closure_template(m.output)))
        },
        code: |writer| writer.call(),
    },
    SetupKind {
        suffix: "call_once",
        applies: takes_closures,
        doc: |m| {
            format!(
                "Answers at most one call of `{}` with `closure: FnOnce{} -> {}`.",
                m.path,
                m.closure_params(),
                m.output
            )
        },
        advice: |_| None,
        code: |writer| writer.call_once(),
    },
    SetupKind {
        suffix: "call_local",
        applies: |method| takes_closures(method) && method.has_local_setups(),
        doc: |m| {
            format!(
                "Answers `{}` on this thread with `closure: {} -> {}`, which need not be `Send`.",
                m.path,
                m.closure(),
                m.output
            )
        },
        advice: |_| None,
        code: |writer| writer.local(SetupWriter::call, "CallsLocal"),
    },
    SetupKind {
        suffix: "call_once_local",
        applies: |method| takes_closures(method) && method.has_local_setups(),
        doc: |m| {
            format!(
                "Answers at most one call of `{}` on this thread with a closure that need not be \
                 `Send`.",
                m.path
            )
        },
        advice: |_| None,
        code: |writer| writer.local(SetupWriter::call_once, "CallsOnceLocal"),
    },
    SetupKind {
        suffix: "call_async_local",
        applies: |method| {
            method.is_mocked() && method.has_async_closure() && method.has_local_setups()
        },
        doc: |m| {
            format!(
                "Answers `{}` on this thread with the future of a closure that need not be `Send`.",
                m.path
            )
        },
        advice: |_| None,
        code: |writer| writer.local(SetupWriter::call_async, "CallsAsyncLocal"),
    },
    SetupKind {
        suffix: "when_local",
        applies: |method| method.has_rules() && method.has_local_setups(),
        doc: |m| {
            format!(
                "Starts a rule for the calls of `{}` on this thread, with a closure that need \
                 not be `Send`.",
                m.path
            )
        },
        advice: |_| None,
        code: |writer| writer.local(SetupWriter::when, ""),
    },
    SetupKind {
        suffix: "call_boxed",
        applies: |method| {
            method.is_mocked()
                && matches!(
                    method.output.borrowed,
                    Some(BorrowedOutput::Iterator { .. })
                )
        },
        doc: |m| {
            let (path, closure, iterator) = (&m.path, m.closure(), m.boxed_iterator());
            format!(
                "Answers `{path}` with `closure: {closure} -> {iterator}`, which may borrow from \
                 the arguments."
            )
        },
        advice: |m| {
            Some(format!(
                "{}({})",
                m.turbofish(""),
                m.closure_template(&m.boxed_iterator())
            ))
        },
        code: |writer| writer.call_boxed(),
    },
    SetupKind {
        suffix: "call_async",
        applies: |method| method.is_mocked() && method.has_async_closure(),
        doc: |m| {
            format!(
                "Answers `{}` with `closure: {} -> impl Future<Output = {}>`.",
                m.path,
                m.closure(),
                m.output
            )
        },
        advice: |_| None,
        code: |writer| writer.call_async(),
    },
    SetupKind {
        suffix: "awaits",
        applies: |method| method.is_mocked() && method.future.is_some(),
        doc: |m| {
            format!(
                "Makes `{}` await the result of `closure: FnMut() -> impl Future` before it \
                 answers.",
                m.path
            )
        },
        advice: |_| None,
        code: |writer| writer.awaits(),
    },
    SetupKind {
        suffix: "default_impl",
        applies: |method| method.has_default_impl(),
        doc: |m| format!("Lets `{}` run its default body.", m.path),
        advice: |_| Some("()".to_owned()),
        code: |writer| SetupMethod {
            rule_ending: Some(RuleEnding::Marker("HasDefaultImpl")),
            ..writer.without_params("default_impl")
        },
    },
    SetupKind {
        suffix: "real",
        applies: |method| method.has_real,
        doc: |m| format!("Lets the real `{}` answer.", m.path),
        advice: |m| m.method.is_in_place.then(|| "()".to_owned()),
        code: |writer| SetupMethod {
            rule_ending: Some(RuleEnding::Marker("HasReal")),
            ..writer.without_params("real")
        },
    },
    SetupKind {
        suffix: "throws",
        applies: |method| has_setups(method) && throws_errors(method),
        doc: |m| {
            format!(
                "Makes `{}` return `Err(error)`, for an `error: {}`.",
                m.path,
                m.error()
            )
        },
        advice: |m| (!m.method.output.has_closure).then(|| "(/* the error */)".to_owned()),
        code: |writer| writer.throws(),
    },
    SetupKind {
        suffix: "throws",
        applies: |method| has_setups(method) && !throws_errors(method),
        doc: |m| format!("Makes `{}` panic with `message`.", m.path),
        advice: |m| {
            (m.method.is_mocked() && !m.method.output.has_closure)
                .then(|| "(/* a message */)".to_owned())
        },
        code: |writer| writer.panics(),
    },
    SetupKind {
        suffix: "never",
        applies: has_setups,
        doc: |m| format!("Expects no call of `{}`.", m.path),
        advice: |_| None,
        code: |writer| writer.without_params("never"),
    },
    SetupKind {
        suffix: "when",
        applies: Method::has_rules,
        doc: |m| {
            format!(
                "Starts a rule for the calls of `{}` that match `args!(..)` or \
                 `closure: {} -> bool`.",
                m.path,
                m.predicate()
            )
        },
        advice: |_| None,
        code: |writer| writer.when(),
    },
    SetupKind {
        suffix: "capture",
        applies: Method::has_rules,
        doc: |m| {
            format!(
                "Stores the result of `closure: {} -> T` in `capture` on each call of `{}`.",
                m.predicate(),
                m.path
            )
        },
        advice: |_| None,
        code: |writer| writer.capture(),
    },
];

/// The kinds of set-up that `method` gets.
pub(super) fn kinds_of(method: &Method) -> impl Iterator<Item = &'static SetupKind> {
    SETUP_KINDS.iter().filter(|kind| (kind.applies)(method))
}

fn has_setups(method: &Method) -> bool {
    !matches!(method.mode, MethodMode::Skipped)
}

fn takes_values(method: &Method) -> bool {
    method.is_mocked() && !method.is_unit() && method.output.has_values()
}

fn takes_closures(method: &Method) -> bool {
    method.is_mocked() && method.output.has_closure
}

fn throws_errors(method: &Method) -> bool {
    method.has_rules() && !matches!(method.output.throws, Throws::Panic)
}

fn returns_advice(text: &MethodText<'_>) -> Option<String> {
    Some(format!("{}(/* {} */)", value_turbofish(text), text.output))
}

/// The type arguments of a set-up that is generic only over those that its value depends on.
fn value_turbofish(text: &MethodText<'_>) -> String {
    let method = text.method;
    let names_all_params = method.dispatch_params_in(method.value_type()).len()
        == method.generics.dispatch_params.len();
    if names_all_params {
        text.turbofish("")
    } else {
        String::new()
    }
}
