//! The field inside every generated mock.

use std::sync::Arc;

use crate::answer::{Dispatch, Lent, Owned, Pocket};
use crate::report::{Call, Shown};
use crate::setup::Config;
use crate::shape::{Mocked, Shape};
use crate::state::State;

pub use crate::state::Purpose;

pub struct Handle {
    pub(crate) state: Arc<State>,
    pocket: Option<Box<Pocket>>,
}

impl Handle {
    #[track_caller]
    pub fn new(shape: &'static Shape, purpose: Purpose) -> Self {
        Self::of(State::new(shape, purpose))
    }

    pub(crate) fn of(state: Arc<State>) -> Self {
        Handle { state, pocket: None }
    }

    #[track_caller]
    pub fn build<C: Mocked, R>(purpose: Purpose, set_up: impl FnOnce(C) -> R) -> Self {
        let handle = Self::new(C::SHAPE, purpose);
        set_up(handle.config());
        handle
    }

    pub fn config<C: Mocked>(&self) -> C {
        C::wrap(Config::new(Arc::clone(&self.state)))
    }

    pub fn calls<C: Mocked>(&self) -> C::Calls {
        C::calls(&self.counts())
    }

    fn counts(&self) -> Vec<usize> {
        let mut books = self.state.books();
        (0..self.state.shape.members.len()).map(|member| books.slot(member).count).collect()
    }

    #[track_caller]
    pub fn history(&self) -> Vec<Call> {
        self.state.history()
    }

    #[track_caller]
    pub fn verify(&self) {
        self.state.verify();
    }

    /// The same for all clones of a mock, and different for any other that is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.state).addr()
    }

    /// Records a call and finds its set-up.
    pub fn enter(&self, member: usize, args: &[Shown<'_>]) -> Dispatch<'_> {
        Dispatch::new(&self.state, member, args)
    }

    pub fn lend<T: ?Sized>(&self, value: Lent<T>) -> &T {
        self.state.shelf.get_or_init(Box::default).lend(value)
    }

    #[track_caller]
    pub fn lend_mut<T: ?Sized + 'static>(&mut self, member: usize, value: Owned) -> &mut T {
        self.pocket.get_or_insert_default().lend(&self.state, member, value)
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        Self::of(Arc::clone(&self.state))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.state.raise_miss_from_abroad();
    }
}
