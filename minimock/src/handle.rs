//! The field inside every generated mock.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::call::Port;
use crate::chain::Chain;
use crate::failure::{self, Attempt, Failure};
use crate::mocked::Mocked;
use crate::record::Call;
use crate::state::{Purpose, State};
use crate::value::{Lent, Owned, Pocket};

pub struct Handle {
    port: Port,
    pocket: Pocket,
}

impl Handle {
    fn of(state: Arc<State>) -> Self {
        state.handles.fetch_add(1, Ordering::Relaxed);
        Handle { port: Port(state), pocket: Pocket::default() }
    }

    /// A handle of a new mock with nothing set up.
    #[track_caller]
    pub fn new<C: Mocked>(purpose: Purpose) -> Self {
        Self::of(State::new(C::SHAPE, purpose))
    }

    #[track_caller]
    pub fn build<C: Mocked, R>(purpose: Purpose, set_up: impl FnOnce(C) -> R) -> Self {
        let handle = Self::new::<C>(purpose);
        set_up(handle.config());
        handle
    }

    pub(crate) fn state(&self) -> &Arc<State> {
        &self.port.0
    }

    pub fn config<C: Mocked>(&self) -> C {
        C::wrap(Chain::new(self.state()))
    }

    pub fn calls<C: Mocked>(&self) -> C::Calls {
        C::calls(&self.counts())
    }

    fn counts(&self) -> Vec<usize> {
        self.state().books().slots.iter().map(|slot| slot.calls).collect()
    }

    #[track_caller]
    pub fn history(&self) -> Vec<Call> {
        let books = self.state().books();
        if let Some(calls) = books.log.calls() {
            return calls;
        }
        let mock = self.state().shape.name;
        let total = books.log.total;
        let limit = books.log.limit;
        drop(books);
        Failure::new(format!(
            "The history of {mock} is incomplete: it had {total} calls, and its limit is {limit}.\n  \
             add:     .history_limit({total}) before the first call\n  \
             or:      use `calls()`, whose counts are always exact"
        ))
        .raise()
    }

    #[track_caller]
    pub fn verify(&self) {
        failure::verify(&[self.state()]);
    }

    /// The same for all clones of a mock, and different for any other that is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(self.state()).addr()
    }

    pub fn lend<T: ?Sized>(&self, value: Lent<T>) -> &T {
        self.state().shelf.lend(value)
    }

    #[track_caller]
    pub fn lend_mut<T: ?Sized + 'static>(&mut self, member: usize, value: Owned) -> &mut T {
        lend_from(&mut self.pocket, &self.port.0, member, value)
    }
}

#[track_caller]
fn lend_from<'a, T: ?Sized + 'static>(
    pocket: &'a mut Pocket,
    state: &Arc<State>,
    member: usize,
    value: Owned,
) -> &'a mut T {
    match pocket.lend(value) {
        Ok(value) => value,
        Err(trouble) => Failure::miss(&Attempt::latest(state, member), &trouble.into()).raise(),
    }
}

impl Deref for Handle {
    type Target = Port;

    fn deref(&self) -> &Port {
        &self.port
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        Self::of(Arc::clone(self.state()))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let is_last = self.state().handles.fetch_sub(1, Ordering::AcqRel) == 1;
        failure::on_drop(self.state(), is_last);
    }
}

/// The handle of a mock that has to be `Copy`, and so can never be dropped.
#[derive(Clone, Copy)]
pub struct LeakedHandle(&'static Handle);

impl From<Handle> for LeakedHandle {
    fn from(handle: Handle) -> Self {
        LeakedHandle(crate::value::leak(handle))
    }
}

impl Deref for LeakedHandle {
    type Target = Handle;

    fn deref(&self) -> &Handle {
        self.0
    }
}

impl LeakedHandle {
    /// Each call lends a value of its own, since copies of the handle cannot share one.
    #[track_caller]
    pub fn lend_mut<T: ?Sized + 'static>(&mut self, member: usize, value: Owned) -> &mut T {
        lend_from(Box::leak(Box::default()), self.0.state(), member, value)
    }
}
