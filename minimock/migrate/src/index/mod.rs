//! What the whole workspace declares: the mocks with their signatures, and the names through which
//! tests reach them.

mod collect;
mod conditions;
pub mod declaration;
mod imports;
mod signature;

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use syn::visit::Visit;

pub use self::conditions::Conditions;
pub use self::imports::{Import, Imports, MockallPath, UseLeaf};
pub use self::signature::{Output, OutputKind, Param, ParamKind, Receiver, Signature};
use crate::manifest::Manifest;
use crate::project::Project;
use crate::source::{Bytes, Source};

/// An index into the project's sources.
pub type FileId = usize;

/// An index into [`Index::mocks`].
pub type MockId = usize;

/// One declaration of a mock's method. A name has several if they are under different `cfg`s.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MethodId {
    pub mock: MockId,
    /// An index into [`Mock::methods`].
    pub index: usize,
}

/// Where a name is declared. `scope` is the module or the block around the declaration.
#[derive(Clone)]
pub struct Place {
    pub file: FileId,
    pub scope: Bytes,
}

/// Where a name is used.
#[derive(Clone, Copy)]
pub struct Position {
    pub file: FileId,
    pub at: usize,
}

pub struct Mock {
    /// `MockStore`, or `mock_clock` for a module.
    pub name: String,
    /// The name of the config that minimock generates for it.
    pub config: String,
    pub methods: Vec<Signature>,
    pub supertraits: Vec<String>,
    /// The file and the byte at which its declaration starts.
    pub start: (FileId, usize),
}

impl Mock {
    pub fn method(&self, name: &str) -> Option<&Signature> {
        self.methods.iter().find(|method| method.name == name)
    }

    /// The name of one of minimock's own methods, which gets a suffix if the mock has a member of
    /// that name.
    pub fn builtin(&self, name: &str) -> String {
        let clashes = self
            .method(name)
            .is_some_and(|method| method.is_inherent || name == "config");
        if clashes {
            format!("{name}_mock")
        } else {
            name.to_owned()
        }
    }
}

/// Something on which expectations can be set.
#[derive(Clone, PartialEq)]
pub enum Holder {
    Mock(MockId),
    /// mockall's context for the function of this name.
    Context(MockId, String),
    /// A type that is named like a mock, and is declared outside the project.
    Foreign,
}

enum TypeDefinition {
    Mock(MockId),
    /// Another name for the type that is written with these identifiers.
    Alias(Vec<String>),
    Other,
}

/// The declarations of each name.
type Table<T> = HashMap<String, Vec<(Place, T)>>;

struct FileInfo {
    path: PathBuf,
    package: usize,
}

pub struct PackageInfo {
    /// The names of the crates mockall and mockall_double in its sources.
    pub crate_names: [Vec<String>; 2],
    pub has_nightly_mockall: bool,
    /// Whether it is on the 2015 edition, where a dependency has to be declared with
    /// `extern crate`.
    pub needs_extern_crate: bool,
    /// What the top levels of its files import from mockall. A file may get these through
    /// `use super::*`.
    pub imports: Vec<UseLeaf>,
    /// The names of its dependencies that are not in the project.
    foreign_crates: Vec<String>,
    /// From its first file to its last. Those of a nested package may be in between.
    files: RangeInclusive<FileId>,
}

pub struct Index {
    pub mocks: Vec<Mock>,
    files: Vec<FileInfo>,
    packages: Vec<PackageInfo>,
    types: Table<TypeDefinition>,
    /// The identifiers in the type of each field and each static.
    fields: Table<Vec<String>>,
    statics: Table<Vec<String>>,
    /// The identifiers in each function's return type, and in the parameters of the closures that
    /// it takes.
    functions: Table<Vec<String>>,
    callbacks: Table<Vec<String>>,
    /// The traits that are implemented by hand for a type whose name starts with `Mock`.
    implemented_traits: Table<String>,
    /// The names that start with `Mock` and are imported from a crate outside the project.
    foreign_imports: Table<()>,
    /// The mocks of the traits and structs that a `macro_rules!` declares with a name that it is
    /// given.
    named_by_macros: Vec<MockId>,
    methods: HashMap<String, Vec<MethodId>>,
    /// Whether any function of each name may change its `self`.
    changes_self: HashMap<String, bool>,
    aliases: HashSet<String>,
}

