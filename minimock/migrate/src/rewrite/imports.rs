//! Replaces each import of mockall with imports of what the rewritten code uses, or removes it.
//!
//! Rewritten code relies only on imports in its own file. Wherever there is none, it has a full
//! path.

use std::collections::BTreeMap;

use syn::{Item, ItemExternCrate};

use super::rewriter::Rewriter;
use crate::names::{MockallPath, Namespace};
use crate::scan::{Import, ImportedName};
use crate::source::syntax::name_of;
use crate::source::{Bytes, bytes_of};

/// The path in the `predicates` crate that takes the place of an import.
fn predicates_path(leaf: &ImportedName, used: &MockallPath) -> String {
    let path_of = |target: &MockallPath| match target {
        MockallPath::PredicateTrait(name) => name.clone(),
        MockallPath::Predicate(names) => ["predicate".to_owned()]
            .iter()
            .chain(names)
            .cloned()
            .collect::<Vec<_>>()
            .join("::"),
        _ => String::new(),
    };
    let path = match (&leaf.target, used) {
        (MockallPath::Crate, MockallPath::Predicate(_)) => "predicate".to_owned(),
        (MockallPath::Crate, _) => path_of(used),
        (target, _) if leaf.name == "*" => path_of(target) + "::*",
        (target, _) if path_of(target).rsplit("::").next() == Some(&leaf.name) => path_of(target),
        (target, _) => format!("{} as {}", path_of(target), leaf.name),
    };
    format!("predicates::prelude::{path}")
}

impl<'a> Rewriter<'a> {
    /// The index of the `use` that has a name at this position, and that name, if other imports can
    /// take its place.
    pub(super) fn replaceable_import(
        &self,
        position: Option<usize>,
    ) -> Option<(usize, &'a ImportedName)> {
        let replaceable = self
            .facts
            .imports
            .iter()
            .enumerate()
            .filter(|(_, import)| import.is_replaceable);
        let mut names =
            replaceable.flat_map(|(at, import)| import.names.iter().map(move |name| (at, name)));
        names.find(|(_, it)| {
            Some(it.position) == position && (it.target != MockallPath::Crate || it.name == "*")
        })
    }

    /// How to write `path` in place of a name that came through the import at `position`.
    pub(super) fn spell(&mut self, position: Option<usize>, path: &str) -> String {
        let name = path.rsplit("::").next().unwrap_or(path);
        let Some((import, imported)) = self.replaceable_import(position) else {
            return path.to_owned();
        };
        let is_taken = match name {
            "Order" | "Times" => {
                let scope = self.names.scope_at(imported.position);
                self.source.mentions(&self.source.whole(), name)
                    || !self
                        .index
                        .names
                        .resolve(&[name.to_owned()], scope, Namespace::Type)
                        .is_empty()
            }
            _ => self.source.text.contains(&format!("macro_rules! {name} ")),
        };
        if is_taken {
            return path.to_owned();
        }
        self.new_imports.insert((import, path.to_owned()));
        name.to_owned()
    }

    pub(super) fn rewrite_imports(&mut self) {
        self.keep_predicate_imports();
        let mut imported: Vec<(usize, String)> = Vec::new();
        for (at, import) in self.facts.imports.iter().enumerate() {
            let paths = self
                .new_imports
                .iter()
                .filter(|(it, _)| *it == at)
                .map(|(_, path)| (import.scope, path.clone()));
            let paths: Vec<(usize, String)> =
                paths.filter(|path| !imported.contains(path)).collect();
            self.write_import(import, paths.iter().map(|(_, path)| &path[..]));
            imported.extend(paths);
        }
    }

