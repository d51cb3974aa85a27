use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const MANIFEST: &str =
    "[package]\nname = \"sample\"\nedition = \"2021\"\n\n[dev-dependencies]\nmockall = \"0.13\"\n";

/// A mock, for the files that need only some expectations.
pub const STORE: &str =
    "#[mockall::automock]\ntrait Store {\n    fn get(&self, id: u8) -> u8;\n}\n";

pub struct Project(TempDir);

pub struct Run {
    pub status: i32,
    pub output: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let project = Project(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn with_source(text: &str) -> Self {
        Project::new(&[("Cargo.toml", MANIFEST), ("src/lib.rs", text)])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_minimock-migrate"));
        command.arg(self.0.path());
        command
    }

    /// Runs the tool where it finds no rustfmt, so that the result does not depend on rustfmt's
    /// version.
    pub fn migrate(&self) -> Run {
        run(self
            .command()
            .args(["--allow-dirty", "--dep-git", "https://example.com/minimock"])
            .env("PATH", ""))
    }
}

pub fn run(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    Run {
        status: output.status.code().unwrap(),
        output: text.replace(std::path::MAIN_SEPARATOR, "/"),
    }
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(2)
        .unwrap()
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
