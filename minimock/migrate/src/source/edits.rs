//! Replaces byte ranges of a text, and leaves every other byte as it is.

use std::collections::BTreeMap;

use super::{Bytes, line_ending};

/// Edits may nest. An outer one is made last, from text that [`Edits::text`] gave, and takes the
/// inner ones' place.
pub struct Edits<'a> {
    original: &'a str,
    /// The new text for each range, by the range's start and end.
    replacements: BTreeMap<(usize, usize), String>,
}

impl<'a> Edits<'a> {
    pub fn new(original: &'a str) -> Self {
        Edits {
            original,
            replacements: BTreeMap::new(),
        }
    }

    fn inside(&self, range: &Bytes) -> impl Iterator<Item = (&(usize, usize), &String)> {
        let end = range.end;
        self.replacements
            .range((range.start, range.start + 1)..)
            .take_while(move |((start, _), _)| *start < end)
    }

    pub fn replace(&mut self, range: Bytes, text: impl Into<String>) {
        let inner: Vec<(usize, usize)> = self
            .inside(&range)
            .map(|(key, _)| *key)
            .filter(|(_, end)| *end <= range.end)
            .collect();
        for key in inner {
            self.replacements.remove(&key);
        }
        self.replacements
            .insert((range.start, range.end), text.into());
    }

    /// Text that is inserted at the start or at the end of a range is not a part of that range.
    pub fn insert(&mut self, at: usize, text: &str) {
        *self.replacements.entry((at, at)).or_default() += text;
    }

    /// The text of this range, with the edits inside it.
    pub fn text(&self, range: &Bytes) -> String {
        self.apply(range, self.inside(range), str::to_owned)
    }

    /// The whole new text. New lines get the line ending that the file has.
    pub fn finish(&self) -> String {
        let ending = line_ending(self.original);
        let convert = |text: &str| {
            if ending == "\n" {
                text.to_owned()
            } else {
                text.replace(ending, "\n").replace('\n', ending)
            }
        };
        self.apply(&(0..self.original.len()), self.replacements.iter(), convert)
    }

    fn apply<'e>(
        &self,
        range: &Bytes,
        edits: impl Iterator<Item = (&'e (usize, usize), &'e String)>,
        convert: impl Fn(&str) -> String,
    ) -> String {
        let (mut text, mut copied_to) = (String::new(), range.start);
        for (&(start, end), replacement) in edits {
            if start >= copied_to && end <= range.end {
                text += &self.original[copied_to..start];
                text += &convert(replacement);
                copied_to = end;
            }
        }
        text + &self.original[copied_to..range.end]
    }
}
