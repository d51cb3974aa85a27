//! Rewrites each `#[should_panic(expected = "..")]` that quotes one of mockall's messages.

use syn::{Attribute, Expr, ExprLit, Lit, LitStr, Meta, MetaNameValue};

use super::rewriter::Rewriter;
use crate::scan::Expectation;
use crate::source::{Bytes, bytes_of};

/// For each of mockall's messages: the words that identify it, all its words that never vary, and
/// minimock's words for the same failure.
const MESSAGES: [(&str, &str, &str); 6] = [
    (
        "No matching expectation",
        ": No matching expectation found",
        "is not explicitly mocked",
    ),
    (
        "fewer than expected",
        " time(s) which is fewer than expected ",
        "was called too seldom",
    ),
    (
        "more than the expected",
        " times which is more than the expected ",
        "was called too often",
    ),
    (
        "should not have been called",
        " should not have been called",
        "was called too often",
    ),
    (
        "returns by move",
        " called twice, but it returns by move",
        "was called too often",
    ),
    (
        "sequence violation",
        ": Method sequence violation",
        "was called out of order",
    ),
];

fn expected_text(attr: &Attribute) -> Option<LitStr> {
    let value = match &attr.meta {
        Meta::NameValue(it) => it.value.clone(),
        Meta::List(list) => list.parse_args::<MetaNameValue>().ok()?.value,
        Meta::Path(_) => return None,
    };
    if let Expr::Lit(ExprLit {
        lit: Lit::Str(text),
        ..
    }) = value
    {
        Some(text)
    } else {
        None
    }
}

impl Rewriter<'_> {
    pub(super) fn rewrite_expected_panics(&mut self) {
        let tests = self
            .facts
            .should_panics
            .iter()
            .filter_map(|(attr, body)| Some((expected_text(attr)?, body)));
        let tests: Vec<(LitStr, &Bytes)> = tests.collect();
        for (literal, body) in &tests {
            let text = literal.value();
            let at = bytes_of(literal).start;
            let Some((key, fixed, replacement)) =
                MESSAGES.iter().find(|(key, ..)| text.contains(key))
            else {
                if self.names_mockall_call(&text) {
                    self.add_note(
                        at,
                        "this quotes mockall's message: minimock's starts like \
                        \"The method 'get' in 'Store'\"",
                    );
                }
                continue;
            };
            // If other code has these words, the panic may be the user's own.
            let tokens = self
                .source
                .words_in(&self.source.whole())
                .filter(|it| it.ends_with('"') && it.contains(key));
            if tokens.count()
                > tests
                    .iter()
                    .filter(|(it, _)| it.value().contains(key))
                    .count()
            {
                continue;
            }
            if *key == MESSAGES[0].0 && self.may_use_up_expectations(body) {
                self.add_note(
                    at,
                    "this is mockall's message: write \"was called too often\" if \
                    an expectation that matches is used up, and otherwise \"is not explicitly \
                    mocked\"",
                );
            } else if fixed.contains(&text) {
                self.replace(bytes_of(literal), format!("\"{replacement}\""));
            } else {
                self.add_note(
                    at,
                    &format!(
                        "this is mockall's message: write one like \"The \
                    method 'get' in 'Store' {replacement}\""
                    ),
                );
            }
        }
    }

    /// mockall's messages start with `MockStore::get`, and describe an expectation as
    /// `Expectation(..)`.
    fn names_mockall_call(&self, text: &str) -> bool {
        text.contains("Expectation(")
            || self
                .index
                .mocks
                .iter()
                .any(|mock| text.contains(&format!("{}::", mock.name)))
    }

    /// Whether a method has several expectations in this test, and one of them has a count. mockall
    /// then says "No matching expectation" also for a call too many.
    fn may_use_up_expectations(&self, body: &Bytes) -> bool {
        let own = self
            .facts
            .expectations
            .iter()
            .filter(|it| body.contains(&it.receiver.start));
        let has_other = |counted: &Expectation| {
            counted.repeats || own.clone().filter(|it| it.method == counted.method).count() > 1
        };
        own.clone()
            .filter(|it| it.chain.count.is_some())
            .any(has_other)
    }
}
