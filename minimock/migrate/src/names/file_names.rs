//! Resolves the paths that are written in one file.

use syn::Path;

use super::mockall::MockallPath;
use super::scopes::{Import, Names, Namespace, ScopeId, Target};
use crate::project::FileId;
use crate::source::bytes_of;
use crate::source::syntax::{last_name, segments};

#[derive(Clone, Copy)]
pub struct FileNames<'a> {
    pub all: &'a Names,
    pub file: FileId,
}

/// The start of a path that leads into mockall.
pub struct MockallPrefix {
    /// What the path's first `len` segments stand for.
    pub target: MockallPath,
    pub len: usize,
    /// The position of the import that brought the first segment into scope, if it is in this file.
    pub import: Option<usize>,
}

impl<'a> FileNames<'a> {
    pub fn scope_at(self, at: usize) -> ScopeId {
        self.all.scope_at(self.file, at)
    }

    pub fn scope_of(self, path: &Path) -> ScopeId {
        self.scope_at(
            path.segments
                .first()
                .map_or(0, |first| bytes_of(&first.ident).start),
        )
    }

    pub fn resolve(self, path: &Path, namespace: Namespace) -> Vec<Target> {
        self.all
            .resolve(&segments(path), self.scope_of(path), namespace)
    }

    /// Whether the path is that of the macro `name` in `package`. A macro that has this name and no
    /// visible declaration counts too, because another macro may have imported it.
    pub fn is_macro(self, path: &Path, package: &str, name: &str) -> bool {
        let targets = self.resolve(path, Namespace::Macro);
        if targets.is_empty() {
            return last_name(path) == name && package != "minimock";
        }
        targets
            .iter()
            .any(|target| matches!(target, Target::External(path) if *path == [package, name]))
    }

    pub fn mockall_prefix(self, path: &Path, namespace: Namespace) -> Option<MockallPrefix> {
        let names = segments(path);
        let scope = self.scope_of(path);
        let namespace_of = |len: usize| {
            if len == names.len() {
                namespace
            } else {
                Namespace::Type
            }
        };
        let (mut target, mut len) = (1..=names.len()).find_map(|len| {
            let targets = self.all.resolve(&names[..len], scope, namespace_of(len));
            Some((targets.iter().find_map(mockall_path)?, len))
        })?;
        let mut import = None;
        if len == 1 {
            import = self
                .import_of(&names[0], scope, namespace_of(1))
                .map(|it| it.position);
        }
        while len < names.len() && matches!(target, MockallPath::Crate | MockallPath::Predicate(_))
        {
            target = target.child(&names[len]);
            len += 1;
        }
        Some(MockallPrefix {
            target,
            len,
            import,
        })
    }

    /// The import in this file through which a name is visible.
    pub fn import_of(self, name: &str, scope: ScopeId, namespace: Namespace) -> Option<&'a Import> {
        let import = &self.all.imports[self.all.import_of(name, scope, namespace)?];
        if self.all.scopes[import.scope].file == self.file {
            Some(import)
        } else {
            None
        }
    }

    /// What each import of this file that brings in nothing but mockall's items stands for, by its
    /// position.
    pub fn mockall_imports(self) -> Vec<(usize, MockallPath)> {
        let mut found = Vec::new();
        let scopes = &self.all.files[&self.file];
        for (id, import) in self.all.imports.iter().enumerate() {
            if !scopes.contains(&import.scope) {
                continue;
            }
            let targets = self.all.resolve_import(id);
            let paths = targets.iter().map(|target| match target {
                Target::Generated(_) | Target::GeneratedFor(..) | Target::Context(..) => {
                    Some(MockallPath::Generated)
                }
                _ => mockall_path(target),
            });
            if let Some([first, ..]) = paths.collect::<Option<Vec<MockallPath>>>().as_deref() {
                found.push((import.position, first.clone()));
            }
        }
        found
    }

    /// Whether a path that is written in one scope starts at the same module in the other.
    pub fn are_in_one_module(self, first: ScopeId, second: ScopeId) -> bool {
        self.all.modules_of(first) == self.all.modules_of(second)
    }
}

fn mockall_path(target: &Target) -> Option<MockallPath> {
    match target {
        Target::External(path) => MockallPath::of(path),
        _ => None,
    }
}
