//! Where the rewritten manifests get minimock from.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

pub enum DependencySource {
    /// An absolute path. `is_relative` says that the user gave a relative one, so the manifests get
    /// relative ones too.
    Path {
        dir: PathBuf,
        is_relative: bool,
    },
    Git(String),
}

impl DependencySource {
    pub fn new(path: Option<&Path>, url: Option<&str>) -> Result<Self> {
        match (path, url) {
            (Some(path), _) => {
                // The root of a checkout has the crate in a directory of its own.
                let dir = [path.join("minimock"), path.to_owned()]
                    .into_iter()
                    .find(|dir| dir.join("Cargo.toml").is_file());
                let dir = dir
                    .with_context(|| format!("--dep-path: {} has no Cargo.toml", path.display()))?;
                let is_relative = path.is_relative();
                Ok(DependencySource::Path {
                    dir: if is_relative {
                        dir.canonicalize()?
                    } else {
                        dir
                    },
                    is_relative,
                })
            }
            (None, Some(url)) => Ok(DependencySource::Git(url.to_owned())),
            (None, None) => {
                bail!(
                    "minimock is on no registry yet, so either --dep-path PATH or --dep-git URL \
                     is needed"
                )
            }
        }
    }

    /// The key and the value for a manifest in `manifest_dir`.
    pub(super) fn entry(&self, manifest_dir: &Path) -> (&'static str, String) {
        match self {
            DependencySource::Git(url) => ("git", url.clone()),
            DependencySource::Path { dir, is_relative } => {
                let relative = pathdiff::diff_paths(dir, manifest_dir).filter(|_| *is_relative);
                (
                    "path",
                    relative
                        .as_ref()
                        .unwrap_or(dir)
                        .to_string_lossy()
                        .replace(std::path::MAIN_SEPARATOR, "/"),
                )
            }
        }
    }
}
