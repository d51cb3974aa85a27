//! Rewrites constructors, checkpoints, and the other names that come from mockall.

use super::rewriter::Rewriter;
use crate::names::MockallPath;
use crate::scan::{Constructor, ConstructorKind, Reference};
use crate::source::Bytes;

/// What makes a scope answer as a context did: on every thread, and without a lock of its own.
pub(super) const LIKE_A_CONTEXT: &str = ".on_all_threads_unlocked()";

impl<'a> Rewriter<'a> {
    pub(super) fn rewrite_paths(&mut self) {
        let facts = self.facts;
        for (bytes, text) in &facts.replacements {
            self.replace(bytes.clone(), text);
        }
        facts
            .references
            .iter()
            .for_each(|reference| self.rewrite_reference(reference));
        for at in (0..facts.constructors.len()).filter(|at| !facts.must_stay_new(*at)) {
            self.rewrite_constructor(&facts.constructors[at]);
        }
        for checkpoint in &facts.checkpoints {
            let config = checkpoint.mock.map_or_else(
                || "config".to_owned(),
                |mock| self.index.mocks[mock].builtin("config"),
            );
            self.replace(checkpoint.name.clone(), format!("{config}().checkpoint"));
            // minimock's `checkpoint` returns the config, and mockall's returns nothing.
            if !checkpoint.is_statement {
                self.replace(
                    checkpoint.call.clone(),
                    format!("_ = {}", self.edits.text(&checkpoint.call)),
                );
            }
        }
    }

    pub(super) fn references_in(&self, bytes: &Bytes) -> impl Iterator<Item = &'a Reference> {
        self.facts
            .references
            .iter()
            .filter(|reference| bytes.contains(&reference.bytes.start))
    }

    /// Whether it is a part of an expectation that stays on mockall.
    pub(super) fn is_foreign(&self, reference: &Reference) -> bool {
        self.facts
            .foreign_code
            .iter()
            .any(|code| code.contains(&reference.bytes.start))
    }

    fn rewrite_reference(&mut self, reference: &Reference) {
        let import = reference.import;
        let mockall = &self.index.package(self.facts.file).crate_names[0][0];
        let text = match &reference.target {
            MockallPath::Sequence if self.is_foreign(reference) => format!("{mockall}::Sequence"),
            MockallPath::Predicate(names) if self.is_foreign(reference) => {
                format!("{mockall}::predicate::{}", names.join("::"))
            }
            MockallPath::Sequence => self.spell(import, "minimock::Order"),
            MockallPath::TimesRange => self.spell(import, "minimock::Times"),
            MockallPath::LazyStatic => self.spell(import, "lazy_static::lazy_static"),
            // These keep their names, if the import that they came through can be replaced.
            _ if self.replaceable_import(import).is_some() => return,
            MockallPath::PredicateTrait(name) => format!("predicates::prelude::{name}"),
            MockallPath::Predicate(names) => {
                format!("predicates::prelude::predicate::{}", names.join("::"))
            }
            _ => return,
        };
        self.replace(reference.bytes.clone(), text);
    }

    fn rewrite_constructor(&mut self, constructor: &Constructor) {
        let open_scope = format!(
            "{}(|c| c){LIKE_A_CONTEXT}",
            self.index.mocks[constructor.mock].builtin("statics")
        );
        let name = &constructor.name;
        match (&constructor.kind, &constructor.parentheses) {
            (ConstructorKind::New, _) => self.replace(name.clone(), "default"),
            (ConstructorKind::Default, _) => {}
            (ConstructorKind::Context(_), Some(parentheses)) => {
                self.replace(name.start..parentheses.end, open_scope)
            }
            (ConstructorKind::Context(_), None) => {
                let owner = self.edits.text(&(constructor.start..name.start));
                self.replace(
                    constructor.start..name.end,
                    format!("|| {owner}{open_scope}"),
                );
            }
        }
    }
}
