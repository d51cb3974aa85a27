//! Rewrites `return_const` and `return_var`, and decides which closures can become values.

use syn::{Expr, Lit};

use super::rewriter::{Call, Rewriter, ignored_params};
use crate::index::{Index, Output, OutputKind, Signature, Ty};
use crate::names::{Namespace, Target};
use crate::scan::{Answer, Count, Expectation};
use crate::source::bytes_of;
use crate::source::syntax::{
    as_call, as_path, as_variable, last_name, segments, type_name, ungrouped,
};

/// Whether `returns` gives this value on every call: a literal, `()`, `None`, or `Ok` or `Some` of
/// those.
pub(super) fn repeats_as_value(value: &Expr, output: &Output) -> bool {
    // minimock repeats a `None` only where it sees the `Option`, or an alias of it at the top.
    fn repeats(value: &Expr, names: &[String], is_top: bool) -> bool {
        match (ungrouped(value), as_call(ungrouped(value))) {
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

fn output_type(signature: &Signature, index: &Index) -> Ty {
    match &signature.output.ty {
        Some(ty) => index.resolve_type(ty, signature.scope, &Vec::new()),
        None => Ty::Tuple(Vec::new()),
    }
}

/// Whether `returns` can keep a value that has the return type already, as mockall did.
fn keeps_value(expectation: &Expectation, signature: &Signature, index: &Index) -> bool {
    // The last call that a count allows gets the value itself, and not a clone.
    let has_last_call = expectation
        .chain
        .count
        .as_ref()
        .is_some_and(Count::may_have_end);
    let gives_up_shared_value =
        has_last_call && index.has_shared_state(&output_type(signature, index));
    // `returns` could hand out a value of an abstract type only once, and only on this thread.
    !signature.output.is_abstract && !gives_up_shared_value
}

/// Whether the value of a `return_const` is certain to need no closure.
pub(super) fn can_be_stored(expectation: &Expectation, index: &Index) -> bool {
    expectation
        .methods
        .iter()
        .map(|method| index.signature(*method))
        .all(|signature| {
            let ty = output_type(signature, index);
            match signature.output.kind {
                OutputKind::Reference(_) | OutputKind::MutableReference => true,
                OutputKind::Unit => false,
                OutputKind::Value => {
                    keeps_value(expectation, signature, index)
                        && (index.has_no_conversions(&ty) || index.is_cloneable_data(&ty))
                }
            }
        })
}

impl Rewriter<'_> {
    /// `text` is the value's text.
    pub(super) fn value(&self, answer: &Answer, text: String, expectation: &Expectation) -> Call {
        let value = &answer.value;
        let mut signatures = expectation
            .methods
            .iter()
            .map(|method| self.index.signature(*method));
        let has_type = signatures
            .clone()
            .all(|signature| self.has_output_type(answer, signature));
        match &self.signature(expectation).output.kind {
            OutputKind::Unit if matches!(value, Expr::Tuple(it) if it.elems.is_empty()) => {
                Call::new("noop", String::new())
            }
            OutputKind::Reference(owned) if owned.contains("dyn ") => {
                Call::new("returns", format!("{text} as {owned}"))
            }
            OutputKind::Reference(owned) if self.is_inferred(value) => {
                // The type may be written with an alias or an item that is not imported here.
                let ty = match output_type(self.signature(expectation), self.index) {
                    Ty::Foreign(name, _) if name == "Vec" => "Vec<_>",
                    _ => owned,
                };
                let statement = format!("let value: {ty} = {text};");
                Call::new(
                    "returns",
                    self.block(&[statement], "value", expectation.receiver.start),
                )
            }
            OutputKind::Reference(_) | OutputKind::MutableReference => Call::new("returns", text),
            OutputKind::Value
                if has_type && signatures.all(|it| keeps_value(expectation, it, self.index)) =>
            {
                Call::new("returns", text)
            }
            OutputKind::Value
                if answer.value_type.is_none() && can_be_stored(expectation, self.index) =>
            {
                Call::new(
                    "returns",
                    if is_postfix_operand(value) {
                        format!("{text}.into()")
                    } else {
                        format!("({text}).into()")
                    },
                )
            }
            OutputKind::Unit | OutputKind::Value => {
                self.cloning_closure(answer, text, has_type, expectation)
            }
        }
    }

    /// The closure that mockall makes of a value: it clones and converts it at each call.
    fn cloning_closure(
        &self,
        answer: &Answer,
        text: String,
        has_type: bool,
        expectation: &Expectation,
    ) -> Call {
        let signature = self.signature(expectation);
        let params = ignored_params(signature);
        let name = if answer.is_local {
            "call_local"
        } else {
            "call"
        };
        let convert = if has_type { "" } else { ".into()" };
        let clone = if signature.output.text.starts_with('&') {
            ""
        } else {
            ".clone()"
        };
        let annotation = answer
            .value_type
            .as_ref()
            .map(|ty| format!(": {}", self.edits.text(ty)))
            .unwrap_or_default();
        let closure = match &answer.value {
            Expr::Lit(_) if annotation.is_empty() => format!("|{params}| {text}{convert}"),
            Expr::Path(_)
                if annotation.is_empty() && self.uses_variables(&bytes_of(&answer.value)) =>
            {
                format!("move |{params}| {text}{clone}{convert}")
            }
            _ => self.block(
                &[format!("let value{annotation} = {text};")],
                &format!("move |{params}| value{clone}{convert}"),
                expectation.receiver.start,
            ),
        };
        Call::new(name, closure)
    }

    /// Whether the expression gets its type from where it is used.
    fn is_inferred(&self, value: &Expr) -> bool {
        if let Some(name) = as_variable(value) {
            let start = bytes_of(value).start;
            let binding = self.facts.binding_named(&name, start);
            let untyped = binding.filter(|it| it.annotation.is_none());
            return untyped
                .and_then(|it| it.declaration.as_ref())
                .is_some_and(|it| it.statement.bytes.end <= start && self.is_inferred(&it.value));
        }
        match (value, as_call(value)) {
            (Expr::Try(it), _) => self.is_inferred(&it.expr),
            (Expr::MethodCall(it), _) if it.method == "unwrap" || it.method == "expect" => {
                self.is_inferred(&it.receiver)
            }
            (Expr::MethodCall(it), _) => {
                it.turbofish.is_none()
                    && ["collect", "into", "parse", "product", "sum", "try_into"]
                        .iter()
                        .any(|name| it.method == name)
            }
            (_, Some((function, _))) => segments(function) == ["Default", "default"],
            _ => false,
        }
    }

    /// Whether the value is certain to have the return type, so that it needs no `.into()`.
    fn has_output_type(&self, answer: &Answer, signature: &Signature) -> bool {
        let output = &signature.output;
        if let Some(ty) = &answer.value_type {
            return self.source.text[ty.clone()] == output.text;
        }
        output.text.starts_with('*')
            || (!output.text.starts_with('&')
                && self
                    .index
                    .has_no_conversions(&output_type(signature, self.index)))
            || output
                .names
                .first()
                .is_some_and(|name| self.has_type(&answer.value, name, 4))
    }

    /// The name of the type that a constant of the project has, or that a function of it returns.
    fn declared_type_name(&self, path: &syn::Path, is_called: bool) -> Option<String> {
        let declarations = &self.index.names.declarations;
        match self.names.resolve(path, Namespace::Value)[..] {
            [Target::Constant(id)] if !is_called => Some(type_name(&declarations.constants[id].1)),
            [Target::Function(id)] if is_called => {
                match &declarations.functions[id].signature.output {
                    syn::ReturnType::Type(_, ty) => Some(type_name(ty)),
                    syn::ReturnType::Default => None,
                }
            }
            _ => None,
        }
    }

    /// Whether the expression is certain to have the type called `name`, so that it needs no
    /// `.into()`.
    pub(super) fn has_type(&self, value: &Expr, name: &str, steps_left: usize) -> bool {
        let is_named = |path: &syn::Path| segments(path).iter().rev().take(2).any(|it| it == name);
        let is_number = name.starts_with(['i', 'u', 'f'])
            && (name[1..].parse::<u8>().is_ok() || name.ends_with("size"));
        match (ungrouped(value), as_call(ungrouped(value))) {
            (Expr::Lit(it), _) => match &it.lit {
                Lit::Bool(_) => name == "bool",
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
            (Expr::Binary(it), _) => {
                is_number
                    && (self.has_type(&it.left, name, steps_left)
                        || self.has_type(&it.right, name, steps_left))
            }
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
                _ => {
                    is_named(function)
                        || self
                            .declared_type_name(function, true)
                            .is_some_and(|it| it == name)
                }
            },
            (other, None) => {
                match as_variable(other)
                    .and_then(|variable| self.facts.binding_named(&variable, bytes_of(other).start))
                {
                    Some(binding) => match (&binding.annotation, &binding.declaration) {
                        (Some(declared), _) => type_name(declared) == name && !name.is_empty(),
                        (None, Some(it)) => {
                            steps_left > 0 && self.has_type(&it.value, name, steps_left - 1)
                        }
                        (None, None) => false,
                    },
                    None => as_path(other).is_some_and(|path| {
                        is_named(path)
                            || self
                                .declared_type_name(path, false)
                                .is_some_and(|it| it == name)
                            || (path.is_ident("None") && name == "Option")
                    }),
                }
            }
        }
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
