//! Writes the changed files, or shows what would change.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use similar::TextDiff;
use tempfile::{NamedTempFile, TempPath};

use crate::interrupt;

pub struct Change {
    pub path: PathBuf,
    pub old: String,
    pub new: String,
}

impl Change {
    pub fn diff(&self, root: &Path) -> String {
        let name = self.path.strip_prefix(root).unwrap_or(&self.path).display();
        let diff = TextDiff::from_lines(&self.old, &self.new);
        diff.unified_diff()
            .header(&format!("a/{name}"), &format!("b/{name}"))
            .to_string()
    }

    fn write_beside(&self) -> std::io::Result<TempPath> {
        let mut file = NamedTempFile::new_in(self.path.parent().unwrap_or(Path::new(".")))?;
        file.write_all(self.new.as_bytes())?;
        file.as_file()
            .set_permissions(fs::metadata(&self.path)?.permissions())?;
        Ok(file.into_temp_path())
    }
}

/// Writes every new text to a temporary file first, and only then renames those over the old files.
pub fn write_all(changes: &[Change]) -> Result<()> {
    let _finish_first = interrupt::defer();
    let write = |change: &Change| {
        change.write_beside().with_context(|| {
            format!(
                "cannot write beside {}, so nothing was changed",
                change.path.display()
            )
        })
    };
    let written = changes.iter().map(write).collect::<Result<Vec<_>>>()?;
    for (change, file) in changes.iter().zip(written) {
        file.persist(&change.path)
            .with_context(|| format!("cannot replace {}", change.path.display()))?;
    }
    Ok(())
}