impl Index {
    pub fn new(project: &Project) -> Self {
        let files = project.sources.iter().map(|it| FileInfo {
            path: it.file.path.clone(),
            package: it.package,
        });
        let own_packages: HashSet<&str> = project
            .manifests
            .iter()
            .filter_map(Manifest::package_name)
            .collect();
        let packages = project
            .manifests
            .iter()
            .enumerate()
            .map(|(package, manifest)| PackageInfo {
                files: {
                    let mut ids = (0..project.sources.len())
                        .filter(|id| project.sources[*id].package == package);
                    let first = ids.next().unwrap_or_default();
                    first..=ids.next_back().unwrap_or(first)
                },
                crate_names: manifest.crate_names(&project.manifests),
                has_nightly_mockall: manifest.has_nightly_mockall(&project.manifests),
                needs_extern_crate: project.edition(package) == "2015",
                imports: Vec::new(),
                foreign_crates: manifest.foreign_crates(&project.manifests, &own_packages),
            });
        Index {
            mocks: Vec::new(),
            files: files.collect(),
            packages: packages.collect(),
            types: Table::new(),
            fields: Table::new(),
            statics: Table::new(),
            functions: Table::new(),
            callbacks: Table::new(),
            implemented_traits: Table::new(),
            foreign_imports: Table::new(),
            named_by_macros: Vec::new(),
            methods: HashMap::new(),
            changes_self: HashMap::new(),
            aliases: HashSet::new(),
        }
    }

    pub fn add_file(&mut self, file: FileId, source: &Source<'_>) {
        let imports = Imports::of(source, &self.package(file).crate_names, Vec::new());
        self.packages[self.files[file].package]
            .imports
            .extend(imports.at_top_level());
        let mut collector = collect::Collector::new(self, file, source, imports);
        collector.visit_file(&source.file);
        collector.add_statics();
    }

    pub fn package(&self, file: FileId) -> &PackageInfo {
        &self.packages[self.files[file].package]
    }

    /// Whether a file could have anything to rewrite. This only saves parsing most files again.
    pub fn may_concern(&self, file: FileId, text: &str) -> bool {
        let imported = self.package(file).imports.iter().map(|leaf| &leaf.name[..]);
        let words = "mock Mock expect_ .expect() checkpoint _context Sequence predicate Predicate \
             lazy_static should_panic"
            .split(' ');
        let names = self
            .package(file)
            .crate_names
            .iter()
            .flatten()
            .chain(&self.aliases)
            .map(String::as_str);
        words
            .chain(imported)
            .chain(names)
            .any(|word| word != "*" && text.contains(word))
    }

