//! What differs between two values.

use std::fmt::Debug;

use super::show::{Shown, count, write_limited};

/// The most characters of a value that stands beside another on one line.
const SHORT: usize = 40;
/// The most characters that are shown of a line, or of a value that cannot be compared line by line.
const WIDTH: usize = 120;
/// The most characters that are formatted of a value, which may be endless.
const LONGEST: usize = 1 << 26;
/// How many lines are compared from the first that differs. The time goes with its square.
const WINDOW: usize = 200;
/// How many equal lines are shown around those that differ.
const CONTEXT: usize = 2;
/// The most lines of a diff.
const TALLEST: usize = 40;

/// Lines that tell `wanted` from `got`. The first continues a sentence that starts with their name.
pub(crate) fn contrast(wanted: &Shown<'_>, got: &Shown<'_>) -> Vec<String> {
    let wanted_text = wanted.text(WIDTH);
    let got_text = got.text(WIDTH);
    let is_short = wanted_text.chars().count().max(got_text.chars().count()) <= SHORT;
    match (wanted, got) {
        _ if is_short && wanted_text != got_text => vec![format!("wanted {wanted_text}, got {got_text}")],
        (Shown::Debug(wanted), Shown::Debug(got)) => {
            let (wanted, got) = (pretty(wanted), pretty(got));
            if wanted == got {
                return vec![format!("wanted {wanted_text}, and got a value that prints alike but is not equal")];
            }
            let mut lines = vec!["- wanted, + got".to_owned()];
            lines.extend(diff(&wanted, &got));
            lines
        }
        _ => vec![format!("wanted {wanted_text}"), format!("got {got_text}")],
    }
}

fn pretty(value: &dyn Debug) -> String {
    let mut text = String::new();
    write_limited(&mut text, LONGEST, format_args!("{value:#?}"));
    text
}

/// How many bytes the texts share at their start, up to the last whole character.
fn common_start(a: &str, b: &str) -> usize {
    const BLOCK: usize = 1024;
    let (x, y) = (a.as_bytes(), b.as_bytes());
    let blocks = x.chunks_exact(BLOCK).zip(y.chunks_exact(BLOCK)).take_while(|(x, y)| x == y).count() * BLOCK;
    let bytes = blocks + x[blocks..].iter().zip(&y[blocks..]).take_while(|(x, y)| x == y).count();
    (0..=bytes).rfind(|end| a.is_char_boundary(*end)).unwrap_or(0)
}

fn diff(wanted: &str, got: &str) -> Vec<String> {
    let first = common_start(wanted, got);
    let mut breaks = wanted[..first].rmatch_indices('\n').map(|(at, _)| at + 1);
    let line_start = breaks.clone().next().unwrap_or(0);
    let start = breaks.nth(CONTEXT).unwrap_or(0);
    let [wanted_lines, got_lines] = [wanted, got].map(|text| text[start..].lines().take(WINDOW).collect::<Vec<_>>());
    let changes: Vec<(char, &str)> = diff::slice(&wanted_lines, &got_lines)
        .into_iter()
        .map(|change| match change {
            diff::Result::Left(line) => ('-', *line),
            diff::Result::Both(line, _) => (' ', *line),
            diff::Result::Right(line) => ('+', *line),
        })
        .collect();

    // Where both texts go on past the window, the changes at its end only show where it was cut.
    let is_cut = wanted_lines.len().max(got_lines.len()) == WINDOW;
    let last_equal = changes.iter().rposition(|(sign, _)| *sign == ' ').filter(|at| is_cut && *at > CONTEXT);
    let changes = &changes[..last_equal.map_or(changes.len(), |at| at + 1)];

    let column = wanted[line_start..first].chars().count();
    let mut lines = Vec::new();
    let mut skipped = wanted[..start].matches('\n').count();
    for (at, (sign, line)) in changes.iter().enumerate() {
        let around = &changes[at.saturating_sub(CONTEXT)..changes.len().min(at + CONTEXT + 1)];
        if around.iter().all(|(sign, _)| *sign == ' ') {
            skipped += 1;
            continue;
        }
        if skipped > 0 {
            lines.push(format!("  … {}", count(std::mem::take(&mut skipped), "equal line")));
        }
        lines.push(format!("{sign} {}", excerpt(line, if *sign == ' ' { 0 } else { column })));
    }
    if skipped > 0 || is_cut || lines.len() > TALLEST {
        lines.truncate(TALLEST);
        lines.push("  …".to_owned());
    }
    lines
}

/// The line, or if that is too long, the part around `column`.
fn excerpt(line: &str, column: usize) -> String {
    let skipped = if column > WIDTH / 2 { column - WIDTH / 4 } else { 0 };
    let (mut text, rest) = match line.char_indices().nth(skipped) {
        Some((start, _)) if skipped > 0 => (format!("({skipped} equal characters)…"), &line[start..]),
        _ => (String::new(), line),
    };
    write_limited(&mut text, WIDTH, format_args!("{rest}"));
    text
}
