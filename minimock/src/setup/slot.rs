//! The set-ups of one member.

use std::mem::take;
use std::sync::Arc;

use super::form::{Role, Setup};
use super::subscribers::Subscribers;

#[derive(Default)]
pub(crate) struct Slot {
    pub(crate) calls: usize,
    /// A call works on a snapshot of them.
    pub(crate) setups: Option<Arc<Setups>>,
    /// Those of a member marked `#[mock(event)]`.
    pub(crate) subscribers: Option<Subscribers>,
}

/// By role, oldest first.
#[derive(Clone, Default)]
pub(crate) struct Setups {
    pub(crate) plain: Vec<Arc<Setup>>,
    pub(crate) rules: Vec<Arc<Setup>>,
    pub(crate) captures: Vec<Arc<Setup>>,
    pub(crate) waits: Vec<Arc<Setup>>,
    pub(crate) listeners: Vec<Arc<Setup>>,
}

impl Slot {
    /// Returns the set-ups that it replaces, to be dropped once no lock is held.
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
            let stays = |old: &Arc<Setup>| old.tally.is_counted() || !setup.serves(&old.types);
            (*list, replaced) = take(list).into_iter().partition(stays);
        }
        list.push(setup);
        replaced
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Arc<Setup>> {
        self.setups.iter().flat_map(|all| [&all.plain, &all.rules, &all.captures, &all.waits, &all.listeners]).flatten()
    }
}
