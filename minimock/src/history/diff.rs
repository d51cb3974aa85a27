//! Describes the difference between an expected argument and the actual one.

use std::fmt::Debug;

use super::limited::{Cut, write_limited};
use super::show::{Shown, plural};
use super::unordered::sort_unordered_entries;

/// Values up to this length are shown side by side on one line.
const MAX_INLINE_CHARS: usize = 40;
/// A line of a diff is cut at this length, and so is a value that cannot be compared line by line.
const MAX_LINE_CHARS: usize = 120;
/// Formatting stops at this length, because a `Debug` output may be infinite.
const MAX_FORMATTED_CHARS: usize = 1 << 26;
/// How many lines are compared, from the first that differs. The diff takes quadratic time.
const MAX_COMPARED_LINES: usize = 200;
/// How many equal lines are shown around those that differ.
const CONTEXT_LINES: usize = 2;
/// A diff is cut at this many lines.
const MAX_DIFF_LINES: usize = 40;

/// Returns the lines that describe the difference. The caller puts the parameter's name before the
/// first.
pub(crate) fn describe_difference(wanted: &Shown<'_>, got: &Shown<'_>) -> Vec<String> {
    let wanted_text = wanted.text(MAX_LINE_CHARS);
    let got_text = got.text(MAX_LINE_CHARS);
    let is_short = wanted_text.chars().count().max(got_text.chars().count()) <= MAX_INLINE_CHARS;
    match (wanted, got) {
        _ if is_short && wanted_text != got_text => {
            vec![format!("wanted {wanted_text}, got {got_text}")]
        }
        (Shown::Debug(wanted), Shown::Debug(got)) => {
            let ((wanted, cut), (got, _)) = (pretty(wanted), pretty(got));
            if wanted == got && cut.is_some() {
                return vec![format!(
                    "wanted {wanted_text}, and got a value that prints alike as far as it is shown"
                )];
            }
            if wanted == got {
                return vec![format!(
                    "wanted {wanted_text}, and got a value that prints alike but is not equal"
                )];
            }
            let mut lines = vec!["- wanted, + got".to_owned()];
            lines.extend(diff(&wanted, &got));
            lines
        }
        _ => vec![format!("wanted {wanted_text}"), format!("got {got_text}")],
    }
}

fn pretty(value: &dyn Debug) -> (String, Option<Cut>) {
    let mut text = String::new();
    let cut = write_limited(&mut text, MAX_FORMATTED_CHARS, format_args!("{value:#?}"));
    (sort_unordered_entries(text), cut)
}

/// Whether the value is nested so deeply that it most likely contains itself, in which case `==`
/// may never return.
pub(crate) fn is_cyclic(value: &Shown<'_>) -> bool {
    let Shown::Debug(value) = value else {
        return false;
    };
    write_limited(
        &mut String::new(),
        MAX_FORMATTED_CHARS,
        format_args!("{value:?}"),
    ) == Some(Cut::TooDeep)
}

/// The length in bytes of the common prefix, rounded down to a character boundary.
fn common_start(a: &str, b: &str) -> usize {
    const BLOCK: usize = 1024;
    let (x, y) = (a.as_bytes(), b.as_bytes());
    let blocks = x
        .chunks_exact(BLOCK)
        .zip(y.chunks_exact(BLOCK))
        .take_while(|(x, y)| x == y)
        .count()
        * BLOCK;
    let bytes = blocks
        + x[blocks..]
            .iter()
            .zip(&y[blocks..])
            .take_while(|(x, y)| x == y)
            .count();
    (0..=bytes)
        .rfind(|end| a.is_char_boundary(*end))
        .unwrap_or(0)
}

fn diff(wanted: &str, got: &str) -> Vec<String> {
    let first = common_start(wanted, got);
    let mut breaks = wanted[..first].rmatch_indices('\n').map(|(at, _)| at + 1);
    let line_start = breaks.clone().next().unwrap_or(0);
    let start = breaks.nth(CONTEXT_LINES).unwrap_or(0);
    let [wanted_lines, got_lines] = [wanted, got].map(|text| {
        text[start..]
            .lines()
            .take(MAX_COMPARED_LINES)
            .collect::<Vec<_>>()
    });
    let changes: Vec<(char, &str)> = diff::slice(&wanted_lines, &got_lines)
        .into_iter()
        .map(|change| match change {
            diff::Result::Left(line) => ('-', *line),
            diff::Result::Both(line, _) => (' ', *line),
            diff::Result::Right(line) => ('+', *line),
        })
        .collect();

    // If the texts are longer than what was compared, the last changes only show where they were
    // cut. Leave those out.
    let is_cut = wanted_lines.len().max(got_lines.len()) == MAX_COMPARED_LINES;
    let last_equal = changes
        .iter()
        .rposition(|(sign, _)| *sign == ' ')
        .filter(|at| is_cut && *at > CONTEXT_LINES);
    let changes = &changes[..last_equal.map_or(changes.len(), |at| at + 1)];

    let column = wanted[line_start..first].chars().count();
    let mut lines = Vec::new();
    let mut skipped = wanted[..start].matches('\n').count();
    for (at, (sign, line)) in changes.iter().enumerate() {
        let around =
            &changes[at.saturating_sub(CONTEXT_LINES)..changes.len().min(at + CONTEXT_LINES + 1)];
        if around.iter().all(|(sign, _)| *sign == ' ') {
            skipped += 1;
            continue;
        }
        if skipped > 0 {
            lines.push(format!(
                "  … {}",
                plural(std::mem::take(&mut skipped), "equal line")
            ));
        }
        lines.push(format!(
            "{sign} {}",
            excerpt(line, if *sign == ' ' { 0 } else { column })
        ));
    }
    if skipped > 0 || is_cut || lines.len() > MAX_DIFF_LINES {
        lines.truncate(MAX_DIFF_LINES);
        lines.push("  …".to_owned());
    }
    lines
}

/// The line, or if that is too long, the part around `column`.
fn excerpt(line: &str, column: usize) -> String {
    let skipped = if column > MAX_LINE_CHARS / 2 {
        column - MAX_LINE_CHARS / 4
    } else {
        0
    };
    let (mut text, rest) = match line.char_indices().nth(skipped) {
        Some((start, _)) if skipped > 0 => {
            (format!("({skipped} equal characters)…"), &line[start..])
        }
        _ => (String::new(), line),
    };
    write_limited(&mut text, MAX_LINE_CHARS, format_args!("{rest}"));
    text
}
