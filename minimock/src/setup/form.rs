//! The one form that every set-up has.

use std::any::Any;
use std::sync::Arc;

use super::subscribers::Subscribers;
use super::tally::Tally;
use crate::shape::{Line, Member, TypeKey};
use crate::value::{Held, Source};

pub(crate) struct Setup {
    pub(crate) member: &'static Member,
    pub(crate) role: Role,
    /// The concrete types that it serves, if the method is generic.
    pub(crate) types: Vec<TypeKey>,
    pub(crate) answer: Answer,
    /// How often it is wanted, where in an order, and how often it was used.
    pub(crate) tally: Arc<Tally>,
    /// Whether it is a setter's half of a property, for which the getter's half speaks.
    pub(crate) is_twin: bool,
    pub(crate) line: Line,
}

pub(crate) enum Role {
    /// Answers where no rule does.
    Plain,
    /// Answers where its predicate holds.
    Rule(Arc<Held>),
    /// Sees the arguments through a predicate that never holds.
    Capture(Held),
    /// Its answer is the future that an async call waits for first.
    Wait,
    /// Keeps the handlers of an event, and leaves the answer to another set-up.
    Listen,
}

pub(crate) enum Answer {
    None,
    Value(Source),
    /// An error that serves a generic method for every `Ok` type.
    Error(Source),
    /// A `Box<dyn FnMut(..)>`.
    Closure(Held),
    /// A `Box<dyn FnMut(..)>` that returns a `Task`.
    AsyncClosure(Held),
    /// Makes a closure for each call, so that calls need not take turns.
    Concurrent(Box<dyn Fn() -> Box<dyn Any> + Send + Sync>),
    /// A `Finder` of an indexer's values.
    Table(Box<dyn Any + Send + Sync>),
    /// Puts the call's handler on this list.
    Subscribe(Subscribers),
    Panic(String),
    DefaultImpl,
}

impl Setup {
    pub(crate) fn serves(&self, types: &[TypeKey]) -> bool {
        TypeKey::covers(&self.types, types)
    }
}
