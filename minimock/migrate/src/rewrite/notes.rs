//! Marks what has to be rewritten by hand with a `TODO(minimock)` comment.
//!
//! The comments are the only record of the notes, so a second run lists them again and adds none.

use super::rewriter::Rewriter;
use crate::source::Bytes;

const MARKER: &str = "// TODO(minimock): ";

/// The line and the text of each such comment.
pub fn todo_comments(text: &str) -> impl Iterator<Item = (usize, String)> {
    let lines = (1..).zip(text.lines());
    lines.filter_map(|(number, line)| {
        Some((
            number,
            line.trim_start_matches('\u{feff}')
                .trim()
                .strip_prefix(MARKER)?
                .to_owned(),
        ))
    })
}

/// Whether a token is a line of docs that may be part of an example. Prose has its code in
/// backticks.
fn is_doc_code(token: &str) -> bool {
    token.starts_with("//") && !token.contains('`')
}

fn is_mockall_in_docs(token: &str) -> bool {
    is_doc_code(token) && token.contains("mockall::")
}

impl Rewriter<'_> {
    /// Puts a comment above the line that has this byte, unless there is one already.
    pub(super) fn add_note(&mut self, at: usize, text: &str) {
        let mut start = self.source.line_start(at);
        // The line may start inside a string that spans several lines.
        while let Some(token) = self
            .source
            .tokens_in(&(0..start))
            .last()
            .filter(|token| token.end > start)
        {
            start = self.source.line_start(token.start);
        }
        let has_note = self.source.text[..start]
            .lines()
            .next_back()
            .is_some_and(|line| line.contains(MARKER));
        if !has_note && !self.noted_lines.contains(&start) {
            self.noted_lines.push(start);
            let line = &self.source.text[start..];
            let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            self.edits
                .insert(start, &format!("{indentation}{MARKER}{text}\n"));
        }
    }

    /// Notes the problems that the scan found.
    pub(super) fn note_problems(&mut self) {
        for (at, text) in &self.facts.problems {
            self.add_note(*at, text);
        }
    }

    /// Notes whatever is left of mockall, such as code in a macro that could not be parsed. Returns
    /// whether any of it names the crate.
    pub(super) fn note_leftovers(&mut self) -> bool {
        let (source, mut names_mockall) = (self.source, false);
        let tokens = source.tokens_in(&source.whole());
        let word = |at: usize| {
            tokens
                .get(at)
                .map_or("", |token: &Bytes| &source.text[token.clone()])
        };
        let crates = self.index.package(self.facts.file).crate_names.concat();
        // Examples that declare mocks of their own stay on mockall, and their expectations with
        // them.
        let has_doc_mocks = (0..tokens.len()).any(|at| is_mockall_in_docs(word(at)));
        for (at, token) in tokens.iter().enumerate() {
            let is_crate = crates.iter().any(|name| name == word(at))
                && word(at + 1) == ":"
                && word(at + 2) == ":";
            let is_doc_test = is_mockall_in_docs(word(at));
            let before = |distance: usize| at.checked_sub(distance).map_or("", word);
            let is_called = matches!([word(at + 1), word(at + 2)], ["(", ")"] | [":", ":"]);
            let is_expectation = word(at).strip_prefix("expect_").is_some_and(|method| {
                self.has_expect_method(method) && !self.facts.examined_calls.contains(&token.start)
            });
            let advice = if is_crate || is_doc_test {
                "this use of mockall could not be rewritten: see minimock's guide \"From mockall\""
            } else if (word(at) == "automock" && before(1) == "[")
                || word(at).starts_with("__mock_")
            {
                "minimock does not generate this name: see minimock's guide \"From mockall\""
            } else if is_expectation && is_called && before(1) == "." {
                "this expectation is inside code that could not be parsed: write it with \
                 `.config()` and a set-up"
            } else if is_expectation && [before(2), before(1)] == [":", ":"] {
                "this expectation is not written as a method call: write it with `.config()` and \
                 a set-up"
            } else if !has_doc_mocks && self.is_documented_expectation(word(at)) {
                "examples in docs are not rewritten: write this one with `build` and set-ups"
            } else {
                continue;
            };
            let is_handled = self
                .handled
                .iter()
                .any(|bytes| bytes.contains(&token.start))
                || self.is_in_reported_code(token.start);
            if !is_handled {
                names_mockall |= is_crate || is_doc_test;
                self.add_note(token.start, advice);
            }
        }
        names_mockall
    }

    /// Whether `expect_method` is one of mockall's, and not a function of the user's.
    fn has_expect_method(&self, method: &str) -> bool {
        !self
            .index
            .methods_named(method, self.names.scope_at(0))
            .is_empty()
            && !self.index.has_method(&format!("expect_{method}"))
    }

    fn is_documented_expectation(&self, token: &str) -> bool {
        let mut calls = token
            .split(".expect_")
            .skip(1)
            .filter_map(|rest| rest.split_once("()"));
        is_doc_code(token) && calls.any(|(method, _)| self.has_expect_method(method))
    }

    /// Whether the byte is in a statement that starts with a problem.
    fn is_in_reported_code(&self, at: usize) -> bool {
        let is_same_statement =
            |start: &usize| *start <= at && !self.source.mentions(&(*start..at), ";");
        self.facts
            .problems
            .iter()
            .map(|(start, _)| start)
            .any(is_same_statement)
    }
}
