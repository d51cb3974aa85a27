//! The set-up lines that a miss suggests.

use super::Part;
use super::method::{Method, Mode};
use super::output::{Kind, Throws};
use super::store::Store;
use crate::gather::Gather;
use crate::tokens::{join, text};

/// Completes each method's title, and writes its advice. A line that starts with a dot compiles
/// once its comments are filled in, and any other is a note. For a tab, the runtime writes the types.
pub fn write(methods: &mut [Method], stores: &[Store], parts: &[Part]) {
    for store in stores {
        let stem = &store.stem;
        let line = match &store.table {
            Some(table) => format!(".{stem}_values([(/* {} */, /* {} */)])", text(&table.key), text(&table.value))
                .replace("__m::", ""),
            None => format!(".{stem}_value(/* {} */)", methods[store.getter].output.text),
        };
        // A lone getter is as much a method as a property.
        if store.setter.is_some() || store.table.is_some() {
            methods[store.getter].advice.push(line.clone());
        }
        if let Some((setter, _)) = &store.setter {
            methods[*setter].advice.push(line.clone());
        }
    }
    for method in methods {
        method.title = format!("{} in '{}'", method.title, parts[method.part].owner);
        let mut lines = lines(method);
        method.advice.append(&mut lines);
    }
}

fn lines(method: &Method) -> Vec<String> {
    let (stem, output) = (&method.stem, &method.output);
    let default_impl = format!(".{stem}_default_impl()");
    match method.mode {
        Mode::Mocked => {}
        Mode::DefaultOnly => return vec![default_impl],
        Mode::Skipped | Mode::With(_) => {
            return vec!["it is marked `#[mock(skip)]`: remove that to give it set-ups".to_owned()];
        }
    }
    let turbofish = |keys: usize, more: &str| {
        if keys > 0 && keys == method.keys.len() { format!("::<\t{more}>") } else { String::new() }
    };
    let (value, mut lines) = (format!("/* {} */", output.text), Vec::new());
    let needs_trigger = matches!(&method.event, Some(event) if !event.is_open);
    let trigger = format!(".{stem}_trigger(&/* minimock::Trigger */)");
    let returns = format!(".{stem}_returns{}({value})", turbofish(method.value_keys().len(), ""));
    match &output.kind {
        Kind::NoValue(_) => {}
        Kind::Unit if needs_trigger => lines = vec![trigger, format!(".{stem}_noop()")],
        Kind::Unit => lines.push(format!(".{stem}_noop()")),
        _ if needs_trigger => lines = vec![trigger + &returns, returns],
        _ => lines.push(returns),
    }
    if output.closure.is_some() {
        let is_converted = matches!(output.kind, Kind::Lend(_) | Kind::List { .. });
        let params: Vec<String> = method.args.iter().map(|arg| arg.name.to_string()).gather();
        let turbofish = turbofish(method.keys.len(), if is_converted { ", _" } else { "" });
        lines.push(format!(".{stem}_call{turbofish}(|{}| {value})", join(&params, ", ")));
    }
    if output.needs_leak() {
        lines.push("a `'static` reference is a literal, or `minimock::leak(value)`".to_owned());
    }
    if method.is_provided {
        lines.push(default_impl);
    }
    if output.closure.is_none() {
        lines.push(format!(
            ".{stem}_throws(/* {} */)",
            if matches!(output.throws, Throws::Panic) { "a message" } else { "the error" }
        ));
        let with = "answer with a function of yours, named by `#[mock(with = f)]` on the method";
        lines.push(match &method.unnamed_in_output {
            Some(param) => format!("no value of `{param}` can be set up: give `{param}` a `'static` bound, or {with}"),
            None => format!("no `'static` value can stand in for `{}`: {with}", output.text),
        });
    }
    lines
}
