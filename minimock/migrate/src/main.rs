//! `minimock-migrate` rewrites a package or a workspace from mockall to minimock.
//!
//! `project` finds, reads and writes the files. `migration` runs the passes over them: `index`
//! collects the mocks and their signatures, `scan` finds each file's expectations, and `rewrite`
//! edits the text. `manifest` edits `Cargo.toml`.

#![forbid(unsafe_code)]

mod index;
mod manifest;
mod migration;
mod project;
mod rewrite;
mod scan;
mod source;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::Parser;

use crate::manifest::DependencySource;
use crate::migration::Outcome;
use crate::project::Project;

/// Rewrites the sources and manifests of a package or a workspace from mockall to minimock.
///
/// The exit status is 0 if everything was rewritten, 1 if there are notes, and 2 if nothing could
/// be done.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The directory of the package or the workspace
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// Depend on minimock by the path of its directory
    #[arg(long, value_name = "PATH", conflicts_with = "dep_git")]
    dep_path: Option<PathBuf>,
    /// Depend on minimock by the URL of its git repository
    #[arg(long, value_name = "URL")]
    dep_git: Option<String>,
    /// Print a diff, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Run even with uncommitted changes, or outside version control
    #[arg(long)]
    allow_dirty: bool,
}

/// The parser is recursive. This is enough for the deepest nesting that `source` accepts.
const STACK_BYTES: usize = 1 << 30;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let worker = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || run(&arguments));
    let result = worker.context("cannot start a thread").and_then(|worker| {
        worker
            .join()
            .map_err(|_| anyhow!("this is a bug in minimock-migrate"))?
    });
    match result {
        Ok(outcome) => ExitCode::from(u8::from(!outcome.notes.is_empty())),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

fn run(arguments: &Arguments) -> Result<Outcome> {
    let dependency =
        DependencySource::new(arguments.dep_path.as_deref(), arguments.dep_git.as_deref())?;
    let project = Project::read(&arguments.dir)?;
    if !arguments.dry_run && !arguments.allow_dirty {
        project::check_is_committed(&project.root)?;
    }
    let outcome = migration::migrate(&project, &dependency);
    let mut report = String::new();
    if arguments.dry_run {
        report.extend(
            outcome
                .changes
                .iter()
                .map(|change| change.diff(&project.root)),
        );
    } else {
        project::write_all(&outcome.changes)?;
    }
    report += &outcome.summary(&project.root, arguments.dry_run);
    // The work is done, so a reader that has gone away is no error.
    let _ = std::io::stdout().write_all(report.as_bytes());
    Ok(outcome)
}
