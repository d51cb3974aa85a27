//! The record of a mock's calls.
//!
//! Every call comes through here in an unoptimised build, where each iterator and each allocation
//! counts. So simple arguments are copied and not formatted, and the loops are plain.

use super::{Call, Shown, show};
use crate::home;
use crate::shape::Shape;

/// How many earlier calls a message shows.
const RECENT: usize = 5;

/// The most arguments that an entry holds unformatted.
const PIECES: usize = 2;

/// How many calls a page takes once the limit is passed.
const PAGE: usize = 256;

pub(crate) struct Log {
    pub(crate) limit: usize,
    pub(super) total: usize,
    current: Page,
    /// Past the limit, only the last two pages are kept.
    previous: Option<Box<Page>>,
}

struct Page {
    entries: Vec<Entry>,
    /// The text of all entries.
    text: String,
}

/// Small enough to be moved without a call of `memcpy`.
struct Entry {
    order: u64,
    member: u32,
    pieces: [Piece; PIECES],
    values: [u64; PIECES],
}

/// What a value of an entry is.
#[derive(Clone, Copy)]
enum Piece {
    Absent,
    Unsigned,
    Signed,
    Bool,
    /// The bytes of a `&str` argument of this length.
    Word(u8),
    /// A longer one, by its place in the page's text.
    Str,
    /// All arguments, formatted.
    Line,
}

/// A place in a page's text is its start, then its length in this many bits.
const LENGTH_BITS: u32 = 24;

/// An argument as the log takes it. Generated code makes the first four itself.
#[derive(Clone, Copy)]
pub enum Simple<'a> {
    Unsigned(u64),
    Signed(i64),
    Bool(bool),
    Str(&'a str),
    /// All arguments, formatted.
    Line(&'a str),
}

fn word(bytes: &[u8]) -> (Piece, u64) {
    let (len, mut value, mut at) = (bytes.len(), 0, 0);
    while at < len {
        value |= (bytes[at] as u64) << (8 * at);
        at += 1;
    }
    (Piece::Word(len as u8), value)
}

impl Page {
    const EMPTY: Page = Page { entries: Vec::new(), text: String::new() };

    fn keep(&mut self, text: &str) -> u64 {
        let start = self.text.len();
        self.text.push_str(text);
        (start as u64) << LENGTH_BITS | text.len() as u64
    }

    fn arguments(&self, entry: &Entry) -> String {
        let text = |place: u64| &self.text[(place >> LENGTH_BITS) as usize..][..place as usize % (1 << LENGTH_BITS)];
        let shown = |(piece, value): (Piece, u64)| match piece {
            Piece::Absent => None,
            Piece::Unsigned => Some(value.to_string()),
            Piece::Signed => Some(value.cast_signed().to_string()),
            Piece::Bool => Some((value != 0).to_string()),
            Piece::Word(len) => Some(format!("{:?}", String::from_utf8_lossy(&value.to_le_bytes()[..len.into()]))),
            Piece::Str => Some(show::arguments(&[Shown::Debug(&text(value))])),
            Piece::Line => Some(text(value).to_owned()),
        };
        entry.pieces.into_iter().zip(entry.values).filter_map(shown).collect::<Vec<_>>().join(", ")
    }

    fn call(&self, entry: &Entry, shape: &Shape) -> Call {
        Call::new(entry.order, format!("{}({})", shape.members[entry.member as usize].name(), self.arguments(entry)))
    }
}

impl Log {
    pub(crate) const EMPTY: Log = Log { limit: 100_000, total: 0, current: Page::EMPTY, previous: None };

    /// Returns the call's place among the calls of all mocks.
    #[inline(always)]
    pub(crate) fn record(&mut self, member: usize, args: &[Simple<'_>]) -> u64 {
        self.total += 1;
        if self.total > self.limit && self.current.entries.len() >= PAGE {
            self.previous = Some(Box::new(std::mem::replace(&mut self.current, Page::EMPTY)));
        }
        let (order, pieces, values) = (home::unique(), [Piece::Absent, Piece::Absent], [0, 0]);
        let mut entry = Entry { order, member: member as u32, pieces, values };
        let mut at = 0;
        while at < args.len() {
            (entry.pieces[at], entry.values[at]) = match args[at] {
                Simple::Unsigned(arg) => (Piece::Unsigned, arg),
                Simple::Signed(arg) => (Piece::Signed, arg as u64),
                Simple::Bool(arg) => (Piece::Bool, arg as u64),
                Simple::Str(arg) if arg.len() <= size_of::<u64>() => word(arg.as_bytes()),
                Simple::Str(arg) => (Piece::Str, self.current.keep(show::head(arg))),
                Simple::Line(line) => (Piece::Line, self.current.keep(line)),
            };
            at += 1;
        }
        self.current.entries.push(entry);
        order
    }

    fn newest_first(&self) -> impl Iterator<Item = (&Page, &Entry)> {
        let pages = [&self.current].into_iter().chain(self.previous.as_deref());
        pages.flat_map(|page| page.entries.iter().rev().map(move |entry| (page, entry)))
    }

    /// The arguments of the call at `order`, if it is still known.
    pub(super) fn arguments(&self, order: u64) -> Option<String> {
        self.newest_first().find(|(_, entry)| entry.order == order).map(|(page, entry)| page.arguments(entry))
    }

    /// The last few calls before the one at `order`, oldest first.
    pub(super) fn before(&self, order: u64, shape: &Shape) -> Vec<String> {
        let earlier = self.newest_first().filter(|(_, entry)| entry.order < order).take(RECENT);
        let mut calls: Vec<String> = earlier.map(|(page, entry)| page.call(entry, shape).to_string()).collect();
        calls.reverse();
        calls
    }

    /// All calls, unless there were too many.
    pub(super) fn calls(&self, shape: &Shape) -> Option<Vec<Call>> {
        let (page, is_whole) = (&self.current, self.total <= self.limit && self.previous.is_none());
        is_whole.then(|| page.entries.iter().map(|entry| page.call(entry, shape)).collect())
    }
}
