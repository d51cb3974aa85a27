//! What a migration has changed, and what it leaves to the user.

use std::path::{Path, PathBuf};

use crate::project::Change;

/// Something that the user has to do by hand.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    /// The file and the line.
    pub place: Option<(PathBuf, usize)>,
    pub text: String,
}

#[derive(Default)]
pub struct Outcome {
    pub changes: Vec<Change>,
    pub notes: Vec<Note>,
    pub mocks: usize,
    pub expectations: usize,
}

pub enum Mode {
    DryRun,
    Unverified,
    /// The tests have been run. Holds the line that says how they compare.
    Verified(String),
}

/// `1 test`, `2 tests`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Outcome {
    pub fn summary(&self, root: &Path, mode: &Mode) -> String {
        let mut lines = vec![format!(
            "{} {} and {} in {}, with {}.",
            if matches!(mode, Mode::DryRun) {
                "Would rewrite"
            } else {
                "Rewrote"
            },
            count(self.mocks, "mock"),
            count(self.expectations, "expectation"),
            count(self.changes.len(), "file"),
            count(self.notes.len(), "note"),
        )];
        if !self.changes.is_empty() && !matches!(mode, Mode::Verified(_)) {
            lines.push(
                "To prove the result, run the command on the unchanged project with \
                --verify, which compares the tests before and after."
                    .to_owned(),
            );
        }
        if self.expectations > 0 {
            lines.push(
                "Put `#[minimock::checked]` on each test module, so that no count can go \
                unchecked."
                    .to_owned(),
            );
        }
        for Note { place, text } in &self.notes {
            lines.push(match place {
                Some((path, line)) => format!(
                    "{}:{line}: {text}",
                    path.strip_prefix(root).unwrap_or(path).display()
                ),
                None => text.clone(),
            });
        }
        if let Mode::Verified(comparison) = mode {
            lines.push(comparison.clone());
        }
        lines.join("\n") + "\n"
    }
}
