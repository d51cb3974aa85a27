//! How `args!` tells the mock why it did not match, though a predicate returns only a `bool`.

use std::cell::Cell;
use std::mem::ManuallyDrop;

use crate::record::{Shown, contrast};

/// An argument that is not what a rule wants.
pub(crate) struct Difference {
    pub(crate) param: usize,
    pub(crate) lines: Vec<String>,
}

/// What came of a predicate.
pub(crate) struct Verdict {
    pub(crate) holds: bool,
    /// Present if it was made by `args!`, and then filled if it was asked to explain.
    pub(crate) differences: Option<Vec<Difference>>,
}

enum Stage {
    Idle,
    Explain,
    Done(Vec<Difference>),
}

thread_local!(static STAGE: Cell<ManuallyDrop<Stage>> = const { Cell::new(ManuallyDrop::new(Stage::Idle)) });

fn exchange(stage: Stage) -> Stage {
    ManuallyDrop::into_inner(STAGE.replace(ManuallyDrop::new(stage)))
}

impl Verdict {
    pub(crate) fn of(explains: bool, predicate: impl FnOnce() -> bool) -> Self {
        let outer = exchange(if explains { Stage::Explain } else { Stage::Idle });
        let holds = predicate();
        let differences = if let Stage::Done(differences) = exchange(outer) { Some(differences) } else { None };
        Verdict { holds, differences }
    }
}

/// One run of the predicate that `args!` made.
pub struct Trial {
    explains: bool,
    holds: bool,
    param: usize,
    differences: Vec<Difference>,
}

impl Trial {
    pub fn start() -> Self {
        let explains = matches!(exchange(Stage::Idle), Stage::Explain);
        Trial { explains, holds: true, param: 0, differences: Vec::new() }
    }

    /// Whether the next argument matters.
    pub fn goes_on(&self) -> bool {
        self.holds || self.explains
    }

    /// Goes past the next argument. A wanted value without `Debug` is shown by its source.
    pub fn check(&mut self, holds: bool, wanted: Option<Shown<'_>>, source: &str, got: Option<Shown<'_>>) {
        self.holds &= holds;
        if let (false, true, Some(got)) = (holds, self.explains, got) {
            // `args!` has put the first bar of a closure back, and the compiler sets that apart.
            let source = source.strip_prefix("| ").map_or_else(|| source.to_owned(), |rest| format!("|{rest}"));
            let wanted = wanted.filter(|it| matches!(it, Shown::Debug(_))).unwrap_or(Shown::Display(&source));
            self.differences.push(Difference { param: self.param, lines: contrast(&wanted, &got) });
        }
        self.param += 1;
    }

    pub fn finish(self) -> bool {
        exchange(Stage::Done(self.differences));
        self.holds
    }
}
