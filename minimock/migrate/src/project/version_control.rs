//! Checks that a migration can be undone.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail};

pub fn check_is_committed(root: &Path) -> Result<()> {
    // A repository's own configuration could otherwise make git start a program, or write its
    // index.
    let status = Command::new("git")
        .args([
            "--no-optional-locks",
            "-c",
            "core.fsmonitor=false",
            "status",
            "--porcelain",
            "--untracked-files=normal",
        ])
        .args(["--", "."])
        .current_dir(root)
        .output();
    let Some(status) = status.ok().filter(|status| status.status.success()) else {
        bail!(
            "{} is not in a git repository, so the changes could not be undone: pass \
             --allow-dirty to go on",
            root.display()
        );
    };
    let status = String::from_utf8_lossy(&status.stdout);
    let changed: Vec<&str> = status.lines().collect();
    if !changed.is_empty() {
        bail!(
            "there are uncommitted changes: commit them, or pass --allow-dirty\n{}",
            changed[..changed.len().min(10)].join("\n")
        );
    }
    let tracked = Command::new("git")
        .args(["ls-files", "--", "Cargo.toml"])
        .current_dir(root)
        .output();
    if tracked.is_ok_and(|tracked| tracked.stdout.is_empty()) {
        bail!(
            "git ignores {}, so the changes could not be undone: pass --allow-dirty to go on",
            root.display()
        );
    }
    Ok(())
}
