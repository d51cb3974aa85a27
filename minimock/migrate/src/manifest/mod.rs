//! Reads a `Cargo.toml`, and says what its package depends on.

mod dependency;
mod edit;
mod features;
mod targets;

use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, Item, TableLike};

pub use self::dependency::DependencySource;
use crate::source::BYTE_ORDER_MARK;
use crate::source::TextFile;

const MOCKALL: &str = "mockall";
const MOCKALL_DOUBLE: &str = "mockall_double";

/// The names of the dependency tables, including the spelling with an underscore that old editions
/// allow.
const DEPENDENCY_TABLES: [&str; 4] = [
    "dependencies",
    "dev-dependencies",
    "dev_dependencies",
    "build-dependencies",
];

pub struct Manifest {
    pub file: TextFile,
    document: DocumentMut,
}

pub struct Dependency {
    /// The name by which sources refer to it.
    pub name: String,
    pub package: String,
    /// The index of each manifest in the project that it may be.
    pub members: Vec<usize>,
}

/// What a package's sources need once they are rewritten.
#[derive(Default)]
pub struct Needs {
    pub mockall: bool,
    minimock: bool,
    predicates: bool,
    lazy_static: bool,
    /// The features that something refers to, such as a `cfg` or a `required-features`.
    pub features: Vec<String>,
}

impl Needs {
    pub fn find_crate_uses(&mut self, text: &str) {
        self.minimock |= text.contains("minimock::") || text.contains("extern crate minimock;");
        self.predicates |= text.contains("predicates::");
        self.lazy_static |= text.contains("lazy_static::");
    }

    pub fn find_feature_uses(&mut self, text: &str) {
        let values = text
            .split("feature")
            .skip(1)
            .filter_map(|rest| rest.trim_start().strip_prefix('='));
        let names =
            values.filter_map(|value| value.trim_start().strip_prefix('"')?.split('"').next());
        self.features.extend(
            names
                .filter(|name| name.contains("mock"))
                .map(str::to_owned),
        );
    }
}

impl Manifest {
    /// The error is the reason why the file cannot be used.
    pub fn parse(file: TextFile) -> Result<Self, String> {
        let text = file
            .text
            .trim_start_matches(BYTE_ORDER_MARK)
            .replace("\r\n", "\n");
        let document = text
            .parse::<DocumentMut>()
            .map_err(|error| format!("it does not parse: {}", error.message().trim()))?;
        let manifest = Manifest { file, document };
        match manifest.file.protection {
            Some(reason) if manifest.file.text.contains(MOCKALL) => Err(reason.to_owned()),
            _ => Ok(manifest),
        }
    }

    pub fn dir(&self) -> &Path {
        self.file.path.parent().unwrap_or(Path::new(""))
    }

