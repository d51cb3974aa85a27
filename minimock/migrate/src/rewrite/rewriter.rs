//! The state of the rewrite of one file.

use std::collections::BTreeSet;

use crate::index::{Index, Signature};
use crate::names::FileNames;
use crate::scan::{Expectation, Facts};
use crate::source::{Bytes, Edits, Source, bytes_of};

pub(super) struct Rewriter<'a> {
    pub source: &'a Source<'a>,
    pub facts: &'a Facts,
    pub index: &'a Index,
    pub names: FileNames<'a>,
    pub edits: Edits<'a>,
    /// What takes the place of mockall's imports: the index of an import, and a path that it has to
    /// import now.
    pub new_imports: BTreeSet<(usize, String)>,
    /// The code that has been rewritten or reported.
    pub handled: Vec<Bytes>,
    /// The start of each path to a predicate that has become plain code.
    pub translated_predicates: Vec<usize>,
    /// The start of each line that has been given a note.
    pub noted_lines: Vec<usize>,
}

/// A set-up such as `returns(7)`.
pub(super) struct Call {
    pub name: String,
    pub argument: String,
}

impl Call {
    pub fn new(name: &str, argument: String) -> Self {
        Call {
            name: name.to_owned(),
            argument,
        }
    }
}

/// The calls on a config that one expectation becomes.
#[derive(Default)]
pub(super) struct Setup {
    /// The statements that have to run before it.
    pub prelude: Vec<String>,
    pub comments: Vec<String>,
    /// The comment at the end of its last line, with the space before it.
    pub trailing_comment: String,
    /// Each call, with its dot: `.get_when(args!(1))`.
    pub calls: Vec<String>,
}

/// `_, _`
pub(super) fn ignored_params(signature: &Signature) -> String {
    vec!["_"; signature.params.len()].join(", ")
}

impl<'a> Rewriter<'a> {
    /// The node's text, with the edits that have been made inside it.
    pub fn text_of(&self, node: &impl syn::spanned::Spanned) -> String {
        self.edits.text(&bytes_of(node))
    }

    pub fn replace(&mut self, bytes: Bytes, text: impl Into<String>) {
        self.handled.push(bytes.clone());
        self.edits.replace(bytes, text);
    }

    pub fn signature(&self, expectation: &Expectation) -> &'a Signature {
        self.index.signature(expectation.methods[0])
    }

    /// A name that no token in this code has.
    pub fn unused_name(&self, bytes: &Bytes, wanted: &str) -> String {
        let mut names = [wanted.to_owned()]
            .into_iter()
            .chain((2..).map(|n| format!("{wanted}{n}")));
        names
            .find(|name| !self.source.mentions(bytes, name))
            .unwrap_or_default()
    }

    pub fn uses_variables(&self, bytes: &Bytes) -> bool {
        // A string can name a variable for a formatting macro.
        let mut words = self
            .source
            .words_in(bytes)
            .flat_map(|word| word.split(['{', '}', ':']));
        words.any(|word| {
            self.facts
                .binding_named(word.trim_start_matches("r#"), bytes.start)
                .is_some()
        })
    }
}
