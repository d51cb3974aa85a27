//! Rewrites `return_const` and `return_var`, and decides which closures can become values.

use syn::{Expr, Lit};

use super::Rewriter;
use super::answers::{Call, ignored_params};
use crate::index::{Output, OutputKind};
use crate::scan::{Binding, Expectation};
use crate::source::bytes_of;
use crate::source::syntax::{as_call, as_path, as_variable, last_name, peel, segments, type_name};

/// Whether `returns` gives this value on every call: a literal, `()`, `None`, or `Ok` or `Some` of
/// those.
pub(super) fn repeats_as_value(value: &Expr, output: &Output) -> bool {
    // minimock repeats a `None` only where it sees the `Option`, or an alias of it at the top.
    fn repeats(value: &Expr, names: &[String], is_top: bool) -> bool {
        match (peel(value), as_call(peel(value))) {
            (Expr::Lit(_), _) => true,
            (Expr::Unary(it), _) => matches!(*it.expr, Expr::Lit(_)),
            (Expr::Tuple(it), _) => it.elems.is_empty(),
            (Expr::Block(it), _) => it.block.stmts.is_empty(),
            (Expr::Path(it), _) => {
                it.path.is_ident("None")
                    && (is_top || names.first().is_some_and(|name| name == "Option"))
            }
            (_, Some((function, args))) if function.is_ident("Ok") || function.is_ident("Some") => {
                let is_visible = names
                    .first()
                    .is_some_and(|name| name == "Option" || name.ends_with("Result"));
                (is_top || is_visible)
                    && args
                        .iter()
                        .all(|arg| repeats(arg, if is_visible { &names[1..] } else { &[] }, false))
            }
            _ => false,
        }
    }
    matches!(output.kind, OutputKind::Unit | OutputKind::Value)
        && !output.is_abstract
        && repeats(value, &output.names, true)
}

impl<'a> Rewriter<'a> {
    pub(super) fn value(
        &self,
        value: &Expr,
        expectation: &Expectation,
        prelude: &mut Vec<String>,
    ) -> Call {
        let signature = self.signature(expectation);
        let output = &signature.output;
        let mut text = self.text_of(value);
        if as_variable(value).is_none() && self.is_overtaken(value, expectation) {
            let name = self.unused_name(&self.source.whole(), "answer");
            prelude.push(format!("let {name} = {text};"));
            text = name;
        }
        // If it is not clear which mock this is, their return types may differ.
        let has_type = expectation.methods.len() == 1
            && (output.text.starts_with('*')
                || output
                    .names
                    .first()
                    .is_some_and(|name| self.has_type(value, name, 4)));
        let convert = |text: &str| {
            if has_type {
                text.to_owned()
            } else {
                format!("{text}.into()")
            }
        };
        match &output.kind {
            OutputKind::Unit if matches!(value, Expr::Tuple(it) if it.elems.is_empty()) => {
                Call::new("noop", String::new())
            }
            OutputKind::Reference(owned) if owned.starts_with("Box<") => {
                Call::new("returns", format!("{text} as {owned}"))
            }
            OutputKind::Reference(owned) if is_inferred(value) => Call::new(
                "returns",
                self.block(
                    &[format!("let value: {owned} = {text};")],
                    "value",
                    expectation.receiver.start,
                ),
            ),
            OutputKind::Reference(_) | OutputKind::MutableReference => Call::new("returns", text),
            // `returns` could hand such a value out only once, and only on this thread.
            OutputKind::Unit | OutputKind::Value
                if output.is_abstract || output.kind == OutputKind::Unit =>
            {
                let is_local = expectation
                    .chain
                    .answer
                    .as_ref()
                    .is_some_and(|answer| answer.is_local);
                let closure = format!(
                    "move {} {}",
                    ignored_params(signature),
                    convert("value.clone()")
                );
                let block = self.block(
                    &[format!("let value = {text};")],
                    &closure,
                    expectation.receiver.start,
                );
                Call::new(if is_local { "call_local" } else { "call" }, block)
            }
            _ if has_type || is_postfix_operand(value) => Call::new("returns", convert(&text)),
            _ => Call::new("returns", convert(&format!("({text})"))),
        }
    }

