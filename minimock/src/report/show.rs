//! Arguments as text.

use std::any::type_name;
use std::fmt::{self, Debug, Display, Write};

/// An argument, as far as it can be shown.
pub enum Shown<'a> {
    Debug(&'a dyn Debug),
    Display(&'a dyn Display),
    TypeName(&'static str),
}

/// `Show(&arg).mock_show()` finds the inherent method if `T` is `Debug`, and else [`ShowType`].
pub struct Show<'a, T>(pub &'a T);

impl<'a, T: Debug> Show<'a, T> {
    pub fn mock_show(self) -> Shown<'a> {
        Shown::Debug(self.0)
    }
}

pub trait ShowType {
    fn mock_show(self) -> Shown<'static>;
}

impl<T> ShowType for Show<'_, T> {
    fn mock_show(self) -> Shown<'static> {
        Shown::TypeName(type_name::<T>())
    }
}

/// The most characters that are shown of one argument.
const LONGEST: usize = 200;

/// No less of a text than will be shown.
pub(super) fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(4 * LONGEST)]
}

/// The arguments, separated by commas.
///
/// This runs for most calls. The string that `format!` fills is std's own optimised code, and much
/// quicker than one that is pushed to here.
pub(crate) fn arguments(args: &[Shown<'_>]) -> String {
    format!("{}", Arguments(args))
}

struct Arguments<'a>(&'a [Shown<'a>]);

impl Display for Arguments<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut args = self.0;
        while let [arg, rest @ ..] = args {
            let mut limited = Limited { out: f, room: LONGEST };
            let written = match arg {
                Shown::Debug(arg) => fmt::write(&mut limited, format_args!("{arg:?}")),
                Shown::Display(arg) => fmt::write(&mut limited, format_args!("{arg}")),
                Shown::TypeName(name) => limited.write_str(name),
            };
            if written.is_err() {
                f.write_str("…")?;
            }
            if let [_, ..] = rest {
                f.write_str(", ")?;
            }
            args = rest;
        }
        Ok(())
    }
}

/// Fails once it is full, which stops the formatting of the rest.
struct Limited<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    /// In characters.
    room: usize,
}

impl Write for Limited<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let mut rest = text.as_bytes();
        while let [byte, after @ ..] = rest {
            let starts_character = *byte & 0xc0 != 0x80;
            if starts_character {
                if self.room == 0 {
                    self.out.write_str(&text[..text.len() - rest.len()])?;
                    return Err(fmt::Error);
                }
                self.room -= 1;
            }
            rest = after;
        }
        self.out.write_str(text)
    }
}

/// The text with its line breaks escaped.
pub(super) fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    for c in text.chars() {
        match c {
            '\n' => line.push_str("\\n"),
            '\r' => line.push_str("\\r"),
            _ => line.push(c),
        }
    }
    line
}

/// The `Debug` of a generated struct of counts, whose derive would take longer to compile.
pub fn show_counts(f: &mut fmt::Formatter<'_>, name: &str, fields: &[&str], counts: &[usize]) -> fmt::Result {
    let mut shown = f.debug_struct(name);
    for (at, count) in counts.iter().enumerate() {
        shown.field(fields[at], count);
    }
    shown.finish()
}
