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

/// The arguments on one line, separated by commas.
pub(crate) fn arguments(args: &[Shown<'_>]) -> String {
    let mut line = Line { text: String::new(), room: 0 };
    for (at, arg) in args.iter().enumerate() {
        if at > 0 {
            line.text.push_str(", ");
        }
        line.room = LONGEST;
        let written = match arg {
            Shown::Debug(arg) => write!(line, "{arg:?}"),
            Shown::Display(arg) => write!(line, "{arg}"),
            Shown::TypeName(name) => line.write_str(name),
        };
        if written.is_err() {
            line.text.push('…');
        }
    }
    line.text
}

/// Fails once it is full, which stops the formatting of the rest.
struct Line {
    text: String,
    room: usize,
}

impl Write for Line {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // This runs unoptimised for every piece of every argument, and `chars` is slow there.
        let (bytes, mut plain) = (text.as_bytes(), 0);
        while plain < bytes.len() && plain < self.room && matches!(bytes[plain], b' '..=b'~') {
            plain += 1;
        }
        if plain == bytes.len() {
            self.room -= plain;
            self.text.push_str(text);
            return Ok(());
        }
        for c in text.chars() {
            self.room = self.room.checked_sub(1).ok_or(fmt::Error)?;
            match c {
                '\n' => self.text.push_str("\\n"),
                '\r' => self.text.push_str("\\r"),
                _ => self.text.push(c),
            }
        }
        Ok(())
    }
}

/// The `Debug` of a generated struct of counts, whose derive would take longer to compile.
pub fn show_counts(f: &mut fmt::Formatter<'_>, name: &str, fields: &str, counts: &[usize]) -> fmt::Result {
    let mut shown = f.debug_struct(name);
    fields.split(' ').zip(counts).fold(&mut shown, |shown, (field, count)| shown.field(field, count)).finish()
}
