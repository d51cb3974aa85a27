//! Finds the root file of each of a package's targets, as cargo does.

use std::fs;
use std::path::{Path, PathBuf};

use toml_edit::{Item, TableLike};

use super::Manifest;

pub struct Target {
    pub path: PathBuf,
    pub is_library: bool,
}

/// Each kind of target that a package can have several of, and the directory where cargo finds
/// them.
const KINDS: [(&str, &str); 4] = [
    ("bin", "src/bin"),
    ("test", "tests"),
    ("example", "examples"),
    ("bench", "benches"),
];

impl Manifest {
    /// Some of these may not exist.
    pub fn targets(&self) -> Vec<Target> {
        if self.package_name().is_none() {
            return Vec::new();
        }
        let path_at = |keys: &[&str], usual: &str| {
            self.dir()
                .join(self.get(keys).and_then(Item::as_str).unwrap_or(usual))
        };
        let mut others = vec![
            self.dir().join("src/main.rs"),
            path_at(&["package", "build"], "build.rs"),
        ];
        let listed = self
            .listed_targets()
            .into_iter()
            .filter_map(|target| target.get("path")?.as_str());
        others.extend(listed.map(|path| self.dir().join(path)));
        for (_, dir) in KINDS {
            others.extend(roots_in(&self.dir().join(dir)));
        }
        let mut targets = vec![Target {
            path: path_at(&["lib", "path"], "src/lib.rs"),
            is_library: true,
        }];
        targets.extend(others.into_iter().map(|path| Target {
            path,
            is_library: false,
        }));
        targets
    }

    /// The tables of `[[test]]` and its like.
    pub(super) fn listed_targets(&self) -> Vec<&dyn TableLike> {
        let mut tables: Vec<&dyn TableLike> = Vec::new();
        for list in KINDS.iter().filter_map(|(kind, _)| self.get(&[kind])) {
            for target in (0..).map_while(|index: usize| list.get(index)) {
                tables.extend(target.as_table_like());
            }
        }
        tables
    }
}

/// Each `name.rs` and each `name/main.rs`.
fn roots_in(dir: &Path) -> Vec<PathBuf> {
    let mut roots = Vec::new();
    for entry in fs::read_dir(dir).into_iter().flatten().flatten() {
        let path = entry.path();
        roots.push(if path.extension().is_some_and(|it| it == "rs") {
            path
        } else {
            path.join("main.rs")
        });
    }
    roots.sort();
    roots
}
