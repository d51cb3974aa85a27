//! The set-ups of one member.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Source;
use crate::event::Subscribers;
use crate::held::Held;
use crate::shape::TypeKey;
use crate::state::Line;

pub(crate) struct Setup {
    pub(crate) role: Role,
    pub(crate) answer: Answer,
    pub(crate) narrowing: Option<Arc<Narrowing>>,
    pub(crate) line: Line,
    pub(crate) used: AtomicBool,
}

/// What few set-ups have.
pub(crate) enum Narrowing {
    /// The concrete types that it serves, if the method is generic.
    Types(Vec<TypeKey>),
    /// The set-up that the same line made first, which `verify` lists for both.
    Twin(Arc<Setup>),
}

pub(crate) enum Role {
    /// Answers where no rule does.
    Plain,
    /// Answers where its predicate holds.
    Rule(Held),
    /// Sees the arguments through a predicate that never holds.
    Capture(Held),
    /// Gives the future that an async call waits for first.
    Wait(Source),
    /// Keeps the handlers of an event.
    Listen(Subscribers),
}

pub(crate) enum Answer {
    None,
    Value(Source),
    /// An error that serves a generic method for every `Ok` type.
    Error(Source),
    /// A `Box<dyn FnMut(..)>`.
    Closure(Held),
    /// A `Box<dyn FnMut(..)>` that returns a future.
    AsyncClosure(Held),
    /// Makes a closure for each call, so that calls need not take turns.
    Concurrent(Box<dyn Fn() -> Box<dyn Any> + Send + Sync>),
    /// A `Finder` of an indexer's values.
    Table(Box<dyn Any + Send + Sync>),
    Panic(String),
    DefaultImpl,
}

impl Setup {
    pub(crate) fn types(&self) -> &[TypeKey] {
        if let Some(Narrowing::Types(types)) = self.narrowing.as_deref() { types } else { &[] }
    }

    pub(crate) fn twin(&self) -> Option<&Arc<Setup>> {
        if let Some(Narrowing::Twin(twin)) = self.narrowing.as_deref() { Some(twin) } else { None }
    }

    #[inline(always)]
    pub(crate) fn mark_used(&self) {
        self.used.store(true, Ordering::Relaxed);
        if let Some(narrowing) = &self.narrowing
            && let Narrowing::Twin(twin) = &**narrowing
        {
            twin.used.store(true, Ordering::Relaxed);
        }
    }

    fn is_replaced_by(&self, newer: &Setup) -> bool {
        let same_role = matches!(
            (&self.role, &newer.role),
            (Role::Plain, Role::Plain) | (Role::Wait(_), Role::Wait(_)) | (Role::Listen(_), Role::Listen(_))
        );
        same_role && TypeKey::covers(newer.types(), self.types())
    }
}

pub(crate) struct Slot {
    pub(crate) count: usize,
    /// The plain answer for all types. It stands apart because most members have nothing else.
    pub(crate) plain: Option<Arc<Setup>>,
    /// Whether no call has come since the last set-up.
    pub(crate) is_fresh: bool,
    /// All other set-ups, oldest first. A call works on a snapshot of them.
    pub(crate) others: Option<Arc<[Arc<Setup>]>>,
    /// Those of a member marked `#[mock(event)]`.
    pub(crate) subscribers: Option<Subscribers>,
}

/// What a set-up has replaced, to be dropped once the books are closed.
pub(crate) type Replaced = (Option<Arc<Setup>>, Option<Arc<[Arc<Setup>]>>);

impl Slot {
    pub(crate) const EMPTY: Slot = Slot { count: 0, plain: None, is_fresh: false, others: None, subscribers: None };

    pub(crate) fn add(&mut self, setup: Arc<Setup>) -> Replaced {
        self.is_fresh = true;
        if let (Setup { role: Role::Plain, narrowing: None, .. }, None) = (&*setup, &self.others) {
            return (self.plain.replace(setup), None);
        }
        let is_plain = matches!(setup.role, Role::Plain) && setup.types().is_empty();
        let others = self.others.as_deref().unwrap_or_default().iter();
        let mut kept: Vec<_> = others.filter(|old| !old.is_replaced_by(&setup)).cloned().collect();
        let mut replaced = None;
        if is_plain {
            replaced = self.plain.replace(setup);
        } else {
            kept.push(setup);
        }
        (replaced, self.others.replace(kept.into()))
    }

    pub(crate) fn setups(&self) -> impl Iterator<Item = &Arc<Setup>> {
        self.plain.iter().chain(self.others.as_deref().unwrap_or_default())
    }

    pub(crate) fn is_set_up(&self) -> bool {
        self.setups().next().is_some()
    }
}
