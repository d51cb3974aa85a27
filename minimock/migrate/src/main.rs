//! `minimock-migrate` rewrites a package or a workspace from mockall to minimock.
//!
//! `project` finds, reads and writes the files. `migration` runs the passes over them: `names`
//! builds the module trees, `index` collects the mocks and their signatures, `scan` finds each
//! file's expectations, and `rewrite` edits the text. `manifest` edits `Cargo.toml`, and `verify`
//! runs the tests before and after.

#![forbid(unsafe_code)]

mod index;
mod interrupt;
mod manifest;
mod migration;
mod names;
mod outcome;
mod project;
mod rewrite;
mod scan;
mod source;
mod verify;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow, bail};
use clap::Parser;

use crate::manifest::DependencySource;
use crate::outcome::{Mode, Outcome};
use crate::project::Project;
use crate::verify::Baseline;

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
    #[arg(long, value_name = "PATH", group = "dependency")]
    dep_path: Option<PathBuf>,
    /// Depend on minimock by the URL of its git repository
    #[arg(long, value_name = "URL", group = "dependency")]
    dep_git: Option<String>,
    /// Depend on this version of minimock, from a registry
    #[arg(long, value_name = "VERSION", group = "dependency")]
    dep_version: Option<String>,
    /// Print a diff, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Run even with uncommitted changes, or outside version control
    #[arg(long)]
    allow_dirty: bool,
    /// Run the tests before and after, and list every difference
    #[arg(long, conflicts_with = "dry_run")]
    verify: bool,
    /// Arguments for the `cargo test` that --verify runs
    #[arg(last = true, requires = "verify")]
    cargo_args: Vec<String>,
}

/// The parser is recursive. This is enough for the deepest nesting that `source` accepts.
const STACK_BYTES: usize = 384 << 20;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    interrupt::install_handler();
    let worker = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || run(&arguments));
    let result = worker.context("cannot start a thread").and_then(|worker| {
        worker
            .join()
            .map_err(|_| anyhow!("this is a bug in minimock-migrate"))?
    });
    match result {
        Ok(outcome) if outcome.notes.is_empty() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::from(1),
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::from(2)
        }
    }
}

impl Arguments {
    fn dependency(&self) -> Result<DependencySource> {
        match (&self.dep_path, &self.dep_git, &self.dep_version) {
            (Some(path), _, _) => DependencySource::path(path),
            (_, Some(url), _) => DependencySource::git(url),
            (_, _, Some(version)) => DependencySource::registry(version),
            _ => bail!(
                "minimock is on no registry yet, so either --dep-path PATH or --dep-git URL is \
                 needed"
            ),
        }
    }
}

fn run(arguments: &Arguments) -> Result<Outcome> {
    let dependency = arguments.dependency()?;
    let needs_version_control = !arguments.dry_run && !arguments.allow_dirty;
    let mut project = Project::open(
        &arguments.dir,
        dependency.checkout().as_deref(),
        needs_version_control,
    )?;
    let mut baseline = None;
    if arguments.verify {
        baseline = Some(Baseline::measure(&project.root, &arguments.cargo_args)?);
    }
    let mut outcome = migration::migrate(&mut project, &dependency);

    let mut report = String::new();
    let mut mode = Mode::DryRun;
    if arguments.dry_run {
        report.extend(
            outcome
                .changes
                .iter()
                .map(|change| change.diff(&project.root)),
        );
    } else {
        project::write_all(&outcome.changes)?;
        mode = match baseline {
            Some(baseline) => Mode::Verified(baseline.compare(&project, &mut outcome)?),
            None => Mode::Unverified,
        };
    }
    report += &outcome.summary(&project.root, &mode);
    // The work is done, so a reader that has gone away is no error.
    let _ = std::io::stdout().write_all(report.as_bytes());
    Ok(outcome)
}
