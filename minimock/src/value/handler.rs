//! Running a subscriber's callback.

use std::any::Any;
use std::cell::RefCell;
use std::mem::{ManuallyDrop, replace};
use std::ptr;
use std::rc::Rc;

use super::held::{Erased, Held, Loan, mistyped};
use super::trouble::Trouble;

/// A subscriber's callback, which runs as freely as its type allows.
pub struct Handler(Access);

enum Access {
    /// An `Fn + Sync`: calls overlap.
    Free(Box<dyn Any + Send + Sync>),
    /// Any other `Fn`: threads take turns, and one thread may re-enter it.
    Reentrant(Held),
    /// An `FnMut`, in a `RefCell`: one call at a time.
    Exclusive(Held),
}

impl Handler {
    pub(crate) fn free(callback: impl Any + Send + Sync) -> Self {
        Handler(Access::Free(Box::new(callback)))
    }

    pub(crate) fn reentrant(callback: Erased) -> Self {
        Handler(Access::Reentrant(Held::new(callback)))
    }

    /// For a callback that cannot be re-entered.
    pub fn exclusive(self) -> Self {
        match self.0 {
            Access::Reentrant(held) => Handler(Access::Exclusive(held)),
            other => Handler(other),
        }
    }

    pub(crate) fn with<R>(&self, run: impl FnOnce(&dyn Any) -> R) -> Result<R, Trouble> {
        let held = match &self.0 {
            Access::Free(callback) => return Ok(run(&**callback)),
            Access::Exclusive(held) => return Ok(run(held.borrow()?.get())),
            Access::Reentrant(held) => held,
        };
        let _outing = if out(held).is_none() { Some(Outing::start(held)?) } else { None };
        Ok(match out(held).as_deref() {
            Some(Erased::Shared(callback)) => run(&**callback),
            Some(Erased::Local(callback)) => run(&**callback),
            None => unreachable!("the outing has put the callback there"),
        })
    }
}

type Out = Vec<(*const Held, Rc<Erased>)>;

thread_local! {
    /// The callbacks that are out of their cells while they run, where a nested call can find them.
    static OUT: ManuallyDrop<RefCell<Out>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

fn out(held: &Held) -> Option<Rc<Erased>> {
    OUT.with(|out| out.borrow().iter().find(|(cell, _)| ptr::eq(*cell, held)).map(|(_, callback)| Rc::clone(callback)))
}

/// Moves a callback from its cell to [`OUT`], and back when dropped.
struct Outing<'a>(Loan<'a>);

impl<'a> Outing<'a> {
    fn start(held: &'a Held) -> Result<Self, Trouble> {
        let mut loan = held.borrow()?;
        let callback = match &mut loan {
            Loan::Shared(turn) => Erased::Shared(replace(&mut turn.value, Box::new(()))),
            Loan::Local(_, cell) => Erased::Local(cell.take().unwrap_or_else(|| mistyped())),
            Loan::Made(_) => unreachable!("a handler is held"),
        };
        OUT.with(|out| out.borrow_mut().push((held, Rc::new(callback))));
        Ok(Outing(loan))
    }
}

impl Drop for Outing<'_> {
    fn drop(&mut self) {
        let last = OUT.with(|out| {
            let mut out = out.borrow_mut();
            let last = out.pop();
            out.shrink_to_fit();
            last
        });
        match (&mut self.0, last.and_then(|(_, callback)| Rc::into_inner(callback))) {
            (Loan::Shared(turn), Some(Erased::Shared(callback))) => *turn.value = callback,
            (Loan::Local(_, cell), Some(Erased::Local(callback))) => *cell = Some(callback),
            _ => unreachable!("outings end in the reverse order of their start"),
        }
    }
}

/// Recovers the type of a handler, or of the function that calls it.
pub fn erased<T: 'static>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap_or_else(|| mistyped())
}
