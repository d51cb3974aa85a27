//! Where the rewritten manifests get minimock from.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

pub enum DependencySource {
    /// An absolute path. `is_relative` says that the user gave a relative one, so the manifests get
    /// relative ones too.
    Path {
        dir: PathBuf,
        is_relative: bool,
    },
    Git(String),
    Registry(String),
}

impl DependencySource {
    pub fn path(path: &Path) -> Result<Self> {
        // The root of a checkout has the crate in a directory of its own.
        let candidates = [path.join("minimock"), path.to_owned()];
        let dir = candidates
            .into_iter()
            .find(|dir| dir.join("Cargo.toml").is_file());
        let dir =
            dir.with_context(|| format!("--dep-path: {} has no Cargo.toml", path.display()))?;
        let is_relative = path.is_relative();
        let dir = if is_relative {
            dunce::canonicalize(dir)?
        } else {
            dir
        };
        Ok(DependencySource::Path { dir, is_relative })
    }

    pub fn git(url: &str) -> Result<Self> {
        if url.contains("://") {
            return Ok(DependencySource::Git(url.to_owned()));
        }
        match url.split_once(':') {
            // Cargo cannot read git's short form, `user@host:path`.
            Some((host, path)) if host.len() > 1 && !host.contains('/') => Ok(
                DependencySource::Git(format!("ssh://{host}/{}", path.trim_start_matches('/'))),
            ),
            _ => bail!(
                "--dep-git: `{url}` is not a URL: write it with `https://` or `ssh://`, or use \
                 --dep-path"
            ),
        }
    }

    pub fn registry(version: &str) -> Result<Self> {
        ensure!(
            cargo_metadata::semver::VersionReq::parse(version).is_ok(),
            "--dep-version: `{version}` is not a version requirement such as 0.1"
        );
        Ok(DependencySource::Registry(version.to_owned()))
    }

    /// The key and the value for a manifest in `manifest_dir`.
    pub(super) fn entry(&self, manifest_dir: &Path) -> (&'static str, String) {
        match self {
            DependencySource::Git(url) => ("git", url.clone()),
            DependencySource::Registry(version) => ("version", version.clone()),
            DependencySource::Path {
                dir,
                is_relative: true,
            } => ("path", relative_path(dir, manifest_dir)),
            DependencySource::Path { dir, .. } => ("path", with_slashes(dir)),
        }
    }

    /// The directory of minimock's checkout: that of its workspace, or else that of the crate.
    pub fn checkout(&self) -> Option<PathBuf> {
        let DependencySource::Path { dir, .. } = self else {
            return None;
        };
        let dir = dunce::canonicalize(dir).ok()?;
        match dir.parent() {
            Some(parent)
                if parent.join("minimock-macros").is_dir()
                    && parent.join("Cargo.toml").is_file() =>
            {
                Some(parent.to_owned())
            }
            _ => Some(dir),
        }
    }
}

pub(super) fn relative_path(path: &Path, base: &Path) -> String {
    with_slashes(pathdiff::diff_paths(path, base).as_deref().unwrap_or(path))
}

fn with_slashes(path: &Path) -> String {
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
