//! Runs the passes over a whole project, in memory.

use std::path::Path;

use crate::index::Index;
use crate::manifest::{DependencySource, Manifest, Needs};
use crate::names::resolve_project;
use crate::outcome::{Note, Outcome};
use crate::project::{Change, FileId, Project, reformat};
use crate::rewrite::{self, Rewritten, Survey};
use crate::scan::{self, Facts};
use crate::source::{Source, TextFile};

pub fn migrate(project: &mut Project, dependency: &DependencySource) -> Outcome {
    let names = resolve_project(project);
    let project = &*project;
    let index = Index::new(project, names);
    let mut migration = Migration {
        project,
        outcome: Outcome::default(),
        needs: project.manifests.iter().map(|_| Needs::default()).collect(),
    };

    let mut survey = Survey::default();
    let mut relevant = Vec::new();
    for file in (0..project.sources.len()).filter(|file| index.names.has_file(*file)) {
        with_facts(project, &index, file, |source, facts| {
            survey.add(source, facts, &index);
            if facts.has_findings()
                || source.text.contains("mock")
                || source.text.contains("expect_")
            {
                relevant.push(file);
            }
        });
    }
    for file in relevant {
        with_facts(project, &index, file, |source, facts| {
            migration.add_file(file, rewrite::rewrite(source, facts, &index, &survey))
        });
    }
    migration.add_manifests(dependency);

    let mut outcome = migration.outcome;
    outcome.notes.sort();
    outcome.notes.dedup();
    outcome
}

/// Parses a file again, which takes less memory than keeping the syntax of a whole workspace.
fn with_facts(
    project: &Project,
    index: &Index,
    file: FileId,
    work: impl FnOnce(&Source<'_>, &Facts),
) {
    if let Ok(source) = Source::parse(&project.sources[file].file.text) {
        work(&source, &scan::scan(&source, index, file));
    }
}

struct Migration<'a> {
    project: &'a Project,
    outcome: Outcome,
    /// One for each manifest.
    needs: Vec<Needs>,
}

impl Migration<'_> {
    fn leave_alone(&mut self, path: &Path, line: usize, reason: &str) {
        let text = format!("this file was left alone, because {reason}");
        self.outcome.notes.push(Note {
            place: Some((path.to_owned(), line)),
            text,
        });
    }

    /// Returns whether the file now has the new text.
    fn change(&mut self, file: &TextFile, new: &str) -> bool {
        if new == file.text {
            return true;
        }
        if let Some(reason) = file.protection {
            self.leave_alone(&file.path, 1, reason);
            return false;
        }
        self.outcome.changes.push(Change {
            path: file.path.clone(),
            old: file.text.clone(),
            new: new.to_owned(),
        });
        true
    }

    fn add_file(&mut self, id: FileId, rewritten: Rewritten) {
        let source = &self.project.sources[id];
        let mut text = rewritten.text;
        if text != source.file.text {
            text = reformat(&source.file, text, self.project.edition(source.packages[0]));
        }
        let is_written = self.change(&source.file, &text);
        for package in &source.packages {
            self.needs[*package].find_crate_uses(&text);
            self.needs[*package].mockall |= rewritten.needs_mockall || !is_written;
        }
        if !is_written {
            return;
        }
        for (line, text) in rewrite::todo_comments(&text) {
            self.outcome.notes.push(Note {
                place: Some((source.file.path.clone(), line)),
                text,
            });
        }
        self.outcome.mocks += rewritten.mocks;
        self.outcome.expectations += rewritten.expectations;
    }

    fn add_manifests(&mut self, dependency: &DependencySource) {
        let project = self.project;
        let mut is_kept_anywhere = false;
        for unusable in &project.unusable {
            self.leave_alone(&unusable.path, unusable.line, &unusable.reason);
            is_kept_anywhere |= unusable.may_use_mockall;
            if let Some(package) = unusable.package {
                self.needs[package].mockall |= unusable.may_use_mockall;
            }
        }
        is_kept_anywhere |= self.needs.iter().any(|needs| needs.mockall);
        for source in &project.sources {
            for package in &source.packages {
                self.needs[*package].find_feature_uses(&source.file.text);
            }
        }
        let features: Vec<String> = project
            .manifests
            .iter()
            .flat_map(Manifest::features_named)
            .collect();
        for (manifest, mut needs) in project
            .manifests
            .iter()
            .zip(std::mem::take(&mut self.needs))
        {
            needs.features.extend(features.iter().cloned());
            self.change(
                &manifest.file,
                &manifest.rewritten(&needs, dependency, &project.manifests, is_kept_anywhere),
            );
        }
    }
}
