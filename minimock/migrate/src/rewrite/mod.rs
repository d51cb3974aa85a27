//! Turns the facts about one file into its new text.

mod answers;
mod declarations;
mod expected_panics;
mod imports;
mod layout;
mod mutability;
mod notes;
mod overlap;
mod paths;
mod predicates;
mod setup;
mod statements;
mod values;

use std::collections::BTreeSet;

pub use self::notes::todo_comments;
pub use self::overlap::Survey;
use crate::index::{Index, Signature};
use crate::scan::{Expectation, Facts};
use crate::source::{Bytes, Edits, Source, bytes_of};

pub struct Rewritten {
    pub text: String,
    pub mocks: usize,
    pub expectations: usize,
    /// Whether some of the text still uses mockall.
    pub needs_mockall: bool,
}

struct Rewriter<'a> {
    source: &'a Source<'a>,
    facts: &'a Facts,
    index: &'a Index,
    survey: &'a Survey,
    edits: Edits<'a>,
    /// What takes the place of mockall's imports: the index of an import, and a path that it has to
    /// import now.
    new_imports: BTreeSet<(usize, String)>,
    /// The code that has been rewritten or reported.
    handled: Vec<Bytes>,
    /// The start of each path to a predicate that has become plain code.
    translated_predicates: Vec<usize>,
    /// The start of each line that has been given a note.
    noted_lines: Vec<usize>,
}

pub fn rewrite(source: &Source<'_>, facts: &Facts, index: &Index, survey: &Survey) -> Rewritten {
    let mut rewriter = Rewriter {
        source,
        facts,
        index,
        survey,
        edits: Edits::new(source.text),
        new_imports: BTreeSet::new(),
        handled: Vec::new(),
        translated_predicates: Vec::new(),
        noted_lines: Vec::new(),
    };
    // Small edits come first, so that the larger ones can copy them.
    rewriter.note_problems();
    rewriter.rewrite_paths();
    rewriter.rewrite_expected_panics();
    rewriter.remove_needless_muts();
    let mocks = rewriter.rewrite_declarations();
    let expectations = rewriter.rewrite_expectations();
    rewriter.rewrite_imports();
    let needs_mockall = rewriter.note_leftovers() || facts.uses_foreign_mock;
    Rewritten {
        text: rewriter.edits.finish(),
        mocks,
        expectations,
        needs_mockall,
    }
}

impl<'a> Rewriter<'a> {
    /// The node's text, with the edits that have been made inside it.
    fn text_of(&self, node: &impl syn::spanned::Spanned) -> String {
        self.edits.text(&bytes_of(node))
    }

    fn replace(&mut self, bytes: Bytes, text: impl Into<String>) {
        self.handled.push(bytes.clone());
        self.edits.replace(bytes, text);
    }

    fn signature(&self, expectation: &Expectation) -> &'a Signature {
        self.index.signature(expectation.methods[0])
    }

    /// A name that no token in this code has.
    fn unused_name(&self, bytes: &Bytes, wanted: &str) -> String {
        let names = [wanted.to_owned()]
            .into_iter()
            .chain((2..).map(|n| format!("{wanted}{n}")));
        names
            .into_iter()
            .find(|name| !self.source.mentions(bytes, name))
            .unwrap_or_default()
    }
}
