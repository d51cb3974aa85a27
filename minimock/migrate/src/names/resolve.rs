//! Looks paths up in the scopes.

use super::mockall::MockallPath;
use super::scopes::{Definition, ImportId, Names, Namespace, ScopeId, ScopeKind, Target};

/// A target, and the `use` that brought its name into scope.
type Found = (Target, Option<ImportId>);

/// One lookup.
struct Resolver<'a> {
    names: &'a Names,
    /// The imports that are being followed. An import cannot depend on itself.
    following: Vec<ImportId>,
}

impl Names {
    /// What the path stands for in a scope. It is empty for a name that no visible code declares.
    pub fn resolve(&self, path: &[String], from: ScopeId, namespace: Namespace) -> Vec<Target> {
        self.resolver().path(path, from, namespace)
    }

    /// The `use` through which a name is visible in a scope.
    pub(super) fn import_of(
        &self,
        name: &str,
        from: ScopeId,
        namespace: Namespace,
    ) -> Option<ImportId> {
        let found = self.resolver().lexical(name, from, namespace);
        found.into_iter().find_map(|(_, import)| import)
    }

    /// What an import stands for, in all namespaces.
    pub(super) fn resolve_import(&self, import: ImportId) -> Vec<Target> {
        let namespaces = [Namespace::Type, Namespace::Value, Namespace::Macro];
        namespaces
            .into_iter()
            .flat_map(|namespace| self.resolver().import(import, namespace))
            .collect()
    }

    /// Resolves the path of each glob. One may lead through another, so this repeats until it finds
    /// nothing new.
    pub fn resolve_globs(&mut self) {
        let mut has_found = true;
        while std::mem::take(&mut has_found) {
            for scope in 0..self.scopes.len() {
                for index in 0..self.scopes[scope].globs.len() {
                    let glob = &self.scopes[scope].globs[index];
                    let (Some(import), []) = (glob.import, &glob.targets[..]) else {
                        continue;
                    };
                    let targets = self.resolver().import(import, Namespace::Type);
                    has_found |= !targets.is_empty();
                    self.scopes[scope].globs[index].targets = targets;
                }
            }
        }
    }

    fn resolver(&self) -> Resolver<'_> {
        Resolver {
            names: self,
            following: Vec::new(),
        }
    }

    fn crate_roots(&self, scope: ScopeId) -> Vec<Target> {
        let mut roots = self.ancestors(scope);
        roots.retain(|id| {
            self.scopes[*id].kind == ScopeKind::CrateRoot || self.scopes[*id].parents.is_empty()
        });
        roots.into_iter().map(Target::Module).collect()
    }

    fn parent_modules(&self, module: ScopeId) -> Vec<Target> {
        let parents = self.scopes[module].parents.iter();
        parents
            .flat_map(|parent| self.modules_of(*parent))
            .map(Target::Module)
            .collect()
    }

    fn sees_private_names(&self, viewer: ScopeId, scope: ScopeId) -> bool {
        let around_viewer = self.ancestors(viewer);
        viewer == scope
            || self
                .modules_of(scope)
                .iter()
                .any(|module| around_viewer.contains(module))
    }
}

impl Target {
    fn is_in(&self, namespace: Namespace) -> bool {
        match self {
            Target::Function(_) | Target::Constant(_) | Target::ContextFunction => {
                namespace == Namespace::Value
            }
            Target::Macro => namespace == Namespace::Macro,
            Target::External(path) => {
                MockallPath::of(path).is_none_or(|path| path.is_in(namespace))
            }
            _ => namespace == Namespace::Type,
        }
    }
}

