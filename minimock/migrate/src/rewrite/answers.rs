//! Rewrites `returning` and `return_once`.

use syn::ExprCall;
use syn::{Expr, ExprClosure, Macro, Pat, ReturnType, Stmt};

use super::effects::block_can_have_effect;
use super::rewriter::{Call, Rewriter};
use super::values::repeats_as_value;
use crate::index::{OutputKind, Param, ParamKind, Signature};
use crate::names::{Namespace, Target};
use crate::scan::{Answer, AnswerKind, Expectation, Matcher};
use crate::source::syntax::{as_call, as_path, last_name, name_of, ungrouped};
use crate::source::{Source, bytes_of};

/// What the closure of an async method has inside `Box::pin(..)`.
enum FutureBody<'e> {
    /// The argument of `ready(..)`.
    Ready(&'e Expr),
    /// The value of an async block that can have no effect.
    Value(&'e Expr),
    /// The argument of the `futures` crate's `ok(..)` or `err(..)`.
    Result(&'e ExprCall),
    /// `async {}`
    Empty,
    Future,
}

/// Whether the closure's future may not be `Send`, where the usual set-ups would need that.
pub(super) fn needs_local_future(
    answer: &Answer,
    signature: &Signature,
    source: &Source<'_>,
) -> bool {
    let bytes = bytes_of(&answer.value);
    signature.output.needs_local_future
        && (source.mentions(&bytes, "await") || source.mentions(&bytes, "Rc"))
}

impl Rewriter<'_> {
    pub(super) fn closure(&mut self, answer: &Answer, signature: &Signature) -> Call {
        let is_once = answer.kind == AnswerKind::ClosureOnce;
        let is_local = answer.is_local || needs_local_future(answer, signature, self.source);
        let (sync_name, async_name) = if is_local {
            ("call_local", "call_async_local")
        } else {
            ("call", "call_async")
        };
        let is_async = signature.output.boxed_future.is_some();
        let Expr::Closure(closure) = &answer.value else {
            return Call::new(
                if is_async { async_name } else { sync_name },
                self.text_of(&answer.value),
            );
        };
        self.adapt_concretized(closure, &signature.params);

        let mut body = None;
        if is_async && (is_once || is_local || !uses_import_to_box(&closure.body)) {
            body = self.future_body(&closure.body);
        }
        match body {
            Some(FutureBody::Empty) if is_once => {
                return Call::new(sync_name, format!("{} ()", self.head(closure, false)));
            }
            Some(FutureBody::Result(call)) if is_once => {
                return Call::new(
                    sync_name,
                    format!("{} {}", self.head(closure, false), self.result_of(call)),
                );
            }
            Some(FutureBody::Empty) if !signature.is_generic => {
                return Call::new("noop", String::new());
            }
            _ => {}
        }
        let result = match body {
            Some(FutureBody::Ready(value) | FutureBody::Value(value)) => Some(value),
            None if !is_async => Some(ungrouped(&closure.body)),
            _ => None,
        };
        if let Some(value) = result.filter(|it| {
            !is_once && !signature.is_generic && repeats_as_value(it, &signature.output)
        }) {
            return match signature.output.kind {
                OutputKind::Unit => Call::new("noop", String::new()),
                _ => Call::new("returns", self.text_of(value)),
            };
        }
        if !is_async || always_panics(&closure.body) {
            return Call::new(sync_name, self.text_of(closure));
        }
        let (name, body) = match body {
            Some(FutureBody::Ready(value)) => (sync_name, value),
            Some(FutureBody::Value(value)) if is_once || answer.is_local => (sync_name, value),
            Some(_) => (async_name, unboxed(&closure.body).unwrap_or(&closure.body)),
            None => return Call::new(async_name, self.boxing_closure(closure, signature)),
        };
        // An `async move` block made the closure take what it captures.
        let moves = name == sync_name
            && matches!(unboxed(&closure.body), Some(Expr::Async(it)) if it.capture.is_some());
        Call::new(
            name,
            format!("{} {}", self.head(closure, moves), self.text_of(body)),
        )
    }

    /// The set-up for `return_once`, and the count that follows it.
    pub(super) fn closure_once(
        &mut self,
        answer: &Answer,
        expectation: &Expectation,
        mut count: Option<String>,
        is_oldest_first: bool,
    ) -> Result<(Call, Option<String>), String> {
        let method = &expectation.method;
        let allowed = expectation.chain.count.as_ref().and_then(|it| it.allowed());
        // mockall panics at a second call, whatever the count allows.
        match allowed.filter(|allowed| *allowed.end() > 1) {
            Some(allowed) if *allowed.start() > 1 || (is_oldest_first && *allowed.start() == 1) => {
                return Err(format!(
                    "this closure can run only once, but its count allows more calls: write \
                     `.{method}_call_once(..).once()`"
                ));
            }
            Some(allowed) if *allowed.start() == 1 => count = Some(".once()".to_owned()),
            Some(_) => count = None,
            None => {}
        }
        let signature = self.signature(expectation);
        let call = self.closure(answer, signature);
        if !call.name.contains("async") {
            return Ok((
                Call {
                    name: call.name.replacen("call", "call_once", 1),
                    ..call
                },
                count,
            ));
        }
        // A closure that captures nothing can run again, and the count keeps it from doing so.
        if matches!(answer.value, Expr::Closure(_))
            && !self.uses_variables(&bytes_of(&answer.value))
        {
            if count.is_some() {
                return Ok((call, count));
            } else if !is_oldest_first {
                return Ok((call, Some(".times(..=1)".to_owned())));
            }
        }
        Err(format!(
            "minimock has no async `call_once`: write `.{method}_call_async(..)` with a count of \
             one, and clone what the future takes. If the future only makes a value, write \
             `.{method}_call_once(..)` with that value"
        ))
    }

    fn future_body<'e>(&self, body: &'e Expr) -> Option<FutureBody<'e>> {
        let future = unboxed(body)?;
        Some(match future {
            Expr::Async(it) if !block_can_have_effect(&it.block) => match &it.block.stmts[..] {
                [Stmt::Expr(value, None)] => FutureBody::Value(value),
                [] => FutureBody::Empty,
                _ => FutureBody::Future,
            },
            Expr::Call(call) if call.args.len() == 1 => {
                match self.future_constructor(call).as_deref() {
                    Some("ready") => FutureBody::Ready(&call.args[0]),
                    Some("ok" | "err") => FutureBody::Result(call),
                    _ => FutureBody::Future,
                }
            }
            _ => FutureBody::Future,
        })
    }

    /// The name of the function that is called, if it is in a module `future` of another crate.
    fn future_constructor(&self, call: &ExprCall) -> Option<String> {
        let Expr::Path(function) = &*call.func else {
            return None;
        };
        match &self.names.resolve(&function.path, Namespace::Value)[..] {
            [Target::External(path)] if path.iter().any(|name| name == "future") => {
                path.last().cloned()
            }
            _ => None,
        }
    }

    /// `Ok::<T, E>(value)` for `future::ok::<T, E>(value)`.
    fn result_of(&self, call: &ExprCall) -> String {
        let variant = if self.future_constructor(call).as_deref() == Some("ok") {
            "Ok"
        } else {
            "Err"
        };
        let name = as_path(&call.func).and_then(|path| path.segments.last());
        let name_end = name.map_or(0, |last| bytes_of(&last.ident).end);
        variant.to_owned() + &self.edits.text(&(name_end..bytes_of(call).end))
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

    /// A closure that boxes its futures itself. If it has several, they need a common type.
    fn boxing_closure(&self, closure: &ExprClosure, signature: &Signature) -> String {
        let boxes = self
            .source
            .words_in(&bytes_of(closure))
            .filter(|word| ["pin", "as"].contains(word))
            .count();
        if boxes < 2 || !matches!(closure.output, ReturnType::Default) {
            return self.text_of(closure);
        }
        let send = if signature.output.boxed_future == Some(true)
            || !self.source.mentions(&bytes_of(closure), "await")
        {
            " + Send"
        } else {
            ""
        };
        let ty = format!("std::pin::Pin<Box<dyn std::future::Future<Output = _>{send}>>");
        let mut body = self.text_of(&closure.body);
        if !matches!(*closure.body, Expr::Block(_)) {
            body = format!("{{ {body} }}");
        }
        format!("{} -> {ty} {body}", self.head(closure, false))
    }

    /// Fails for a closure that uses an argument in a way that minimock's form of it does not
    /// allow.
    pub(super) fn check_closures(&self, expectation: &Expectation) -> Result<(), String> {
        let method = &expectation.method;
        let params = &self.signature(expectation).params;
        let mut closures: Vec<&Expr> = expectation
            .chain
            .answer
            .iter()
            .map(|it| &it.value)
            .collect();
        if let Some(Matcher::Closure { closure, .. }) = &expectation.chain.matcher {
            let is_callback = |param: &Param| {
                matches!(param.kind, ParamKind::Callback | ParamKind::MutableCallback)
            };
            if params
                .iter()
                .enumerate()
                .any(|(at, param)| is_callback(param) && !is_ignored(closure, at))
            {
                return Err(format!(
                    "minimock's predicates cannot call a closure argument: check it inside \
                     `{method}_call(..)`"
                ));
            }
            closures.push(closure);
        }
        let has_slice = params
            .iter()
            .any(|param| param.kind == ParamKind::ConcretizedSlice);
        let converts = |closure: &&Expr| {
            ["as_ref", "as_mut", "borrow"]
                .iter()
                .any(|name| self.source.mentions(&bytes_of(*closure), name))
        };
        if has_slice && closures.iter().any(converts) {
            return Err(format!(
                "minimock converts the elements of this slice itself: write \
                 `.config().{method}_when(..)` or `.{method}_call(..)`, without their `.as_ref()`"
            ));
        }
        Ok(())
    }

    /// Under `#[concretize]` a closure's parameters change their types, so this removes their
    /// annotations and the calls such as `.as_ref()` that minimock has made already.
    pub(super) fn adapt_concretized(&mut self, closure: &ExprClosure, params: &[Param]) {
        for (pattern, param) in closure.inputs.iter().zip(params) {
            let inner = if let Pat::Type(it) = pattern {
                &*it.pat
            } else {
                pattern
            };
            let mut text = self.text_of(inner);
            match (param.kind, inner) {
                (ParamKind::Concretized(Some(method)), Pat::Ident(it)) => {
                    self.remove_calls(&closure.body, &name_of(&it.ident), method)
                }
                (ParamKind::MutableCallback, Pat::Ident(it))
                    if it.mutability.is_none()
                        && self.source.mentions(&bytes_of(&closure.body), &text) =>
                {
                    text = format!("mut {text}")
                }
                (
                    ParamKind::Concretized(_)
                    | ParamKind::ConcretizedSlice
                    | ParamKind::MutableCallback,
                    _,
                ) => {}
                _ => continue,
            }
            self.edits.replace(bytes_of(pattern), text);
        }
    }

    /// Turns each `variable.method()` into `variable`.
    fn remove_calls(&mut self, body: &Expr, variable: &str, method: &str) {
        let wanted = [variable, ".", method, "(", ")"];
        for tokens in self.source.tokens_in(&bytes_of(body)).windows(wanted.len()) {
            if tokens
                .iter()
                .map(|token| &self.source.text[token.clone()])
                .eq(wanted)
            {
                self.edits.replace(tokens[0].end..tokens[4].end, "");
            }
        }
    }
}

/// Whether a predicate is certain not to use the argument at this position.
fn is_ignored(predicate: &Expr, at: usize) -> bool {
    let Expr::Closure(closure) = predicate else {
        return false;
    };
    match closure.inputs.get(at) {
        Some(Pat::Wild(_)) => true,
        Some(Pat::Ident(it)) => name_of(&it.ident).starts_with('_'),
        _ => false,
    }
}

/// Whether the body has a `.boxed()` or a `ready(..)` whose import could become unused if it were
/// simplified.
fn uses_import_to_box(body: &Expr) -> bool {
    let is_imported =
        |function: &syn::Path| last_name(function) == "ready" && function.segments.len() < 3;
    matches!(ungrouped(body), Expr::MethodCall(_))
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
    match (ungrouped(body), as_call(ungrouped(body))) {
        (Expr::Cast(cast), _) => unboxed(&cast.expr),
        (Expr::MethodCall(call), _) if call.method == "boxed" || call.method == "boxed_local" => {
            Some(&call.receiver)
        }
        (_, Some((function, args))) if last_name(function) == "pin" => args.first().copied(),
        _ => None,
    }
}
