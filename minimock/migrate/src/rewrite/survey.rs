//! Finds out, over the whole project, what each mock's declaration needs.

use std::collections::HashSet;

use super::answers::needs_local_future;
use super::values::can_be_stored;
use crate::index::{Index, MethodId, Receiver};
use crate::names::MockId;
use crate::scan::{AnswerKind, Expectation, Facts, Matcher};
use crate::source::Source;

#[derive(Default)]
pub struct Survey {
    /// The mocks that may have two expectations of one method at once, and so need `oldest_first`.
    pub(super) overlapping: HashSet<MockId>,
    /// The mocks that have to keep a function `new`.
    pub(super) needing_new: HashSet<MockId>,
    /// The methods that have an expectation, or are private and called.
    pub(super) used: HashSet<MethodId>,
    /// The methods that need the `_local` set-ups.
    pub(super) local: HashSet<MethodId>,
}

impl Survey {
    pub fn add(&mut self, source: &Source<'_>, facts: &Facts, index: &Index) {
        for (at, constructor) in facts.constructors.iter().enumerate() {
            if facts.must_stay_new(at) {
                self.needing_new.insert(constructor.mock);
            }
        }
        self.used.extend(&facts.private_calls);
        let mut seen = HashSet::new();
        for expectation in &facts.expectations {
            let is_first = seen.insert((expectation.instance, &expectation.method));
            for method in &expectation.methods {
                self.used.insert(*method);
                // All contexts of a function share its expectations.
                if !is_first
                    || expectation.repeats
                    || index.signature(*method).receiver == Receiver::None
                {
                    self.overlapping.insert(method.mock);
                }
                if has_local_closure(expectation, source, index) {
                    self.local.insert(*method);
                }
            }
        }
    }
}

fn has_local_closure(expectation: &Expectation, source: &Source<'_>, index: &Index) -> bool {
    if let Some(Matcher::Closure { is_local: true, .. }) = expectation.chain.matcher {
        return true;
    }
    let Some(answer) = &expectation.chain.answer else {
        return false;
    };
    match answer.kind {
        AnswerKind::Value => answer.is_local && !can_be_stored(expectation, index),
        AnswerKind::Closure | AnswerKind::ClosureOnce => {
            answer.is_local
                || needs_local_future(answer, index.signature(expectation.methods[0]), source)
        }
    }
}