    /// The manifest of its workspace, if that is in the project.
    fn workspace<'a>(&self, all: &'a [Manifest]) -> Option<&'a Manifest> {
        let roots = all
            .iter()
            .filter(|it| it.document.contains_key("workspace") && self.dir().starts_with(it.dir()));
        roots.max_by_key(|it| it.dir().as_os_str().len())
    }

    fn get(&self, keys: &[&str]) -> Option<&Item> {
        keys.iter()
            .try_fold(self.document.as_item(), |item, key| item.get(key))
    }

    pub fn edition<'a>(&'a self, all: &'a [Manifest]) -> &'a str {
        let inherited = || {
            self.workspace(all)?
                .get(&["workspace", "package", "edition"])?
                .as_str()
        };
        match self.get(&["package", "edition"]) {
            Some(edition) => edition.as_str().or_else(inherited).unwrap_or("2021"),
            None => "2015",
        }
    }

    fn dependency_tables(&self) -> Vec<&dyn TableLike> {
        let targets = self
            .get(&["target"])
            .and_then(Item::as_table_like)
            .into_iter()
            .flat_map(|targets| targets.iter());
        let parents = [self.document.as_item()]
            .into_iter()
            .chain(targets.map(|(_, target)| target));
        parents
            .flat_map(|parent| {
                DEPENDENCY_TABLES
                    .iter()
                    .filter_map(|name| parent.get(name)?.as_table_like())
            })
            .collect()
    }

    /// The key and the entry of each of its dependencies on this crate. An inherited entry is the
    /// workspace's.
    fn dependencies_on<'a>(
        &'a self,
        package: &str,
        all: &'a [Manifest],
    ) -> Vec<(&'a str, &'a Item)> {
        let entries = self
            .dependency_tables()
            .into_iter()
            .flat_map(|table| table.iter());
        let entries =
            entries.map(|(key, entry)| (key, self.inherited(key, entry, all).unwrap_or(entry)));
        entries
            .filter(|(key, entry)| package_of(key, entry) == package)
            .collect()
    }

    fn inherited<'a>(&self, key: &str, entry: &Item, all: &'a [Manifest]) -> Option<&'a Item> {
        entry.get("workspace").and_then(|_| {
            self.workspace(all)?
                .get(&["workspace", "dependencies", key])
        })
    }

    /// The names by which its sources refer to mockall, and to mockall_double.
    pub fn crate_names(&self, all: &[Manifest]) -> [Vec<String>; 2] {
        [MOCKALL, MOCKALL_DOUBLE].map(|package| {
            let keys = self
                .dependencies_on(package, all)
                .into_iter()
                .map(|(key, _)| key.replace('-', "_"));
            keys.chain([package.to_owned()]).collect()
        })
    }

    pub fn package_name(&self) -> Option<&str> {
        self.get(&["package", "name"])?.as_str()
    }

    /// The name by which other crates refer to its library.
    pub fn library_name(&self) -> Option<String> {
        let name = self
            .get(&["lib", "name"])
            .and_then(Item::as_str)
            .or(self.package_name())?;
        Some(name.replace('-', "_"))
    }

    pub fn dependencies(&self, all: &[Manifest]) -> Vec<Dependency> {
        let mut dependencies = Vec::new();
        for (key, entry) in self
            .dependency_tables()
            .into_iter()
            .flat_map(|table| table.iter())
        {
            let entry = self.inherited(key, entry, all).unwrap_or(entry);
            let package = package_of(key, entry);
            let mut members = Vec::new();
            if entry.get("path").is_some() || all.iter().any(|manifest| manifest.patches(package)) {
                members.extend(
                    (0..all.len()).filter(|index| all[*index].package_name() == Some(package)),
                );
            }
            let mut name = key.replace('-', "_");
            if let (true, Some(member)) = (key == package, members.first()) {
                name = all[*member].library_name().unwrap_or(name);
            }
            dependencies.push(Dependency {
                name,
                package: package.replace('-', "_"),
                members,
            });
        }
        dependencies
    }

    fn patches(&self, package: &str) -> bool {
        let registries = self.get(&["patch"]).and_then(Item::as_table_like);
        registries.is_some_and(|it| it.iter().any(|(_, patches)| patches.get(package).is_some()))
    }

    /// The directories that its `[workspace]` lists as members.
    pub fn member_dirs(&self) -> Vec<PathBuf> {
        let patterns = self.get(&["workspace", "members"]).and_then(Item::as_array);
        let dir = glob::Pattern::escape(&self.dir().to_string_lossy());
        let mut dirs = Vec::new();
        for pattern in patterns.into_iter().flatten().filter_map(|it| it.as_str()) {
            let matches = glob::glob(&Path::new(&dir).join(pattern).to_string_lossy());
            dirs.extend(
                matches
                    .into_iter()
                    .flatten()
                    .flatten()
                    .filter_map(|path| dunce::canonicalize(path).ok()),
            );
        }
        dirs
    }

    /// The features that its targets require, and that it turns on in its dependencies.
    pub fn features_named(&self) -> Vec<String> {
        let mut lists: Vec<&Item> = self
            .listed_targets()
            .into_iter()
            .filter_map(|it| it.get("required-features"))
            .collect();
        for table in self.dependency_tables() {
            lists.extend(table.iter().filter_map(|(_, entry)| entry.get("features")));
        }
        let names = lists
            .into_iter()
            .filter_map(Item::as_array)
            .flatten()
            .filter_map(|it| it.as_str());
        let mut names: Vec<&str> = names.collect();
        let own = self
            .get(&["features"])
            .and_then(Item::as_table_like)
            .into_iter()
            .flat_map(|table| table.iter());
        let enabled = own
            .filter_map(|(_, list)| list.as_array())
            .flatten()
            .filter_map(|it| it.as_str());
        names.extend(enabled.filter_map(|entry| Some(entry.split_once('/')?.1)));
        names.into_iter().map(str::to_owned).collect()
    }

    /// Whether mockall's feature `nightly` is on, with which an expectation needs no answer.
    pub fn has_nightly_mockall(&self, all: &[Manifest]) -> bool {
        let entries = self.dependencies_on(MOCKALL, all);
        let mut features = entries
            .iter()
            .filter_map(|(_, entry)| entry.get("features")?.as_array())
            .flatten();
        features.any(|feature| feature.as_str() == Some("nightly"))
    }
}

fn package_of<'a>(key: &'a str, entry: &'a Item) -> &'a str {
    entry.get("package").and_then(Item::as_str).unwrap_or(key)
}
