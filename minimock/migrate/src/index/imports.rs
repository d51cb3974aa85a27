//! Finds a file's imports of mockall, and resolves paths through them.

use syn::visit::{self, Visit};
use syn::{Block, Item, ItemMod, Macro, Path, UseTree};

use crate::source::syntax::{name_of, position_of_attribute, segments};
use crate::source::{Bytes, Source, embedded_code};

/// Something that mockall or mockall_double exports.
#[derive(Clone, PartialEq, Debug)]
pub enum MockallPath {
    Crate,
    Automock,
    Mock,
    Concretize,
    Double,
    Sequence,
    TimesRange,
    LazyStatic,
    /// `Predicate`, or one of its extension traits.
    PredicateTrait(String),
    /// The module `predicate`, or the item with this path in it.
    Predicate(Vec<String>),
    Unknown,
}

/// What `use mockall::predicate::*` brings into scope.
const PREDICATE_NAMES: &str =
    "always eq float function ge gt in_hash in_iter le lt ne never path str";

impl MockallPath {
    fn child(&self, name: &str) -> MockallPath {
        match (self, name) {
            (_, "self") => self.clone(),
            (MockallPath::Crate, "automock") => MockallPath::Automock,
            (MockallPath::Crate, "mock") => MockallPath::Mock,
            (MockallPath::Crate, "concretize") => MockallPath::Concretize,
            (MockallPath::Crate, "double") => MockallPath::Double,
            (MockallPath::Crate, "Sequence") => MockallPath::Sequence,
            (MockallPath::Crate, "TimesRange") => MockallPath::TimesRange,
            (MockallPath::Crate, "lazy_static") => MockallPath::LazyStatic,
            (MockallPath::Crate, "predicate") => MockallPath::Predicate(Vec::new()),
            (MockallPath::Crate, _) if name.starts_with("Predicate") => {
                MockallPath::PredicateTrait(name.to_owned())
            }
            (MockallPath::Predicate(path), _) => {
                MockallPath::Predicate([path.clone(), vec![name.to_owned()]].concat())
            }
            _ => MockallPath::Unknown,
        }
    }

    fn glob_child(&self, name: &str) -> Option<MockallPath> {
        let is_exported = match self {
            MockallPath::Predicate(path) if path.is_empty() => {
                PREDICATE_NAMES.split(' ').any(|it| it == name)
            }
            MockallPath::Predicate(_) => [
                "contains",
                "diff",
                "ends_with",
                "is_empty",
                "is_match",
                "starts_with",
            ]
            .contains(&name),
            _ => self.child(name) != MockallPath::Unknown && name != "self" && name != "double",
        };
        is_exported.then(|| self.child(name))
    }
}

/// One name in a `use`. For a glob, `name` is `*` and `target` is the module.
#[derive(Clone)]
pub struct UseLeaf {
    pub name: String,
    pub target: MockallPath,
}

/// A `use` or an `extern crate` that names mockall.
pub struct Import {
    pub item: Item,
    pub leaves: Vec<UseLeaf>,
    /// Whether it also imports from other crates, as `use {mockall::mock, std::io};` does.
    pub is_mixed: bool,
    /// The index of its module or block.
    pub scope: usize,
}

/// A module or a block.
struct Scope {
    bytes: Bytes,
    parent: Option<usize>,
    /// Whether it sees the names of its parent.
    inherits: bool,
    /// Whether it imports everything from some other module, which may re-export mockall.
    has_glob: bool,
    /// The names that it declares, or imports from elsewhere.
    own_names: Vec<String>,
}

pub struct Imports {
    pub list: Vec<Import>,
    scopes: Vec<Scope>,
    current: usize,
    crate_names: Vec<String>,
    /// What other files of the package import.
    inherited: Vec<UseLeaf>,
}

/// The start of a path, as it was resolved.
pub struct Resolved {
    /// What the path's first `len` segments stand for.
    pub target: MockallPath,
    pub len: usize,
    /// The index of the import, and of its leaf, that brought the first segment into scope in this
    /// file.
    pub leaf: Option<(usize, usize)>,
}

