//! Recognises expectations among method calls.

use syn::{Expr, ExprMethodCall, Local, Pat, Stmt};

use super::chain::{Chain, Count, method_calls};
use super::facts::{Expectation, Statement};
use super::scanner::Scanner;

use crate::index::MethodId;
use crate::source::syntax::{as_variable, name_of};
use crate::source::{Bytes, bytes_of};

/// What a call such as `.expect_m()` is.
pub(super) enum Start {
    /// An expectation of the method with this name, which is one of these declarations.
    Expectation(String, Vec<MethodId>),
    /// An expectation on a mock that the project does not declare.
    Foreign(String),
    /// It may be an expectation. Holds the text of a note.
    Unclear(String),
}

/// Where an expectation's chain stands in the code.
pub(super) struct Extent {
    pub bytes: Bytes,
    pub statement: Option<Statement>,
    pub earlier_statements: Vec<Bytes>,
}

/// `let e = mock.expect_m(); e.times(1); e.returning(..);`
pub(super) struct SplitChain<'a> {
    pub receiver: &'a Expr,
    pub calls: Vec<&'a ExprMethodCall>,
    /// How many statements follow the `let` and continue the chain.
    pub continuations: usize,
    pub is_used_later: bool,
}

impl Scanner<'_> {
    /// The position of the call that starts an expectation.
    pub(super) fn find_start(&mut self, calls: &[&ExprMethodCall]) -> Option<(usize, Start)> {
        for (at, call) in calls
            .iter()
            .enumerate()
            .filter(|(_, call)| call.args.is_empty())
        {
            let name = name_of(&call.method);
            let next = calls
                .get(at + 1)
                .copied()
                .filter(|next| Chain::of(&[next]).is_ok());
            let start = match name.strip_prefix("expect_") {
                Some(method) => self.start_on_mock(call, method, next),
                None if name == "expect" => self.start_on_context(call, next.is_some()),
                None => continue,
            };
            self.facts
                .examined_calls
                .insert(bytes_of(&call.method).start);
            if let Some(start) = start {
                return Some((at, start));
            }
        }
        None
    }

    fn start_on_context(&self, call: &ExprMethodCall, is_continued: bool) -> Option<Start> {
        match self.type_of(&call.receiver).context() {
            Some((mock, function)) => Some(Start::Expectation(
                function.to_owned(),
                self.index.methods_of(&[mock], function),
            )),
            None if is_continued => Some(Start::Unclear(
                "it is not clear which function this \
                context is for: write `scope.config().function_call(..)`"
                    .to_owned(),
            )),
            None => None,
        }
    }

    /// `next` is the call that follows, if it is one that mockall's expectations have.
    fn start_on_mock(
        &self,
        call: &ExprMethodCall,
        method: &str,
        next: Option<&ExprMethodCall>,
    ) -> Option<Start> {
        let name = name_of(&call.method);
        let ty = self.type_of(&call.receiver);
        if self.index.function_of(&ty, &name).is_some() {
            return None;
        }
        let own = self.index.methods_of(&self.index.mocks_behind(&ty), method);
        if !own.is_empty() {
            return Some(Start::Expectation(method.to_owned(), own));
        }
        let candidates = self
            .index
            .methods_named(method, self.names.scope_at(bytes_of(&call.method).start));
        if next.is_some() && (candidates.is_empty() || ty.has_foreign_mock()) {
            return Some(Start::Foreign(method.to_owned()));
        }
        if candidates.is_empty() || ty.is_foreign() {
            return None;
        }
        // The receiver's type is not known, so only the rest of the chain can show that this is
        // mockall's.
        let may_be_users = self.index.has_method(&name);
        match next {
            Some(next) if !may_be_users || !self.index.has_method(&name_of(&next.method)) => {
                Some(Start::Expectation(method.to_owned(), candidates))
            }
            None if may_be_users => None,
            _ => Some(Start::Unclear(format!(
                "the type of this receiver is not known: if it is a mock, write \
                 `.config().{method}_call(..)`"
            ))),
        }
    }

    /// Reads the statements that continue a chain which the `let` starts.
    pub(super) fn split_chain<'s>(
        &self,
        local: &'s Local,
        rest: &'s [Stmt],
    ) -> Option<SplitChain<'s>> {
        let (receiver, mut calls) = method_calls(&local.init.as_ref()?.expr);
        let mut continuations = 0;
        let mut is_used_later = !local.attrs.is_empty();
        if let Some(name) = declared_name(local) {
            for more in rest
                .iter()
                .map_while(|statement| continuation(statement, &name))
            {
                calls.extend(more);
                continuations += 1;
            }
            for statement in &rest[continuations..] {
                is_used_later |= self.source.uses_of_variable(&bytes_of(statement), &name) > 0;
                if matches!(
                    statement,
                    Stmt::Local(other) if declared_name(other).as_ref() == Some(&name)
                ) {
                    break;
                }
            }
        }
        Some(SplitChain {
            receiver,
            calls,
            continuations,
            is_used_later,
        })
    }

    /// `calls` starts with the call that `start` describes.
    pub(super) fn add_expectation(
        &mut self,
        calls: &[&ExprMethodCall],
        start: Start,
        extent: Extent,
    ) {
        let receiver = bytes_of(&calls[0].receiver);
        let (method, mut methods) = match start {
            Start::Expectation(method, methods) => (method, methods),
            Start::Unclear(note) => return self.problem(receiver.start, note),
            Start::Foreign(method) => {
                self.add_foreign_expectation(calls);
                return self.problem(
                    receiver.start,
                    format!(
                        "this mock and its method `{method}` \
                    were not found in the project, so this is left on mockall"
                    ),
                );
            }
        };
        let is_complete = extent.statement.is_some();
        let chain = match self.checked_chain(&calls[1..], &method, &mut methods, is_complete) {
            Ok(chain) => chain,
            Err(problem) => return self.problem(receiver.start, problem),
        };
        let variable = as_variable(&calls[0].receiver).and_then(|name| self.variable(&name));
        let is_created_here = |id: &usize| {
            self.facts.bindings[*id]
                .declaration
                .as_ref()
                .is_some_and(|it| it.constructor.is_some())
        };
        let instance = variable.filter(is_created_here);
        if let Some(id) = variable {
            self.check_context_is_newest(id, receiver.start);
        }
        self.facts.expectations.push(Expectation {
            bytes: receiver.start..extent.bytes.end,
            root: self.root_of(&receiver),
            receiver,
            methods,
            method,
            turbofish: calls[0].turbofish.as_ref().map(bytes_of),
            chain,
            statement: extent.statement,
            earlier_statements: extent.earlier_statements,
            instance,
            repeats: instance.is_none_or(|id| self.loops > self.facts.bindings[id].loops),
        });
    }

    /// Reads the chain, and narrows `methods` to those that it fits. The error says what to write.
    fn checked_chain(
        &self,
        calls: &[&ExprMethodCall],
        method: &str,
        methods: &mut Vec<MethodId>,
        is_complete: bool,
    ) -> Result<Chain, String> {
        let index = self.index;
        let by_hand = format!("write `.config().{method}_when(..).call(..)`");
        let chain = Chain::of(calls).map_err(|call| {
            format!(
                "`.{}(..)` is not one of mockall's methods: {by_hand}",
                call.method
            )
        })?;
        if !is_complete && chain.answer.is_none() && !matches!(chain.count, Some(Count::Never)) {
            return Err(format!(
                "this expectation is passed on before it is complete: {by_hand}"
            ));
        }
        methods.retain(|method| {
            let signature = index.signature(*method);
            !signature.conditions.excludes(&self.conditions)
                && chain
                    .arity()
                    .is_none_or(|arity| arity == signature.params.len())
        });
        if methods.is_empty() || !index.are_alike(methods) {
            return Err(format!(
                "several mocks have a method `{method}`, and it is not clear which this is: \
                 {by_hand}"
            ));
        }
        if let Some(obstacle) = index.signature(methods[0]).obstacle {
            return Err(obstacle.to_owned());
        }
        Ok(chain)
    }

    fn add_foreign_expectation(&mut self, calls: &[&ExprMethodCall]) {
        self.facts.uses_foreign_mock = true;
        for call in calls {
            self.facts
                .foreign_code
                .push(call.paren_token.span.join().byte_range());
            let sequence = self
                .root_of(&bytes_of(&call.args))
                .and_then(|id| self.facts.bindings[id].declaration.as_ref());
            if let (true, Some(declaration)) = (call.method == "in_sequence", sequence) {
                self.facts
                    .foreign_code
                    .push(declaration.statement.bytes.clone());
            }
        }
    }
}

fn declared_name(local: &Local) -> Option<String> {
    let pattern = if let Pat::Type(it) = &local.pat {
        &*it.pat
    } else {
        &local.pat
    };
    if let Pat::Ident(it) = pattern {
        Some(name_of(&it.ident))
    } else {
        None
    }
}

/// The calls of a statement such as `name.times(1);` or `name = name.times(1);`, unless it has an
/// attribute.
fn continuation<'a>(statement: &'a Stmt, name: &str) -> Option<Vec<&'a ExprMethodCall>> {
    let is_name = |expr: &Expr| {
        matches!(expr, Expr::Path(it) if it.attrs.is_empty())
            && as_variable(expr).as_deref() == Some(name)
    };
    let (receiver, calls) = match statement {
        Stmt::Expr(Expr::Assign(it), Some(_)) if is_name(&it.left) => method_calls(&it.right),
        Stmt::Expr(expr, Some(_)) => method_calls(expr),
        _ => return None,
    };
    if is_name(receiver) && calls.iter().all(|call| call.attrs.is_empty()) {
        Some(calls)
    } else {
        None
    }
}
