//! Arguments as text.

use std::any::type_name;
use std::fmt::{self, Debug, Display, Write};
use std::ops::Range;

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

impl<'a, T: Display> Show<'a, T> {
    /// For a bound that is called `Display`, which may be a trait of the user's.
    pub fn mock_display(self) -> Shown<'a> {
        Shown::Display(self.0)
    }
}

pub trait ShowType: Sized {
    fn mock_show(self) -> Shown<'static>;

    fn mock_display(self) -> Shown<'static> {
        self.mock_show()
    }
}

impl<T> ShowType for Show<'_, T> {
    fn mock_show(self) -> Shown<'static> {
        Shown::TypeName(type_name::<T>())
    }
}

impl Shown<'_> {
    /// The most characters that a message shows of an argument which no rule matched.
    pub(crate) const WHOLE: usize = 10_000;

    /// Appends at most `room` characters, without formatting the rest.
    fn write(&self, out: &mut String, room: usize) {
        match self {
            Shown::Debug(arg) => write_limited(out, room, format_args!("{arg:?}")),
            Shown::Display(arg) => write_limited(out, room, format_args!("{arg}")),
            Shown::TypeName(name) => write_limited(out, room, format_args!("{name}")),
        }
    }

    /// As much as any message shows, for an argument that cannot stay borrowed.
    pub fn into_text(self) -> String {
        let mut text = String::new();
        self.write(&mut text, Self::WHOLE);
        text
    }

    /// As a message shows it.
    pub(crate) fn text(&self, room: usize) -> String {
        Arguments::new(std::slice::from_ref(self), room).for_message()
    }
}

pub(super) fn write_limited(out: &mut String, room: usize, text: fmt::Arguments<'_>) {
    let mut limited = Limited { start: out.len(), out, room };
    if limited.write_fmt(text).is_err() {
        out.push('…');
    }
}

/// Fails once it is full, which stops the formatting of the rest.
struct Limited<'a> {
    out: &'a mut String,
    start: usize,
    /// In characters.
    room: usize,
}

impl Write for Limited<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // No text has more characters than bytes, so they need counting only near the end.
        if self.out.len() - self.start + text.len() > self.room {
            self.room -= self.out[self.start..].chars().count();
            self.start = self.out.len();
            if let Some((end, _)) = text.char_indices().nth(self.room) {
                self.out.push_str(&text[..end]);
                self.room = self.out[self.start..].chars().count();
                return Err(fmt::Error);
            }
        }
        self.out.push_str(text);
        Ok(())
    }
}

/// The arguments of one call.
pub(crate) struct Arguments {
    text: String,
    /// Where the text has the name of a type in place of a value.
    type_names: Vec<(Range<usize>, &'static str)>,
}

impl Arguments {
    /// Shows at most `room` characters of each.
    pub(crate) fn new(args: &[Shown<'_>], room: usize) -> Self {
        let mut text = String::new();
        let mut type_names = Vec::new();
        let mut separator = "";
        for arg in args {
            text.push_str(separator);
            let start = text.len();
            arg.write(&mut text, room);
            if let Shown::TypeName(name) = arg {
                type_names.push((start..text.len(), *name));
            }
            separator = ", ";
        }
        Arguments { text, type_names }
    }

    pub(super) fn for_history(&self) -> String {
        on_one_line(&self.text)
    }

    /// With short names for types.
    pub(crate) fn for_message(&self) -> String {
        let mut text = self.text.clone();
        for (place, name) in self.type_names.iter().rev() {
            text.replace_range(place.clone(), &short_name(name));
        }
        on_one_line(&text)
    }
}

fn on_one_line(text: &str) -> String {
    text.replace('\n', "\\n").replace('\r', "\\r")
}

/// A type as a test would write it: `Vec<String>`, and not `alloc::vec::Vec<..>`.
pub(crate) fn short_name(name: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '{' | '}');
    let mut pieces = name.rsplit("::");
    let last = pieces.next().unwrap_or_default();
    let mut short: Vec<&str> = pieces.map(|piece| piece.trim_end_matches(is_in_word)).collect();
    short.reverse();
    short.concat() + last
}

/// `1 call`, `2 calls`.
pub(crate) fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// The `Debug` of a generated struct of counts. `fields` are separated by spaces.
pub fn show_counts(f: &mut fmt::Formatter<'_>, name: &str, fields: &str, counts: &[usize]) -> fmt::Result {
    let mut shown = f.debug_struct(name);
    for (field, count) in fields.split(' ').zip(counts) {
        shown.field(field, count);
    }
    shown.finish()
}
