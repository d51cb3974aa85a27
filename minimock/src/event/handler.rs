//! Running a subscriber's callback.

use std::any::Any;
use std::cell::{RefCell, RefMut};
use std::panic::panic_any;
use std::rc::Rc;

use crate::held::{Erased, Held, Loan, mistyped};
use crate::report::Trouble;

/// A subscriber's callback. Threads take turns with it, and one thread may re-enter it.
pub struct Handler(Held);

thread_local! {
    /// The callbacks that are out of their cells while they run, where a nested call can find them.
    static RUNNING: RefCell<Vec<(*const Handler, Rc<Erased>)>> = const { RefCell::new(Vec::new()) };
}

impl Handler {
    pub(crate) fn new(callback: Erased) -> Self {
        Handler(Held::new(callback))
    }

    pub(super) fn with(&self, run: &mut dyn FnMut(&dyn Any) -> Result<(), Trouble>) -> Result<(), Trouble> {
        let running = || {
            RUNNING.with_borrow(|running| {
                let ours = running.iter().find(|(handler, _)| std::ptr::eq(*handler, self));
                ours.map(|(_, callback)| Rc::clone(callback))
            })
        };
        let _turn = match running() {
            Some(_) => None,
            None => Some(Turn::start(self)?),
        };
        match running().as_deref() {
            Some(Erased::Shared(callback)) => run(&**callback),
            Some(Erased::Local(callback)) => run(&**callback),
            None => unreachable!("the turn has put the callback there"),
        }
    }
}

/// Moves a callback from its cell to [`RUNNING`], and back when dropped.
struct Turn<'a>(Loan<'a>);

impl<'a> Turn<'a> {
    fn start(handler: &'a Handler) -> Result<Self, Trouble> {
        let mut loan = handler.0.borrow()?;
        let callback = match &mut loan {
            Loan::Shared(_, cell) => Erased::Shared(std::mem::replace(cell, Box::new(()))),
            Loan::Local(_, cell) => Erased::Local(cell.take().unwrap_or_else(|| mistyped())),
            Loan::Made(_) => unreachable!("a handler is held"),
        };
        RUNNING.with_borrow_mut(|running| running.push((handler, Rc::new(callback))));
        Ok(Turn(loan))
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let callback = RUNNING.with_borrow_mut(Vec::pop).and_then(|(_, it)| Rc::into_inner(it));
        match (&mut self.0, callback) {
            (Loan::Shared(_, cell), Some(Erased::Shared(callback))) => **cell = callback,
            (Loan::Local(_, cell), Some(Erased::Local(callback))) => *cell = Some(callback),
            _ => unreachable!("turns end in the reverse order of their start"),
        }
    }
}

/// Recovers the type of a handler, or of the function that calls it.
pub fn erased<T: 'static>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap_or_else(|| mistyped())
}

/// As [`erased`], for an `FnMut` handler, which cannot run twice at once.
#[track_caller]
pub fn erased_mut<T: 'static>(value: &dyn Any) -> RefMut<'_, T> {
    match erased::<RefCell<T>>(value).try_borrow_mut() {
        Ok(handler) => handler,
        Err(_) => panic_any(Trouble::HandlerReentered.about_event()),
    }
}
