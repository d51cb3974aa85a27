//! The order of the rewrites in one file.

use std::collections::BTreeSet;

use super::rewriter::Rewriter;
use super::survey::Survey;
use crate::index::Index;
use crate::scan::Facts;
use crate::source::{Edits, Source};

pub struct Rewritten {
    pub text: String,
    pub mocks: usize,
    pub expectations: usize,
    /// Whether some of the text still uses mockall.
    pub needs_mockall: bool,
}

pub fn rewrite(source: &Source<'_>, facts: &Facts, index: &Index, survey: &Survey) -> Rewritten {
    let mut rewriter = Rewriter {
        source,
        facts,
        index,
        names: index.names_in(facts.file),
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
    let mocks = rewriter.rewrite_declarations(survey);
    let expectations = rewriter.rewrite_expectations(survey);
    rewriter.rewrite_imports();
    let needs_mockall = rewriter.note_leftovers() || facts.uses_foreign_mock;
    Rewritten {
        text: rewriter.edits.finish(),
        mocks,
        expectations,
        needs_mockall,
    }
}
