//! Rewrites `returning`, `return_once`, `return_const` and their like.

use syn::{Expr, ExprClosure, Macro, Pat, ReturnType, Stmt};

use super::Rewriter;
use super::overlap::Form;
use super::values::repeats_as_value;
use crate::index::{OutputKind, Param, ParamKind, Signature};
use crate::scan::{Answer, AnswerKind, Count, Expectation};
use crate::source::bytes_of;
use crate::source::syntax::{as_call, last_name, name_of, peel};

/// A set-up such as `returns(7)`.
pub(super) struct Call {
    pub name: String,
    pub argument: String,
}

impl Call {
    pub(super) fn new(name: &str, argument: String) -> Self {
        Call {
            name: name.to_owned(),
            argument,
        }
    }
}

/// `|_, _|`
pub(super) fn ignored_params(signature: &Signature) -> String {
    format!("|{}|", vec!["_"; signature.params.len()].join(", "))
}

/// What the closure of an async method has inside `Box::pin(..)`.
enum FutureBody<'e> {
    /// The output itself: the argument of `ready(..)`, or an async block that awaits nothing.
    Output(String, Option<&'e Expr>),
    Future,
}

impl Rewriter<'_> {
    pub(super) fn answer(
        &mut self,
        expectation: &Expectation,
        form: &Form,
        prelude: &mut Vec<String>,
    ) -> Call {
        let (chain, signature) = (&expectation.chain, self.signature(expectation));
        let is_never = chain.count.as_ref().is_some_and(Count::is_never);
        let uses_variables = |answer: &&Answer| {
            let bytes = bytes_of(&answer.value);
            self.source
                .words_in(&bytes)
                .any(|word| self.binding_named(word, bytes.start).is_some())
        };
        let Some(answer) = chain
            .answer
            .as_ref()
            .filter(|answer| !is_never || uses_variables(answer))
        else {
            let value = match self.index.package(self.facts.file).has_nightly_mockall {
                true => "Default::default()",
                false => "panic!(\"this expectation has no answer\")",
            };
            return if is_never {
                Call::new("never", String::new())
            } else {
                Call::new("call", format!("{} {value}", ignored_params(signature)))
            };
        };
        match answer.kind {
            AnswerKind::Value => self.value(&answer.value, expectation, prelude),
            AnswerKind::Closure => self.closure(answer, signature),
            AnswerKind::ClosureOnce => {
                // mockall never treats `return_once` as used up, and panics at a second call.
                let allows_one_call = chain.count.as_ref().map_or(!form.is_followed, |count| {
                    count.allowed().is_some_and(|it| *it.end() <= 1)
                });
                match self.closure(answer, signature) {
                    Call { name, argument } if allows_one_call && !name.contains("async") => Call {
                        name: name.replacen("call", "call_once", 1),
                        argument,
                    },
                    _ => self.taking_closure(answer, expectation),
                }
            }
        }
    }

    fn closure(&mut self, answer: &Answer, signature: &Signature) -> Call {
        let closure = if let Expr::Closure(closure) = &answer.value {
            Some(closure)
        } else {
            None
        };
        let is_once_or_local = answer.kind == AnswerKind::ClosureOnce || answer.is_local;
        let may_unbox = |closure: &&ExprClosure| {
            signature.output.boxed_future.is_some()
                && (is_once_or_local || !uses_import_to_box(&closure.body))
        };
        let body = closure
            .filter(may_unbox)
            .and_then(|closure| self.future_body(&closure.body));
        let result = match &body {
            Some(FutureBody::Output(_, value)) => *value,
            Some(FutureBody::Future) => None,
            None => closure
                .filter(|_| signature.output.boxed_future.is_none())
                .map(|closure| peel(&closure.body)),
        };
        let is_value = |result: &&Expr| {
            answer.kind == AnswerKind::Closure
                && !signature.is_generic
                && repeats_as_value(result, &signature.output)
        };
        if let Some(value) = result.filter(is_value) {
            return match signature.output.kind {
                OutputKind::Unit => Call::new("noop", String::new()),
                _ => Call::new("returns", self.text_of(value)),
            };
        }
        let (sync_name, async_name) = if answer.is_local {
            ("call_local", "call_async_local")
        } else {
            ("call", "call_async")
        };
        let (name, new_body) = match body {
            _ if signature.output.boxed_future.is_none() => (sync_name, None),
            _ if closure.is_some_and(|closure| always_panics(&closure.body)) => (sync_name, None),
            Some(FutureBody::Output(text, value))
                if is_once_or_local
                    || value.is_some_and(|it| !self.is_in_async_block(it, closure)) =>
            {
                (sync_name, Some(text))
            }
            Some(_) => (
                async_name,
                closure
                    .and_then(|closure| unboxed(&closure.body))
                    .map(|future| self.text_of(future)),
            ),
            None => return Call::new(async_name, self.boxing_closure(&answer.value, signature)),
        };
        let text = match (closure, new_body) {
            (Some(closure), Some(body)) => {
                format!(
                    "{} {body}",
                    self.head(closure, name == sync_name && self.moves(closure))
                )
            }
            _ => self.closure_text(&answer.value, &signature.params),
        };
        Call::new(name, text)
    }

    fn is_in_async_block(&self, value: &Expr, closure: Option<&ExprClosure>) -> bool {
        closure.is_some_and(|closure| {
            self.source.mentions(
                &(bytes_of(&closure.body).start..bytes_of(value).start),
                "async",
            )
        })
    }

    /// Whether an `async move` block made the closure take what it captures.
    fn moves(&self, closure: &ExprClosure) -> bool {
        matches!(unboxed(&closure.body), Some(Expr::Async(block)) if block.capture.is_some())
    }

    /// `move |a, b|`
    fn head(&self, closure: &ExprClosure, moves: bool) -> String {
        let keyword = if closure.capture.is_some() || moves {
            "move "
        } else {
            ""
        };
        keyword.to_owned()
            + &self
                .edits
                .text(&(bytes_of(&closure.inputs_begin).start..bytes_of(&closure.inputs_end).end))
    }

    fn future_body<'e>(&self, body: &'e Expr) -> Option<FutureBody<'e>> {
        let future = unboxed(body)?;
        Some(match (future, as_call(future)) {
            (Expr::Async(it), _) if !self.source.mentions(&bytes_of(future), "await") => match &it
                .block
                .stmts[..]
            {
                [Stmt::Expr(value, None)] => FutureBody::Output(self.text_of(value), Some(value)),
                _ => FutureBody::Output(self.text_of(&it.block), None),
            },
            (_, Some((function, args))) if last_name(function) == "ready" && args.len() == 1 => {
                FutureBody::Output(self.text_of(args[0]), Some(args[0]))
            }
            _ => FutureBody::Future,
        })
    }

    /// A closure that boxes its futures itself. If it has several, they need a common type.
    fn boxing_closure(&mut self, value: &Expr, signature: &Signature) -> String {
        let needs_type = self
            .source
            .words_in(&bytes_of(value))
            .filter(|word| ["pin", "as"].contains(word))
            .count()
            > 1;
        match value {
            Expr::Closure(closure)
                if needs_type && matches!(closure.output, ReturnType::Default) =>
            {
                let send = if signature.output.boxed_future == Some(true) {
                    " + Send"
                } else {
                    ""
                };
                let ty = format!("std::pin::Pin<Box<dyn std::future::Future<Output = _>{send}>>");
                format!(
                    "{} -> {ty} {}",
                    self.head(closure, false),
                    self.braced(&closure.body)
                )
            }
            _ => self.closure_text(value, &signature.params),
        }
    }

    fn braced(&self, body: &Expr) -> String {
        if matches!(body, Expr::Block(_)) {
            self.text_of(body)
        } else {
            format!("{{ {} }}", self.text_of(body))
        }
    }

    /// An `FnMut` that takes an `FnOnce` out of an `Option`, and so panics at a second call.
    fn taking_closure(&mut self, answer: &Answer, expectation: &Expectation) -> Call {
        let signature = self.signature(expectation);
        let names: Vec<String> = signature
            .params
            .iter()
            .map(|param| param.name.clone())
            .collect();
        let (once, is_passed) = match &answer.value {
            Expr::Closure(closure) => (
                self.annotated(closure, signature),
                closure
                    .inputs
                    .iter()
                    .map(|it| !matches!(it, Pat::Wild(_)))
                    .collect(),
            ),
            other => (self.text_of(other), vec![true; names.len()]),
        };
        let params: Vec<&str> = names
            .iter()
            .zip(&is_passed)
            .map(|(name, is_passed)| if *is_passed { &name[..] } else { "_" })
            .collect();
        let args: Vec<&str> = params.iter().copied().filter(|name| *name != "_").collect();
        let taking = format!(
            "move |{}| answer_once.take().expect(\"called twice\")({})",
            params.join(", "),
            args.join(", ")
        );
        let name = if signature.output.boxed_future.is_some() {
            "call_async"
        } else {
            "call"
        };
        let name = if answer.is_local {
            format!("{name}_local")
        } else {
            name.to_owned()
        };
        Call::new(
            &name,
            self.block(
                &[format!("let mut answer_once = Some({once});")],
                &taking,
                expectation.receiver.start,
            ),
        )
    }

    /// The closure without the parameters that it ignores, and with types where the compiler can no
    /// longer infer them.
    fn annotated(&self, closure: &ExprClosure, signature: &Signature) -> String {
        let params =
            closure.inputs.iter().zip(&signature.params).filter_map(
                |(pattern, param)| match pattern {
                    Pat::Wild(_) => None,
                    Pat::Type(_) => Some(self.text_of(pattern)),
                    _ if param.is_abstract => Some(self.text_of(pattern)),
                    _ => Some(format!("{}: {}", self.text_of(pattern), param.text)),
                },
            );
        let output = &signature.output;
        let rest = match &closure.output {
            ReturnType::Type(..) => format!(
                "{} {}",
                self.text_of(&closure.output),
                self.text_of(&closure.body)
            ),
            ReturnType::Default
                if output.text.contains("dyn ") && output.boxed_future.is_none() =>
            {
                format!("-> {} {}", output.text, self.braced(&closure.body))
            }
            ReturnType::Default => self.text_of(&closure.body),
        };
        format!("move |{}| {rest}", params.collect::<Vec<_>>().join(", "))
    }

    /// A closure's text. Under `#[concretize]` its parameters change their types, so this removes
    /// their annotations and the calls such as `.as_ref()` that minimock has made already.
    pub(super) fn closure_text(&mut self, value: &Expr, params: &[Param]) -> String {
        let Expr::Closure(closure) = value else {
            return self.text_of(value);
        };
        for (pattern, param) in closure.inputs.iter().zip(params) {
            let ParamKind::Concretized(method) = param.kind else {
                continue;
            };
            let inner = if let Pat::Type(it) = pattern {
                &*it.pat
            } else {
                pattern
            };
            self.edits.replace(bytes_of(pattern), self.text_of(inner));
            let (Pat::Ident(variable), Some(method)) = (inner, method) else {
                continue;
            };
            let wanted = [&name_of(&variable.ident)[..], ".", method, "(", ")"];
            for tokens in self
                .source
                .tokens_in(&bytes_of(&closure.body))
                .windows(wanted.len())
            {
                if tokens
                    .iter()
                    .map(|token| &self.source.text[token.clone()])
                    .eq(wanted)
                {
                    self.edits.replace(tokens[0].end..tokens[4].end, "");
                }
            }
        }
        self.text_of(value)
    }
}

