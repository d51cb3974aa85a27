//! Rewrites constructors, checkpoints, context types, and the other names that come from mockall.

use super::Rewriter;
use crate::index::MockallPath;
use crate::scan::{Constructor, ConstructorKind, Reference};
use crate::source::Bytes;

impl<'a> Rewriter<'a> {
    pub(super) fn rewrite_paths(&mut self) {
        let facts = self.facts;
        facts
            .references
            .iter()
            .for_each(|reference| self.rewrite_reference(reference));
        for at in (0..facts.constructors.len()).filter(|at| !facts.must_stay_new(*at)) {
            self.rewrite_constructor(&facts.constructors[at]);
        }
        for (bytes, mock) in &facts.context_types {
            let scope = self.scope_type(bytes, *mock);
            self.replace(bytes.clone(), scope);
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

    fn rewrite_reference(
        &mut self,
        Reference {
            bytes,
            target,
            leaf,
        }: &Reference,
    ) {
        let text = match target {
            MockallPath::Sequence
                if self
                    .facts
                    .foreign_sequences
                    .iter()
                    .any(|it| it.contains(&bytes.start)) =>
            {
                format!(
                    "{}::Sequence",
                    self.index.package(self.facts.file).crate_names[0][0]
                )
            }
            MockallPath::Sequence => self.spell(*leaf, "minimock::Order"),
            MockallPath::TimesRange => self.spell(*leaf, "minimock::Times"),
            MockallPath::LazyStatic => self.spell(*leaf, "lazy_static::lazy_static"),
            // These keep their names, if the import that they came through can be replaced.
            _ if leaf.is_some_and(|leaf| self.can_replace_import(leaf)) => return,
            MockallPath::PredicateTrait(name) => format!("predicates::prelude::{name}"),
            MockallPath::Predicate(names) => {
                format!("predicates::prelude::predicate::{}", names.join("::"))
            }
            _ => return,
        };
        self.replace(bytes.clone(), text);
    }

    fn rewrite_constructor(&mut self, constructor: &Constructor) {
        let mock = &self.index.mocks[constructor.mock];
        let end = constructor
            .parentheses
            .as_ref()
            .map_or(constructor.name.end, |it| it.end);
        let open_scope = format!("{}(|c| c).on_all_threads()", mock.builtin("statics"));
        match &constructor.kind {
            ConstructorKind::New => self.replace(constructor.name.clone(), "default"),
            ConstructorKind::Default => {}
            ConstructorKind::Context {
                shares: Some(earlier),
                ..
            } => {
                self.replace(
                    constructor.start..end,
                    format!("&{}", self.facts.bindings[*earlier].name),
                );
            }
            ConstructorKind::Context { .. } if constructor.parentheses.is_some() => {
                self.replace(constructor.name.start..end, open_scope)
            }
            ConstructorKind::Context { .. } => {
                let owner = self
                    .edits
                    .text(&(constructor.start..constructor.name.start));
                self.replace(constructor.start..end, format!("|| {owner}{open_scope}"));
            }
        }
    }

    /// `minimock::Scope<a::DiceMockConfig<T>>` for `a::__mock_MockDice::__roll::Context<T>`.
    fn scope_type(&self, path: &Bytes, mock: crate::index::MockId) -> String {
        let (text, mock) = (&self.source.text[path.clone()], &self.index.mocks[mock]);
        let (modules, arguments) = text.rsplit_once("Context").unwrap_or_default();
        let prefix = match modules.split_once("__mock_") {
            Some((prefix, _)) => prefix,
            None => modules.rsplit_once("__").unwrap_or_default().0,
        };
        format!("minimock::Scope<{prefix}{}{arguments}>", mock.config)
    }
}