    /// Imports from the `predicates` crate whatever is still used of what mockall re-exported from
    /// it.
    fn keep_predicate_imports(&mut self) {
        let facts = self.facts;
        let is_predicate = |target: &MockallPath| {
            matches!(
                target,
                MockallPath::Predicate(_) | MockallPath::PredicateTrait(_)
            )
        };
        let remaining = facts.references.iter().filter(|it| {
            is_predicate(&it.target)
                && !self.translated_predicates.contains(&it.bytes.start)
                && !self.is_foreign(it)
        });
        let remaining: Vec<_> = remaining.collect();
        for reference in &remaining {
            if let Some((import, name)) = self.replaceable_import(reference.import) {
                self.new_imports
                    .insert((import, predicates_path(name, &reference.target)));
            }
        }
        // Outside an expectation, a trait may be in use through its methods.
        let is_in_expectation = |at: &usize| {
            facts
                .expectations
                .iter()
                .any(|it| (it.receiver.start..it.bytes.end).contains(at))
        };
        if remaining
            .iter()
            .all(|reference| is_in_expectation(&reference.bytes.start))
        {
            return;
        }
        let is_called = |method: &str| {
            self.source
                .text
                .match_indices(&format!(".{method}("))
                .any(|(at, _)| !is_in_expectation(&at))
        };
        let traits = [
            ("Predicate", &["eval"][..]),
            ("PredicateBooleanExt", &["and", "or", "not"]),
        ];
        for (at, import) in facts
            .imports
            .iter()
            .enumerate()
            .filter(|(_, it)| it.is_replaceable)
        {
            for leaf in &import.names {
                let used = traits
                    .iter()
                    .filter(|(_, methods)| methods.iter().any(|method| is_called(method)))
                    .map(|(name, _)| MockallPath::PredicateTrait((*name).to_owned()));
                let is_imported = |target: &MockallPath| {
                    leaf.target == *target
                        || (leaf.target == MockallPath::Crate && leaf.name == "*")
                };
                self.new_imports.extend(
                    used.filter(is_imported)
                        .map(|target| (at, predicates_path(leaf, &target))),
                );
            }
        }
    }

    fn write_import<'p>(&mut self, import: &Import, paths: impl Iterator<Item = &'p str>) {
        let bytes = bytes_of(&import.item);
        let mut by_module: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for path in paths {
            let module = if path.starts_with("predicates::") {
                "predicates::prelude"
            } else {
                path.split("::").next().unwrap_or(path)
            };
            by_module
                .entry(module)
                .or_default()
                .push(&path[module.len() + 2..]);
        }
        let item = match &import.item {
            Item::Use(item) => item,
            Item::ExternCrate(item) => return self.rewrite_extern_crate(item),
            _ => return,
        };
        let trees = by_module.iter().map(|(module, names)| match &names[..] {
            [name] => format!("{module}::{name}"),
            _ => format!("{module}::{{{}}}", names.join(", ")),
        });
        let trees: Vec<String> = trees.collect();
        if !import.parts.is_empty() {
            return self.replace_parts(&import.parts, &trees);
        }
        if trees.is_empty() {
            return self.remove_item(&bytes);
        }
        let start = &self.source.text[bytes.start..bytes_of(&item.use_token).end];
        let items: Vec<String> = trees
            .iter()
            .map(|tree| format!("{start} {tree};"))
            .collect();
        let text = items.join(&format!("\n{}", self.source.indentation(bytes.start)));
        self.replace(bytes, text);
    }

    /// Puts `trees` in place of the first part of a group, and removes the other parts with their
    /// commas.
    fn replace_parts(&mut self, mut parts: &[Bytes], trees: &[String]) {
        if let (false, [first, rest @ ..]) = (trees.is_empty(), parts) {
            self.replace(first.clone(), trees.join(", "));
            parts = rest;
        }
        for part in parts {
            let end = match self
                .source
                .tokens_in(&(part.end..self.source.text.len()))
                .first()
            {
                Some(next) if &self.source.text[next.clone()] == "," => next.end,
                _ => part.end,
            };
            self.replace(self.source.removal(&(part.start..end)), "");
        }
    }

    fn rewrite_extern_crate(&mut self, item: &ItemExternCrate) {
        let package = self.index.package(self.facts.file);
        if package.edition != "2015" || !package.crate_names[0].contains(&name_of(&item.ident)) {
            return self.remove_item(&bytes_of(item));
        }
        for attr in item
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("macro_use"))
        {
            self.replace(self.source.removal(&bytes_of(attr)), "");
        }
        self.replace(
            bytes_of(&item.ident).start..bytes_of(&item.semi_token).start,
            "minimock",
        );
    }

    /// Also removes a blank line that would otherwise be doubled, or come first in its block.
    fn remove_item(&mut self, bytes: &Bytes) {
        let mut removal = self.source.removal(bytes);
        let (before, after) = (
            &self.source.text[..removal.start],
            &self.source.text[removal.end..],
        );
        let follows_gap = before.lines().next_back().is_none_or(|line| {
            line.trim_start_matches('\u{feff}').trim().is_empty() || line.ends_with('{')
        });
        if let Some(blank) = after
            .split_inclusive('\n')
            .next()
            .filter(|line| follows_gap && line.trim().is_empty())
        {
            removal.end += blank.len();
        }
        self.replace(removal, "");
    }
}
