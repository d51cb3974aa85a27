//! `verify()`.

use std::panic::panic_any;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::Misses;
use super::message::{count, place, turbofish};
use crate::setup::{Answer, Setup};
use crate::state::State;

impl State {
    #[track_caller]
    pub(crate) fn verify(&self) {
        let mut books = self.books();
        let misses = std::mem::replace(&mut books.misses, Misses::NONE);
        let mut setups: Vec<(&str, Arc<Setup>)> = Vec::new();
        for (slot, member) in books.slots.iter_mut().zip(self.shape.members) {
            setups.extend(slot.setups().into_iter().map(|setup| (member.name(), setup)));
        }
        // Asking an iterator for its length runs the user's code.
        drop(books);

        let mut problems = Vec::new();
        for miss in &misses.kept {
            problems.push(format!("a miss was swallowed: {}", miss.message.replace('\n', "\n  ")));
        }
        if misses.dropped > 0 {
            problems.push(format!("and {} more misses", misses.dropped));
        }
        for (name, setup) in setups.iter().filter(|(_, setup)| setup.twin().is_none()) {
            if let Some(problem) = leftover(setup) {
                problems.push(format!("{name}{} ({}) {problem}", turbofish(setup.types()), place(setup.line)));
            }
        }
        if !problems.is_empty() {
            let (name, built) = (self.shape.name, self.built);
            panic_any(format!("{name}, built at {built}, failed verification:\n- {}", problems.join("\n- ")));
        }
    }
}

fn leftover(setup: &Setup) -> Option<String> {
    let left = match &setup.answer {
        Answer::Value(source) => source.left().filter(|left| *left > 0),
        _ => None,
    };
    match (setup.used.load(Ordering::Relaxed), left) {
        (true, None) => None,
        (true, Some(left)) => Some(format!("has {} left", count(left, "value"))),
        (false, None) => Some("was never used".to_owned()),
        (false, Some(left)) => Some(format!("was never used, and has {} left", count(left, "value"))),
    }
}
