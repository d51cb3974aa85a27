//! The set-ups of one member.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Sole, Source, Taker};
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

    pub(crate) fn mark_used(&self) {
        self.used.store(true, Ordering::Relaxed);
        if let Some(twin) = self.twin() {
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
    /// While there is one, `plain` and `others` are empty.
    pub(crate) sole: Option<Sole>,
    pub(crate) taker: Taker,
    /// The plain answer for all types.
    pub(super) plain: Option<Arc<Setup>>,
    /// All other set-ups, oldest first. A call works on a snapshot of them.
    pub(crate) others: Option<Setups>,
    /// Those of a member marked `#[mock(event)]`.
    pub(crate) subscribers: Option<Subscribers>,
}

pub(crate) type Setups = Arc<Vec<Arc<Setup>>>;

/// What a set-up has replaced, to be dropped once the books are closed.
pub(crate) type Replaced = (Option<Arc<Setup>>, Option<Setups>);

impl Slot {
    pub(crate) const EMPTY: Slot =
        Slot { count: 0, sole: None, taker: Taker::NONE, plain: None, others: None, subscribers: None };

    pub(super) fn add(&mut self, setup: Arc<Setup>) -> Replaced {
        self.widen();
        let mut kept = Vec::new();
        for old in self.others() {
            if !old.is_replaced_by(&setup) {
                kept.push(Arc::clone(old));
            }
        }
        let mut replaced = None;
        if matches!(setup.role, Role::Plain) && setup.types().is_empty() {
            replaced = self.plain.replace(setup);
        } else {
            kept.push(setup);
        }
        let others = if kept.is_empty() { None } else { Some(Arc::new(kept)) };
        (replaced, std::mem::replace(&mut self.others, others))
    }

    pub(crate) fn plain(&mut self) -> Option<Arc<Setup>> {
        self.widen();
        self.plain.clone()
    }

    fn others(&self) -> &[Arc<Setup>] {
        if let Some(others) = &self.others { others } else { &[] }
    }

    /// The plain one first.
    pub(crate) fn setups(&mut self) -> Vec<Arc<Setup>> {
        let mut all = Vec::new();
        if let Some(plain) = self.plain() {
            all.push(plain);
        }
        for other in self.others() {
            all.push(Arc::clone(other));
        }
        all
    }

    pub(crate) fn is_set_up(&self) -> bool {
        !matches!(self, Slot { sole: None, plain: None, others: None, .. })
    }
}
