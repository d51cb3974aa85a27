//! Runs the passes over a whole project, in memory.

use std::path::{Path, PathBuf};

use crate::index::{FileId, Index};
use crate::manifest::{DependencySource, Needs};
use crate::project::{Change, Project, reformat};
use crate::rewrite::{self, Survey};
use crate::scan;
use crate::source::Source;
use crate::source::TextFile;

/// Something that the user has to do by hand.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub path: PathBuf,
    pub line: usize,
    pub text: String,
}

#[derive(Default)]
pub struct Outcome {
    pub changes: Vec<Change>,
    pub notes: Vec<Note>,
    mocks: usize,
    expectations: usize,
}

pub fn migrate(project: &Project, dependency: &DependencySource) -> Outcome {
    let mut outcome = Outcome::default();
    let mut needs: Vec<Needs> = project.manifests.iter().map(|_| Needs::default()).collect();
    for skipped in &project.unreadable {
        outcome.leave_alone(&skipped.path, 1, &skipped.reason);
        if let Some(package) = skipped.package.filter(|_| skipped.may_use_mockall) {
            needs[package].mockall = true;
        }
    }
    let (index, relevant) = build_index(project, &mut outcome, &mut needs);
    let mut survey = Survey::default();
    for &file in &relevant {
        with_facts(project, &index, file, |_, facts| survey.add(facts, &index));
    }
    for &file in &relevant {
        with_facts(project, &index, file, |source, facts| {
            let rewritten = rewrite::rewrite(source, facts, &index, &survey);
            outcome.add_file(
                project,
                file,
                rewritten,
                &mut needs[project.sources[file].package],
            );
        });
    }
    for source in &project.sources {
        needs[source.package].find_feature_uses(&source.file.text);
    }
    let is_kept_anywhere = needs.iter().any(|needs| needs.mockall);
    for (manifest, needs) in project.manifests.iter().zip(&needs) {
        let text = manifest.rewritten(needs, dependency, &project.manifests, is_kept_anywhere);
        outcome.change(&manifest.file, text);
    }
    outcome.notes.sort();
    outcome.notes.dedup();
    outcome
}

/// Also returns the files that may have something to rewrite.
fn build_index(
    project: &Project,
    outcome: &mut Outcome,
    needs: &mut [Needs],
) -> (Index, Vec<FileId>) {
    let mut index = Index::new(project);
    let mut parsed = Vec::new();
    for (id, source) in project.sources.iter().enumerate() {
        let file = &source.file;
        let uses_mockall = || file.text.contains("mockall") || file.text.contains("automock");
        let problem = match Source::parse(&file.text) {
            Err(error) => (error.line, error.reason),
            Ok(_) if file.is_read_only && uses_mockall() => (1, "it is read-only".to_owned()),
            Ok(source) => {
                index.add_file(id, &source);
                parsed.push(id);
                continue;
            }
        };
        outcome.leave_alone(&file.path, problem.0, &problem.1);
        needs[source.package].mockall |= uses_mockall();
    }
    parsed.retain(|id| index.may_concern(*id, &project.sources[*id].file.text));
    (index, parsed)
}

/// Parses a file again, which takes less memory than keeping the syntax of a whole workspace.
fn with_facts(
    project: &Project,
    index: &Index,
    file: FileId,
    work: impl FnOnce(&Source<'_>, &scan::Facts),
) {
    if let Ok(source) = Source::parse(&project.sources[file].file.text) {
        work(&source, &scan::scan(&source, index, file));
    }
}

impl Outcome {
    fn leave_alone(&mut self, path: &Path, line: usize, reason: &str) {
        self.notes.push(Note {
            path: path.to_owned(),
            line,
            text: format!("this file was left alone, because {reason}"),
        });
    }

    /// Returns whether the file now has the new text.
    fn change(&mut self, file: &TextFile, new: String) -> bool {
        if new != file.text && file.is_read_only {
            self.leave_alone(&file.path, 1, "it is read-only");
            return false;
        }
        if new != file.text {
            self.changes.push(Change {
                path: file.path.clone(),
                old: file.text.clone(),
                new,
            });
        }
        true
    }

    fn add_file(
        &mut self,
        project: &Project,
        id: FileId,
        rewritten: rewrite::Rewritten,
        needs: &mut Needs,
    ) {
        let source = &project.sources[id];
        let mut text = rewritten.text;
        if text != source.file.text {
            text = reformat(&source.file, text, project.edition(source.package));
        }
        let notes = rewrite::todo_comments(&text).map(|(line, text)| Note {
            path: source.file.path.clone(),
            line,
            text,
        });
        let notes: Vec<Note> = notes.collect();
        needs.find_crate_uses(&text);
        needs.mockall |= rewritten.needs_mockall;
        if self.change(&source.file, text) {
            self.notes.extend(notes);
            self.mocks += rewritten.mocks;
            self.expectations += rewritten.expectations;
        }
    }

    pub fn summary(&self, root: &Path, is_dry_run: bool) -> String {
        let count = |n: usize, noun: &str| format!("{n} {noun}{}", if n == 1 { "" } else { "s" });
        let mut text = format!(
            "{} {} and {} in {}, with {}.\n",
            if is_dry_run {
                "Would rewrite"
            } else {
                "Rewrote"
            },
            count(self.mocks, "mock"),
            count(self.expectations, "expectation"),
            count(self.changes.len(), "file"),
            count(self.notes.len(), "note"),
        );
        if self.expectations > 0 {
            text += "Next, run the tests. Then put `#[minimock::checked]` on each test module, \
                     so that no count can go unchecked.\n";
        }
        for Note {
            path,
            line,
            text: note,
        } in &self.notes
        {
            text += &format!(
                "{}:{line}: {note}\n",
                path.strip_prefix(root).unwrap_or(path).display()
            );
        }
        text
    }
}
