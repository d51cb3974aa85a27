//! What the panic of a member may suggest.

use super::method::{Method, Mode};
use super::output::{Borrowed, Kind, Throws};
use super::store::Store;
use crate::model::inherit::Resolver;
use crate::tokens::mentions;
use crate::types::readable;

/// As the runtime's type of this name. A set-up compiles once its comments are filled in.
pub enum Advice {
    Add(String),
    Rule(String),
    Note(String),
    Param(String),
}

pub fn advise(index: usize, methods: &[Method], stores: &[Store], resolver: &Resolver) -> Vec<Advice> {
    let method = &methods[index];
    let default_impl = || Advice::Add(format!(".{}_default_impl()", method.stem));
    match method.mode {
        Mode::Mocked => {}
        Mode::DefaultOnly => return vec![default_impl()],
        Mode::Skipped | Mode::With(_) => {
            return vec![Advice::Note("it is marked `#[mock(skip)]`: remove that to give it set-ups".to_owned())];
        }
    }
    let stores = stores.iter().filter(|store| store.has_title() && (store.getter == index || store.has_setter(index)));
    let mut advice: Vec<Advice> = stores.map(|store| Advice::Add(of_store(store, &methods[store.getter]))).collect();
    advice.extend(answers(method).into_iter().map(Advice::Add));
    advice.extend(method.is_provided.then(default_impl));
    if !method.output.has_closure {
        advice.push(Advice::Add(format!(".{}_{}", method.stem, throws(method))));
    }
    advice.extend(notes(method).into_iter().map(Advice::Note));
    advice.push(Advice::Rule(rule(method)));
    let params = resolver.names.iter().filter(|name| mentions(method.value_type(), name));
    advice.extend(params.map(|name| Advice::Param(resolver.as_written(name))));
    advice
}

fn of_store(store: &Store, getter: &Method) -> String {
    match &store.table {
        Some(table) => {
            format!(".{}_values([(/* {} */, /* {} */)])", store.stem, readable(&table.key), readable(&table.value))
        }
        None => format!(".{}_value(/* {} */)", store.stem, getter.output.text),
    }
}

/// For a set-up that has this many of the method's keys, and then `more` parameters.
fn turbofish(method: &Method, keys: usize, more: &str) -> String {
    if keys > 0 && keys == method.keys.len() { format!("::<{{types}}{more}>") } else { String::new() }
}

fn closure(method: &Method, result: &str) -> String {
    let params: Vec<String> = method.args.iter().map(|arg| arg.name.to_string()).collect();
    format!("|{}| {result}", params.join(", "))
}

fn throws(method: &Method) -> &'static str {
    if matches!(method.output.throws, Throws::Panic) { "throws(/* a message */)" } else { "throws(/* the error */)" }
}

fn answers(method: &Method) -> Vec<String> {
    let (stem, output) = (&method.stem, &method.output);
    let value = format!("/* {} */", output.text);
    let trigger =
        method.event.as_ref().filter(|it| !it.is_open).map(|_| format!(".{stem}_trigger(&/* minimock::Trigger */)"));
    let mut lines: Vec<String> = match &output.kind {
        Kind::NoValue(_) => Vec::new(),
        Kind::Unit => trigger.into_iter().chain([format!(".{stem}_noop()")]).collect(),
        _ => {
            let returns =
                format!(".{stem}_returns{}({value})", turbofish(method, method.keys_in(method.value_type()).len(), ""));
            trigger.map(|trigger| trigger + &returns).into_iter().chain([returns]).collect()
        }
    };
    if output.has_closure {
        let is_converted = matches!(output.kind, Kind::Lend(_) | Kind::List { .. });
        let turbofish = turbofish(method, method.keys.len(), if is_converted { ", _" } else { "" });
        lines.push(format!(".{stem}_call{turbofish}({})", closure(method, &value)));
    }
    if let Some(Borrowed::Iterator { boxed, .. }) = &output.borrowed {
        let turbofish = turbofish(method, method.keys.len(), "");
        let boxed = format!("/* {} */", readable(boxed));
        lines.push(format!(".{stem}_call_boxed{turbofish}({})", closure(method, &boxed)));
    }
    lines
}

fn rule(method: &Method) -> String {
    let entries: Vec<String> = method.args.iter().map(|arg| format!("/* {} */", arg.name)).collect();
    let value = format!("/* {} */", method.output.text);
    let answer = match &method.output.kind {
        Kind::Unit => "noop()".to_owned(),
        Kind::NoValue(_) if method.output.has_closure => format!("call({})", closure(method, &value)),
        Kind::NoValue(_) => throws(method).to_owned(),
        _ => format!("returns({value})"),
    };
    format!(
        ".{}_when{}(minimock::args!({})).{answer}",
        method.stem,
        turbofish(method, method.keys.len(), ""),
        entries.join(", ")
    )
}

fn notes(method: &Method) -> Vec<String> {
    let (output, mut notes) = (&method.output, Vec::new());
    if output.needs_leak() {
        notes.push("a `'static` reference is a literal, or `minimock::leak(value)`".to_owned());
    }
    if method.lacks_json {
        notes.push(
            "with `#[mock(json)]` on the method, and minimock's feature `serde`, set-ups see its values as JSON"
                .to_owned(),
        );
    }
    if !output.has_closure {
        let with = "answer with a function of yours, named by `#[mock(with = f)]` on the method";
        notes.push(match method.scope.unnamed.iter().find(|name| mentions(&output.written, name)) {
            Some(param) => format!("no value of `{param}` can be set up: give `{param}` a `'static` bound, or {with}"),
            None => format!("no `'static` value can stand in for what it returns: {with}"),
        });
    }
    notes
}