impl Imports {
    pub fn of(
        source: &Source<'_>,
        crate_names: &[Vec<String>; 2],
        inherited: Vec<UseLeaf>,
    ) -> Self {
        let file = Scope {
            bytes: 0..source.text.len() + 1,
            parent: None,
            inherits: false,
            has_glob: false,
            own_names: Vec::new(),
        };
        let mut imports = Imports {
            list: Vec::new(),
            scopes: vec![file],
            current: 0,
            crate_names: crate_names.concat(),
            inherited,
        };
        imports.visit_file(&source.file);
        imports
    }

    pub(super) fn at_top_level(&self) -> Vec<UseLeaf> {
        self.list
            .iter()
            .filter(|import| import.scope == 0)
            .flat_map(|import| import.leaves.clone())
            .collect()
    }

    pub fn is(&self, path: &Path, target: &MockallPath) -> bool {
        self.resolve(path)
            .is_some_and(|it| it.target == *target && it.len == path.segments.len())
    }

    pub fn resolve(&self, path: &Path) -> Option<Resolved> {
        let names = segments(path);
        let start = path.segments.first()?.ident.span().byte_range().start;
        let (mut target, leaf) = self.resolve_name(&names[0], start)?;
        let mut len = 1;
        while len < names.len() && matches!(target, MockallPath::Crate | MockallPath::Predicate(_))
        {
            (target, len) = (target.child(&names[len]), len + 1);
        }
        Some(Resolved { target, len, leaf })
    }

    pub fn resolve_name(
        &self,
        name: &str,
        at: usize,
    ) -> Option<(MockallPath, Option<(usize, usize)>)> {
        let explicit = |leaf: &UseLeaf| (leaf.name == name).then(|| leaf.target.clone());
        let by_glob = |leaf: &UseLeaf| {
            if leaf.name == "*" {
                leaf.target.glob_child(name)
            } else {
                None
            }
        };
        let mut leaves = self
            .list
            .iter()
            .flat_map(|import| &import.leaves)
            .chain(&self.inherited);
        let is_crate = self.crate_names.iter().any(|it| it == name);
        if !leaves.any(|leaf| explicit(leaf).or_else(|| by_glob(leaf)).is_some()) {
            return is_crate.then_some((MockallPath::Crate, None));
        }
        let mut scope = self
            .scopes
            .iter()
            .rposition(|scope| scope.bytes.contains(&at));
        let mut sees_package = false;
        while let Some(current) = scope {
            let find = |test: &dyn Fn(&UseLeaf) -> Option<MockallPath>| {
                let imports = self
                    .list
                    .iter()
                    .enumerate()
                    .filter(|(_, import)| import.scope == current);
                let mut leaves = imports.flat_map(|(at, import)| {
                    import
                        .leaves
                        .iter()
                        .enumerate()
                        .map(move |(nth, leaf)| (at, nth, leaf))
                });
                leaves.find_map(|(at, nth, leaf)| Some((test(leaf)?, Some((at, nth)))))
            };
            let Scope {
                parent,
                inherits,
                has_glob,
                own_names,
                ..
            } = &self.scopes[current];
            sees_package |= *has_glob;
            // A macro is in a namespace of its own, so a module called `mock` does not hide it.
            let is_shadowed = own_names.iter().any(|it| it == name) && name != "mock";
            match find(&explicit).or_else(|| find(&by_glob).filter(|_| !is_shadowed)) {
                Some(found) => return Some(found),
                None if is_shadowed => return None,
                None => scope = parent.filter(|_| *inherits),
            }
        }
        let inherited = self
            .inherited
            .iter()
            .find_map(|leaf| explicit(leaf).or_else(|| by_glob(leaf)));
        // `#[macro_use]` reaches every module, whatever it imports.
        let is_visible = |target: &MockallPath| {
            sees_package || matches!(target, MockallPath::Mock | MockallPath::LazyStatic)
        };
        inherited
            .filter(is_visible)
            .or(is_crate.then_some(MockallPath::Crate))
            .map(|target| (target, None))
    }

    fn within(&mut self, bytes: Bytes, inherits: bool, visit: impl FnOnce(&mut Self)) {
        let parent = std::mem::replace(&mut self.current, self.scopes.len());
        self.scopes.push(Scope {
            bytes,
            parent: Some(parent),
            inherits,
            has_glob: false,
            own_names: Vec::new(),
        });
        visit(self);
        self.current = parent;
    }

