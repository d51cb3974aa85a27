//! Finds and reads a project's manifests and sources, and writes them back.

mod rustfmt;
mod version_control;
mod write;

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::{DirEntry, WalkDir};

pub use self::rustfmt::reformat;
pub use self::version_control::check_is_committed;
pub use self::write::{Change, write_all};
use crate::manifest::Manifest;
use crate::source::TextFile;

pub struct Project {
    pub root: PathBuf,
    pub manifests: Vec<Manifest>,
    pub sources: Vec<SourceFile>,
    pub unreadable: Vec<Unreadable>,
}

pub struct SourceFile {
    pub file: TextFile,
    /// The index of the nearest manifest above it.
    pub package: usize,
}

pub struct Unreadable {
    pub path: PathBuf,
    pub reason: String,
    pub package: Option<usize>,
    pub may_use_mockall: bool,
}

impl Project {
    pub fn read(dir: &Path) -> Result<Self> {
        let root = dir
            .canonicalize()
            .with_context(|| format!("cannot open {}", dir.display()))?;
        ensure!(
            root.join("Cargo.toml").is_file(),
            "{} has no Cargo.toml: name a package or a workspace",
            dir.display()
        );
        let mut project = Project {
            root,
            manifests: Vec::new(),
            sources: Vec::new(),
            unreadable: Vec::new(),
        };
        let (manifests, sources) = project.find_files();
        // A directory whose manifest cannot be used has no package, and its sources are left alone
        // with it.
        let mut packages: HashMap<&Path, Option<usize>> = HashMap::new();
        for path in &manifests {
            packages.extend(path.parent().map(|dir| (dir, project.add_manifest(path))));
        }
        if let (Some(None), Some(root)) = (packages.get(&*project.root), project.unreadable.first())
        {
            anyhow::bail!(
                "cannot use {}, because {}",
                root.path.display(),
                root.reason
            );
        }
        for path in sources {
            let Some(&Some(package)) = path.ancestors().find_map(|dir| packages.get(dir)) else {
                continue;
            };
            match read_text(&path) {
                Ok(file) => project.sources.push(SourceFile { file, package }),
                Err(unreadable) => project.unreadable.push(Unreadable {
                    package: Some(package),
                    ..unreadable
                }),
            }
        }
        Ok(project)
    }

    /// The manifests and the sources. Links are not followed, so nothing outside the root is found.
    fn find_files(&mut self) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let (mut manifests, mut sources) = (Vec::new(), Vec::new());
        let walk = WalkDir::new(&self.root)
            .sort_by_key(|entry| (entry.file_type().is_dir(), entry.file_name().to_owned()));
        for entry in walk
            .into_iter()
            .filter_entry(|entry| !is_skipped_directory(entry))
        {
            match entry {
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry) if entry.file_name() == "Cargo.toml" => manifests.push(entry.into_path()),
                Ok(entry) if entry.path().extension().is_some_and(|it| it == "rs") => {
                    sources.push(entry.into_path())
                }
                Ok(_) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(&self.root).to_owned();
                    self.unreadable.push(Unreadable::new(
                        &path,
                        "it cannot be read".to_owned(),
                        false,
                    ));
                }
            }
        }
        (manifests, sources)
    }

    fn add_manifest(&mut self, path: &Path) -> Option<usize> {
        let manifest = read_text(path).and_then(|file| {
            Manifest::parse(file).map_err(|reason| Unreadable::new(path, reason, false))
        });
        match manifest {
            Ok(manifest) => {
                self.manifests.push(manifest);
                Some(self.manifests.len() - 1)
            }
            Err(unreadable) => {
                self.unreadable.insert(0, unreadable);
                None
            }
        }
    }

    pub fn edition(&self, package: usize) -> &str {
        self.manifests[package].edition(&self.manifests)
    }
}

impl Unreadable {
    fn new(path: &Path, reason: String, may_use_mockall: bool) -> Self {
        Unreadable {
            path: path.to_owned(),
            reason,
            package: None,
            may_use_mockall,
        }
    }
}

/// Build output, vendored crates and hidden directories. A module may be called `target` too.
fn is_skipped_directory(entry: &DirEntry) -> bool {
    let (path, name) = (entry.path(), entry.file_name().to_string_lossy());
    entry.depth() > 0
        && entry.file_type().is_dir()
        && (name.starts_with('.')
            || (name == "target" && path.with_file_name("Cargo.toml").exists())
            || path.join("CACHEDIR.TAG").exists()
            || path.join(".cargo-checksum.json").exists())
}

fn read_text(path: &Path) -> Result<TextFile, Unreadable> {
    let read =
        fs::read(path).and_then(|bytes| Ok((bytes, fs::metadata(path)?.permissions().readonly())));
    let (bytes, is_read_only) =
        read.map_err(|error| Unreadable::new(path, format!("it cannot be read: {error}"), true))?;
    let text = String::from_utf8(bytes).map_err(|error| {
        let may_use_mockall = String::from_utf8_lossy(error.as_bytes())
            .replace('\0', "")
            .contains("mockall");
        Unreadable::new(path, "it is not UTF-8".to_owned(), may_use_mockall)
    })?;
    Ok(TextFile {
        path: path.to_owned(),
        text,
        is_read_only,
    })
}
