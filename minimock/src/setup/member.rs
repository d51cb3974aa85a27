//! The set-ups of one member.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::definition::{Role, Setup};
use super::subscribers::Subscribers;

#[derive(Clone, Default)]
pub(crate) struct MemberState {
    /// A call clones this `Arc`, so that it can run predicates without holding the mock's lock.
    pub(crate) setups: Option<Arc<Setups>>,
    /// The subscribers of a member marked `#[mock(event)]`.
    pub(crate) subscribers: Option<Subscribers>,
}

/// A member's set-ups, grouped by role.
#[derive(Clone, Default)]
pub(crate) struct Setups {
    pub(crate) plain: SetupList,
    pub(crate) rules: SetupList,
    pub(crate) captures: SetupList,
    pub(crate) waits: SetupList,
    pub(crate) listeners: SetupList,
}

impl MemberState {
    /// Adds a set-up, and returns those that it replaces. The caller drops them after it has
    /// released the lock.
    pub(crate) fn add(&mut self, setup: Arc<Setup>, may_replace: bool) -> Vec<Arc<Setup>> {
        let setups = Arc::make_mut(self.setups.get_or_insert_default());
        let (list, replaces) = match setup.role {
            Role::Plain => (&mut setups.plain, true),
            Role::Rule(_) => (&mut setups.rules, false),
            Role::Capture(_) => (&mut setups.captures, false),
            Role::Wait => (&mut setups.waits, true),
            Role::Listen => (&mut setups.listeners, true),
        };
        let replaced = if replaces && may_replace {
            list.remove_replaced_by(&setup)
        } else {
            Vec::new()
        };
        list.setups.push(setup);
        replaced
    }

    /// The caller must hold on to the set-ups, so that they are not dropped under the lock.
    pub(crate) fn remove(&mut self, is_removed: &dyn Fn(&Setup) -> bool) {
        let Some(setups) = &mut self.setups else {
            return;
        };
        let Setups {
            plain,
            rules,
            captures,
            waits,
            listeners,
        } = Arc::make_mut(setups);
        for list in [plain, rules, captures, waits, listeners] {
            list.setups.retain(|setup| !is_removed(setup));
        }
        if self.all().next().is_none() {
            self.setups = None;
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Arc<Setup>> {
        self.lists().flat_map(|list| list.iter())
    }

    pub(crate) fn has_more_than_captures(&self) -> bool {
        self.all()
            .any(|setup| !matches!(setup.role, Role::Capture(_)))
    }

    /// Makes calls consider the set-up with this id among the counted ones, because it has been
    /// given a count.
    pub(crate) fn reactivate(&self, id: u64) {
        for list in self.lists() {
            list.first_active_id.fetch_min(id, Relaxed);
        }
    }

    fn lists(&self) -> impl Iterator<Item = &SetupList> {
        self.setups.iter().flat_map(|all| {
            [
                &all.plain,
                &all.rules,
                &all.captures,
                &all.waits,
                &all.listeners,
            ]
        })
    }
}

/// Set-ups of one role, oldest first.
pub(crate) struct SetupList {
    setups: Vec<Arc<Setup>>,
    /// No counted set-up with a lower id can take a call any more. Skipping those keeps a long
    /// script of counted set-ups linear. It is [`NO_COUNTS`] until the mock gets a count.
    first_active_id: AtomicU64,
}

const NO_COUNTS: u64 = u64::MAX;

impl Default for SetupList {
    fn default() -> Self {
        SetupList {
            setups: Vec::new(),
            first_active_id: AtomicU64::new(NO_COUNTS),
        }
    }
}

impl SetupList {
    /// If this is false, none of the set-ups has a count or a step.
    pub(crate) fn has_counts(&self) -> bool {
        self.first_active_id.load(Relaxed) != NO_COUNTS
    }

    /// Splits the list into a start whose counted set-ups are all finished, and the rest.
    pub(crate) fn split_finished(&self) -> (&[Arc<Setup>], &[Arc<Setup>]) {
        let first_active_id = self.first_active_id.load(Relaxed);
        self.split_at(self.partition_point(|setup| setup.id < first_active_id))
    }

    /// Notes that `setup` is finished, and that so is every counted set-up before it.
    pub(crate) fn mark_finished_through(&self, setup: &Setup) {
        self.first_active_id.fetch_max(setup.id + 1, Relaxed);
    }

    /// A new set-up replaces the ones without a count whose type arguments it covers.
    fn remove_replaced_by(&mut self, new: &Setup) -> Vec<Arc<Setup>> {
        // A counted set-up that covers the new one has already replaced all those before it.
        let covers_new = |old: &Arc<Setup>| old.counter.is_counted() && old.applies_to(&new.types);
        let start = self
            .setups
            .iter()
            .rposition(covers_new)
            .map_or(0, |index| index + 1);
        let stays = |old: &Arc<Setup>| old.counter.is_counted() || !new.applies_to(&old.types);
        let (kept, replaced): (Vec<_>, Vec<_>) =
            self.setups.split_off(start).into_iter().partition(stays);
        self.setups.extend(kept);
        replaced
    }
}

impl Deref for SetupList {
    type Target = [Arc<Setup>];

    fn deref(&self) -> &[Arc<Setup>] {
        &self.setups
    }
}

impl Clone for SetupList {
    fn clone(&self) -> Self {
        SetupList {
            setups: self.setups.clone(),
            first_active_id: AtomicU64::new(self.first_active_id.load(Relaxed)),
        }
    }
}
