//! Builds the module tree of each target, and reads the files that it leads to.

use std::collections::{HashMap, HashSet};

use super::outline::{self, ChildFile, Location};
use super::scopes::{Glob, Names, Package, ScopeId, ScopeKind, Target};
use crate::project::{FileId, Project};
use crate::source::Source;

/// The crates that any source may name, whatever its manifest says.
const KNOWN_CRATES: [&str; 6] = [
    "alloc",
    "core",
    "std",
    "minimock",
    "mockall",
    "mockall_double",
];

pub fn resolve_project(project: &mut Project) -> Names {
    let packages = (0..project.manifests.len()).map(|package| external_crates(project, package));
    let names = Names {
        packages: packages.collect(),
        ..Names::default()
    };
    let mut builder = TreeBuilder {
        project,
        names,
        children: HashMap::new(),
        visited: HashSet::new(),
    };
    let mut libraries = HashMap::new();
    for package in 0..builder.project.manifests.len() {
        for target in builder.project.manifests[package].targets() {
            let Some(root) =
                builder.add_file(&Location::owning_directory(target.path), package, false)
            else {
                continue;
            };
            builder.names.scopes[root].kind = ScopeKind::CrateRoot;
            if target.is_library {
                libraries.insert(package, root);
            }
        }
    }
    // No target leads to these, but a macro or a build script may. Each is a tree of its own.
    for (path, package) in builder.project.take_unread_files() {
        let location = if path.ends_with("mod.rs") {
            Location::owning_directory(path)
        } else {
            Location::named(path)
        };
        if !builder.project.has_read(&location.path) {
            builder.add_file(&location, package, false);
        }
    }
    let mut names = builder.names;
    link_libraries(&mut names, project, &libraries);
    names.resolve_globs();
    names
}

fn external_crates(project: &Project, package: usize) -> Package {
    let mut crates = HashMap::new();
    for name in KNOWN_CRATES {
        crates.insert(
            name.to_owned(),
            vec![Target::External(vec![name.to_owned()])],
        );
    }
    for dependency in project.manifests[package].dependencies(&project.manifests) {
        if dependency.members.is_empty() {
            crates.insert(
                dependency.name,
                vec![Target::External(vec![dependency.package])],
            );
        }
    }
    Package {
        crates,
        macro_crates: Vec::new(),
        imports_from_root: project.edition(package) == "2015",
    }
}

/// Lets each package name the libraries in the project, unless a dependency has the same name.
fn link_libraries(names: &mut Names, project: &Project, libraries: &HashMap<usize, ScopeId>) {
    let root_of = |package: &usize| libraries.get(package).copied().map(Target::Module);
    for (package, manifest) in project.manifests.iter().enumerate() {
        let crates = &mut names.packages[package].crates;

        for dependency in manifest.dependencies(&project.manifests) {
            crates
                .entry(dependency.name)
                .or_default()
                .extend(dependency.members.iter().filter_map(root_of));
        }
        for (other, manifest) in project.manifests.iter().enumerate() {
            if let Some(name) = manifest.library_name() {
                crates
                    .entry(name)
                    .or_insert_with(|| root_of(&other).into_iter().collect());
            }
        }
    }
}

struct TreeBuilder<'a> {
    project: &'a mut Project,
    names: Names,
    children: HashMap<FileId, Vec<ChildFile>>,
    /// Each file with each package that it is a part of.
    visited: HashSet<(FileId, usize)>,
}

impl TreeBuilder<'_> {
    /// Returns the scope of the whole file, if it exists and can be parsed.
    fn add_file(
        &mut self,
        location: &Location,
        package: usize,
        is_included: bool,
    ) -> Option<ScopeId> {
        let file = self.project.read_source(&location.path, package)?;
        let is_new = !self.children.contains_key(&file);
        if is_new {
            let children = self.parse(file, location, package, is_included);
            self.children.insert(file, children);
        }
        if self.visited.insert((file, package)) {
            for child in self.children[&file].clone() {
                let root = self.add_file(&child.location, package, child.module.is_none());
                if let (true, Some(root)) = (is_new, root) {
                    self.link(child, root);
                }
            }
        }
        Some(self.names.files.get(&file)?.start)
    }

    fn parse(
        &mut self,
        file: FileId,
        location: &Location,
        package: usize,
        is_included: bool,
    ) -> Vec<ChildFile> {
        let text = &self.project.sources[file].file;
        match Source::parse(&text.text) {
            Ok(source) => {
                return outline::add_file(&mut self.names, &source, file, package, location);
            }
            // An included file may be an expression.
            Err(_) if is_included && !text.may_use_mockall() => {}
            Err(error) => self.project.leave_alone(file, error.line, error.reason),
        }
        Vec::new()
    }

    fn link(&mut self, child: ChildFile, root: ScopeId) {
        self.names.scopes[root].parents.push(child.parent);
        if let Some((name, is_private)) = child.module {
            return self
                .names
                .declare(child.parent, name, Target::Module(root), is_private);
        }
        self.names.scopes[root].kind = ScopeKind::Block;
        let everything = Glob {
            import: None,
            is_private: false,
            targets: vec![Target::Module(root)],
        };
        self.names.scopes[child.parent].globs.push(everything);
    }
}
