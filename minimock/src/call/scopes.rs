//! The scopes that are active, and which of them answers a call.

use std::any::TypeId;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::begin::Dispatcher;
use crate::failure::owner_of_new_mock;
use crate::history::is_formatting_arguments;
use crate::info::MockInfo;
use crate::state::TestRun;
use crate::state::{MockMode, MockState};
use crate::thread::{self, lock};

/// The set-ups of one scope, and the mock that they are for.
#[derive(Clone)]
pub(crate) struct ActiveScope {
    /// The `TypeId` of the mock's config.
    pub(crate) mock: TypeId,
    pub(crate) state: Arc<MockState>,
    /// The config's `global_scopes()`.
    pub(crate) global_count: Option<&'static AtomicUsize>,
}

/// Scopes with the ids of their guards, innermost last.
type ScopeStack = Vec<(u64, ActiveScope)>;

thread_local! {
    static ON_THIS_THREAD: ManuallyDrop<RefCell<ScopeStack>> = const {
        ManuallyDrop::new(RefCell::new(Vec::new()))
    };
}

/// The scopes that answer on all threads.
struct GlobalScopes {
    scopes: ScopeStack,
    /// The guard ids of those that hold the lock of `on_all_threads()`. They all belong to
    /// `locking_thread`, and other threads wait until it has dropped them.
    locking: Vec<u64>,
    locking_thread: u64,
}

static ON_ALL_THREADS: Mutex<GlobalScopes> = Mutex::new(GlobalScopes {
    scopes: Vec::new(),
    locking: Vec::new(),
    locking_thread: 0,
});

/// Notified when a scope is removed from [`ON_ALL_THREADS`].
static GLOBAL_SCOPE_ENDED: Condvar = Condvar::new();

/// A wait for the lock that takes this long may be a deadlock.
const SUSPICIOUS_WAIT: Duration = Duration::from_secs(10);

impl GlobalScopes {
    fn insert(&mut self, id: u64, scope: ActiveScope) {
        if let Err(index) = self.scopes.binary_search_by_key(&id, |(id, _)| *id) {
            if let Some(count) = scope.global_count {
                count.fetch_add(1, Ordering::SeqCst);
            }
            self.scopes.insert(index, (id, scope));
        }
    }

    /// The scope that keeps the current thread from taking the lock.
    fn blocker(&self) -> Option<&ActiveScope> {
        if self.locking_thread == thread::current_id() {
            return None;
        }
        let (_, scope) = self
            .scopes
            .iter()
            .find(|(id, _)| self.locking.contains(id))?;
        Some(scope)
    }
}

impl ActiveScope {
    /// A test that opens no scope for a real function expects it to be real, whatever others do.
    fn is_hidden_from_this_test(&self) -> bool {
        let (Some(_), Some(test)) = (self.global_count, TestRun::current()) else {
            return false;
        };
        let owner = self.state.record.owner.running_test();
        !owner.is_some_and(|owner| test.is_within(owner) || owner.is_within(&test))
    }
}

/// Returns the id of the new guard.
pub(crate) fn enter(scope: ActiveScope) -> u64 {
    let id = thread::unique_id();
    ON_THIS_THREAD.with(|scopes| scopes.borrow_mut().push((id, scope)));
    id
}

/// Waits until no other thread holds the lock, and then takes it for as long as the scope lives.
pub(crate) fn enter_on_all_threads(id: u64, scope: ActiveScope) {
    let is_blocked = |global: &mut GlobalScopes| global.blocker().is_some();
    let waited =
        GLOBAL_SCOPE_ENDED.wait_timeout_while(lock(&ON_ALL_THREADS), SUSPICIOUS_WAIT, is_blocked);
    let (global, _) = waited.unwrap_or_else(PoisonError::into_inner);
    if let Some(blocker) = global.blocker() {
        thread::write_to_real_stderr(&format!(
            "warning: minimock: `on_all_threads()` has waited {SUSPICIOUS_WAIT:?} for another \
             test.\n  \
             waiting: the scope made at {}\n  \
             held by: the scope made at {}\n  \
             fix:     if your tests take turns through a lock of their own, use \
             `on_all_threads_unlocked()`",
            scope.state.record.built, blocker.state.record.built
        ));
    }
    let waited = GLOBAL_SCOPE_ENDED.wait_while(global, is_blocked);
    let mut global = waited.unwrap_or_else(PoisonError::into_inner);
    global.locking_thread = thread::current_id();
    global.locking.push(id);
    global.insert(id, scope);
}

pub(crate) fn enter_on_all_threads_unlocked(id: u64, scope: ActiveScope) {
    lock(&ON_ALL_THREADS).insert(id, scope);
}

