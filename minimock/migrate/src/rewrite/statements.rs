//! Joins consecutive expectations into one chain, and moves that into `build` or `statics` where it
//! can.

use super::effects::can_hide_control_flow;
use super::paths::LIKE_A_CONTEXT;
use super::rewriter::{Rewriter, Setup};
use super::survey::Survey;
use crate::index::Receiver;
use crate::index::declaration::Library;
use crate::scan::{Binding, Constructor, ConstructorKind, Declaration, Expectation};
use crate::source::{Bytes, bytes_of};

/// Words that mean something else inside a closure.
const CONTROL_FLOW: [&str; 5] = ["?", "await", "break", "continue", "return"];

impl<'a> Rewriter<'a> {
    /// Returns how many were rewritten.
    pub(super) fn rewrite_expectations(&mut self, survey: &Survey) -> usize {
        let all = &self.facts.expectations;
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|at| all[*at].statement.as_ref().map(|it| (it.block, it.index)));
        let mut runs: Vec<&[usize]> = order
            .chunk_by(|a, b| self.continues(&all[*a], &all[*b]))
            .collect();
        // An expectation inside a closure is rewritten before the one that has the closure.
        runs.sort_by_key(|run| all[run[run.len() - 1]].bytes.end - all[run[0]].receiver.start);
        runs.into_iter()
            .map(|run| self.rewrite_run(run, survey))
            .sum()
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

    fn has_attributes(&self, expectation: &Expectation) -> bool {
        self.source.text[first_statement(expectation).start..].starts_with('#')
    }

    fn rewrite_run(&mut self, run: &[usize], survey: &Survey) -> usize {
        let mut pending: Vec<(&Expectation, Setup)> = Vec::new();
        let mut rewritten = 0;
        for &at in run {
            let expectation = &self.facts.expectations[at];
            let mock = expectation.methods[0].mock;
            let may_overlap = survey.overlapping.contains(&mock);
            let library = self.index.mocks[mock].library;
            if may_overlap
                && library
                    == (Library::Minimock {
                        is_oldest_first: false,
                    })
            {
                self.add_note(
                    expectation.receiver.start,
                    "these set-ups may rely on mockall's \
                    order: add `oldest_first` to the mock's options",
                );
            }
            let setup = self.setup_of(
                expectation,
                may_overlap
                    || library
                        == Library::Minimock {
                            is_oldest_first: true,
                        },
            );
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
        // The statement's attributes stay where they are.
        let start = if self.has_attributes(first) {
            first.receiver.start
        } else {
            first_statement(first).start
        };
        let bytes = start..last_statement(last).end;
        let prelude = std::mem::take(&mut setups[0].prelude);
        self.keep_comments(&expectations, &mut setups, start);
        let is_plain_statement = first.statement.is_some() && !self.has_attributes(first);
        let constructor = if is_plain_statement && prelude.is_empty() {
            self.constructor_before(first, &bytes)
        } else {
            None
        };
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
            let comments = self.source.comments_in(&(start..end)).into_iter();
            let lost =
                comments.filter(|comment| !setup.calls.iter().any(|call| call.contains(comment)));
            setup.comments = lost.map(str::to_owned).collect();
            start = end;
        }
    }