    /// The innermost variable of this name at a byte.
    pub(super) fn binding_named(&self, name: &str, at: usize) -> Option<&'a Binding> {
        self.facts
            .bindings
            .iter()
            .rfind(|binding| binding.scope.contains(&at) && binding.name == name)
    }

    /// Whether the expression is certain to have the type called `name`, so that it needs no
    /// `.into()`.
    fn has_type(&self, value: &Expr, name: &str, steps_left: usize) -> bool {
        let is_named = |path: &syn::Path| segments(path).iter().rev().take(2).any(|it| it == name);
        let is_number = name.starts_with(['i', 'u', 'f'])
            && (name[1..].parse::<u8>().is_ok() || name.ends_with("size"));
        match (peel(value), as_call(peel(value))) {
            // Nothing in std converts to these.
            _ if ["bool", "Duration", "Result"].contains(&name) => true,
            (Expr::Lit(it), _) => match &it.lit {
                Lit::Char(_) => name == "char",
                Lit::Str(_) => name.is_empty(),
                Lit::Int(it) => {
                    it.suffix() == name
                        || (it.suffix().is_empty() && is_number && !name.starts_with('f'))
                }
                Lit::Float(it) => it.suffix() == name || (it.suffix().is_empty() && name == "f64"),
                _ => false,
            },
            (Expr::Unary(it), _) => {
                matches!(*it.expr, Expr::Lit(_)) && self.has_type(&it.expr, name, steps_left)
            }
            (Expr::Tuple(_) | Expr::Array(_) | Expr::Reference(_), _) => name.is_empty(),
            (Expr::Struct(it), _) => is_named(&it.path),
            (Expr::Cast(it), _) => type_name(&it.ty) == name,
            (Expr::Macro(it), _) => {
                matches!(
                    (&last_name(&it.mac.path)[..], name),
                    ("vec", "Vec") | ("format", "String")
                )
            }
            (Expr::MethodCall(it), _) if it.method == "clone" => {
                self.has_type(&it.receiver, name, steps_left)
            }
            (Expr::MethodCall(it), _) => {
                name == "String"
                    && (it.method == "to_string"
                        || (it.method == "to_owned" && matches!(*it.receiver, Expr::Lit(_))))
            }
            (_, Some((function, _))) => match &last_name(function)[..] {
                "Some" => name == "Option",
                "Ok" | "Err" => name.ends_with("Result"),
                _ => is_named(function),
            },
            (other, None) => {
                match as_variable(other)
                    .and_then(|variable| self.binding_named(&variable, bytes_of(other).start))
                {
                    Some(binding) => match (&binding.ty, &binding.declaration) {
                        (Some(declared), _) => type_name(declared) == name && !name.is_empty(),
                        (None, Some(it)) => {
                            steps_left > 0 && self.has_type(&it.value, name, steps_left - 1)
                        }
                        (None, None) => false,
                    },
                    None => as_path(other).is_some_and(|path| {
                        is_named(path) || (path.is_ident("None") && name == "Option")
                    }),
                }
            }
        }
    }
}

/// Whether the expression gets its type from where it is used.
fn is_inferred(value: &Expr) -> bool {
    match (value, as_call(value)) {
        (Expr::MethodCall(it), _) if it.method == "unwrap" => is_inferred(&it.receiver),
        (Expr::MethodCall(it), _) => {
            it.turbofish.is_none()
                && ["collect", "into", "parse", "try_into"]
                    .iter()
                    .any(|name| it.method == name)
        }
        (_, Some((function, _))) => segments(function) == ["Default", "default"],
        _ => false,
    }
}

/// Whether `.method()` can follow the expression without parentheses.
fn is_postfix_operand(value: &Expr) -> bool {
    matches!(
        value,
        Expr::Array(_)
            | Expr::Call(_)
            | Expr::Field(_)
            | Expr::Index(_)
            | Expr::Lit(_)
            | Expr::Macro(_)
            | Expr::MethodCall(_)
            | Expr::Paren(_)
            | Expr::Path(_)
            | Expr::Struct(_)
            | Expr::Try(_)
            | Expr::Tuple(_)
    )
}
