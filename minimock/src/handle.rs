//! The field inside every generated mock.

use std::sync::Arc;

use crate::answer::{Lent, Owned, Pocket, Port};
use crate::report::Call;
use crate::setup::Config;
use crate::shape::Mocked;
use crate::state::State;

pub use crate::state::Purpose;

pub struct Handle {
    pub port: Port,
    pocket: Option<Box<Pocket>>,
}

impl Handle {
    /// A handle of a new mock with nothing set up.
    #[track_caller]
    pub fn strict<C: Mocked>() -> Self {
        Self::of(State::new(C::SHAPE, Purpose::Strict))
    }

    fn of(state: Arc<State>) -> Self {
        Handle { port: Port(state), pocket: None }
    }

    #[track_caller]
    pub fn build<C: Mocked, R>(purpose: Purpose, set_up: impl FnOnce(C) -> R) -> Self {
        let handle = Self::of(State::new(C::SHAPE, purpose));
        set_up(handle.config());
        handle
    }

    pub fn config<C: Mocked>(&self) -> C {
        C::wrap(Config::new(Arc::clone(&self.port.0)))
    }

    pub fn calls<C: Mocked>(&self) -> C::Calls {
        C::calls(&self.counts())
    }

    fn counts(&self) -> Vec<usize> {
        let mut counts = Vec::new();
        for slot in &self.port.0.books().slots {
            counts.push(slot.count);
        }
        counts
    }

    #[track_caller]
    pub fn history(&self) -> Vec<Call> {
        self.port.0.history()
    }

    #[track_caller]
    pub fn verify(&self) {
        self.port.0.verify();
    }

    /// The same for all clones of a mock, and different for any other that is alive.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.port.0).addr()
    }

    pub fn lend<T: ?Sized>(&self, value: Lent<T>) -> &T {
        self.port.0.shelf.get_or_init(Box::default).lend(value)
    }

    #[track_caller]
    pub fn lend_mut<T: ?Sized + 'static>(&mut self, member: usize, value: Owned) -> &mut T {
        self.pocket.get_or_insert_default().lend(&self.port.0, member, value)
    }
}

impl Clone for Handle {
    fn clone(&self) -> Self {
        Self::of(Arc::clone(&self.port.0))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        self.port.0.raise_miss_from_abroad();
    }
}
