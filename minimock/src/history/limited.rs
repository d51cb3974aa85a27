//! Formats a user's value, which may be huge, infinite or cyclic, and stops at a limit.

use std::cell::Cell;
use std::fmt::{self, Write};

/// Up to this many characters, the length limit also keeps the recursion of a cyclic value shallow.
const MAX_CHARS_WITHOUT_DEPTH_LIMIT: usize = 200;

/// How many brackets may be open at once in a longer text.
const MAX_DEPTH: usize = 64;

thread_local!(static IS_FORMATTING: Cell<bool> = const { Cell::new(false) });

/// Whether the current code runs because a mock is formatting an argument.
pub(crate) fn is_formatting_arguments() -> bool {
    IS_FORMATTING.get()
}

/// Why a text is incomplete.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    TooLong,
    TooDeep,
}

/// Appends at most `max_chars` characters of `text`, and an ellipsis if there was more.
pub(super) fn write_limited(
    out: &mut String,
    max_chars: usize,
    text: fmt::Arguments<'_>,
) -> Option<Cut> {
    let nesting = (max_chars > MAX_CHARS_WITHOUT_DEPTH_LIMIT).then(Nesting::default);
    let was_formatting = IS_FORMATTING.replace(true);
    let mut writer = Limited {
        start: out.len(),
        out,
        max_chars,
        nesting,
        cut: None,
        was_formatting,
    };
    if writer.write_fmt(text).is_err() {
        writer.out.push('…');
    }
    writer.cut
}

/// A writer that returns an error at its limit, which stops the formatting.
struct Limited<'a> {
    out: &'a mut String,
    start: usize,
    /// How many characters may follow the byte offset `start`.
    max_chars: usize,
    nesting: Option<Nesting>,
    cut: Option<Cut>,
    was_formatting: bool,
}

impl Write for Limited<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if let Some(nesting) = &mut self.nesting {
            if nesting.depth_after(text) > MAX_DEPTH {
                self.cut = Some(Cut::TooDeep);
                return Err(fmt::Error);
            }
        }
        // A text has at most as many characters as bytes, so the slow count of characters is needed
        // only near the limit.
        if self.out.len() - self.start + text.len() > self.max_chars {
            self.max_chars -= self.out[self.start..].chars().count();
            self.start = self.out.len();
            if let Some((end, _)) = text.char_indices().nth(self.max_chars) {
                self.out.push_str(&text[..end]);
                self.max_chars = self.out[self.start..].chars().count();
                self.cut = Some(Cut::TooLong);
                return Err(fmt::Error);
            }
        }
        self.out.push_str(text);
        Ok(())
    }

    /// Each string argument has two quotes, and the default method is slow in a test build.
    fn write_char(&mut self, c: char) -> fmt::Result {
        match c {
            '"' => self.write_str("\""),
            _ => self.write_str(c.encode_utf8(&mut [0; 4])),
        }
    }
}

impl Drop for Limited<'_> {
    fn drop(&mut self) {
        IS_FORMATTING.set(self.was_formatting);
    }
}

/// Counts the open brackets of a `Debug` output.
#[derive(Default)]
struct Nesting(usize);

impl Nesting {
    /// The formatter writes each bracket of a struct, a tuple or a collection as one of these few
    /// pieces. That tells them from the brackets inside a string, which is written in longer
    /// pieces.
    fn depth_after(&mut self, piece: &str) -> usize {
        match piece {
            "(" | "[" | "{" | " { " | "(\n" | " {\n" => self.0 += 1,
            ")" | "]" | "}" | " }" | ".. }" | ", .. }" => self.0 = self.0.saturating_sub(1),
            _ => {}
        }
        self.0
    }
}