    /// `prefix` is what the path before `tree` stands for, and `last` its last name. Returns
    /// whether the tree imports anything that is not from mockall.
    fn add_leaves(
        &mut self,
        tree: &UseTree,
        prefix: Option<&MockallPath>,
        last: &str,
        leaves: &mut Vec<UseLeaf>,
    ) -> bool {
        let target = |name: &syn::Ident| match prefix {
            Some(prefix) => Some(prefix.child(&name_of(name))),
            None => (last.is_empty() && self.crate_names.contains(&name_of(name)))
                .then_some(MockallPath::Crate),
        };
        let (name, target) = match tree {
            UseTree::Path(path) => {
                return self.add_leaves(
                    &path.tree,
                    target(&path.ident).as_ref(),
                    &name_of(&path.ident),
                    leaves,
                );
            }
            UseTree::Group(group) => {
                return group.items.iter().fold(false, |any, tree| {
                    self.add_leaves(tree, prefix, last, leaves) | any
                });
            }
            UseTree::Name(it) if it.ident == "self" => (last.to_owned(), target(&it.ident)),
            UseTree::Name(it) => (name_of(&it.ident), target(&it.ident)),
            UseTree::Rename(it) => (name_of(&it.rename), target(&it.ident)),
            UseTree::Glob(_) => ("*".to_owned(), prefix.cloned()),
        };
        let scope = &mut self.scopes[self.current];
        match &target {
            Some(target) => leaves.push(UseLeaf {
                name,
                target: target.clone(),
            }),
            None if name == "*" && last == "super" && scope.parent.is_some() => {
                scope.inherits = true
            }
            None if name == "*" => scope.has_glob = true,
            None => scope.own_names.push(name),
        }
        target.is_none()
    }
}

impl Visit<'_> for Imports {
    fn visit_item(&mut self, item: &Item) {
        let (mut leaves, mut is_mixed) = (Vec::new(), false);
        let mut declare =
            |name: &syn::Ident| self.scopes[self.current].own_names.push(name_of(name));
        match item {
            Item::Fn(it) => declare(&it.sig.ident),
            Item::Struct(it) => declare(&it.ident),
            Item::Enum(it) => declare(&it.ident),
            Item::Trait(it) => declare(&it.ident),
            Item::Type(it) => declare(&it.ident),
            Item::Mod(it) => declare(&it.ident),
            Item::Use(it) => is_mixed = self.add_leaves(&it.tree, None, "", &mut leaves),
            Item::ExternCrate(it) if self.crate_names.contains(&name_of(&it.ident)) => {
                let name = it.rename.as_ref().map_or(&it.ident, |(_, name)| name);
                leaves.push(UseLeaf {
                    name: name_of(name),
                    target: MockallPath::Crate,
                });
                if position_of_attribute(&it.attrs, &["macro_use"]).is_some() {
                    let macros = ["automock", "concretize", "mock", "lazy_static"];
                    leaves.extend(macros.map(|name| UseLeaf {
                        name: name.to_owned(),
                        target: MockallPath::Crate.child(name),
                    }));
                }
            }
            _ => {}
        }
        if !leaves.is_empty() {
            self.list.push(Import {
                item: item.clone(),
                leaves,
                is_mixed,
                scope: self.current,
            });
        }
        visit::visit_item(self, item);
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        if let Some((braces, _)) = &item.content {
            self.within(braces.span.join().byte_range(), false, |this| {
                visit::visit_item_mod(this, item)
            });
        }
    }

    fn visit_block(&mut self, block: &Block) {
        if block
            .stmts
            .iter()
            .any(|statement| matches!(statement, syn::Stmt::Item(_)))
        {
            self.within(block.brace_token.span.join().byte_range(), true, |this| {
                visit::visit_block(this, block)
            });
        } else {
            visit::visit_block(self, block);
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        if call.tokens.to_string().contains("use ") {
            embedded_code(&call.tokens)
                .iter()
                .flatten()
                .for_each(|statement| self.visit_stmt(statement));
        }
    }
}
