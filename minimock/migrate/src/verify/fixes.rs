//! Applies the compiler's own fixes for the warnings that the migration has caused.

use std::collections::HashSet;
use std::path::Path;

use cargo_metadata::diagnostic::{Applicability, Diagnostic, DiagnosticSpan};

use crate::project::{Change, Project, reformat};
use crate::source::{Edits, TextFile};

/// Identifies a lint's finding although its line has moved: by its message, its file and its code.
pub(super) type Warning = (String, String, String);

pub(super) fn warning_of(diagnostic: &Diagnostic) -> Option<Warning> {
    // A lint that the project denies is an error, but it still has a name in place of a number.
    diagnostic
        .code
        .as_ref()
        .filter(|code| !code.code.starts_with('E'))?;
    let span = primary_span(diagnostic)?;
    let code = span.text.iter().map(|line| line.text.trim()).collect();
    Some((diagnostic.message.clone(), span.file_name.clone(), code))
}

/// The place in the user's code, outside any macro that it calls.
pub(super) fn primary_span(diagnostic: &Diagnostic) -> Option<&DiagnosticSpan> {
    let mut span = diagnostic.spans.iter().find(|span| span.is_primary)?;
    while let Some(expansion) = &span.expansion {
        if Path::new(&span.file_name).is_relative() {
            break;
        }
        span = &expansion.span;
    }
    Some(span)
}

/// The fixes for the files in `changes`, each as a change to the file's new text.
pub(super) fn fixes(
    project: &Project,
    workspace_root: &Path,
    changes: &[Change],
    diagnostics: &[Diagnostic],
    old_warnings: &HashSet<Warning>,
) -> Vec<Change> {
    let is_new = |diagnostic: &&Diagnostic| {
        warning_of(diagnostic).is_some_and(|it| !old_warnings.contains(&it))
    };
    let suggestions = diagnostics
        .iter()
        .filter(is_new)
        .flat_map(|it| &it.children)
        .flat_map(|it| &it.spans);
    let suggestions: Vec<&DiagnosticSpan> = suggestions
        .filter(|span| span.suggestion_applicability == Some(Applicability::MachineApplicable))
        .collect();
    let mut fixes = Vec::new();
    for change in changes {
        let Some(source) = project
            .sources
            .iter()
            .find(|it| it.file.path == change.path)
        else {
            continue;
        };
        let mut edits = Edits::new(&change.new);
        for span in &suggestions {
            let bytes = span.byte_start as usize..span.byte_end as usize;
            let is_here = dunce::canonicalize(workspace_root.join(&span.file_name))
                .is_ok_and(|path| path == change.path);
            if let (true, Some(_), Some(text)) = (
                is_here,
                change.new.get(bytes.clone()),
                &span.suggested_replacement,
            ) {
                edits.replace(bytes, text);
            }
        }
        let fixed = edits.finish();
        if fixed != change.new {
            let file = TextFile {
                path: change.path.clone(),
                text: change.new.clone(),
                protection: None,
            };
            let new = reformat(&file, fixed, project.edition(source.packages[0]));
            fixes.push(Change {
                path: file.path,
                old: file.text,
                new,
            });
        }
    }
    fixes
}
