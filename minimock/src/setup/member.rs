//! The set-ups of one member.

use std::mem::take;
use std::sync::Arc;

use super::definition::{Role, Setup};
use super::subscribers::Subscribers;

#[derive(Default)]
pub(crate) struct MemberState {
    pub(crate) calls: usize,
    /// A call clones this `Arc`, so that it can run predicates without holding the mock's lock.
    pub(crate) setups: Option<Arc<Setups>>,
    /// The subscribers of a member marked `#[mock(event)]`.
    pub(crate) subscribers: Option<Subscribers>,
}

/// A member's set-ups, grouped by role. Each list is ordered oldest first.
#[derive(Clone, Default)]
pub(crate) struct Setups {
    pub(crate) plain: Vec<Arc<Setup>>,
    pub(crate) rules: Vec<Arc<Setup>>,
    pub(crate) captures: Vec<Arc<Setup>>,
    pub(crate) waits: Vec<Arc<Setup>>,
    pub(crate) listeners: Vec<Arc<Setup>>,
}

impl MemberState {
    /// Adds a set-up, and returns those that it replaces. The caller drops them after it has released the lock.
    pub(crate) fn add(&mut self, setup: Arc<Setup>) -> Vec<Arc<Setup>> {
        let setups = Arc::make_mut(self.setups.get_or_insert_default());
        let (list, replaces) = match setup.role {
            Role::Plain => (&mut setups.plain, true),
            Role::Rule(_) => (&mut setups.rules, false),
            Role::Capture(_) => (&mut setups.captures, false),
            Role::Wait => (&mut setups.waits, true),
            Role::Listen => (&mut setups.listeners, true),
        };
        let mut replaced = Vec::new();
        if replaces && !list.is_empty() {
            let stays = |old: &Arc<Setup>| old.counter.is_counted() || !setup.applies_to(&old.types);
            (*list, replaced) = take(list).into_iter().partition(stays);
        }
        list.push(setup);
        replaced
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Arc<Setup>> {
        self.setups.iter().flat_map(|all| [&all.plain, &all.rules, &all.captures, &all.waits, &all.listeners]).flatten()
    }
}
