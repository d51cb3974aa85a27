//! The only set-up of a member, which is all that most members have.
//!
//! It lies in the books themselves, where others are shared and have locks of their own. A call
//! copies its value, or takes its closure out and brings it back. As soon as anything more is asked
//! of the member, [`Slot::widen`] makes an ordinary set-up of it.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Answer, Role, Setup, Slot, Source};
use crate::held::{Erased, Held, Turns};
use crate::state::{Line, State};

pub(crate) struct Sole {
    pub(crate) answer: SoleAnswer,
    pub(super) line: Line,
    /// How often the member had been called when this was set up.
    pub(super) since: usize,
}

#[repr(u8)] // a tag of its own is quicker to read unoptimised
pub(crate) enum SoleAnswer {
    Value(Source),
    /// Empty while a call has taken it.
    Closure(Option<Box<dyn Any + Send>>),
}

/// The call that has taken a member's closure.
pub(crate) struct Taker {
    /// Zero if there is none.
    pub(crate) thread: u64,
    /// Where the closure is to go, if its set-up has been widened meanwhile.
    heir: Option<Arc<Turns>>,
}

impl Taker {
    pub(super) const NONE: Taker = Taker { thread: 0, heir: None };
}

impl SoleAnswer {
    pub(super) fn widen(self, taker: &mut Taker) -> Answer {
        match self {
            SoleAnswer::Value(source) => Answer::Value(source),
            SoleAnswer::Closure(Some(closure)) => Answer::Closure(Held::new(Erased::Shared(closure))),
            SoleAnswer::Closure(None) => {
                let heir = Turns::awaiting(taker.thread);
                taker.heir = Some(Arc::clone(&heir));
                Answer::Closure(Held::Shared(heir))
            }
        }
    }
}

impl Slot {
    /// Whether a plain set-up for all types would be the member's only one.
    pub(super) fn has_room_for_sole(&self) -> bool {
        matches!(self, Slot { plain: None, others: None, taker: Taker { thread: 0, .. }, .. })
    }

    pub(super) fn widen(&mut self) {
        if let Some(Sole { answer, line, since }) = self.sole.take() {
            let (answer, used) = (answer.widen(&mut self.taker), AtomicBool::new(self.count > since));
            self.plain = Some(Arc::new(Setup { role: Role::Plain, answer, narrowing: None, line, used }));
        }
    }
}

impl State {
    /// Ends the call that took the closure of `member`.
    #[inline(always)]
    pub(crate) fn bring_back(&self, member: usize, closure: &mut Option<Box<dyn Any + Send>>) {
        let mut books = self.books();
        let slot = &mut books.slots.as_mut_slice()[member];
        slot.taker.thread = 0;
        if let Some(Sole { answer: SoleAnswer::Closure(place), .. }) = &mut slot.sole {
            *place = closure.take();
        } else if let (Some(heir), Some(closure)) = (slot.taker.heir.take(), closure.take()) {
            // If its set-up has been replaced, the closure is dropped with the heir.
            drop(books);
            heir.deliver(closure);
        }
    }
}
