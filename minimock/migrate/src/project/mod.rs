//! Finds and reads a project's manifests and sources, and writes them back.

mod rustfmt;
mod version_control;
mod write;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use walkdir::{DirEntry, WalkDir};

pub use self::rustfmt::reformat;
pub use self::write::{Change, write_all};
use crate::manifest::Manifest;
use crate::source::TextFile;

/// An index into [`Project::sources`].
pub type FileId = usize;

pub struct Project {
    pub root: PathBuf,
    pub manifests: Vec<Manifest>,
    pub sources: Vec<SourceFile>,
    pub unusable: Vec<Unusable>,
    /// The files that git can restore, if only those may be changed.
    tracked: Option<HashSet<PathBuf>>,
    /// The result of reading each source, by its canonical path.
    ids: HashMap<PathBuf, Option<FileId>>,
    /// Each `.rs` file in the directory, with the index of the nearest manifest above it.
    unread: Vec<(PathBuf, usize)>,
}

pub struct SourceFile {
    pub file: TextFile,
    /// The index of the manifest of each package that it is a part of.
    pub packages: Vec<usize>,
}

/// A file that is left alone.
pub struct Unusable {
    pub path: PathBuf,
    pub line: usize,
    pub reason: String,
    pub package: Option<usize>,
    pub may_use_mockall: bool,
}

impl Project {
    /// Reads the manifests. The sources are read as the module trees lead to them. `checkout` is
    /// the directory of minimock itself, which may be inside the project.
    pub fn open(dir: &Path, checkout: Option<&Path>, needs_version_control: bool) -> Result<Self> {
        let root =
            dunce::canonicalize(dir).with_context(|| format!("cannot open {}", dir.display()))?;
        ensure!(
            root.join("Cargo.toml").is_file(),
            "{} has no Cargo.toml: name a package or a workspace",
            dir.display()
        );
        let mut tracked = None;
        if needs_version_control {
            tracked = Some(version_control::committed_files(&root)?);
        }
        let mut project = Project {
            root,
            manifests: Vec::new(),
            sources: Vec::new(),
            unusable: Vec::new(),
            tracked,
            ids: HashMap::new(),
            unread: Vec::new(),
        };
        let (manifests, sources) = project.find_files(checkout);

        // A directory whose manifest cannot be used has no package, and its sources are left alone
        // with it.
        let mut packages: HashMap<&Path, Option<usize>> = HashMap::new();
        for path in &manifests {
            let package = project.add_manifest(path)?;
            packages.extend(path.parent().map(|dir| (dir, package)));
        }
        for path in sources {
            if let Some(&Some(package)) = path.ancestors().find_map(|dir| packages.get(dir)) {
                project.unread.push((path, package));
            }
        }
        project.name_members_outside();
        Ok(project)
    }