    /// The declarations of a name that are closest to its use, which stands in for real name
    /// resolution.
    fn nearest<'a, T>(
        &self,
        table: &'a Table<T>,
        name: &str,
        from: Position,
    ) -> Vec<&'a (Place, T)> {
        let closeness = |place: &Place| {
            let (there, here) = (&self.files[place.file], &self.files[from.file]);
            let scope = (place.file == from.file && place.scope.contains(&from.at))
                .then_some(place.scope.start);
            let common = there
                .path
                .components()
                .zip(here.path.components())
                .take_while(|(a, b)| a == b)
                .count();
            (scope, common)
        };
        let mut candidates =
            self.in_file_or_package(table.get(name).map_or(&[][..], Vec::as_slice), from.file);
        let best = candidates.iter().map(|(place, _)| closeness(place)).max();
        candidates.retain(|(place, _)| Some(closeness(place)) == best);
        candidates
    }

    /// The declarations in this file, or else those in its package, or else all. They are sorted by
    /// file.
    fn in_file_or_package<'a, T>(
        &self,
        all: &'a [(Place, T)],
        file: FileId,
    ) -> Vec<&'a (Place, T)> {
        let in_files = |files: RangeInclusive<FileId>| {
            let start = all.partition_point(|(place, _)| place.file < *files.start());
            all[start..]
                .iter()
                .take_while(move |(place, _)| files.contains(&place.file))
        };
        let package = self.files[file].package;
        let mut found: Vec<_> = in_files(file..=file).collect();
        if found.is_empty() {
            let range = self.packages[package].files.clone();
            found.extend(
                in_files(range).filter(|(place, _)| self.files[place.file].package == package),
            );
        }
        if found.is_empty() {
            all.iter().collect()
        } else {
            found
        }
    }

    /// The mocks that the name of a type or a module may stand for.
    pub fn mocks_named(&self, name: &str, from: Position) -> Vec<MockId> {
        let holders = self.holders_in(&[name.to_owned()], from).into_iter();
        holders
            .filter_map(|holder| {
                if let Holder::Mock(mock) = holder {
                    Some(mock)
                } else {
                    None
                }
            })
            .collect()
    }

    /// The mocks and contexts in a type that is written with these identifiers, in order.
    pub fn holders_in(&self, words: &[String], from: Position) -> Vec<Holder> {
        self.holders_through_aliases(words, from, 4)
    }

    fn holders_through_aliases(
        &self,
        words: &[String],
        from: Position,
        aliases_left: usize,
    ) -> Vec<Holder> {
        let mut holders = Vec::new();
        for (at, word) in words.iter().enumerate() {
            if let Some(undeclared) = self.undeclared_mocks(word, from) {
                holders.extend(undeclared);
                continue;
            }
            holders.extend(
                self.context_type(&words[at..], from)
                    .map(|(mock, function)| Holder::Context(mock, function)),
            );
            let definitions = self.nearest(&self.types, word, from);
            let is_shadowed = definitions
                .iter()
                .any(|(_, it)| matches!(it, TypeDefinition::Other));
            for (place, definition) in definitions {
                match definition {
                    TypeDefinition::Mock(mock) => holders.push(Holder::Mock(*mock)),
                    TypeDefinition::Alias(words) if aliases_left > 0 && !is_shadowed => {
                        holders.extend(self.holders_through_aliases(
                            words,
                            place.start(),
                            aliases_left - 1,
                        ));
                    }
                    TypeDefinition::Alias(_) | TypeDefinition::Other => {}
                }
            }
        }
        holders
    }

    /// What a name such as `MockFoo` stands for, if no declaration in the project has that name or
    /// an import hides it.
    fn undeclared_mocks(&self, name: &str, from: Position) -> Option<Vec<Holder>> {
        name.strip_prefix("Mock")
            .filter(|rest| rest.starts_with(char::is_uppercase))?;
        let mut imports = self.foreign_imports.get(name).into_iter().flatten();
        if imports.any(|(place, ())| place.file == from.file && place.scope.contains(&from.at)) {
            return Some(vec![Holder::Foreign]);
        }
        (!self.has_type(name)).then(|| match &self.named_by_macros[..] {
            [] => vec![Holder::Foreign],
            mocks => mocks.iter().copied().map(Holder::Mock).collect(),
        })
    }

    /// The mock and the function of a path that starts like
    /// `__mock_MockDice_Dice::__roll::Context`, or like `mock_clock::__now::Context`.
    pub fn context_type(&self, words: &[String], from: Position) -> Option<(MockId, String)> {
        let [module, function, context, ..] = words else {
            return None;
        };
        let function = function
            .strip_prefix("__")
            .filter(|_| context == "Context")?;
        let name = module.strip_prefix("__mock_").unwrap_or(module);
        let ends = name
            .match_indices('_')
            .map(|(at, _)| at)
            .chain([name.len()]);
        let mut mocks = ends.flat_map(|end| self.mocks_named(&name[..end], from));
        mocks
            .find(|mock| self.mocks[*mock].method(function).is_some())
            .map(|mock| (mock, function.to_owned()))
    }

    pub fn holders_in_field(&self, name: &str, from: Position) -> Vec<Holder> {
        self.holders_in_table(&self.fields, name, from)
    }

    pub fn holders_in_static(&self, name: &str, from: Position) -> Vec<Holder> {
        self.holders_in_table(&self.statics, name, from)
    }

    /// What a function passes to the closures that it is given.
    pub fn holders_passed_by(&self, function: &str, from: Position) -> Vec<Holder> {
        self.holders_in_table(&self.callbacks, function, from)
    }

    pub fn holders_returned_by(&self, function: &str, from: Position) -> Vec<Holder> {
        self.holders_in_table(&self.functions, function, from)
    }

    fn holders_in_table(
        &self,
        table: &Table<Vec<String>>,
        name: &str,
        from: Position,
    ) -> Vec<Holder> {
        self.nearest(table, name, from)
            .into_iter()
            .flat_map(|(place, words)| self.holders_in(words, place.start()))
            .collect()
    }

    pub fn signature(&self, method: MethodId) -> &Signature {
        &self.mocks[method.mock].methods[method.index]
    }

    /// Whether an expectation is rewritten in the same way for all of these.
    pub fn are_alike(&self, methods: &[MethodId]) -> bool {
        methods
            .windows(2)
            .all(|pair| self.signature(pair[0]).is_like(self.signature(pair[1])))
    }

    pub fn methods_named(&self, name: &str) -> &[MethodId] {
        self.methods.get(name).map_or(&[], Vec::as_slice)
    }

    /// Of these methods, those whose mocks are declared closest to a use.
    pub fn closest_methods(&self, methods: &[MethodId], from: Position) -> Vec<MethodId> {
        let is_visible = |it: &MethodId| {
            self.mocks_named(&self.mocks[it.mock].name, from)
                .contains(&it.mock)
        };
        let is_in_package = |it: &MethodId| {
            self.files[self.mocks[it.mock].start.0].package == self.files[from.file].package
        };
        let in_package: Vec<MethodId> = methods
            .iter()
            .copied()
            .filter(is_in_package)
            .filter(is_visible)
            .collect();
        if in_package.is_empty() {
            methods.iter().copied().filter(is_visible).collect()
        } else {
            in_package
        }
    }

    /// Whether the project has methods of this name, and none of them takes `&mut self`.
    pub fn never_changes_self(&self, method: &str) -> bool {
        self.changes_self.get(method) == Some(&false)
    }

    /// Whether the user has written a function or a method of this name.
    pub fn has_function(&self, name: &str) -> bool {
        self.functions.contains_key(name)
    }

    pub fn has_type(&self, name: &str) -> bool {
        self.types.contains_key(name)
    }

    pub fn traits_implemented_by_hand(&self, mock: MockId) -> Vec<&str> {
        let name = &self.mocks[mock].name;
        let all = self.implemented_traits.get(name).into_iter().flatten();
        all.filter(|(place, _)| self.mocks_named(name, place.start()).contains(&mock))
            .map(|(_, name)| &name[..])
            .collect()
    }

    pub fn mock_declared_at(&self, file: FileId, start: usize) -> Option<MockId> {
        let first = self.mocks.partition_point(|mock| mock.start.0 < file);
        (first..self.mocks.len()).find(|mock| self.mocks[*mock].start == (file, start))
    }
}

impl Place {
    fn start(&self) -> Position {
        Position {
            file: self.file,
            at: self.scope.start,
        }
    }
}
