//! Finds a file's imports of mockall's items, also those that go through another module.

use syn::{Item, UseTree};

use super::scanner::Scanner;
use crate::names::MockallPath;
use crate::source::syntax::{name_of, use_leaves};
use crate::source::{Bytes, bytes_of};

/// A `use` or an `extern crate` that names mockall.
pub struct Import {
    pub item: Item,
    pub names: Vec<ImportedName>,
    /// If it also imports other things, the parts of its groups that are mockall's.
    pub parts: Vec<Bytes>,
    /// Whether paths of other crates can be written in place of what it imports from mockall.
    pub is_replaceable: bool,
    pub scope: usize,
}

/// For a glob, `name` is `*` and `target` is the module.
pub struct ImportedName {
    pub name: String,
    pub target: MockallPath,
    pub position: usize,
}

impl Scanner<'_> {
    pub(super) fn add_import(&mut self, item: &Item) {
        let mut import = Import {
            item: item.clone(),
            names: Vec::new(),
            parts: Vec::new(),
            is_replaceable: false,
            scope: self.names.scope_at(bytes_of(item).start),
        };
        match item {
            Item::ExternCrate(it)
                if self
                    .index
                    .package(self.facts.file)
                    .crate_names
                    .concat()
                    .contains(&name_of(&it.ident)) => {}
            Item::Use(it) => {
                let leaves = use_leaves(&it.tree);
                let total = leaves.len();
                for leaf in leaves {
                    if let Some(target) = self.mockall_imports.get(&leaf.position) {
                        import.names.push(ImportedName {
                            name: leaf.name,
                            target: target.clone(),
                            position: leaf.position,
                        });
                    }
                }
                if import.names.is_empty() {
                    return;
                }
                if import.names.len() < total {
                    self.add_parts(&it.tree, &mut import.parts);
                }
                import.is_replaceable = match &it.tree {
                    _ if import.parts.is_empty() => true,
                    UseTree::Group(group) => group
                        .items
                        .iter()
                        .any(|tree| bytes_of(tree) == import.parts[0]),
                    _ => false,
                };
            }
            _ => return,
        }
        self.facts.imports.push(import);
    }

    fn add_parts(&self, tree: &UseTree, parts: &mut Vec<Bytes>) {
        match tree {
            UseTree::Path(path) => self.add_parts(&path.tree, parts),
            UseTree::Group(group) => {
                for tree in &group.items {
                    if use_leaves(tree)
                        .iter()
                        .all(|leaf| self.mockall_imports.contains_key(&leaf.position))
                    {
                        parts.push(bytes_of(tree));
                    } else {
                        self.add_parts(tree, parts);
                    }
                }
            }
            UseTree::Name(_) | UseTree::Rename(_) | UseTree::Glob(_) => {}
        }
    }
}
