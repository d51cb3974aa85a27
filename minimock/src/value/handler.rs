//! Stores and runs the callback of an event's subscriber.

use std::any::Any;
use std::cell::RefCell;
use std::mem::{ManuallyDrop, replace};
use std::ptr;
use std::rc::Rc;

use super::cell::{CellGuard, Erased, ErasedCell, type_mismatch};
use super::error::AccessError;

/// A subscriber's callback. Its calls overlap and nest as far as its type allows.
pub struct Handler(Access);

enum Access {
    /// An `Fn + Sync`: calls overlap.
    Concurrent(Box<dyn Any + Send + Sync>),
    /// Any other `Fn`: one thread runs it at a time, and that thread may re-enter it.
    Reentrant(ErasedCell),
    /// An `FnMut`, in a `RefCell`: one call at a time.
    Exclusive(ErasedCell),
}

impl Handler {
    pub(crate) fn concurrent(callback: impl Any + Send + Sync) -> Self {
        Handler(Access::Concurrent(Box::new(callback)))
    }

    pub(crate) fn reentrant(callback: Erased) -> Self {
        Handler(Access::Reentrant(ErasedCell::new(callback)))
    }

    /// Marks the callback as one that cannot be re-entered.
    pub fn exclusive(self) -> Self {
        match self.0 {
            Access::Reentrant(cell) => Handler(Access::Exclusive(cell)),
            other => Handler(other),
        }
    }

    pub(crate) fn with<R>(&self, run: impl FnOnce(&dyn Any) -> R) -> Result<R, AccessError> {
        let cell = match &self.0 {
            Access::Concurrent(callback) => return Ok(run(&**callback)),
            Access::Exclusive(cell) => return Ok(run(cell.borrow()?.get())),
            Access::Reentrant(cell) => cell,
        };
        let _guard = if running(cell).is_none() {
            Some(ReentryGuard::start(cell)?)
        } else {
            None
        };
        Ok(match running(cell).as_deref() {
            Some(Erased::Shared(callback)) => run(&**callback),
            Some(Erased::Local(callback)) => run(&**callback),
            None => unreachable!("the guard has moved the callback there"),
        })
    }
}

type RunningHandlers = Vec<(*const ErasedCell, Rc<Erased>)>;

thread_local! {
    /// The callbacks that are running on this thread. They are moved here from their cells, so that
    /// a nested call can share them.
    static RUNNING: ManuallyDrop<RefCell<RunningHandlers>> = const {
        ManuallyDrop::new(RefCell::new(Vec::new()))
    };
}

fn running(cell: &ErasedCell) -> Option<Rc<Erased>> {
    RUNNING.with(|running| {
        running
            .borrow()
            .iter()
            .find(|(owner, _)| ptr::eq(*owner, cell))
            .map(|(_, callback)| Rc::clone(callback))
    })
}

/// Moves a callback from its cell to [`RUNNING`], and back when dropped.
struct ReentryGuard<'a>(CellGuard<'a>);

impl<'a> ReentryGuard<'a> {
    fn start(cell: &'a ErasedCell) -> Result<Self, AccessError> {
        let mut cell_guard = cell.borrow()?;
        let callback = match &mut cell_guard {
            CellGuard::Shared(guard) => Erased::Shared(replace(&mut guard.value, Box::new(()))),
            CellGuard::Local(_, cell) => {
                Erased::Local(cell.take().unwrap_or_else(|| type_mismatch()))
            }
            CellGuard::Owned(_) => unreachable!("a handler is stored in a cell"),
        };
        RUNNING.with(|running| running.borrow_mut().push((cell, Rc::new(callback))));
        Ok(ReentryGuard(cell_guard))
    }
}

impl Drop for ReentryGuard<'_> {
    fn drop(&mut self) {
        let last = RUNNING.with(|running| {
            let mut running = running.borrow_mut();
            let last = running.pop();
            running.shrink_to_fit();
            last
        });
        match (
            &mut self.0,
            last.and_then(|(_, callback)| Rc::into_inner(callback)),
        ) {
            (CellGuard::Shared(guard), Some(Erased::Shared(callback))) => *guard.value = callback,
            (CellGuard::Local(_, cell), Some(Erased::Local(callback))) => *cell = Some(callback),
            _ => unreachable!("guards are dropped in reverse order"),
        }
    }
}
