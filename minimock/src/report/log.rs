//! The record of a mock's calls.
//!
//! Every call comes through here in an unoptimised build, where each iterator and each allocation
//! counts. So simple arguments are copied and not formatted, and the loops are plain.

use super::{Call, Shown, show};
use crate::home;
use crate::shape::Shape;

/// How many earlier calls a message shows.
const RECENT: usize = 5;

/// How many calls are noted in place before they go to a page together.
const DRAFTS: usize = 8;

/// How many calls a page takes once the limit is passed.
const PAGE: usize = 256;

pub(crate) struct Log {
    pub(crate) limit: usize,
    /// Without the drafts.
    total: usize,
    /// The newest entries of the current page. A mock with few calls allocates nothing for them.
    drafts: [Entry; DRAFTS],
    drafted: usize,
    current: Page,
    /// Past the limit, only the last two pages are kept.
    previous: Option<Box<Page>>,
}

struct Page {
    entries: Vec<Entry>,
    /// The text of all entries.
    text: String,
}

/// It is filled in place, since unoptimised code stalls on copying what it has just put together.
#[derive(Clone, Copy)]
struct Entry {
    order: u64,
    member: u32,
    pieces: [Piece; 2],
    values: [u64; 2],
}

impl Entry {
    const BLANK: Entry = Entry { order: 0, member: 0, pieces: [Piece::Absent; 2], values: [0; 2] };
}

/// What a value of an entry is.
#[derive(Clone, Copy)]
enum Piece {
    Absent,
    Unsigned,
    Signed,
    Bool,
    /// A `&str` argument of up to seven bytes, which follow a byte of one.
    Word,
    /// A longer one, by its place in the page's text.
    Str,
    /// All arguments, formatted.
    Line,
}

/// A place in a page's text is its start, then its length in this many bits.
const LENGTH_BITS: u32 = 24;

/// An argument as the log takes it. Generated code makes all but the last itself.
#[derive(Clone, Copy)]
pub enum Simple<'a> {
    Absent,
    Unsigned(u64),
    Signed(i64),
    Bool(bool),
    Str(&'a str),
    /// All arguments, formatted.
    Line(&'a str),
}

impl Page {
    const EMPTY: Page = Page { entries: Vec::new(), text: String::new() };

    /// What an entry of this page holds for an argument.
    #[inline(always)]
    fn note(&mut self, arg: &Simple<'_>) -> (Piece, u64) {
        match *arg {
            Simple::Absent => (Piece::Absent, 0),
            Simple::Unsigned(arg) => (Piece::Unsigned, arg),
            Simple::Signed(arg) => (Piece::Signed, arg as u64),
            Simple::Bool(arg) => (Piece::Bool, arg as u64),
            Simple::Line(line) => (Piece::Line, self.keep(line)),
            Simple::Str(arg) => {
                let mut bytes = arg.as_bytes();
                if let [_, _, _, _, _, _, _, _, ..] = bytes {
                    return (Piece::Str, self.keep(show::head(arg)));
                }
                let mut word = 1;
                while let [byte, rest @ ..] = bytes {
                    word = word << 8 | *byte as u64;
                    bytes = rest;
                }
                (Piece::Word, word)
            }
        }
    }

    fn keep(&mut self, text: &str) -> u64 {
        let start = self.text.len();
        self.text.push_str(text);
        (start as u64) << LENGTH_BITS | text.len() as u64
    }

    fn text(&self, place: u64) -> &str {
        let start = (place >> LENGTH_BITS) as usize;
        &self.text[start..start + place as usize % (1 << LENGTH_BITS)]
    }

    fn shown(&self, piece: Piece, value: u64) -> String {
        match piece {
            Piece::Absent => String::new(),
            Piece::Unsigned => format!("{value}"),
            Piece::Signed => format!("{}", value.cast_signed()),
            Piece::Bool => format!("{}", value != 0),
            Piece::Word => {
                let start = value.leading_zeros() as usize / 8 + 1;
                format!("{:?}", String::from_utf8_lossy(&value.to_be_bytes()[start..]))
            }
            Piece::Str => show::arguments(&[Shown::Debug(&self.text(value))]),
            Piece::Line => show::on_one_line(self.text(value)),
        }
    }

    fn arguments(&self, Entry { pieces, values, .. }: &Entry) -> String {
        let comma = if let Piece::Absent = pieces[1] { "" } else { ", " };
        self.shown(pieces[0], values[0]) + comma + &self.shown(pieces[1], values[1])
    }

    fn call(&self, entry: &Entry, shape: &Shape) -> String {
        format!("{}({})", shape.members[entry.member as usize].name(), self.arguments(entry))
    }
}

impl Log {
    pub(crate) const EMPTY: Log = Log {
        limit: 100_000,
        total: 0,
        drafts: [Entry::BLANK; DRAFTS],
        drafted: 0,
        current: Page::EMPTY,
        previous: None,
    };

    /// Returns the call's place among the calls of all mocks.
    #[inline(always)]
    pub(crate) fn record(&mut self, member: usize, first: &Simple<'_>, second: &Simple<'_>) -> u64 {
        if self.drafted == DRAFTS {
            self.file_drafts();
        }
        let (first, second) = (self.current.note(first), self.current.note(second));
        let entry = &mut self.drafts[self.drafted];
        self.drafted += 1;
        entry.order = home::unique(1);
        entry.member = member as u32;
        (entry.pieces[0], entry.values[0]) = first;
        (entry.pieces[1], entry.values[1]) = second;
        entry.order
    }

    fn file_drafts(&mut self) {
        self.current.entries.extend_from_slice(&self.drafts[..self.drafted]);
        self.total += std::mem::take(&mut self.drafted);
        if self.total > self.limit && self.current.entries.len() >= PAGE {
            self.previous = Some(Box::new(std::mem::replace(&mut self.current, Page::EMPTY)));
        }
    }

    /// The call that came `age` calls before the last, if it is still known.
    fn earlier(&self, age: usize) -> Option<(&Page, &Entry)> {
        let (page, age) = match age.checked_sub(self.current.entries.len()) {
            None => (&self.current, age),
            Some(age) => (&**self.previous.as_ref()?, age),
        };
        Some((page, &page.entries[page.entries.len().checked_sub(age + 1)?]))
    }

    /// The arguments of the call at `order`, if it is still known.
    pub(super) fn arguments(&mut self, order: u64) -> Option<String> {
        self.file_drafts();
        let mut age = 0;
        loop {
            let (page, entry) = self.earlier(age)?;
            if entry.order == order {
                return Some(page.arguments(entry));
            }
            age += 1;
        }
    }

    /// The last few calls before the one at `order`, oldest first.
    pub(super) fn before(&mut self, order: u64, shape: &Shape) -> Vec<String> {
        self.file_drafts();
        let (mut calls, mut age) = (Vec::new(), 0);
        while calls.len() < RECENT
            && let Some((page, entry)) = self.earlier(age)
        {
            if entry.order < order {
                calls.insert(0, page.call(entry, shape));
            }
            age += 1;
        }
        calls
    }

    /// All calls, or how many there were if that is too many.
    pub(super) fn calls(&mut self, shape: &Shape) -> Result<Vec<Call>, usize> {
        self.file_drafts();
        if self.total > self.limit || self.previous.is_some() {
            return Err(self.total);
        }
        let mut calls = Vec::new();
        for entry in &self.current.entries {
            calls.push(Call::new(entry.order, self.current.call(entry, shape)));
        }
        Ok(calls)
    }
}
