//! Scopes: the set-ups for functions without `self`, which apply on one thread for as long as a guard lives.

use std::any::TypeId;
use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use crate::call::Dispatcher;
use crate::config_traits::GeneratedConfig;
use crate::handle::Handle;
use crate::info::MockInfo;
use crate::record::Call;
use crate::state::{MockMode, MockState};
use crate::thread;

thread_local! {
    /// The scopes that are active on this thread, innermost last, each with the id of its guard.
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
pub fn open<C: GeneratedConfig, R>(mode: MockMode, set_up: impl FnOnce(C) -> R) -> Scope<C> {
    let handle = Handle::build(mode, set_up);
    let entered = share::<C>(&handle).enter();
    Scope { entered, handle, config: PhantomData }
}

fn share<C: 'static>(handle: &Handle) -> SharedScope {
    SharedScope { mock: TypeId::of::<C>(), state: Arc::clone(handle.state()) }
}

impl<C: GeneratedConfig> Scope<C> {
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

    /// Returns a handle that can make this scope active on another thread.
    pub fn share(&self) -> SharedScope {
        share::<C>(&self.handle)
    }
}

impl<C> fmt::Debug for Scope<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scope").field(&self.handle.state().info.name).field(&self.entered).finish()
    }
}

/// A handle to a [`Scope`] that can be sent to another thread.
#[derive(Clone)]
pub struct SharedScope {
    mock: TypeId,
    state: Arc<MockState>,
}

impl SharedScope {
    /// Makes the scope active on the current thread until the guard is dropped.
    pub fn enter(&self) -> Entered {
        let id = thread::unique_id();
        ENTERED.with(|scopes| scopes.borrow_mut().push((id, self.clone())));
        Entered { id, not_send: PhantomData }
    }
}

impl fmt::Debug for SharedScope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedScope").field(&self.state.info.name).finish()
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
        // Drop the scope only after the list is released, because the destructor of one of its values may call a
        // mock.
        let _left = ENTERED.with(|scopes| {
            let mut scopes = scopes.borrow_mut();
            let at = scopes.iter().position(|(id, _)| *id == self.id)?;
            let left = scopes.remove(at);
            scopes.shrink_to_fit();
            Some(left)
        });
    }
}

/// Returns the dispatcher for a call of a function without `self`: that of the innermost scope which can answer it.
pub fn scope<C: GeneratedConfig>(member: usize) -> Dispatcher {
    find_scope(TypeId::of::<C>(), C::INFO, member)
}

fn find_scope(mock: TypeId, info: &'static MockInfo, member: usize) -> Dispatcher {
    let can_answer = |state: &MockState| {
        state.has_default(member) || state.mode == MockMode::SpyStatics || state.data().members[member].setups.is_some()
    };
    let state = ENTERED.with(|scopes| {
        let scopes = scopes.borrow();
        let mut ours = scopes.iter().rev().filter(|(_, scope)| scope.mock == mock).map(|(_, scope)| &scope.state);
        ours.clone().find(|state| can_answer(state)).or_else(|| ours.next()).cloned()
    });
    Dispatcher(state.unwrap_or_else(|| MockState::new(info, MockMode::NoScope)))
}