impl Resolver<'_> {
    fn path(&mut self, path: &[String], from: ScopeId, namespace: Namespace) -> Vec<Target> {
        match path {
            [] => Vec::new(),
            [name] => self.first_segment(name, from, namespace),
            [parents @ .., name] => {
                let parents = self.path(parents, from, Namespace::Type);
                self.members(&parents, name, from, namespace)
            }
        }
    }

    fn import(&mut self, id: ImportId, namespace: Namespace) -> Vec<Target> {
        if self.following.contains(&id) {
            return Vec::new();
        }
        let import = &self.names.imports[id];
        self.following.push(id);
        let mut targets = self.path(&import.path, import.scope, namespace);
        if targets.is_empty()
            && self.names.packages[self.names.package_of(import.scope)].imports_from_root
        {
            let path = [&["crate".to_owned()], &import.path[..]].concat();
            targets = self.path(&path, import.scope, namespace);
        }
        self.following.pop();
        targets
    }

    fn first_segment(&mut self, name: &str, from: ScopeId, namespace: Namespace) -> Vec<Target> {
        let names = self.names;
        let modules = names.modules_of(from).into_iter();
        match name {
            // The parser sees `$crate` as `_crate`.
            "crate" | "_crate" => return names.crate_roots(from),
            "self" => return modules.map(Target::Module).collect(),
            "super" => {
                return modules
                    .flat_map(|module| names.parent_modules(module))
                    .collect();
            }
            _ => {}
        }
        let found = self.lexical(name, from, namespace);
        if !found.is_empty() {
            return found.into_iter().map(|(target, _)| target).collect();
        }
        let package = &names.packages[names.package_of(from)];
        match namespace {
            Namespace::Type => package.crates.get(name).cloned().unwrap_or_default(),
            Namespace::Value => Vec::new(),
            Namespace::Macro => {
                let crates = package
                    .macro_crates
                    .iter()
                    .filter_map(|name| package.crates.get(name));
                crates
                    .flatten()
                    .filter_map(|it| external_glob(it, name, namespace))
                    .collect()
            }
        }
    }

    fn lexical(&mut self, name: &str, from: ScopeId, namespace: Namespace) -> Vec<Found> {
        for scope in self.names.up_to_module(from) {
            let found = self.in_scope(scope, name, from, namespace, &mut Vec::new());
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    fn members(
        &mut self,
        parents: &[Target],
        name: &str,
        viewer: ScopeId,
        namespace: Namespace,
    ) -> Vec<Target> {
        let mut members = Vec::new();
        for member in parents
            .iter()
            .flat_map(|parent| self.member(parent, name, viewer, namespace))
        {
            if member.is_in(namespace) && !members.contains(&member) {
                members.push(member);
            }
        }
        members
    }

    fn member(
        &mut self,
        parent: &Target,
        name: &str,
        viewer: ScopeId,
        namespace: Namespace,
    ) -> Vec<Target> {
        match (parent, name.strip_prefix("__")) {
            (Target::Module(module), _) if name == "super" => self.names.parent_modules(*module),
            (Target::Module(module), _) => {
                let found = self.in_scope(*module, name, viewer, namespace, &mut Vec::new());
                found.into_iter().map(|(target, _)| target).collect()
            }
            (Target::External(path), _) => {
                vec![Target::External([&path[..], &[name.to_owned()]].concat())]
            }
            (Target::Mock(mock) | Target::Generated(mock), Some(function)) => {
                vec![Target::GeneratedFor(*mock, function.to_owned())]
            }
            (Target::Mock(_), None) if name.ends_with("_context") => vec![Target::ContextFunction],
            (Target::GeneratedFor(mock, function), _) if name == "Context" => {
                vec![Target::Context(*mock, function.clone())]
            }
            _ => Vec::new(),
        }
    }

    /// Looks in one scope, and then through its globs. `searched` keeps a cycle of globs finite.
    fn in_scope(
        &mut self,
        id: ScopeId,
        name: &str,
        viewer: ScopeId,
        namespace: Namespace,
        searched: &mut Vec<ScopeId>,
    ) -> Vec<Found> {
        if searched.contains(&id) {
            return Vec::new();
        }
        searched.push(id);
        let names = self.names;
        let is_visible = |is_private: bool| !is_private || names.sees_private_names(viewer, id);
        let mut found: Vec<Found> = Vec::new();
        let entries = names.scopes[id].entries.get(name).into_iter().flatten();
        for entry in entries.filter(|entry| is_visible(entry.is_private)) {
            match &entry.definition {
                Definition::Item(target) => found.push((target.clone(), None)),
                Definition::Import(import) => {
                    let targets = self.import(*import, namespace).into_iter();
                    found.extend(targets.map(|target| (target, Some(*import))));
                }
            }
        }
        found.retain(|(target, _)| target.is_in(namespace));
        if !found.is_empty() {
            return found;
        }
        for glob in names.scopes[id]
            .globs
            .iter()
            .filter(|glob| is_visible(glob.is_private))
        {
            for target in &glob.targets {
                match target {
                    Target::Module(module) => {
                        found.extend(self.in_scope(*module, name, id, namespace, searched))
                    }
                    _ => found.extend(
                        external_glob(target, name, namespace).map(|target| (target, glob.import)),
                    ),
                }
            }
        }
        found
    }
}

/// What a glob of another crate's module imports under a name. That is known only for the mocking
/// crates.
fn external_glob(module: &Target, name: &str, namespace: Namespace) -> Option<Target> {
    let Target::External(path) = module else {
        return None;
    };
    let member = Target::External([&path[..], &[name.to_owned()]].concat());
    if MockallPath::of(path)?.exports(name) && member.is_in(namespace) {
        Some(member)
    } else {
        None
    }
}
