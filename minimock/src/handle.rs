//! The field inside every generated mock.

use std::borrow::BorrowMut;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::call::Dispatcher;
use crate::chain::Chain;
use crate::config_traits::GeneratedConfig;
use crate::failure::{self, CallInfo, Failure};
use crate::history::Call;
use crate::state::{MockMode, MockState};
use crate::value::{MutRefAnswer, MutRefSlots, RefAnswer};

/// One clone of a mock. Dropping the last one checks the mock's counts.
///
/// Its fields are behind a trait object. Otherwise the compiler would prove the whole runtime
/// `Sync`, field by field, for each async method of each mock, which took a third of a crate's type
/// checking.
pub struct Handle(Box<dyn BorrowMut<Fields> + Send + Sync + UnwindSafe + RefUnwindSafe>);

struct Fields {
    dispatcher: Dispatcher,
    mut_refs: MutRefSlots,
}

impl Handle {
    fn of(state: Arc<MockState>) -> Self {
        state.handles.fetch_add(1, Ordering::Relaxed);
        let dispatcher = Dispatcher {
            state,
            observers: Vec::new(),
        };
        Handle(Box::new(Fields {
            dispatcher,
            mut_refs: MutRefSlots::default(),
        }))
    }

    /// A handle of a new mock with nothing set up.
    #[track_caller]
    pub fn new<C: GeneratedConfig>(mode: MockMode) -> Self {
        Self::of(MockState::new(C::INFO, mode, failure::owner_of_new_mock()))
    }

    #[track_caller]
    pub fn build<C: GeneratedConfig, R>(mode: MockMode, set_up: impl FnOnce(C) -> R) -> Self {
        let handle = Self::new::<C>(mode);
        set_up(handle.config());
        handle
    }

    pub(crate) fn state(&self) -> &Arc<MockState> {
        &self.deref().state
    }

    pub fn config<C: GeneratedConfig>(&self) -> C {
        C::wrap(Chain::new(self.state()))
    }

    pub fn calls<C: GeneratedConfig>(&self) -> C::Calls {
        C::calls(&self.counts())
    }

    fn counts(&self) -> Vec<usize> {
        self.state().record.data().calls.clone()
    }

    #[track_caller]
    pub fn history(&self) -> Vec<Call> {
        let data = self.state().record.data();
        if let Some(calls) = data.log.calls() {
            return calls;
        }
        let mock = self.state().info.name;
        let total = data.log.total;
        let limit = data.log.limit;
        drop(data);
        Failure::new(format!(
            "The history of {mock} is incomplete: it had {total} calls, and its limit is \
             {limit}.\n  \
             add:     .history_limit({total}) before the first call\n  \
             or:      use `calls()`, whose counts are always exact"
        ))
        .raise()
    }

    #[track_caller]
    pub fn verify(&self) {
        failure::verify(&[self.state()]);
    }

    /// A number that is the same for all clones of a mock, and differs from that of any other live
    /// mock.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(self.state()).addr()
    }

    /// Stores the answer of a `-> &T` method in the mock, and borrows it from there.
    pub fn lend<T: ?Sized>(&self, value: RefAnswer<T>) -> &T {
        self.state().arena.lend(value)
    }

    /// Stores the answer of a `-> &mut T` method in this handle, and borrows it from there.
    #[track_caller]
    pub fn lend_mut<T: ?Sized + 'static>(&mut self, member: usize, value: MutRefAnswer) -> &mut T {
        let Fields {
            dispatcher,
            mut_refs,
        } = (*self.0).borrow_mut();
        match mut_refs.lend(value) {
            Ok(value) => value,
            Err(error) => {
                Failure::miss(&CallInfo::latest(&dispatcher.state, member), &error.into()).raise()
            }
        }
    }
}

impl Deref for Handle {
    type Target = Dispatcher;

    fn deref(&self) -> &Dispatcher {
        &(*self.0).borrow().dispatcher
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

/// The handle of a mock that has to be `Copy`. A `Copy` type cannot implement `Drop`, so the handle
/// is leaked.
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
    /// Each call leaks a value of its own, because copies of the handle could otherwise alias it.
    #[track_caller]
    pub fn lend_mut<T: ?Sized + 'static>(&mut self, member: usize, value: MutRefAnswer) -> &mut T {
        Dispatcher::lend_mut(self.0, member, value)
    }
}
