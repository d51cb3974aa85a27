//! Recognises expectations and checkpoints among method calls.

use syn::visit::Visit;
use syn::{Expr, ExprMethodCall, Local, Pat, Stmt};

use super::chain::{Chain, method_calls};
use super::walk::Scanner;
use super::{BindingId, Checkpoint, ConstructorKind, Expectation, Statement};
use crate::index::{Holder, MethodId};
use crate::source::syntax::{as_variable, name_of};
use crate::source::{Bytes, bytes_of};

/// The method that an expectation is for.
struct Target {
    name: String,
    /// The declarations that it may be.
    methods: Vec<MethodId>,
}

/// Where an expectation's chain stands in the code.
struct Extent {
    bytes: Bytes,
    statement: Option<Statement>,
    earlier_statements: Vec<Bytes>,
}

impl Scanner<'_> {
    pub(super) fn visit_method_calls(&mut self, expr: &Expr, statement: Option<Statement>) {
        let (receiver, calls) = method_calls(expr);
        self.visit_parts(receiver, &calls);
        if let Some((at, target)) = self.find_start(&calls) {
            self.add_expectation(
                &calls[at..],
                target,
                Extent {
                    bytes: bytes_of(expr),
                    statement,
                    earlier_statements: Vec::new(),
                },
            );
        } else if let Some(call) = calls
            .last()
            .filter(|call| call.method == "checkpoint" && call.args.is_empty())
        {
            self.add_checkpoint(call, statement);
        }
    }

    fn visit_parts(&mut self, receiver: &Expr, calls: &[&ExprMethodCall]) {
        self.visit_expr(receiver);
        for call in calls {
            call.turbofish
                .iter()
                .for_each(|turbofish| self.visit_angle_bracketed_generic_arguments(turbofish));
            self.visit_arguments(&call.args, |this| this.holders_passed_by(call));
        }
    }

    /// Handles `let e = mock.expect_m(); e.times(1); e.returning(..);` as one chain. `place` gives
    /// the statement at an offset from the `let`. Returns the offsets of the statements that
    /// continue the chain.
    pub(super) fn split_expectation(
        &mut self,
        local: &Local,
        rest: &[Stmt],
        place: &dyn Fn(usize) -> Statement,
    ) -> Option<Vec<usize>> {
        let (receiver, mut calls) = method_calls(&local.init.as_ref()?.expr);
        let (at, target) = self.find_start(&calls)?;
        let name = declared_name(local);
        let is_redeclared = |statement: &Stmt| matches!(statement, Stmt::Local(other) if declared_name(other) == name);
        let (mut offsets, mut is_used_otherwise) = (Vec::new(), false);
        for (offset, statement) in (1..)
            .zip(rest)
            .take_while(|(_, statement)| !is_redeclared(statement))
        {
            match name.as_ref().and_then(|name| continuation(statement, name)) {
                Some(more) => {
                    calls.extend(more);
                    offsets.push(offset);
                }
                None => {
                    is_used_otherwise |= name
                        .as_ref()
                        .is_some_and(|name| self.source.mentions(&bytes_of(statement), name))
                }
            }
        }
        self.visit_parts(receiver, &calls);
        if is_used_otherwise {
            self.problem(
                place(0).bytes.start,
                "this expectation is changed or passed on later: write it as one chain of set-ups",
            );
            return Some(offsets);
        }
        let mut statements: Vec<Statement> = [0]
            .iter()
            .chain(&offsets)
            .map(|offset| place(*offset))
            .collect();
        let statement = statements.pop()?;
        let earlier_statements = statements.into_iter().map(|it| it.bytes).collect();
        self.add_expectation(
            &calls[at..],
            target,
            Extent {
                bytes: statement.bytes.clone(),
                statement: Some(statement),
                earlier_statements,
            },
        );
        Some(offsets)
    }

    /// The position of the call that starts an expectation.
    fn find_start(&self, calls: &[&ExprMethodCall]) -> Option<(usize, Target)> {
        let mut candidates = calls
            .iter()
            .enumerate()
            .filter(|(_, call)| call.args.is_empty());
        candidates.find_map(|(at, call)| Some((at, self.target(call, calls.get(at + 1).copied())?)))
    }

    fn target(&self, call: &ExprMethodCall, next: Option<&ExprMethodCall>) -> Option<Target> {
        let name = name_of(&call.method);
        let method = name
            .strip_prefix("expect")
            .filter(|rest| rest.is_empty() || rest.starts_with('_'))?
            .get(1..);
        let is_continued = next.is_some_and(|next| Chain::of(&[next]).is_ok());
        let holders = self.holders_of(&call.receiver);
        let Some(method) = method else {
            let mut contexts = holders.into_iter().filter_map(|it| {
                if let Holder::Context(mock, method) = it {
                    Some((mock, method))
                } else {
                    None
                }
            });
            let context = contexts
                .next()
                .filter(|first| contexts.all(|other| other == *first));
            let unknown = is_continued.then(|| Target {
                name: String::new(),
                methods: Vec::new(),
            });
            let known = context.map(|(mock, name)| Target {
                methods: self.methods_of(&[Holder::Mock(mock)], &name),
                name,
            });
            return known.or(unknown);
        };
        let mut methods = self.methods_of(&holders, method);
        let is_own_function = self.index.has_function(&name);
        let is_certain = !methods.is_empty() && as_variable(&call.receiver).is_some();
        if methods.is_empty() && !holders.contains(&Holder::Foreign) {
            methods = self.likely_methods(method, bytes_of(&call.method).start);
        }
        (is_continued || is_certain || (!methods.is_empty() && !is_own_function)).then(|| Target {
            name: method.to_owned(),
            methods,
        })
    }

    fn methods_of(&self, holders: &[Holder], name: &str) -> Vec<MethodId> {
        self.index
            .methods_named(name)
            .iter()
            .copied()
            .filter(|it| holders.contains(&Holder::Mock(it.mock)))
            .collect()
    }

    /// The methods that a name may stand for, where the receiver's type is not known. If they need
    /// different rewrites, those of the mocks that this file names are preferred.
    fn likely_methods(&self, name: &str, at: usize) -> Vec<MethodId> {
        let closest = self
            .index
            .closest_methods(self.index.methods_named(name), self.position(at));
        let is_in_file = |it: &MethodId| {
            let mock = &self.index.mocks[it.mock];
            mock.start.0 == self.facts.file || self.source.text.contains(&mock.name)
        };
        let in_file: Vec<MethodId> = closest.iter().copied().filter(is_in_file).collect();
        if self.index.are_alike(&closest) || in_file.is_empty() {
            closest
        } else {
            in_file
        }
    }

    fn add_expectation(&mut self, calls: &[&ExprMethodCall], mut target: Target, extent: Extent) {
        let (start, receiver) = (calls[0], bytes_of(&calls[0].receiver));
        let chain = match self.checked_chain(calls, &mut target, extent.statement.is_some()) {
            Ok(chain) => chain,
            Err(problem) => return self.problem(receiver.start, problem),
        };
        let variable = as_variable(&start.receiver).and_then(|name| self.variable(&name));
        let instance = variable.and_then(|id| self.instance_of(id));
        self.facts.expectations.push(Expectation {
            bytes: extent.bytes,
            root: self.root_of(&receiver),
            receiver,
            methods: target.methods,
            method: target.name,
            turbofish: start.turbofish.as_ref().map(bytes_of),
            chain,
            statement: extent.statement,
            earlier_statements: extent.earlier_statements,
            instance: instance.map(|id| (id, self.facts.bindings[id].checkpoints)),
            repeats: instance.is_none_or(|id| self.loops > self.facts.bindings[id].loops),
        });
    }

    /// Reads the chain, and narrows the target to the methods that it fits. The error says what to
    /// write.
    fn checked_chain(
        &mut self,
        calls: &[&ExprMethodCall],
        target: &mut Target,
        is_statement: bool,
    ) -> Result<Chain, String> {
        let (index, method) = (self.index, &target.name);
        if method.is_empty() {
            return Err("it is not clear which function this context is for: write \
                `scope.config().function_call(..)`"
                .to_owned());
        }
        if target.methods.is_empty() {
            self.add_foreign_expectation(calls);
            return Err(format!(
                "this mock and its method `{method}` were not found in the project, so this is \
                 left on mockall"
            ));
        }
        let by_hand = format!("write `.config().{method}_when(..).call(..)`");
        let chain = Chain::of(&calls[1..]).map_err(|call| {
            format!(
                "`.{}(..)` is not one of mockall's methods: {by_hand}",
                call.method
            )
        })?;
        if !is_statement && chain.answer.is_none() && chain.count.is_none() {
            return Err(format!(
                "this expectation is passed on before it is complete: {by_hand}"
            ));
        }
        target.methods.retain(|method| {
            let signature = index.signature(*method);
            !signature.conditions.excludes(&self.conditions)
                && chain
                    .arity()
                    .is_none_or(|arity| arity == signature.params.len())
        });
        match target.methods.first() {
            Some(first) if index.are_alike(&target.methods) => index
                .signature(*first)
                .obstacle
                .map_or(Ok(chain), |it| Err(it.to_owned())),
            _ => Err(format!(
                "several mocks have a method `{method}`, and it is not clear which this is: \
                 {by_hand}"
            )),
        }
    }

    fn add_foreign_expectation(&mut self, calls: &[&ExprMethodCall]) {
        self.facts.uses_foreign_mock = true;
        let steps = calls.iter().filter(|call| call.method == "in_sequence");
        let sequences = steps.filter_map(|call| self.root_of(&bytes_of(&call.args)));
        let declarations = sequences.filter_map(|id| self.facts.bindings[id].declaration.as_ref());
        let statements: Vec<Bytes> = declarations.map(|it| it.statement.bytes.clone()).collect();
        self.facts.foreign_sequences.extend(statements);
    }

    fn root_of(&self, receiver: &Bytes) -> Option<BindingId> {
        self.source
            .words_in(receiver)
            .find(|word| !["(", "*", "&", "mut"].contains(word))
            .and_then(|name| self.variable(name))
    }

    /// The variable that created the mock or the scope which this one refers to.
    fn instance_of(&self, id: BindingId) -> Option<BindingId> {
        match self.facts.constructors[self.facts.bindings[id].declaration.as_ref()?.constructor?]
            .kind
        {
            ConstructorKind::Context {
                shares: Some(earlier),
                ..
            } => self.instance_of(earlier),
            _ => Some(id),
        }
    }

    fn add_checkpoint(&mut self, call: &ExprMethodCall, statement: Option<Statement>) {
        let receiver = bytes_of(&call.receiver);
        let text = &self.source.text[receiver.clone()];
        let same_receiver = || {
            self.facts
                .expectations
                .iter()
                .rfind(|it| self.source.text[it.receiver.clone()] == *text)
        };
        let mock = match self.holders_of(&call.receiver).first() {
            Some(Holder::Context(..)) => None,
            Some(Holder::Mock(mock)) => Some(*mock),
            Some(Holder::Foreign) => return,
            None => match same_receiver() {
                Some(expectation) => Some(expectation.methods[0].mock),
                None => return,
            },
        };
        let is_field = matches!(*call.receiver, Expr::Field(_));
        let is_users =
            self.index.has_function("checkpoint") && !is_field && same_receiver().is_none();
        if is_users
            || mock.is_some_and(|mock| self.index.mocks[mock].method("checkpoint").is_some())
        {
            return;
        }
        let instance =
            as_variable(&call.receiver).and_then(|name| self.instance_of(self.variable(&name)?));
        if let (Some(id), Some(statement)) = (instance, &statement) {
            // A checkpoint in an inner block may not run.
            let binding = &mut self.facts.bindings[id];
            binding.checkpoints += usize::from(
                binding
                    .declaration
                    .as_ref()
                    .is_some_and(|it| it.statement.block == statement.block),
            );
        }
        let (name, root) = (bytes_of(&call.method), self.root_of(&receiver));
        self.facts.checkpoints.push(Checkpoint {
            name,
            call: bytes_of(call),
            mock,
            root,
            is_statement: statement.is_some(),
        });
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

/// The calls of a statement such as `name.times(1);` or `name = name.times(1);`.
fn continuation<'a>(statement: &'a Stmt, name: &str) -> Option<Vec<&'a ExprMethodCall>> {
    let is_name = |expr: &Expr| as_variable(expr).as_deref() == Some(name);
    let (receiver, calls) = match statement {
        Stmt::Expr(Expr::Assign(it), Some(_)) if is_name(&it.left) => method_calls(&it.right),
        Stmt::Expr(expr, Some(_)) => method_calls(expr),
        _ => return None,
    };
    is_name(receiver).then_some(calls)
}
