//! `verify()`.

use std::panic::panic_any;
use std::sync::atomic::Ordering;

use super::Misses;
use super::message::count;
use crate::setup::{Answer, Setup};
use crate::state::State;

impl State {
    #[track_caller]
    pub(crate) fn verify(&self) {
        let mut books = self.books();
        let misses = std::mem::replace(&mut books.misses, Misses::NONE);
        let mut setups = Vec::new();
        for slot in &mut books.slots {
            setups.push(slot.setups());
        }
        // Asking an iterator for its length runs the user's code.
        drop(books);

        let mut problems = String::new();
        for miss in &misses.kept {
            problems += "\n- a miss was swallowed: ";
            for c in miss.message.chars() {
                problems.push(c);
                problems += if c == '\n' { "  " } else { "" };
            }
        }
        if misses.dropped > 0 {
            problems += &format!("\n- and {} more misses", misses.dropped);
        }
        for (index, setups) in setups.iter().enumerate() {
            for setup in setups {
                if setup.twin().is_none()
                    && let Some(problem) = leftover(setup)
                {
                    problems += &format!("\n- {} {problem}", setup.label(&self.shape.members[index]));
                }
            }
        }
        if !problems.is_empty() {
            let (name, built) = (self.shape.name, self.built);
            panic_any(format!("{name}, built at {built}, failed verification:{problems}"));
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