/// Whether the body has a `.boxed()` or a `ready(..)` whose import could become unused if it were
/// simplified.
fn uses_import_to_box(body: &Expr) -> bool {
    let is_imported =
        |function: &syn::Path| last_name(function) == "ready" && function.segments.len() < 3;
    matches!(peel(body), Expr::MethodCall(_))
        || unboxed(body)
            .and_then(as_call)
            .is_some_and(|(function, _)| is_imported(function))
}

/// Whether the expression ends in `panic!` or its like, and so has no future to give.
fn always_panics(body: &Expr) -> bool {
    let is_panic = |call: &Macro| {
        ["panic", "todo", "unimplemented", "unreachable"].contains(&&*last_name(&call.path))
    };
    match body {
        Expr::Macro(it) => is_panic(&it.mac),
        Expr::Block(it) => match it.block.stmts.last() {
            Some(Stmt::Macro(last)) => is_panic(&last.mac),
            Some(Stmt::Expr(last, _)) => always_panics(last),
            _ => false,
        },
        _ => false,
    }
}

/// `future` of `Box::pin(future)` or `future.boxed()`.
fn unboxed(body: &Expr) -> Option<&Expr> {
    match (peel(body), as_call(peel(body))) {
        (Expr::Cast(cast), _) => unboxed(&cast.expr),
        (Expr::MethodCall(call), _) if call.method == "boxed" || call.method == "boxed_local" => {
            Some(&call.receiver)
        }
        (_, Some((function, args))) if last_name(function) == "pin" => args.first().copied(),
        _ => None,
    }
}
