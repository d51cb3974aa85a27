//! Scopes: the set-ups for functions without `self`, which apply on one thread for as long as a
//! guard lives.

use std::any::TypeId;
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::call::Dispatcher;
use crate::call::scopes::{self, ActiveScope};
use crate::config_traits::GeneratedConfig;
use crate::handle::Handle;
use crate::history::Call;
use crate::state::MockMode;

/// The set-ups of a mock's functions without `self`, made by `statics`, or those of an item that is
/// mocked in place.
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
    Scope {
        entered,
        handle,
        config: PhantomData,
    }
}

fn share<C: GeneratedConfig>(handle: &Handle) -> SharedScope {
    SharedScope(ActiveScope {
        mock: TypeId::of::<C>(),
        state: Arc::clone(handle.state()),
        global_count: C::global_scopes(),
    })
}

impl<C: GeneratedConfig> Scope<C> {
    /// Returns the config, which changes the set-ups of this scope.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let scope = MockDice::statics(|c| c.roll_returns(4));
    /// scope.config().roll_returns(6);
    /// assert_eq!(MockDice::roll(), 6);
    /// ```
    pub fn config(&self) -> C {
        self.handle.config()
    }

    /// Returns how often each function was called in this scope.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let scope = MockDice::statics(|c| c.roll_returns(4));
    /// MockDice::roll();
    /// assert_eq!(scope.calls().roll, 1);
    /// ```
    pub fn calls(&self) -> C::Calls {
        self.handle.calls::<C>()
    }

    /// Returns the calls in this scope, oldest first.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let scope = MockDice::statics(|c| c.roll_returns(4));
    /// MockDice::roll();
    /// assert_eq!(scope.history(), ["roll()"]);
    /// ```
    #[track_caller]
    pub fn history(&self) -> Vec<Call> {
        self.handle.history()
    }

    /// Panics if a miss was swallowed, a count was not met, a set-up was never used or a sequence
    /// has values left.
    ///
    /// ```should_panic
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let scope = MockDice::statics(|c| c.roll_returns(4));
    /// scope.verify(); // `roll` was never used
    /// ```
    #[track_caller]
    pub fn verify(&self) {
        self.handle.verify();
    }

    /// Makes this scope also answer on every thread that has no scope of its own for this mock.
    ///
    /// Tests that call this take turns: it blocks until no other thread has such a scope. So call
    /// it on the test's own thread, and in every test that reaches these functions from a thread
    /// without a scope.
    ///
    /// ```
    /// #[minimock::mock]
    /// trait Dice {
    ///     fn roll() -> u8;
    /// }
    ///
    /// let _scope = MockDice::statics(|c| c.roll_returns(4)).on_all_threads();
    /// assert_eq!(std::thread::spawn(MockDice::roll).join().unwrap(), 4);
    /// ```
    pub fn on_all_threads(self) -> Self {
        scopes::enter_on_all_threads(self.entered.id, self.share().0);
        self
    }

    /// Like [`Self::on_all_threads`], but without the lock, for tests that already take turns in
    /// some other way.
    ///
    /// It never waits, so it cannot deadlock with a mutex of yours, and the scope may be leaked. A
    /// thread's own scopes come first, and then the newest of these, or the oldest under
    /// `oldest_first`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let _scope = MockDice::statics(|c| c.roll_returns(4)).on_all_threads_unlocked();
    /// assert_eq!(std::thread::spawn(MockDice::roll).join().unwrap(), 4);
    /// ```
    pub fn on_all_threads_unlocked(self) -> Self {
        scopes::enter_on_all_threads_unlocked(self.entered.id, self.share().0);
        self
    }

    /// Returns a handle that can make this scope active on another thread.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let scope = MockDice::statics(|c| c.roll_returns(4));
    /// let shared = scope.share();
    /// let worker = std::thread::spawn(move || {
    ///     let _entered = shared.enter();
    ///     MockDice::roll()
    /// });
    /// assert_eq!(worker.join().unwrap(), 4);
    /// ```
    pub fn share(&self) -> SharedScope {
        share::<C>(&self.handle)
    }
}

/// Dropping a scope ends it. A helper may return one as `impl Drop`.
impl<C> Drop for Scope<C> {
    // The fields do the work.
    fn drop(&mut self) {}
}

impl<C> fmt::Debug for Scope<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Scope")
            .field(&self.handle.state().info.name)
            .field(&self.entered)
            .finish()
    }
}

/// A handle to a [`Scope`] that can be sent to another thread.
///
/// ```
/// # #[minimock::mock]
/// # trait Dice { fn roll() -> u8; }
/// fn roll_on_worker(scope: minimock::SharedScope) -> u8 {
///     let worker = std::thread::spawn(move || {
///         let _entered = scope.enter();
///         MockDice::roll()
///     });
///     worker.join().unwrap()
/// }
///
/// let scope = MockDice::statics(|c| c.roll_returns(4));
/// assert_eq!(roll_on_worker(scope.share()), 4);
/// ```
#[derive(Clone)]
pub struct SharedScope(ActiveScope);

impl SharedScope {
    /// Makes the scope active on the current thread until the guard is dropped.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Dice { fn roll() -> u8; }
    /// let outer = MockDice::statics(|c| c.roll_returns(1));
    /// let _inner = MockDice::statics(|c| c.roll_returns(2));
    ///
    /// let _entered = outer.share().enter();
    /// assert_eq!(MockDice::roll(), 1);
    /// ```
    pub fn enter(&self) -> Entered {
        Entered {
            id: scopes::enter(self.0.clone()),
            not_send: PhantomData,
        }
    }
}

impl fmt::Debug for SharedScope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SharedScope")
            .field(&self.0.state.info.name)
            .finish()
    }
}

/// The guard that [`SharedScope::enter`] returns. Dropping it leaves the scope.
///
/// ```
/// # #[minimock::mock]
/// # trait Dice { fn roll() -> u8; }
/// let outer = MockDice::statics(|c| c.roll_returns(1));
/// let _inner = MockDice::statics(|c| c.roll_returns(2));
///
/// let entered: minimock::Entered = outer.share().enter();
/// drop(entered);
/// assert_eq!(MockDice::roll(), 2);
/// ```
#[derive(Debug)]
#[must_use = "the scope is left when this is dropped: write `let _entered = ..`"]
pub struct Entered {
    id: u64,
    not_send: PhantomData<std::sync::MutexGuard<'static, ()>>,
}

impl Drop for Entered {
    fn drop(&mut self) {
        scopes::leave(self.id);
    }
}

/// Returns the dispatcher for a call of a function without `self`: that of the innermost scope
/// which can answer it.
pub fn scope<C: GeneratedConfig>(member: usize) -> Dispatcher {
    scopes::dispatcher(TypeId::of::<C>(), C::INFO, member)
}

/// Returns the dispatcher for a call of a function that is mocked in place, if a scope is open for
/// it.
pub fn scope_in_place<C: GeneratedConfig>(member: usize) -> Option<Dispatcher> {
    scopes::dispatcher_in_place(TypeId::of::<C>(), C::INFO, member, C::global_scopes())
}
