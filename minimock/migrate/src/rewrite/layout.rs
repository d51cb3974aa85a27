//! Lays new code out roughly as rustfmt would, for the files that rustfmt is not run on.

use std::str::FromStr;

use proc_macro2::{TokenStream, TokenTree};

use super::rewriter::{Rewriter, Setup};
use crate::source::Bytes;

/// The longest chain that stays on one line, which is rustfmt's default.
const MAX_CHAIN_WIDTH: usize = 60;

/// Indents every line but the first, unless that would change a string.
fn indented(code: &str, step: &str) -> String {
    fn has_multiline_literal(tokens: TokenStream) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Group(group) => has_multiline_literal(group.stream()),
            other => other.to_string().contains('\n'),
        })
    }
    if !code.contains('\n') || TokenStream::from_str(code).map_or(true, has_multiline_literal) {
        return code.to_owned();
    }
    let lines = code.split_inclusive('\n').enumerate();
    lines
        .map(|(at, line)| {
            if at == 0 || line.trim().is_empty() {
                line.to_owned()
            } else {
                format!("{step}{line}")
            }
        })
        .collect()
}

impl Rewriter<'_> {
    /// One level of indentation.
    pub(super) fn step(&self) -> &'static str {
        if self.source.text.contains("\n\t") {
            "\t"
        } else {
            "    "
        }
    }

    /// A block that is the argument of a call in a chain. `at` is a byte on the first line of that
    /// chain.
    pub(super) fn block(&self, statements: &[String], value: &str, at: usize) -> String {
        let (outer, step) = (
            self.source.indentation(at).to_owned() + self.step(),
            self.step(),
        );
        let lines: String = statements
            .iter()
            .map(String::as_str)
            .chain([value])
            .map(|line| format!("\n{outer}{step}{}", indented(line, step)))
            .collect();
        format!("{{{lines}\n{outer}}}")
    }

    /// `receiver.a().b()`, on one line if it is short, and otherwise with a line for each call and
    /// each comment.
    pub(super) fn chain(
        &self,
        receiver: &str,
        start: &[String],
        setups: &[Setup],
        indentation: &str,
    ) -> String {
        let calls = || {
            start
                .iter()
                .chain(setups.iter().flat_map(|setup| &setup.calls))
        };
        let line = receiver.to_owned() + &calls().cloned().collect::<String>();
        if line.len() <= MAX_CHAIN_WIDTH
            && !line.contains('\n')
            && setups
                .iter()
                .all(|setup| setup.comments.is_empty() && setup.trailing_comment.is_empty())
        {
            return line;
        }
        let mut lines = start.to_vec();
        for setup in setups {
            lines.extend(setup.comments.iter().chain(&setup.calls).cloned());
            lines
                .last_mut()
                .into_iter()
                .for_each(|last| *last += &setup.trailing_comment);
        }
        let step = self.step();
        let is_beside_receiver = |at: usize, line: &str| {
            at == 0 && receiver.len() <= 4 && line.starts_with('.') && !line.contains('\n')
        };
        let laid_out = |(at, line): (usize, String)| {
            // A closure that began on the statement's first line is now one level deeper.
            let is_too_shallow = !line
                .lines()
                .last()
                .is_some_and(|last| last.starts_with(&format!("{indentation}{step}")));
            let line = if is_too_shallow {
                indented(&line, step)
            } else {
                line
            };
            if is_beside_receiver(at, &line) {
                line
            } else {
                format!("\n{indentation}{step}{line}")
            }
        };
        receiver.to_owned()
            + &lines
                .into_iter()
                .enumerate()
                .map(laid_out)
                .collect::<String>()
    }

    /// `|c| c.a().b()`, for the set-ups that were made in `bytes`.
    pub(super) fn closure_over_config(&self, setups: &[Setup], bytes: &Bytes) -> String {
        let name = if self.source.mentions(bytes, "c") {
            self.unused_name(bytes, "config")
        } else {
            "c".to_owned()
        };
        let (indentation, step) = (self.source.indentation(bytes.start), self.step());
        let chain = self.chain(&name, &[], setups, indentation);
        if !chain.contains('\n') {
            return format!("|{name}| {chain}");
        }
        format!(
            "|{name}| {{\n{indentation}{step}{}\n{indentation}}}",
            indented(&chain, step)
        )
    }
}
