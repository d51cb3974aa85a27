//! The scopes that are active, and which of them answers a call.

use std::any::TypeId;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use super::begin::Dispatcher;
use crate::failure::current_check_lists;
use crate::info::MockInfo;
use crate::state::{MockMode, MockState};
use crate::thread::{self, lock};

/// The set-ups of one scope, and the mock that they are for.
#[derive(Clone)]
pub(crate) struct ActiveScope {
    /// The `TypeId` of the mock's config.
    pub(crate) mock: TypeId,
    pub(crate) state: Arc<MockState>,
}

/// Scopes with the ids of their guards, innermost last.
type ScopeStack = Vec<(u64, ActiveScope)>;

thread_local! {
    static ON_THIS_THREAD: ManuallyDrop<RefCell<ScopeStack>> = const {
        ManuallyDrop::new(RefCell::new(Vec::new()))
    };
}

/// The scopes that answer on all threads. They all belong to one thread, and others wait until it
/// has dropped them.
struct GlobalScopes {
    thread: u64,
    scopes: ScopeStack,
}

static ON_ALL_THREADS: Mutex<GlobalScopes> = Mutex::new(GlobalScopes {
    thread: 0,
    scopes: Vec::new(),
});

/// Notified when a scope is removed from [`ON_ALL_THREADS`].
static GLOBAL_SCOPE_ENDED: Condvar = Condvar::new();

/// Returns the id of the new guard.
pub(crate) fn enter(scope: ActiveScope) -> u64 {
    let id = thread::unique_id();
    ON_THIS_THREAD.with(|scopes| scopes.borrow_mut().push((id, scope)));
    id
}

pub(crate) fn enter_on_all_threads(id: u64, scope: ActiveScope) {
    let this_thread = thread::current_id();
    let is_taken =
        |global: &mut GlobalScopes| !global.scopes.is_empty() && global.thread != this_thread;
    let mut global = GLOBAL_SCOPE_ENDED
        .wait_while(lock(&ON_ALL_THREADS), is_taken)
        .unwrap_or_else(PoisonError::into_inner);
    global.thread = this_thread;
    if let Err(index) = global.scopes.binary_search_by_key(&id, |(id, _)| *id) {
        global.scopes.insert(index, (id, scope));
    }
}

pub(crate) fn leave(id: u64) {
    // Drop the scope only after the stacks are released, because the destructor of one of its
    // values may call a mock.
    let _local = ON_THIS_THREAD.with(|scopes| remove(&mut scopes.borrow_mut(), id));
    let global = remove(&mut lock(&ON_ALL_THREADS).scopes, id);
    if global.is_some() {
        GLOBAL_SCOPE_ENDED.notify_all();
    }
}

fn remove(scopes: &mut ScopeStack, id: u64) -> Option<ActiveScope> {
    let (_, scope) = scopes.remove(scopes.iter().position(|(other, _)| *other == id)?);
    // The stack has no destructor, so it must not keep an allocation when it is empty.
    scopes.shrink_to_fit();
    Some(scope)
}

/// What a scope can do with a call of one function. The innermost scope of the highest rank gets
/// the call.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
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

pub(crate) fn dispatcher(mock: TypeId, info: &'static MockInfo, member: usize) -> Dispatcher {
    let innermost_first = |scopes: &ScopeStack| -> Vec<(Rank, Arc<MockState>)> {
        let states = scopes
            .iter()
            .rev()
            .filter(|(_, scope)| scope.mock == mock)
            .map(|(_, scope)| &scope.state);
        states
            .map(|state| (rank(state, member), Arc::clone(state)))
            .collect()
    };
    let mut scopes = ON_THIS_THREAD.with(|scopes| innermost_first(&scopes.borrow()));
    if scopes.is_empty() {
        scopes = innermost_first(&lock(&ON_ALL_THREADS).scopes);
    }
    let Some(best) = (0..scopes.len()).reduce(|best, next| {
        if scopes[next].0 > scopes[best].0 {
            next
        } else {
            best
        }
    }) else {
        return Dispatcher {
            state: MockState::new(info, MockMode::NoScope, current_check_lists()),
            observers: Vec::new(),
        };
    };
    let observers = scopes[..best]
        .iter()
        .filter(|(rank, _)| *rank > Rank::Nothing);
    let observers = observers.map(|(_, state)| Arc::clone(state)).collect();
    Dispatcher {
        state: Arc::clone(&scopes[best].1),
        observers,
    }
}
