//! Runs `cargo test` in the project.

use std::fs::{self, OpenOptions};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use cargo_metadata::Message;
use cargo_metadata::diagnostic::Diagnostic;
use process_wrap::std::StdCommandWrap;
use tempfile::NamedTempFile;

use crate::interrupt;

const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub(super) struct Cargo {
    dir: PathBuf,
    /// The directory that the paths in the compiler's messages are relative to.
    pub workspace_root: PathBuf,
    /// The user's arguments for cargo, and those for the test binaries.
    args: Vec<String>,
    test_args: Vec<String>,
}

pub(super) struct Build {
    pub has_succeeded: bool,
    pub diagnostics: Vec<Diagnostic>,
}

pub(super) struct TestRun {
    /// Standard output and standard error, in the order in which they were written.
    pub output: String,
    pub duration: Duration,
    /// `None` if the run was ended at its time limit.
    pub status: Option<ExitStatus>,
}

fn cargo_command(dir: &Path) -> Command {
    let mut command = Command::new("cargo");
    command.current_dir(dir).stdin(Stdio::null());
    command
}

impl Cargo {
    pub fn new(dir: &Path, user_args: &[String]) -> Result<Self> {
        let located = cargo_command(dir)
            .args(["locate-project", "--workspace", "--message-format=plain"])
            .output();
        let manifest = String::from_utf8(located.context("cannot run `cargo`")?.stdout)?;
        let workspace_root = Path::new(manifest.trim_end())
            .parent()
            .unwrap_or(dir)
            .to_owned();

        let (args, test_args) = user_args.split_at(
            user_args
                .iter()
                .position(|it| it == "--")
                .unwrap_or(user_args.len()),
        );
        let mut args = args.to_vec();
        if !args
            .iter()
            .any(|it| it.starts_with("-p") || it.starts_with("--package") || it == "--workspace")
        {
            args.push("--workspace".to_owned());
        }
        args.retain(|it| !["--no-fail-fast", "--quiet", "-q"].contains(&it.as_str()));
        Ok(Cargo {
            dir: dir.to_owned(),
            workspace_root,
            args,
            test_args: test_args.to_vec(),
        })
    }

    /// Builds the tests. Cargo shows its own progress.
    pub fn build(&self) -> Result<Build> {
        // Cargo cannot build the examples in the docs without running them.
        let args = self.args.iter().filter(|it| *it != "--doc");
        let output = cargo_command(&self.dir)
            .args(["test", "--no-run", "--message-format=json"])
            .args(args)
            .stderr(Stdio::inherit())
            .output()
            .context("cannot run `cargo`")?;
        let mut diagnostics = Vec::new();
        for message in Message::parse_stream(&output.stdout[..]).flatten() {
            if let Message::CompilerMessage(message) = message {
                diagnostics.push(message.message);
            }
        }
        Ok(Build {
            has_succeeded: output.status.success(),
            diagnostics,
        })
    }

    /// Runs the tests. At the time limit, it ends cargo and every process that cargo has started.
    pub fn test(&self, limit: Duration) -> Result<TestRun> {
        let _clean_up_first = interrupt::defer();
        let log = NamedTempFile::new()?;
        let writer = OpenOptions::new().append(true).open(log.path())?;
        let mut command = cargo_command(&self.dir);
        command
            .args(["test", "--no-fail-fast", "--color=never"])
            .args(&self.args)
            .args(&self.test_args);
        // Each verdict has to be on a line of its own.
        command
            .env("CARGO_TERM_QUIET", "false")
            .env_remove("RUST_TEST_NOCAPTURE");
        command.stdout(writer.try_clone()?).stderr(writer);
        let mut command = StdCommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);

        let start = Instant::now();
        let mut child = command.spawn().context("cannot run `cargo`")?;
        let mut status = None;
        while status.is_none() && start.elapsed() < limit && !interrupt::is_requested() {
            std::thread::sleep(POLL_INTERVAL);
            status = child.try_wait()?;
        }
        if status.is_none() {
            child.kill()?;
        }
        if interrupt::is_requested() {
            bail!("interrupted");
        }
        let output = String::from_utf8_lossy(&fs::read(log.path())?).into_owned();
        Ok(TestRun {
            output,
            duration: start.elapsed(),
            status,
        })
    }
}
