//! The lines that a member's panic may suggest. A suggested set-up compiles once its comments are
//! filled in.

use super::accessors::accessor_advice;
use super::setup_kinds::kinds_of;
use super::text::MethodText;
use crate::model::{Method, MethodMode, Mock, ReturnKind, Throws};
use crate::tokens::mentions;

/// The runtime's `MemberInfo::advice` for the method at `index`:
///
/// ```text
/// add .get_returns(/* u32 */)
/// rule .get_when(minimock::args!(/* key */)).returns(/* u32 */)
/// ```
pub fn advice(mock: &Mock, index: usize, text: &MethodText<'_>) -> String {
    let method = text.method;
    let stem = &method.names.stem;
    let own = kinds_of(method)
        .filter_map(|kind| Some(format!(".{stem}_{}{}", kind.suffix, (kind.advice)(text)?)));
    let mut lines = Vec::new();
    for setup in accessor_advice(mock, index).into_iter().chain(own) {
        lines.push(format!("add {setup}"));
    }
    for note in notes(method) {
        lines.push(format!("note {note}"));
    }
    if method.is_mocked() {
        lines.push(format!("rule {}", rule(text)));
    }
    for param in mock.where_option_names(method.value_type()) {
        lines.push(format!("param {param}"));
    }
    lines.join("\n")
}

fn rule(text: &MethodText<'_>) -> String {
    let Method {
        args,
        names,
        output,
        ..
    } = text.method;
    let entries: Vec<String> = args
        .iter()
        .map(|arg| format!("/* {} */", arg.name))
        .collect();
    let answer = match (&output.kind, &output.throws) {
        (ReturnKind::Unit, _) => "noop()".to_owned(),
        _ if output.is_result_of_unit() => "noop()".to_owned(),
        _ if output.owned.is_some() => format!("returns_owned(/* {} */)", text.owned_output()),
        (ReturnKind::NoValue(_), _) if text.method.is_in_place && !output.has_closure => {
            "real()".to_owned()
        }
        (ReturnKind::NoValue(_), _) if output.has_closure => {
            format!("call({})", text.closure_template(text.output))
        }
        (ReturnKind::NoValue(_), Throws::Panic) => "throws(/* a message */)".to_owned(),
        (ReturnKind::NoValue(_), _) => "throws(/* the error */)".to_owned(),
        _ => format!("returns(/* {} */)", text.output),
    };
    format!(
        ".{}_when{}(minimock::args!({})).{answer}",
        names.stem,
        text.turbofish(""),
        entries.join(", ")
    )
}

fn notes(method: &Method) -> Vec<String> {
    match method.mode {
        MethodMode::Mocked => {}
        MethodMode::DefaultOnly | MethodMode::With(_) => return Vec::new(),
        MethodMode::Skipped => {
            return vec!["it is marked `#[mock(skip)]`: remove that to give it set-ups".to_owned()];
        }
    }
    let (output, mut notes) = (&method.output, Vec::new());
    if output.needs_leak() {
        notes.push("a `'static` reference is a literal, or `minimock::leak(value)`".to_owned());
    }
    if method.lacks_json {
        let json = "with `#[mock(json)]` on the method, and minimock's feature `serde`, set-ups \
            see its values as JSON";
        notes.push(json.to_owned());
    }
    if method.is_in_place && output.is_opaque {
        notes.push("it returns an `impl Trait`, which only its real body can make".to_owned());
    } else if !output.has_closure {
        let with = "answer with a function of yours, named by `#[mock(with = f)]` on the method";
        notes.push(
            match method
                .generics
                .scope
                .unnameable
                .iter()
                .find(|name| mentions(&output.declared, name))
            {
                Some(param) => format!(
                    "no value of `{param}` can be set up: give `{param}` a \
                `'static` bound, or {with}"
                ),
                None => format!("no `'static` value can stand in for what it returns: {with}"),
            },
        );
    }
    notes
}