    /// `mock.config().a().b()`
    fn configuring(&self, first: &Expectation, setups: &[Setup], start: usize) -> String {
        let config = match self.signature(first).receiver {
            Receiver::None => "config".to_owned(),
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

    /// The `let` that creates the receiver, if it comes just before the set-ups in `bytes` and they
    /// can go into its closure.
    fn constructor_before(
        &self,
        first: &Expectation,
        bytes: &Bytes,
    ) -> Option<(&'a Binding, &'a Declaration, &'a Constructor)> {
        let binding = &self.facts.bindings[first.instance?];
        let declaration = binding.declaration.as_ref()?;
        let is_adjacent = first.statement.as_ref()?.block == declaration.statement.block
            && self
                .source
                .tokens_in(&(declaration.statement.bytes.end..bytes.start))
                .is_empty();
        if !is_adjacent {
            return None;
        }
        let receivers = self
            .facts
            .expectations
            .iter()
            .filter(|it| it.root == first.root && bytes.contains(&it.receiver.start))
            .count();
        if self.source.uses_of_variable(bytes, &binding.name) != receivers
            || !self.means_the_same_in_closure(bytes)
        {
            return None;
        }
        Some((
            binding,
            declaration,
            &self.facts.constructors[declaration.constructor?],
        ))
    }

    /// Looks at the code outside the expectations' own closures.
    fn means_the_same_in_closure(&self, bytes: &Bytes) -> bool {
        let expectations = self
            .facts
            .expectations
            .iter()
            .filter(|it| bytes.contains(&it.receiver.start));
        let answers = expectations
            .filter_map(|it| it.chain.answer.as_ref())
            .map(|it| &it.value);
        let closures: Vec<Bytes> = answers
            .filter(|it| matches!(it, syn::Expr::Closure(_)))
            .map(bytes_of)
            .collect();
        let outside = self
            .source
            .tokens_in(bytes)
            .iter()
            .filter(|token| !closures.iter().any(|it| it.contains(&token.start)));
        let words: Vec<&str> = outside
            .map(|token| &self.source.text[token.clone()])
            .collect();
        // Before the 2021 edition, a closure that uses a field takes the whole variable.
        let takes_whole_variables = self.index.package(self.facts.file).edition.as_str() < "2021";
        let changes = |window: &[&str]| match window {
            [name, "!", "(" | "[" | "{", _] => {
                name.ends_with(|c: char| c.is_alphanumeric()) && can_hide_control_flow(name)
            }
            [name, ".", _, next] => {
                takes_whole_variables
                    && !["(", ":"].contains(next)
                    && self.facts.binding_named(name, bytes.start).is_some()
            }
            _ => false,
        };
        !words.iter().any(|word| CONTROL_FLOW.contains(word)) && !words.windows(4).any(changes)
    }

    /// `let mock = MockFoo::build(|c| c.a().b());`, and the bytes that it replaces.
    fn building(
        &mut self,
        binding: &Binding,
        declaration: &Declaration,
        constructor: &Constructor,
        setups: &[Setup],
        bytes: Bytes,
    ) -> (Bytes, String) {
        let (own, mock) = (
            &declaration.statement.bytes,
            &self.index.mocks[constructor.mock],
        );
        let closure = self.closure_over_config(setups, &bytes);
        let call = match constructor.kind {
            ConstructorKind::Context(_) => {
                format!("{}({closure}){LIKE_A_CONTEXT}", mock.builtin("statics"))
            }
            ConstructorKind::New | ConstructorKind::Default => {
                format!("{}({closure})", mock.builtin("build"))
            }
        };
        let rest = bytes.end..binding.scope.end;
        let unused_name = format!("_{}", binding.name);
        let is_unused = !binding.name.starts_with('_')
            && self.source.uses_of_variable(&rest, &binding.name) == 0;
        if is_unused && !self.source.mentions(&rest, &unused_name) {
            self.edits.replace(binding.name_bytes.clone(), unused_name);
        }
        // `let mock = ..; mock` becomes just the value.
        let returned = match self.source.tokens_in(&rest) {
            [name, _]
                if self.source.text[name.clone()] == binding.name
                    && binding.annotation.is_none() =>
            {
                Some(name.end)
            }
            _ => None,
        };
        let returned =
            returned.filter(|end| self.source.comments_in(&(bytes.end..*end)).is_empty());
        let value = bytes_of(&declaration.value);
        let extent = if returned.is_some() { &value } else { own };
        let call_end = constructor
            .parentheses
            .as_ref()
            .map_or(constructor.name.end, |it| it.end);
        let text = self.edits.text(&(extent.start..constructor.name.start))
            + &call
            + &self.edits.text(&(call_end..extent.end));
        let indentation = self.source.indentation(own.start);
        let comments = self.source.comments_in(&(own.end..bytes.start));
        let comments: String = comments
            .iter()
            .map(|comment| format!("{comment}\n{indentation}"))
            .collect();
        (own.start..returned.unwrap_or(bytes.end), comments + &text)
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
