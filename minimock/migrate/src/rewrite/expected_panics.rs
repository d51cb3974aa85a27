//! Rewrites each `#[should_panic(expected = "..")]` that quotes one of mockall's messages.

use syn::{Attribute, Expr, ExprLit, Lit, LitStr, Meta, MetaNameValue};

use super::Rewriter;
use crate::source::bytes_of;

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
        let literals: Vec<LitStr> = self
            .facts
            .should_panics
            .iter()
            .filter_map(expected_text)
            .collect();
        for literal in &literals {
            let text = literal.value();
            let Some((key, fixed, replacement)) =
                MESSAGES.iter().find(|(key, ..)| text.contains(key))
            else {
                continue;
            };
            // If other code has these words, the panic may be the user's own.
            let tokens = self
                .source
                .words_in(&self.source.whole())
                .filter(|it| it.ends_with('"') && it.contains(key));
            if tokens.count()
                > literals
                    .iter()
                    .filter(|it| it.value().contains(key))
                    .count()
            {
                continue;
            }
            if fixed.contains(&text) {
                self.replace(bytes_of(literal), format!("\"{replacement}\""));
            } else {
                let example = format!("\"The method 'get' in 'Store' {replacement}\"");
                self.add_note(
                    bytes_of(literal).start,
                    &format!("this is mockall's message: write one like {example}"),
                );
            }
        }
    }
}