pub(crate) fn leave(id: u64) {
    // Drop the scope only after the stacks are released, because the destructor of one of its
    // values may call a mock.
    let _local = ON_THIS_THREAD.with(|scopes| remove(&mut scopes.borrow_mut(), id));
    let mut global = lock(&ON_ALL_THREADS);
    global.locking.retain(|locking| *locking != id);
    let removed = remove(&mut global.scopes, id);
    drop(global);
    if let Some(removed) = removed {
        if let Some(count) = removed.global_count {
            count.fetch_sub(1, Ordering::SeqCst);
        }
        GLOBAL_SCOPE_ENDED.notify_all();
    }
}

fn remove(scopes: &mut ScopeStack, id: u64) -> Option<ActiveScope> {
    let (_, scope) = scopes.remove(scopes.iter().position(|(other, _)| *other == id)?);
    // The stack has no destructor, so it must not keep an allocation when it is empty.
    scopes.shrink_to_fit();
    Some(scope)
}

/// What a scope can do with a call of one function. A scope of the highest rank gets the call.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Nothing,
    Captures,
    CallsRealFunction,
    Answers,
}

fn rank(state: &MockState, member: usize) -> Rank {
    let setups = &state.members()[member];
    if state.has_default(member) || setups.has_more_than_captures() {
        Rank::Answers
    } else if state.mode == MockMode::SpyStatics {
        Rank::CallsRealFunction
    } else if setups.setups.is_some() {
        Rank::Captures
    } else {
        Rank::Nothing
    }
}

/// The scopes of one mock that can answer on this thread, in the order in which they are tried.
fn visible_scopes(mock: TypeId, info: &MockInfo) -> Vec<Arc<MockState>> {
    let of_mock = |scopes: &ScopeStack| -> ScopeStack {
        let mut scopes = scopes.clone();
        scopes.retain(|(_, scope)| scope.mock == mock);
        if !info.is_oldest_first {
            scopes.reverse();
        }
        scopes
    };
    let mut scopes = ON_THIS_THREAD.with(|scopes| of_mock(&scopes.borrow()));
    let global = lock(&ON_ALL_THREADS);
    let mut others = of_mock(&global.scopes);
    others.retain(|(_, scope)| !scope.is_hidden_from_this_test());
    if !scopes.is_empty() {
        // A scope that holds the lock is only for the threads that have none of their own.
        others.retain(|(id, _)| {
            !global.locking.contains(id) && scopes.iter().all(|(own, _)| own != id)
        });
    }
    drop(global);
    scopes.append(&mut others);
    scopes.into_iter().map(|(_, scope)| scope.state).collect()
}

/// For a function of a mock. Without a scope, its call is a miss.
pub(crate) fn dispatcher(mock: TypeId, info: &'static MockInfo, member: usize) -> Dispatcher {
    find_dispatcher(mock, info, member).unwrap_or_else(|| Dispatcher {
        state: MockState::new(info, MockMode::NoScope, owner_of_new_mock()),
        observers: Vec::new(),
    })
}

/// For a function that is mocked in place. If it has no scope anywhere, this takes no lock.
pub(crate) fn dispatcher_in_place(
    mock: TypeId,
    info: &MockInfo,
    member: usize,
    global_count: Option<&AtomicUsize>,
) -> Option<Dispatcher> {
    let has_own = ON_THIS_THREAD.with(|scopes| {
        let scopes = scopes.borrow();
        !scopes.is_empty() && scopes.iter().any(|(_, scope)| scope.mock == mock)
    });
    let has_global = matches!(global_count, Some(count) if count.load(Ordering::Acquire) > 0);
    // An argument's `Debug` may call the function, and that is no call of the code under test.
    if !(has_own || has_global) || is_formatting_arguments() {
        return None;
    }
    find_dispatcher(mock, info, member)
}

fn find_dispatcher(mock: TypeId, info: &MockInfo, member: usize) -> Option<Dispatcher> {
    let scopes = visible_scopes(mock, info);
    let ranks: Vec<Rank> = scopes.iter().map(|state| rank(state, member)).collect();
    let highest = ranks.iter().max()?;
    let mut best = (0..scopes.len()).filter(|index| ranks[*index] == *highest);
    // Under `oldest_first`, each scope that has no answer for the call passes it on to the next.
    let last = if info.is_oldest_first && *highest == Rank::Answers {
        best.next_back()
    } else {
        best.next()
    };
    let last = last?;
    let observers = (0..last).filter(|index| ranks[*index] > Rank::Nothing);
    Some(Dispatcher {
        state: Arc::clone(&scopes[last]),
        observers: observers.map(|index| Arc::clone(&scopes[index])).collect(),
    })
}
