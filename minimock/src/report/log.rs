//! The record of a mock's calls.
//!
//! Every call comes through here in an unoptimised build, where each iterator and each allocation
//! counts. So simple arguments are copied and not formatted, and the loops are plain.

use super::show::{self, LONGEST};
use super::{Call, Shown};
use crate::home;
use crate::shape::Shape;

/// How many earlier calls a message shows.
const RECENT: usize = 5;

/// The most arguments that an entry holds unformatted.
const PIECES: usize = 3;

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

struct Entry {
    order: u64,
    member: usize,
    args: [Piece; PIECES],
}

#[derive(Clone, Copy)]
enum Piece {
    Absent,
    Unsigned(u64),
    Signed(i64),
    Bool(bool),
    /// The length and the start of a `&str` argument.
    Str(u32, usize),
    /// The same for all arguments, formatted.
    Line(u32, usize),
}

/// The arguments as text, unless the log can take them as they are. This runs the user's `Debug`,
/// so it comes before the lock.
pub(crate) fn format_if_needed(args: &[Shown<'_>]) -> Option<String> {
    let mut rest = args;
    while let [arg, others @ ..] = rest {
        rest = match arg {
            Shown::Unsigned(_) | Shown::Signed(_) | Shown::Bool(_) if args.len() <= PIECES => others,
            Shown::Str(text) if args.len() <= PIECES && text.len() <= LONGEST => others,
            _ => return Some(show::arguments(args)),
        };
    }
    None
}

impl Page {
    const EMPTY: Page = Page { entries: Vec::new(), text: String::new() };

    fn keep(&mut self, text: &str, piece: fn(u32, usize) -> Piece) -> Piece {
        let start = self.text.len();
        self.text.push_str(text);
        piece(text.len() as u32, start)
    }

    fn arguments(&self, entry: &Entry) -> String {
        let text = |len: u32, start: usize| &self.text[start..start + len as usize];
        let mut args = Vec::new();
        for piece in entry.args {
            args.push(match piece {
                Piece::Absent => break,
                Piece::Unsigned(arg) => Shown::Unsigned(arg),
                Piece::Signed(arg) => Shown::Signed(arg),
                Piece::Bool(arg) => Shown::Bool(arg),
                Piece::Str(len, start) => Shown::Str(text(len, start)),
                Piece::Line(len, start) => return text(len, start).to_owned(),
            });
        }
        show::arguments(&args)
    }

    fn call(&self, entry: &Entry, shape: &Shape) -> Call {
        Call::new(entry.order, format!("{}({})", shape.members[entry.member].name(), self.arguments(entry)))
    }
}

impl Log {
    pub(crate) const EMPTY: Log = Log { limit: 100_000, total: 0, current: Page::EMPTY, previous: None };

    /// `line` is from [`format_if_needed`]. Returns the call's place among the calls of all mocks.
    pub(crate) fn record(&mut self, member: usize, args: &[Shown<'_>], line: &Option<String>) -> u64 {
        self.total += 1;
        if self.total > self.limit && self.current.entries.len() >= PAGE {
            self.previous = Some(Box::new(std::mem::replace(&mut self.current, Page::EMPTY)));
        }
        let mut entry = Entry { order: home::unique(), member, args: [Piece::Absent, Piece::Absent, Piece::Absent] };
        if let Some(line) = line {
            entry.args[0] = self.current.keep(line, Piece::Line);
        } else {
            let mut at = 0;
            while at < args.len() {
                entry.args[at] = match args[at] {
                    Shown::Unsigned(arg) => Piece::Unsigned(arg),
                    Shown::Signed(arg) => Piece::Signed(arg),
                    Shown::Bool(arg) => Piece::Bool(arg),
                    Shown::Str(arg) => self.current.keep(arg, Piece::Str),
                    Shown::Debug(_) | Shown::Display(_) | Shown::TypeName(_) => unreachable!("these are formatted"),
                };
                at += 1;
            }
        }
        let order = entry.order;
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
