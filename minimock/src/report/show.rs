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

/// The arguments on one line, separated by commas.
pub(super) fn arguments(args: &[Shown<'_>]) -> String {
    let mut line = Line { text: String::new(), room: 0 };
    for arg in args {
        if !line.text.is_empty() {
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
