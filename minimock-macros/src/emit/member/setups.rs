//! Which set-ups a method has, and what their docs say.
//!
//! A signature has to name types in roundabout ways, so each doc starts with them as the user wrote them.

use super::closures::Taking;
use super::events::payload_of;
use super::spelled::Member;
use super::writer::{Setup, Writer, Written};
use crate::known::Known;
use crate::model::{Borrowed, Method, Mode, Throws};
use crate::text::text;
use crate::types::{self, readable};

pub fn setups(member: &Member<'_>, written: &mut Written) {
    let method = member.method;
    if matches!(method.mode, Mode::Skipped | Mode::With(_)) {
        return;
    }
    let mut list = List { writer: Writer::new(member, written), written };
    if method.is_mocked() {
        list.values();
        list.closures();
    }
    match method.output.throws {
        Throws::Error | Throws::ErrorForAll(_) if method.is_mocked() => {
            list.add(
                "throws",
                &format!("`error: {}`: makes `{{}}` return `Err(error)`.", error_text(method)),
                Writer::throws,
            );
        }
        _ => list.add("throws", "Makes `{}` panic with `message`.", Writer::panics),
    }
    if method.is_provided {
        list.add("default_impl", "Lets `{}` run the trait's own body.", |writer| writer.bare("default_impl"));
    }
    if let Some(event) = &method.event {
        let payload = text(&payload_of(event));
        let doc = format!("`trigger: &Trigger<{payload}>`: keeps each handler that `{{}}` is given, for it to call.");
        list.add("trigger", &doc, |writer| writer.trigger(event));
        if event.is_open {
            let doc = format!("`payload: {payload}`: calls each handler that `{{}}` was given.");
            list.add("raise", &doc, |writer| writer.raise(event));
        }
    }
}

/// `FnMut(A, B)`, as the closures that answer the method are.
pub(super) fn closure_text(method: &Method) -> String {
    let name = if method.function.options.concurrent.is_some() { "Fn" } else { "FnMut" };
    format!("{name}({})", method.args.iter().map(|arg| text(&arg.ty)).collect::<Vec<_>>().join(", "))
}

fn error_text(method: &Method) -> String {
    let result = &method.output.written;
    let error = types::last_segment(result).and_then(|last| types::type_arguments(last).nth(1));
    error
        .filter(|_| types::known(result) == Some(Known::Result))
        .map_or_else(|| format!("the error of {}", text(result)), readable)
}

struct List<'a, 'w> {
    writer: Writer<'a>,
    written: &'w mut Written,
}

impl<'a> List<'a, '_> {
    fn add(&mut self, suffix: &str, doc: &str, setup: impl FnOnce(&Writer<'a>) -> Setup) {
        let name = format!("{}_{suffix}", self.writer.member.method.stem);
        self.writer.write(self.written, &name, doc, &setup(&self.writer));
    }

    /// The same for a set-up in which a rule can end too, through the runtime's trait `family`.
    fn add_for_rules(&mut self, suffix: &str, doc: &str, family: &str, (setup, closure): Taking) {
        let name = format!("{}_{suffix}", self.writer.member.method.stem);
        let name = self.writer.write(self.written, &name, doc, &setup);
        self.writer.forward(self.written, family, &name, &closure, &setup);
    }

    fn values(&mut self) {
        let method = self.writer.member.method;
        if method.is_unit() {
            self.add("noop", "Lets `{}` just return.", |writer| writer.bare("noop"));
        } else if method.output.has_values() {
            let doc = self.writer.value_doc("makes every call of `{}` return it, cloned where it can be.");
            self.add("returns", &doc, Writer::returns);
            let doc = format!(
                "`values: impl IntoIterator<Item = {}>`: makes each call of `{{}}` return the next.",
                method.output.text
            );
            self.add("returns_seq", &doc, Writer::returns_seq);
        }
    }

    fn closures(&mut self) {
        let method = self.writer.member.method;
        let closure = closure_text(method);
        let output = &method.output.text;
        if method.output.has_closure {
            let doc = format!("`closure: {closure} -> {output}`: makes it answer `{{}}`.");
            self.add_for_rules("call", &doc, "Calls", self.writer.call());
        }
        if let (Some(taking), Some(Borrowed::Iterator { boxed, .. })) =
            (self.writer.call_boxed(), &method.output.borrowed)
        {
            let doc = format!(
                "`closure: {closure} -> {}`: makes it answer `{{}}`. It may borrow from the arguments.",
                text(boxed)
            );
            self.add_for_rules("call_boxed", &doc, "CallsBoxed", taking);
        }
        if method.has_async_closure() {
            let doc =
                format!("`closure: {closure} -> impl Future<Output = {output}>`: makes its future answer `{{}}`.");
            self.add_for_rules("call_async", &doc, "CallsAsync", self.writer.call_async());
        }
        if method.future.is_some() {
            self.add(
                "awaits",
                "`closure: FnMut() -> impl Future`: makes `{}` await its future before it answers.",
                Writer::awaits,
            );
        }
        let seen = method.closure.seen.iter().map(|ty| text(ty)).collect::<Vec<_>>().join(", ");
        let doc = format!(
            "`closure: FnMut({seen}) -> bool`, or `args!(..)`: starts a rule for the calls of `{{}}` that it holds for."
        );
        self.add("when", &doc, Writer::when);
        let doc = format!("`closure: FnMut({seen}) -> T`: stores in `capture` what it makes of each call of `{{}}`.");
        self.add("capture", &doc, Writer::capture);
    }
}
