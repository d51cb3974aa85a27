//! Set-ups for functions without `self`, which hold on one thread for as long as a guard lives.

use std::any::TypeId;
use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use crate::call::Port;
use crate::handle::Handle;
use crate::home;
use crate::mocked::Mocked;
use crate::record::Call;
use crate::shape::Shape;
use crate::state::{Purpose, State};

thread_local! {
    /// The scopes that hold on this thread, innermost last, each with the number of its guard.
    static ENTERED: ManuallyDrop<RefCell<Vec<(u64, SharedScope)>>> = const { ManuallyDrop::new(RefCell::new(Vec::new())) };
}

/// The set-ups of a mock's functions without `self`, made by `statics`.
///
/// They hold on the current thread until the scope is dropped, so tests that run in parallel never
/// meet. Scopes nest: the innermost one that has a set-up for a function answers it.
///
/// ```
/// #[minimock::mock]
/// trait Dice {
///     fn roll() -> u8;
/// }
///
/// let scope = MockDice::statics(|c| c.roll_returns(4));
/// assert_eq!(MockDice::roll(), 4);
/// assert_eq!(scope.calls().roll, 1);
/// ```
#[must_use = "the set-ups end when the scope is dropped: write `let _scope = ..`"]
pub struct Scope<C> {
    entered: Entered,
    handle: Handle,
    config: PhantomData<fn() -> C>,
}

/// Opens a scope.
#[track_caller]
pub fn open<C: Mocked, R>(purpose: Purpose, set_up: impl FnOnce(C) -> R) -> Scope<C> {
    let handle = Handle::build(purpose, set_up);
    let entered = share::<C>(&handle).enter();
    Scope { entered, handle, config: PhantomData }
}

fn share<C: 'static>(handle: &Handle) -> SharedScope {
    SharedScope { mock: TypeId::of::<C>(), state: Arc::clone(handle.state()) }
}

impl<C: Mocked> Scope<C> {
    /// The config, to change the set-ups.
    pub fn config(&self) -> C {
        self.handle.config()
    }

    /// How often each function was called in this scope.
    pub fn calls(&self) -> C::Calls {
        self.handle.calls::<C>()
    }

    /// The calls in this scope, oldest first.
    #[track_caller]
    pub fn history(&self) -> Vec<Call> {
        self.handle.history()
    }

    /// Panics if a miss was swallowed, a count was not met, a set-up was never used or a sequence has values left.
    #[track_caller]
    pub fn verify(&self) {
        self.handle.verify();
    }

    /// A handle that can make this scope hold on another thread.
    pub fn share(&self) -> SharedScope {
        share::<C>(&self.handle)
    }
}

impl<C> fmt::Debug for Scope<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scope").field(&self.handle.state().shape.name).field(&self.entered).finish()
    }
}

/// A [`Scope`] on its way to another thread.
#[derive(Clone)]
pub struct SharedScope {
    mock: TypeId,
    state: Arc<State>,
}

impl SharedScope {
    /// Makes the scope hold on the current thread until the guard is dropped.
    pub fn enter(&self) -> Entered {
        let id = home::unique();
        ENTERED.with(|scopes| scopes.borrow_mut().push((id, self.clone())));
        Entered { id, not_send: PhantomData }
    }
}

impl fmt::Debug for SharedScope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedScope").field(&self.state.shape.name).finish()
    }
}

/// The guard of [`SharedScope::enter`].
#[derive(Debug)]
#[must_use = "the scope is left when this is dropped: write `let _entered = ..`"]
pub struct Entered {
    id: u64,
    not_send: PhantomData<std::sync::MutexGuard<'static, ()>>,
}

impl Drop for Entered {
    fn drop(&mut self) {
        // The scope's values are dropped after the table is released, since they may call a mock.
        let _left = ENTERED.with(|scopes| {
            let mut scopes = scopes.borrow_mut();
            let at = scopes.iter().position(|(id, _)| *id == self.id)?;
            let left = scopes.remove(at);
            scopes.shrink_to_fit();
            Some(left)
        });
    }
}

/// The scope that a function without `self` is called in, as the handle that it lacks.
pub fn scope<C: Mocked>(member: usize) -> Port {
    find_scope(TypeId::of::<C>(), C::SHAPE, member)
}

fn find_scope(mock: TypeId, shape: &'static Shape, member: usize) -> Port {
    let can_answer = |state: &State| {
        state.has_default(member)
            || state.purpose == Purpose::SpyStatics
            || state.books().slots[member].setups.is_some()
    };
    let state = ENTERED.with(|scopes| {
        let scopes = scopes.borrow();
        let mut ours = scopes.iter().rev().filter(|(_, scope)| scope.mock == mock).map(|(_, scope)| &scope.state);
        ours.clone().find(|state| can_answer(state)).or_else(|| ours.next()).cloned()
    });
    Port(state.unwrap_or_else(|| State::new(shape, Purpose::NoScope)))
}
