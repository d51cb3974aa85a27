//! [`Index`], which the passes over single files consult.

use std::collections::{HashMap, HashSet};

use super::collect::mocks_in;
use super::mock::{MethodId, Mock};
use super::signature::Signature;
use crate::manifest::Manifest;
use crate::names::{FileNames, MockId, Names, ScopeId, Target};
use crate::project::{FileId, Project};
use crate::source::Source;

pub struct Index {
    pub names: Names,
    pub mocks: Vec<Mock>,
    packages: Vec<PackageInfo>,
    methods: HashMap<String, Vec<MethodId>>,
    /// The index of each `impl` block of a type or a mock.
    pub(super) impls: HashMap<Owner, Vec<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Type(usize),
    Mock(MockId),
}

pub struct PackageInfo {
    /// The names of the crates mockall and mockall_double in its sources.
    pub crate_names: [Vec<String>; 2],
    pub has_nightly_mockall: bool,
    pub edition: String,
    /// The packages in the project whose mocks it can reach, which include itself.
    reachable: HashSet<usize>,
}

impl PackageInfo {
    fn new(project: &Project, package: usize) -> Self {
        let all = &project.manifests;
        PackageInfo {
            crate_names: all[package].crate_names(all),
            has_nightly_mockall: all[package].has_nightly_mockall(all),
            edition: project.edition(package).to_owned(),
            reachable: with_dependencies(all, package),
        }
    }
}

fn with_dependencies(all: &[Manifest], package: usize) -> HashSet<usize> {
    let mut found = HashSet::new();
    let mut pending = vec![package];
    while let Some(package) = pending.pop() {
        if found.insert(package) {
            pending.extend(
                all[package]
                    .dependencies(all)
                    .into_iter()
                    .flat_map(|it| it.members),
            );
        }
    }
    found
}

impl Index {
    pub fn new(project: &Project, names: Names) -> Self {
        let mut index = Index {
            names,
            mocks: Vec::new(),
            packages: (0..project.manifests.len())
                .map(|package| PackageInfo::new(project, package))
                .collect(),
            methods: HashMap::new(),
            impls: HashMap::new(),
        };
        for (file, source) in project.sources.iter().enumerate() {
            if !index.names.has_file(file) || !source.file.text.contains("mock") {
                continue;
            }
            let Ok(source) = Source::parse(&source.file.text) else {
                continue;
            };
            for mock in mocks_in(&source, index.names_in(file)) {
                index.add_mock(mock);
            }
        }
        index.names.resolve_globs();
        index.impls = index.impls_by_owner();
        index
    }

    fn add_mock(&mut self, mock: Mock) {
        let id = self.mocks.len();
        for (index, method) in mock.methods.iter().enumerate() {
            self.methods
                .entry(method.name.clone())
                .or_default()
                .push(MethodId { mock: id, index });
        }
        self.names.declare(
            mock.scope,
            mock.name.clone(),
            Target::Mock(id),
            mock.is_private,
        );
        let module = format!("__mock_{}", mock.name);
        for name in &mock.traits {
            self.names.declare(
                mock.scope,
                format!("{module}_{name}"),
                Target::Generated(id),
                false,
            );
        }
        self.names
            .declare(mock.scope, module, Target::Generated(id), false);
        self.mocks.push(mock);
    }

    pub fn names_in(&self, file: FileId) -> FileNames<'_> {
        FileNames {
            all: &self.names,
            file,
        }
    }

    pub fn package(&self, file: FileId) -> &PackageInfo {
        &self.packages[self.names.package_of(self.names.scope_at(file, 0))]
    }

    pub fn signature(&self, method: MethodId) -> &Signature {
        &self.mocks[method.mock].methods[method.index]
    }

    fn is_reachable(&self, mock: MockId, from: ScopeId) -> bool {
        self.packages[self.names.package_of(from)]
            .reachable
            .contains(&self.names.package_of(self.mocks[mock].scope))
    }

    pub fn methods_of(&self, mocks: &[MockId], name: &str) -> Vec<MethodId> {
        let all = self.methods.get(name).into_iter().flatten().copied();
        all.filter(|method| mocks.contains(&method.mock)).collect()
    }

    /// The methods of this name, of all the mocks that code in a scope could have a value of.
    pub fn methods_named(&self, name: &str, from: ScopeId) -> Vec<MethodId> {
        let all = self.methods.get(name).into_iter().flatten().copied();
        all.filter(|method| self.is_reachable(method.mock, from))
            .collect()
    }

    /// The mocks that a name without a visible declaration may stand for, because a macro may have
    /// declared or imported it.
    pub(super) fn mocks_named(&self, name: &str, from: ScopeId) -> Vec<MockId> {
        if !name.starts_with("Mock") && !name.starts_with("mock_") {
            return Vec::new();
        }
        let reachable = (0..self.mocks.len()).filter(|mock| self.is_reachable(*mock, from));
        let named: Vec<MockId> = reachable
            .clone()
            .filter(|mock| self.mocks[*mock].name == name)
            .collect();
        if !named.is_empty() {
            return named;
        }
        // The parser sees `$name` as `_name`.
        reachable
            .filter(|mock| {
                self.mocks[*mock].is_in_macro && self.mocks[*mock].name.starts_with("Mock_")
            })
            .collect()
    }

    /// Whether an expectation is rewritten in the same way for all of these.
    pub fn are_alike(&self, methods: &[MethodId]) -> bool {
        let config = |method: MethodId| self.mocks[method.mock].builtin("config");
        methods.windows(2).all(|pair| {
            self.signature(pair[0]).is_like(self.signature(pair[1]))
                && config(pair[0]) == config(pair[1])
        })
    }

    /// Whether the user has written a method of this name, for any type.
    pub fn has_method(&self, name: &str) -> bool {
        self.names.declarations.methods.contains_key(name)
    }

    pub fn traits_implemented_by_hand(&self, mock: MockId) -> Vec<&str> {
        self.impls_of(Owner::Mock(mock))
            .filter_map(|it| it.trait_name.as_deref())
            .collect()
    }

    pub(super) fn impls_of(&self, owner: Owner) -> impl Iterator<Item = &crate::names::Impl> {
        let ids = self.impls.get(&owner).into_iter().flatten();
        ids.map(|id| &self.names.declarations.impls[*id])
    }

    pub fn mock_declared_at(&self, file: FileId, start: usize) -> Option<MockId> {
        let first = self.mocks.partition_point(|mock| mock.file < file);
        (first..self.mocks.len())
            .find(|mock| self.mocks[*mock].file == file && self.mocks[*mock].start == start)
    }
}
