//! Formats arguments, whether or not they implement `Debug`.

use std::any::type_name;
use std::fmt::{self, Debug, Display};
use std::ops::Range;

pub(crate) use super::limited::is_formatting_arguments;
use super::limited::write_limited;
use super::list::List;

/// The best available way to format an argument.
pub enum Shown<'a> {
    Debug(&'a dyn Debug),
    Display(&'a dyn Display),
    List(&'a dyn List),
    TypeName(&'static str),
}

/// `Show(&arg).mock_show()` resolves to the inherent method if `T` is `Debug`, and otherwise to
/// [`ShowType`].
pub struct Show<'a, T>(pub &'a T);

impl<'a, T: Debug> Show<'a, T> {
    pub fn mock_show(self) -> Shown<'a> {
        Shown::Debug(self.0)
    }
}

impl<'a, T: Display> Show<'a, T> {
    /// For an argument with a bound named `Display`. If that is a trait of the user's, [`ShowType`]
    /// is used instead.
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
    pub(crate) const MAX_MESSAGE_CHARS: usize = 10_000;

    /// Appends at most `max_chars` characters, and does not format the rest.
    fn write(&self, out: &mut String, max_chars: usize) {
        match self {
            Shown::Debug(arg) => write_limited(out, max_chars, format_args!("{arg:?}")),
            Shown::Display(arg) => write_limited(out, max_chars, format_args!("{arg}")),
            Shown::List(_) => write_limited(out, max_chars, format_args!("{self:?}")),
            Shown::TypeName(name) => write_limited(out, max_chars, format_args!("{name}")),
        };
    }

    /// Formats the argument now, for one that cannot stay borrowed during the call.
    pub fn into_text(self) -> String {
        let mut text = String::new();
        self.write(&mut text, Self::MAX_MESSAGE_CHARS);
        text
    }

    /// Formats the argument for a message.
    pub(crate) fn text(&self, max_chars: usize) -> String {
        Arguments::new(std::slice::from_ref(self), max_chars).for_message()
    }
}

/// For the elements of a list.
impl Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shown::Debug(arg) => arg.fmt(f),
            Shown::Display(arg) => arg.fmt(f),
            Shown::List(list) => list.write(f),
            Shown::TypeName(name) => f.write_str(name),
        }
    }
}

/// The arguments of one call.
pub(crate) struct Arguments {
    text: String,
    /// The byte ranges in `text` that hold a type's name in place of a value.
    type_names: Vec<(Range<usize>, &'static str)>,
}

impl Arguments {
    /// Formats at most `max_chars` characters of each argument.
    pub(crate) fn new(args: &[Shown<'_>], max_chars: usize) -> Self {
        let mut text = String::new();
        let mut type_names = Vec::new();
        let mut is_first = true;
        for arg in args {
            if !is_first {
                text.push_str(", ");
            }
            let start = text.len();
            arg.write(&mut text, max_chars);
            if let Shown::TypeName(name) = arg {
                type_names.push((start..text.len(), *name));
            }
            is_first = false;
        }
        Arguments { text, type_names }
    }

    /// Stands for arguments that were not formatted, or whose `Debug` panicked.
    pub(crate) fn unknown() -> Self {
        Arguments {
            text: "..".to_owned(),
            type_names: Vec::new(),
        }
    }

    pub(super) fn for_history(&self) -> String {
        on_one_line(&self.text)
    }

    /// The text with module paths removed from type names.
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
    let mut short: Vec<&str> = pieces
        .map(|piece| piece.trim_end_matches(is_in_word))
        .collect();
    short.reverse();
    short.concat() + last
}

/// `1 call`, `2 calls`.
pub(crate) fn plural(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// Implements `Debug` for a generated `FooMockCalls`. `fields` holds the field names, separated by
/// spaces.
pub fn show_counts(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    fields: &str,
    counts: &[usize],
) -> fmt::Result {
    let mut shown = f.debug_struct(name);
    for (field, count) in fields.split(' ').zip(counts) {
        shown.field(field, count);
    }
    shown.finish()
}