    /// The manifests and the sources. Links are not followed, so nothing outside the root is found.
    fn find_files(&mut self, checkout: Option<&Path>) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let mut manifests = Vec::new();
        let mut sources = Vec::new();
        let walk = WalkDir::new(&self.root)
            .sort_by_key(|entry| (entry.file_type().is_dir(), entry.file_name().to_owned()));
        for entry in walk
            .into_iter()
            .filter_entry(|entry| !is_skipped_directory(entry, checkout))
        {
            match entry {
                Ok(entry) if !entry.file_type().is_file() => {}
                Ok(entry) if entry.file_name() == "Cargo.toml" => manifests.push(entry.into_path()),
                Ok(entry) if entry.path().extension().is_some_and(|it| it == "rs") => {
                    sources.push(entry.into_path())
                }
                Ok(_) => {}
                Err(error) => {
                    let path = error.path().unwrap_or(&self.root);
                    self.unusable
                        .push(Unusable::new(path, "it cannot be read".to_owned(), false));
                }
            }
        }
        (manifests, sources)
    }

    fn add_manifest(&mut self, path: &Path) -> Result<Option<usize>> {
        let manifest = self.read_text(path).and_then(|file| {
            let may_use_mockall = file.may_use_mockall();
            Manifest::parse(file).map_err(|reason| Unusable::new(path, reason, may_use_mockall))
        });
        match manifest {
            Ok(manifest) => {
                self.manifests.push(manifest);
                return Ok(Some(self.manifests.len() - 1));
            }
            Err(unusable) if path.parent() == Some(&self.root) => {
                bail!("cannot use {}, because {}", path.display(), unusable.reason)
            }
            Err(unusable) => self.unusable.push(unusable),
        }
        Ok(None)
    }

    fn name_members_outside(&mut self) {
        for dir in self.manifests.iter().flat_map(Manifest::member_dirs) {
            let path = dir.join("Cargo.toml");
            if !dir.starts_with(&self.root)
                && self
                    .read_text(&path)
                    .is_ok_and(|file| file.may_use_mockall())
            {
                let reason = format!(
                    "this member is outside the directory: run the command on {} too",
                    dir.display()
                );
                self.unusable.push(Unusable::new(&path, reason, true));
            }
        }
    }

    /// Returns `None` if there is no such file, or it is not text.
    pub fn read_source(&mut self, path: &Path, package: usize) -> Option<FileId> {
        let link = path;
        let path = dunce::canonicalize(path)
            .ok()
            .filter(|path| path.is_file())?;
        if !self.ids.contains_key(&path) {
            let mut id = None;
            match self.read_text(&path) {
                Ok(mut file) => {
                    // A file outside is never written, so its note can have the name that the
                    // project knows.
                    if !path.starts_with(&self.root) {
                        file.path = link.to_owned();
                    }
                    id = Some(self.sources.len());
                    self.sources.push(SourceFile {
                        file,
                        packages: Vec::new(),
                    });
                }
                Err(unusable) => self.unusable.push(Unusable {
                    package: Some(package),
                    ..unusable
                }),
            }
            self.ids.insert(path.clone(), id);
        }
        let id = self.ids[&path]?;
        if !self.sources[id].packages.contains(&package) {
            self.sources[id].packages.push(package);
        }
        Some(id)
    }

    pub fn has_read(&self, path: &Path) -> bool {
        self.ids.contains_key(path)
    }

    pub fn take_unread_files(&mut self) -> Vec<(PathBuf, usize)> {
        std::mem::take(&mut self.unread)
    }

    pub fn leave_alone(&mut self, id: FileId, line: usize, reason: String) {
        let SourceFile { file, packages } = &self.sources[id];
        let unusable = Unusable::new(&file.path, reason, file.may_use_mockall());
        self.unusable.push(Unusable {
            line,
            package: packages.first().copied(),
            ..unusable
        });
    }

    pub fn edition(&self, package: usize) -> &str {
        self.manifests[package].edition(&self.manifests)
    }

    fn read_text(&self, path: &Path) -> Result<TextFile, Unusable> {
        let bytes = fs::read(path)
            .map_err(|error| Unusable::new(path, format!("it cannot be read: {error}"), true))?;
        let text = String::from_utf8(bytes).map_err(|error| {
            let may_use_mockall = String::from_utf8_lossy(error.as_bytes())
                .replace('\0', "")
                .contains("mockall");
            Unusable::new(path, "it is not UTF-8".to_owned(), may_use_mockall)
        })?;
        Ok(TextFile {
            path: path.to_owned(),
            text,
            protection: self.protection_of(path),
        })
    }

    fn protection_of(&self, path: &Path) -> Option<&'static str> {
        if !path.starts_with(&self.root) {
            Some("it is outside the directory")
        } else if fs::metadata(path).is_ok_and(|it| it.permissions().readonly()) {
            Some("it is read-only")
        } else if self
            .tracked
            .as_ref()
            .is_some_and(|tracked| !tracked.contains(path))
        {
            Some("git ignores it, and so could not restore it: pass --allow-dirty to change it")
        } else {
            None
        }
    }
}

impl Unusable {
    fn new(path: &Path, reason: String, may_use_mockall: bool) -> Self {
        Unusable {
            path: path.to_owned(),
            line: 1,
            reason,
            package: None,
            may_use_mockall,
        }
    }
}

/// Build output, vendored crates, hidden directories and minimock itself. A module may be called
/// `target` too.
fn is_skipped_directory(entry: &DirEntry, checkout: Option<&Path>) -> bool {
    if entry.depth() == 0 || !entry.file_type().is_dir() {
        return false;
    }
    let path = entry.path();
    let name = entry.file_name().to_string_lossy();
    name.starts_with('.')
        || (name == "target" && path.with_file_name("Cargo.toml").exists())
        || checkout == Some(path)
        || [
            "CACHEDIR.TAG",
            ".cargo-checksum.json",
            "minimock-macros/Cargo.toml",
        ]
        .iter()
        .any(|sign| path.join(sign).exists())
}
