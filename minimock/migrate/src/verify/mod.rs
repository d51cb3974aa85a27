//! `--verify`: runs the tests before and after the migration, and makes every difference a note.

mod cargo;
mod fixes;
mod verdicts;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};

use self::cargo::{Build, Cargo, TestRun};
use self::fixes::{Warning, fixes, primary_span, warning_of};
use self::verdicts::{TestId, panic_of, verdicts_in};
use crate::outcome::{Note, Outcome, count};
use crate::project::{Change, Project, write_all};
use crate::rewrite::todo_comments;

/// The second run may take this many times as long as the first, and [`EXTRA_TIME`] more.
const TIME_FACTOR: u32 = 5;
const EXTRA_TIME: Duration = Duration::from_secs(20);

/// One fix can lead to another warning, as when an import was used only by an unused import.
const MAX_ROUNDS_OF_FIXES: usize = 3;

/// What the project did before the migration.
pub struct Baseline {
    cargo: Cargo,
    warnings: HashSet<Warning>,
    run: TestRun,
}

fn errors(build: &Build) -> impl Iterator<Item = &Diagnostic> {
    build
        .diagnostics
        .iter()
        .filter(|it| it.level == DiagnosticLevel::Error && !it.spans.is_empty())
}

/// The errors that are not denied lints.
fn hard_errors(build: &Build) -> usize {
    errors(build).filter(|it| warning_of(it).is_none()).count()
}

impl Baseline {
    pub fn measure(dir: &Path, cargo_args: &[String]) -> Result<Self> {
        let cargo = Cargo::new(dir, cargo_args)?;
        eprintln!("[1/4] Building the tests on mockall");
        let build = cargo.build()?;
        if !build.has_succeeded {
            let shown: String = errors(&build)
                .filter_map(|it| it.rendered.as_deref())
                .take(5)
                .collect();
            bail!("the tests do not build before the migration, so nothing was changed\n{shown}");
        }
        eprintln!("[2/4] Running the tests on mockall");
        let run = cargo.test(Duration::MAX)?;
        Ok(Baseline {
            cargo,
            warnings: build.diagnostics.iter().filter_map(warning_of).collect(),
            run,
        })
    }

    /// Adds a note for each difference, and returns the line that sums them up.
    pub fn compare(&self, project: &Project, outcome: &mut Outcome) -> Result<String> {
        eprintln!("[3/4] Building the tests on minimock");
        let build = self.build_with_fixes(project, outcome)?;
        if !build.has_succeeded {
            self.note_errors(&build, &mut outcome.notes);
            return Ok("The tests do not build, so their verdicts were not compared.".to_owned());
        }
        eprintln!("[4/4] Running the tests on minimock");
        let run = self
            .cargo
            .test(self.run.duration * TIME_FACTOR + EXTRA_TIME)?;
        Ok(self.compare_runs(project, &run, &mut outcome.notes))
    }

    fn build_with_fixes(&self, project: &Project, outcome: &mut Outcome) -> Result<Build> {
        let mut build = self.cargo.build()?;
        for _ in 0..MAX_ROUNDS_OF_FIXES {
            let fixes = fixes(
                project,
                &self.cargo.workspace_root,
                &outcome.changes,
                &build.diagnostics,
                &self.warnings,
            );
            if fixes.is_empty() {
                break;
            }
            eprintln!(
                "Applying the compiler's fixes to {}",
                count(fixes.len(), "file")
            );
            write_all(&fixes)?;
            let fixed = self.cargo.build()?;
            // An import that one target does not use may be needed by another.
            if hard_errors(&fixed) > hard_errors(&build) {
                let undo = |fix: Change| Change {
                    path: fix.path,
                    old: fix.new,
                    new: fix.old,
                };
                write_all(&fixes.into_iter().map(undo).collect::<Vec<_>>())?;
                break;
            }
            build = fixed;
            fixes.into_iter().for_each(|fix| record_fix(outcome, fix));
        }
        Ok(build)
    }

    fn note_errors(&self, build: &Build, notes: &mut Vec<Note>) {
        let mut found = Vec::new();
        for error in errors(build) {
            let place = primary_span(error).map(|span| {
                (
                    self.cargo.workspace_root.join(&span.file_name),
                    span.line_start,
                )
            });
            found.push(Note {
                place,
                text: format!("this does not compile: {}", error.message),
            });
        }
        if found.is_empty() {
            found.push(Note {
                place: None,
                text: "cargo has failed: its message is above".to_owned(),
            });
        }
        found.sort();
        found.dedup();
        notes.append(&mut found);
    }

    fn compare_runs(&self, project: &Project, run: &TestRun, notes: &mut Vec<Note>) -> String {
        let before = verdicts_in(&self.run.output);
        let after = verdicts_in(&run.output);
        let mut same = 0;
        for (test, old) in &before {
            let mut place = declaration_of(project, test);
            let mut now = match after.get(test) {
                Some(new) if new == old => {
                    same += 1;
                    continue;
                }
                Some(new) => format!("{new} this time"),
                None => "has no verdict this time".to_owned(),
            };
            if let Some((file, line, message)) = panic_of(&run.output, &test.name) {
                place = Some((self.cargo.workspace_root.join(file), line));
                now += &format!(": {message}");
            }
            notes.push(Note {
                place,
                text: format!(
                    "the test `{}` ({}) {old} before, and {now}",
                    test.name, test.target
                ),
            });
        }
        let text = match (self.run.status, run.status) {
            (_, None) => Some(format!(
                "the tests were ended after {:.0?}, because they took only {:.1?} before: one of \
                 them may hang",
                run.duration, self.run.duration
            )),
            // A target without the usual harness has only its exit status.
            (Some(old), Some(new)) if old.success() != new.success() && same == before.len() => {
                Some(format!(
                    "`cargo test` had the {old} before, and now has the {new}"
                ))
            }
            _ => None,
        };
        notes.extend(text.map(|text| Note { place: None, text }));
        match before.len() {
            1 if same == 1 => "1 test has the same verdict as before.".to_owned(),
            total if same == total => format!("{total} tests have the same verdict as before."),
            total => format!(
                "{same} of {} have the same verdict as before.",
                count(total, "test")
            ),
        }
    }
}

/// Updates a file's change, and the lines of its notes.
fn record_fix(outcome: &mut Outcome, fix: Change) {
    outcome.notes.retain(|note| {
        note.place
            .as_ref()
            .is_none_or(|(path, _)| *path != fix.path)
    });
    for (line, text) in todo_comments(&fix.new) {
        outcome.notes.push(Note {
            place: Some((fix.path.clone(), line)),
            text,
        });
    }
    if let Some(change) = outcome.changes.iter_mut().find(|it| it.path == fix.path) {
        change.new = fix.new;
    }
}

/// The place of the test's function, if only one in the project has its name.
fn declaration_of(project: &Project, test: &TestId) -> Option<(PathBuf, usize)> {
    let start = format!("fn {}(", test.name.rsplit("::").next()?);
    let mut files = project
        .sources
        .iter()
        .filter(|it| it.file.text.contains(&start));
    let (Some(source), None) = (files.next(), files.next()) else {
        return None;
    };
    let text = std::fs::read_to_string(&source.file.path).ok()?;
    let line = text.lines().position(|line| line.contains(&start))?;
    Some((source.file.path.clone(), line + 1))
}
