//! Joins consecutive expectations into one chain, and moves that into `build` or `statics` where it
//! can.

use super::Rewriter;
use super::setup::Setup;
use crate::scan::{Binding, Constructor, ConstructorKind, Declaration, Expectation};
use crate::source::Bytes;

/// Words that mean something else inside a closure.
const CONTROL_FLOW: [&str; 5] = ["?", "await", "break", "continue", "return"];

impl<'a> Rewriter<'a> {
    /// Returns how many were rewritten.
    pub(super) fn rewrite_expectations(&mut self) -> usize {
        let all = &self.facts.expectations;
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|at| all[*at].statement.as_ref().map(|it| (it.block, it.index)));
        let mut runs: Vec<&[usize]> = order
            .chunk_by(|a, b| self.continues(&all[*a], &all[*b]))
            .collect();
        // An expectation inside a closure is rewritten before the one that has the closure.
        runs.sort_by_key(|run| all[run[run.len() - 1]].bytes.end - all[run[0]].receiver.start);
        runs.into_iter().map(|run| self.rewrite_run(run)).sum()
    }

    /// Whether `next` is the next statement, on the same receiver.
    fn continues(&self, last: &Expectation, next: &Expectation) -> bool {
        let (Some(a), Some(b)) = (&last.statement, &next.statement) else {
            return false;
        };
        let is_simple =
            |it: &Expectation| !self.source.mentions(&it.receiver, "(") && !self.has_attributes(it);
        (a.block, a.index + 1 + next.earlier_statements.len()) == (b.block, b.index)
            && self
                .source
                .words_in(&last.receiver)
                .eq(self.source.words_in(&next.receiver))
            && is_simple(last)
            && is_simple(next)
    }

    /// Whether there is no other code between the statements of a split chain.
    fn is_contiguous(&self, expectation: &Expectation) -> bool {
        let statements = [
            &expectation.earlier_statements[..],
            &[last_statement(expectation)],
        ]
        .concat();
        statements.windows(2).all(|pair| {
            self.source
                .tokens_in(&(pair[0].end..pair[1].start))
                .is_empty()
        })
    }

    fn has_attributes(&self, expectation: &Expectation) -> bool {
        self.source.text[first_statement(expectation).start..].starts_with('#')
    }

    fn rewrite_run(&mut self, run: &[usize]) -> usize {
        let (mut pending, mut rewritten): (Vec<(&Expectation, Setup)>, usize) = (Vec::new(), 0);
        for &at in run {
            let expectation = &self.facts.expectations[at];
            let setup = self.setup_of(at);
            if !setup.as_ref().is_ok_and(|setup| setup.prelude.is_empty()) {
                self.write_chain(std::mem::take(&mut pending));
            }
            match setup {
                Ok(setup) => {
                    pending.push((expectation, setup));
                    rewritten += 1;
                }
                Err(problem) => {
                    self.add_note(expectation.receiver.start, &problem);
                    self.handled
                        .push(expectation.receiver.start..expectation.bytes.end);
                }
            }
        }
        self.write_chain(pending);
        rewritten
    }

    fn write_chain(&mut self, run: Vec<(&'a Expectation, Setup)>) {
        let (expectations, mut setups): (Vec<&Expectation>, Vec<Setup>) = run.into_iter().unzip();
        let (Some(&first), Some(&last)) = (expectations.first(), expectations.last()) else {
            return;
        };
        let is_contiguous = self.is_contiguous(first);
        let start = if is_contiguous {
            first_statement(first).start
        } else {
            first.bytes.start
        };
        let bytes = start..last_statement(last).end;
        let prelude = std::mem::take(&mut setups[0].prelude);
        self.keep_comments(&expectations, &mut setups, start);
        let is_plain_statement = first.statement.is_some() && !self.has_attributes(first);
        let constructor = self
            .constructor_before(first, &bytes)
            .filter(|_| is_plain_statement);
        let (bytes, chain) = match constructor {
            Some((binding, declaration, constructor)) => {
                self.building(binding, declaration, constructor, &setups, bytes)
            }
            None => {
                let end = if first.statement.is_some() { ";" } else { "" };
                (bytes.clone(), self.configuring(first, &setups, start) + end)
            }
        };
        let text = match first.statement {
            _ if prelude.is_empty() => chain,
            Some(_) if is_plain_statement => [prelude, vec![chain]]
                .concat()
                .join(&format!("\n{}", self.source.indentation(start))),
            _ => self.block(&prelude, &chain, start),
        };
        if !is_contiguous {
            first
                .earlier_statements
                .iter()
                .for_each(|statement| self.replace(self.source.removal(statement), ""));
        }
        self.replace(bytes, text);
    }

    /// Gives each set-up the comments that were before or inside its expectation, unless it has
    /// copied them already.
    fn keep_comments(&self, expectations: &[&Expectation], setups: &mut [Setup], mut start: usize) {
        for (at, expectation) in expectations.iter().enumerate() {
            let rest_of_line = self.source.text[start..].lines().next().unwrap_or_default();
            if at > 0 && rest_of_line.trim_start().starts_with("//") {
                setups[at - 1].trailing_comment = rest_of_line.to_owned();
                start += rest_of_line.len();
            }
            let (setup, end) = (&mut setups[at], last_statement(expectation).end);
            let earlier = expectation
                .earlier_statements
                .iter()
                .filter(|it| it.start < start)
                .flat_map(|it| self.source.comments_in(it));
            let comments = earlier.chain(self.source.comments_in(&(start..end)));
            let lost =
                comments.filter(|comment| !setup.calls.iter().any(|call| call.contains(comment)));
            setup.comments = lost.map(str::to_owned).collect();
            start = end;
        }
    }

    /// `mock.config().a().b()`
    fn configuring(&self, first: &Expectation, setups: &[Setup], start: usize) -> String {
        let config = match self.signature(first).receiver {
            crate::index::Receiver::None => "config".to_owned(),
            _ => self.index.mocks[first.methods[0].mock].builtin("config"),
        };
        let receiver = self.edits.text(&first.receiver);
        self.chain(
            &receiver,
            &[format!(".{config}()")],
            setups,
            self.source.indentation(start),
        )
    }

    /// The `let` that creates the receiver, if the set-ups in `bytes` can go into it.
    fn constructor_before(
        &self,
        first: &Expectation,
        bytes: &Bytes,
    ) -> Option<(&'a Binding, &'a Declaration, &'a Constructor)> {
        let binding = &self.facts.bindings[first
            .root
            .filter(|root| first.instance.is_some_and(|(id, _)| id == *root))?];
        let declaration = binding.declaration.as_ref()?;
        let (own, between) = (
            &declaration.statement.bytes,
            declaration.statement.bytes.end..bytes.start,
        );
        let is_adjacent = self.source.tokens_in(&between).is_empty();
        let line_before = self.source.text[..self.source.line_start(own.start)]
            .lines()
            .next_back()
            .unwrap_or_default();
        let can_move = self.source.whole_lines(own).is_some()
            && !line_before.trim_start().starts_with('/')
            && self.source.uses_of_variable(&between, &binding.name) == 0;
        let receivers = self
            .facts
            .expectations
            .iter()
            .filter(|it| it.root == first.root && bytes.contains(&it.receiver.start))
            .count();
        let can_be_closure = self.source.uses_of_variable(bytes, &binding.name) == receivers
            && !self.leaves_function(bytes);
        (first.statement.as_ref()?.block == declaration.statement.block
            && can_be_closure
            && (is_adjacent || can_move))
            .then_some((
                binding,
                declaration,
                &self.facts.constructors[declaration.constructor?],
            ))
    }

    /// Whether the code has a `?`, an `.await` or a jump that is not inside one of the
    /// expectations' own closures.
    fn leaves_function(&self, bytes: &Bytes) -> bool {
        let answers = self
            .facts
            .expectations
            .iter()
            .filter(|it| bytes.contains(&it.receiver.start))
            .filter_map(|it| it.chain.answer.as_ref());
        let closures: Vec<Bytes> = answers
            .filter(|it| matches!(it.value, syn::Expr::Closure(_)))
            .map(|it| crate::source::bytes_of(&it.value))
            .collect();
        let mut outside = self.source.tokens_in(bytes).iter().filter(|token| {
            !closures
                .iter()
                .any(|closure| closure.contains(&token.start))
        });
        outside.any(|token| CONTROL_FLOW.contains(&&self.source.text[token.clone()]))
    }

    /// `let mock = MockFoo::build(|c| c.a().b());`, and the bytes that it replaces.
    fn building(
        &mut self,
        binding: &Binding,
        declaration: &Declaration,
        constructor: &Constructor,
        setups: &[Setup],
        mut bytes: Bytes,
    ) -> (Bytes, String) {
        let (own, mock) = (
            &declaration.statement.bytes,
            &self.index.mocks[constructor.mock],
        );
        let closure = self.closure_over_config(setups, &bytes);
        let is_context = matches!(constructor.kind, ConstructorKind::Context { .. });
        let call = match is_context {
            true => format!("{}({closure}).on_all_threads()", mock.builtin("statics")),
            false => format!("{}({closure})", mock.builtin("build")),
        };
        let rest = bytes.end..binding.scope.end;
        if !binding.name.starts_with('_') && !self.is_used(binding, &rest) {
            self.edits
                .replace(binding.name_bytes.clone(), format!("_{}", binding.name));
        }
        // `let mock = ..; mock` becomes just the value.
        let returned = match self.source.tokens_in(&rest) {
            [name, _] if self.source.text[name.clone()] == binding.name && binding.ty.is_none() => {
                Some(name.end)
            }
            _ => None,
        };
        let returned =
            returned.filter(|end| self.source.comments_in(&(bytes.end..*end)).is_empty());
        let value = crate::source::bytes_of(&declaration.value);
        let extent = if returned.is_some() { &value } else { own };
        let call_end = constructor
            .parentheses
            .as_ref()
            .map_or(constructor.name.end, |it| it.end);
        let mut text = self.edits.text(&(extent.start..constructor.name.start))
            + &call
            + &self.edits.text(&(call_end..extent.end));
        let between = own.end..bytes.start;
        if self.source.tokens_in(&between).is_empty() {
            let indentation = self.source.indentation(own.start);
            text = self
                .source
                .comments_in(&between)
                .iter()
                .map(|comment| format!("{comment}\n{indentation}"))
                .collect::<String>()
                + &text;
            bytes.start = own.start;
        } else {
            self.replace(self.source.removal(own), "");
        }
        (bytes.start..returned.unwrap_or(bytes.end), text)
    }

    fn is_used(&self, binding: &Binding, rest: &Bytes) -> bool {
        let shares_it = |it: &Constructor| match it.kind {
            ConstructorKind::Context {
                shares: Some(id), ..
            } => std::ptr::eq(&self.facts.bindings[id], binding),
            _ => false,
        };
        let is_formatted = self.source.text[rest.clone()].contains(&format!("{{{}", binding.name));
        self.source.uses_of_variable(rest, &binding.name) > 0
            || is_formatted
            || self.facts.constructors.iter().any(shares_it)
    }
}

fn first_statement(expectation: &Expectation) -> Bytes {
    expectation
        .earlier_statements
        .first()
        .cloned()
        .unwrap_or_else(|| last_statement(expectation))
}

fn last_statement(expectation: &Expectation) -> Bytes {
    expectation
        .statement
        .as_ref()
        .map_or(&expectation.bytes, |statement| &statement.bytes)
        .clone()
}
