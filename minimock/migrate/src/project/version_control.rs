//! Checks that a migration can be undone.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

/// The files that git can restore. It fails if there are uncommitted changes.
pub fn committed_files(root: &Path) -> Result<HashSet<PathBuf>> {
    let status = git(root, &["status", "--porcelain", "--untracked-files=normal"])?;
    let changed: Vec<&str> = status.lines().take(10).collect();
    if !changed.is_empty() {
        bail!(
            "there are uncommitted changes: commit them, or pass --allow-dirty\n{}",
            changed.join("\n")
        );
    }
    let listed = git(root, &["ls-files", "-z", "--recurse-submodules"])?;
    let files: HashSet<PathBuf> = listed
        .split_terminator('\0')
        .map(|name| root.join(name))
        .collect();
    ensure!(
        files.contains(&root.join("Cargo.toml")),
        "git ignores {}, so the changes could not be undone: pass --allow-dirty to go on",
        root.display()
    );
    Ok(files)
}

fn git(root: &Path, args: &[&str]) -> Result<String> {
    // A repository's own configuration could otherwise make git start a program, or write its
    // index.
    let output = Command::new("git")
        .args(["--no-optional-locks", "-c", "core.fsmonitor=false"])
        .args(args)
        .args(["--", "."])
        .current_dir(root)
        .output()
        .context(
            "cannot run `git`, to check that the changes could be undone: install it, or \
            pass --allow-dirty",
        )?;
    ensure!(
        output.status.success(),
        "{} is not in a git repository, so the changes could not be undone: pass --allow-dirty \
         to go on\n{}",
        root.display(),
        String::from_utf8_lossy(&output.stderr).trim_end()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
