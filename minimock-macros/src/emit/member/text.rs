//! The parts of a method's signature as text, for the docs of its set-ups and for the advice in its
//! panics.
//!
//! A generated signature names types indirectly, through aliases, so the docs give them as the user
//! wrote them.

use std::cell::OnceCell;

use syn::Type;

use crate::known::KnownName;
use crate::model::{BorrowedOutput, Method, Mock, ReturnKind};
use crate::text::text;
use crate::types::{self, display_name};

#[derive(Clone)]
pub struct MethodText<'a> {
    pub method: &'a Method,
    /// `Store::get`
    pub path: String,
    /// The type that a value set-up takes.
    pub output: &'a str,
    // Only the docs need these two, and the advice does not.
    closure_params: OnceCell<String>,
    predicate: OnceCell<String>,
}

/// `(&str, u32)`
fn parameter_list<'t>(types: impl Iterator<Item = &'t Type>) -> String {
    format!(
        "({})",
        types.map(|ty| text(ty)).collect::<Vec<_>>().join(", ")
    )
}

impl<'a> MethodText<'a> {
    pub fn new(mock: &Mock, method: &'a Method) -> Self {
        let (path, output) = (mock.path_of(method), &method.output.text);
        MethodText {
            method,
            path,
            output,
            closure_params: OnceCell::new(),
            predicate: OnceCell::new(),
        }
    }

    /// `(&str, u32)`
    pub fn closure_params(&self) -> &str {
        self.closure_params
            .get_or_init(|| parameter_list(self.method.args.iter().map(|arg| &arg.ty)))
    }

    /// The closures that answer the method, without their return type: `FnMut(&str, u32)`.
    pub fn closure(&self) -> String {
        let name = if self.method.function.options.concurrent.is_some() {
            "Fn"
        } else {
            "FnMut"
        };
        format!("{name}{}", self.closure_params())
    }

    /// The same for its predicates: `FnMut(&str, &u32)`.
    pub fn predicate(&self) -> &str {
        self.predicate.get_or_init(|| {
            format!(
                "FnMut{}",
                parameter_list(self.method.closure.predicate_inputs.iter())
            )
        })
    }

    /// A sentence, after a space, for a set-up whose value need not be exactly of the return type.
    pub fn value_hint(&self) -> &'static str {
        match self.method.output.kind {
            ReturnKind::Ref(_) => {
                " Any value that it can be borrowed from is accepted. Put a trait object in a \
                 `Box`."
            }
            ReturnKind::List { .. } => " Any `IntoIterator` is accepted.",
            _ if self.method.output.needs_leak() => {
                " `minimock::leak(x)` turns an owned `x` into a `'static` reference."
            }
            _ => "",
        }
    }

    /// The error type of a method that returns a `Result`.
    pub fn error(&self) -> String {
        let result = &self.method.output.declared;
        let error = types::last_segment(result).and_then(|last| types::type_arguments(last).nth(1));
        match error {
            Some(error) if types::known(result) == Some(KnownName::Result) => display_name(error),
            _ => format!("the error of {}", text(result)),
        }
    }

    /// The type that `m_returns_owned` takes.
    pub fn owned_output(&self) -> String {
        self.method
            .output
            .owned
            .as_ref()
            .map(|shape| shape.text())
            .unwrap_or_default()
    }

    /// The payload type of an event.
    pub fn payload(&self) -> String {
        self.method
            .roles
            .event
            .as_ref()
            .map(|event| text(&event.payload_type()))
            .unwrap_or_default()
    }

    /// The type that the closure of `m_call_boxed` returns.
    pub fn boxed_iterator(&self) -> String {
        match &self.method.output.borrowed {
            Some(BorrowedOutput::Iterator { boxed, .. }) => display_name(boxed),
            Some(BorrowedOutput::Value(_)) | None => String::new(),
        }
    }

    /// `::<{types}, _>` for a generic method, where `extra` is `, _`. The runtime fills in the
    /// call's type arguments.
    pub fn turbofish(&self, extra: &str) -> String {
        if self.method.generics.dispatch_params.is_empty() {
            String::new()
        } else {
            format!("::<{{types}}{extra}>")
        }
    }

    /// `|key, limit| /* result */`
    pub fn closure_template(&self, result: &str) -> String {
        let params: Vec<String> = self
            .method
            .args
            .iter()
            .map(|arg| arg.name.to_string())
            .collect();
        format!("|{}| /* {result} */", params.join(", "))
    }
}
