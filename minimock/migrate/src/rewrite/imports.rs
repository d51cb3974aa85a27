//! Replaces each import of mockall with imports of what the rewritten code uses, or removes it.
//!
//! Rewritten code relies only on imports in its own file. Wherever there is none, it has a full
//! path.

use std::collections::BTreeMap;

use syn::{Item, ItemExternCrate};

use super::Rewriter;
use crate::index::{Import, MockallPath, UseLeaf};
use crate::source::syntax::name_of;
use crate::source::{Bytes, bytes_of};

/// The path in the `predicates` crate that takes the place of an import.
fn predicates_path(leaf: &UseLeaf, used: &MockallPath) -> String {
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

impl Rewriter<'_> {
    pub(super) fn can_replace_import(&self, (import, leaf): (usize, usize)) -> bool {
        let import = &self.facts.imports.list[import];
        let is_crate_name =
            import.leaves[leaf].target == MockallPath::Crate && import.leaves[leaf].name != "*";
        matches!(import.item, Item::Use(_)) && !import.is_mixed && !is_crate_name
    }

    /// How to write `path` in place of a name that came through the import `leaf`.
    pub(super) fn spell(&mut self, leaf: Option<(usize, usize)>, path: &str) -> String {
        let name = path.rsplit("::").next().unwrap_or(path);
        let is_taken = match name {
            "Order" | "Times" => self.source.mentions(&self.source.whole(), name),
            _ => self.source.text.contains(&format!("macro_rules! {name} ")),
        };
        match leaf.filter(|leaf| !is_taken && self.can_replace_import(*leaf)) {
            Some((import, _)) => {
                self.new_imports.insert((import, path.to_owned()));
                name.to_owned()
            }
            None => path.to_owned(),
        }
    }

    pub(super) fn rewrite_imports(&mut self) {
        self.keep_predicate_imports();
        let mut written: Vec<(usize, String)> = Vec::new();
        for (at, import) in self
            .facts
            .imports
            .list
            .iter()
            .enumerate()
            .filter(|(_, import)| !import.is_mixed)
        {
            let paths = self
                .new_imports
                .iter()
                .filter(|(it, _)| *it == at)
                .map(|(_, path)| (import.scope, path.clone()));
            let paths: Vec<(usize, String)> =
                paths.filter(|path| !written.contains(path)).collect();
            self.write_import(import, paths.iter().map(|(_, path)| &path[..]));
            written.extend(paths);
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
            is_predicate(&it.target) && !self.translated_predicates.contains(&it.bytes.start)
        });
        let remaining: Vec<_> = remaining.collect();
        for reference in &remaining {
            if let Some((import, leaf)) =
                reference.leaf.filter(|leaf| self.can_replace_import(*leaf))
            {
                self.new_imports.insert((
                    import,
                    predicates_path(&facts.imports.list[import].leaves[leaf], &reference.target),
                ));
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
        for (at, import) in facts.imports.list.iter().enumerate() {
            for leaf in &import.leaves {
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
        if by_module.is_empty() {
            return self.remove_item(&bytes);
        }
        let start = &self.source.text[bytes.start..bytes_of(&item.use_token).end];
        let items = by_module.iter().map(|(module, names)| match &names[..] {
            [name] => format!("{start} {module}::{name};"),
            _ => format!("{start} {module}::{{{}}};", names.join(", ")),
        });
        let text = items
            .collect::<Vec<_>>()
            .join(&format!("\n{}", self.source.indentation(bytes.start)));
        self.replace(bytes, text);
    }

    fn rewrite_extern_crate(&mut self, item: &ItemExternCrate) {
        let package = self.index.package(self.facts.file);
        if !package.needs_extern_crate || !package.crate_names[0].contains(&name_of(&item.ident)) {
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
