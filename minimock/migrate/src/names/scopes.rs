//! The modules and blocks of a project, with the names that each declares and imports.

use std::collections::HashMap;
use std::ops::Range;

use super::declarations::{Declarations, TypeId};
use crate::project::FileId;
use crate::source::Bytes;

/// An index into [`Names::scopes`].
pub type ScopeId = usize;
/// An index into [`Names::imports`].
pub type ImportId = usize;
/// An index into the list of the project's mocks.
pub type MockId = usize;

#[derive(Default)]
pub struct Names {
    pub declarations: Declarations,
    pub(super) scopes: Vec<Scope>,
    pub(super) imports: Vec<Import>,
    /// The scopes of each file, in the order in which they start. The first is the whole file.
    pub(super) files: HashMap<FileId, Range<ScopeId>>,
    /// One for each manifest.
    pub(super) packages: Vec<Package>,
}

#[derive(Default)]
pub(super) struct Package {
    /// The crates that its sources can name without an import.
    pub crates: HashMap<String, Vec<Target>>,
    /// The crates whose macros `#[macro_use]` makes visible everywhere.
    pub macro_crates: Vec<String>,
    /// Whether it is on the 2015 edition, where the path of a `use` starts at the crate's root.
    pub imports_from_root: bool,
}

pub(super) struct Scope {
    pub file: FileId,
    pub package: usize,
    pub bytes: Bytes,
    pub kind: ScopeKind,
    /// A file has several if it is a module of several crates.
    pub parents: Vec<ScopeId>,
    pub entries: HashMap<String, Vec<Entry>>,
    pub globs: Vec<Glob>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ScopeKind {
    CrateRoot,
    Module,
    /// A block, the body of a macro or an included file. It also sees the names of its parent.
    Block,
}

pub(super) struct Entry {
    pub definition: Definition,
    pub is_private: bool,
}

pub(super) enum Definition {
    Item(Target),
    Import(ImportId),
}

/// One name or one glob in a `use`.
pub struct Import {
    pub scope: ScopeId,
    pub path: Vec<String>,
    /// The byte at which its last name, or its `*`, starts.
    pub position: usize,
}

pub(super) struct Glob {
    /// `None` for an `include!`.
    pub import: Option<ImportId>,
    pub is_private: bool,
    /// The modules that it imports from. This is empty until the glob has been resolved.
    pub targets: Vec<Target>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Namespace {
    Type,
    Value,
    Macro,
}

/// What a path stands for.
#[derive(Clone, PartialEq)]
pub enum Target {
    Module(ScopeId),
    Type(TypeId),
    Trait,
    /// These two hold an index into their list in [`Declarations`].
    Function(usize),
    Constant(usize),
    Macro,
    /// A mock type, or a mocked module.
    Mock(MockId),
    /// The module `__mock_MockFoo` that mockall generates.
    Generated(MockId),
    /// Its submodule `__f` for the function of this name, and the type `Context` in that.
    GeneratedFor(MockId, String),
    Context(MockId, String),
    /// The function `f_context` of a mocked module.
    ContextFunction,
    /// Something outside the project. The path starts with the name of its package.
    External(Vec<String>),
}

impl Names {
    /// The innermost scope around a byte.
    pub fn scope_at(&self, file: FileId, at: usize) -> ScopeId {
        let ids = &self.files[&file];
        let started = self.scopes[ids.clone()].partition_point(|scope| scope.bytes.start <= at);
        let mut id = ids.start + started.saturating_sub(1);
        while id != ids.start && !self.scopes[id].bytes.contains(&at) {
            id = self.scopes[id].parents[0];
        }
        id
    }

    pub fn has_file(&self, file: FileId) -> bool {
        self.files.contains_key(&file)
    }

    pub fn package_of(&self, scope: ScopeId) -> usize {
        self.scopes[scope].package
    }

    pub fn declare(&mut self, scope: ScopeId, name: String, target: Target, is_private: bool) {
        let entry = Entry {
            definition: Definition::Item(target),
            is_private,
        };
        self.scopes[scope]
            .entries
            .entry(name)
            .or_default()
            .push(entry);
    }

    /// The scope and all those around it, innermost first.
    pub(super) fn ancestors(&self, scope: ScopeId) -> Vec<ScopeId> {
        self.climb(scope, |_| true)
    }

    /// The scope and the blocks around it, up to and including their module.
    pub(super) fn up_to_module(&self, scope: ScopeId) -> Vec<ScopeId> {
        self.climb(scope, |scope| scope.kind == ScopeKind::Block)
    }

    /// The module that `self` stands for. An included file may have several.
    pub(super) fn modules_of(&self, scope: ScopeId) -> Vec<ScopeId> {
        let mut scopes = self.up_to_module(scope);
        scopes.retain(|id| self.scopes[*id].kind != ScopeKind::Block);
        scopes
    }

    fn climb(&self, start: ScopeId, continues: impl Fn(&Scope) -> bool) -> Vec<ScopeId> {
        let mut found = vec![start];
        let mut next = 0;
        while let Some(scope) = found.get(next).map(|id| &self.scopes[*id]) {
            next += 1;
            if !continues(scope) {
                continue;
            }
            for parent in &scope.parents {
                if !found.contains(parent) {
                    found.push(*parent);
                }
            }
        }
        found
    }
}
