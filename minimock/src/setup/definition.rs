//! [`Setup`], the one representation of every kind of set-up.

use std::any::Any;
use std::sync::Arc;

use super::counter::CallCounter;
use super::subscribers::Subscribers;
use crate::info::{MemberInfo, SourceLocation, TypeKey};
use crate::value::{ErasedCell, Source};

pub(crate) struct Setup {
    pub(crate) member: &'static MemberInfo,
    pub(crate) role: Role,
    /// The type arguments that it applies to, if the method is generic.
    pub(crate) types: Vec<TypeKey>,
    pub(crate) answer: Answer,
    /// The expected and the actual number of calls, and its steps in orders.
    pub(crate) counter: Arc<CallCounter>,
    /// Whether this is the setter of a property. Reports skip it, because it shares the getter's counter.
    pub(crate) is_setter_half: bool,
    pub(crate) location: SourceLocation,
}

/// When a set-up is used.
pub(crate) enum Role {
    /// Answers a call that no rule matches.
    Plain,
    /// Answers a call that its predicate matches.
    Rule(Arc<ErasedCell>),
    /// Observes the arguments of every call. It is stored as a predicate that always returns `false`.
    Capture(ErasedCell),
    /// Supplies the future that an async call awaits before it answers.
    Wait,
    /// Keeps the handlers of an event whose method returns a value. Another set-up supplies that value.
    Listen,
}

/// What a set-up does with a call.
pub(crate) enum Answer {
    None,
    Value(Source),
    /// An error that a generic method returns for every `Ok` type.
    Error(Source),
    /// A `Box<dyn FnMut(..)>`.
    Closure(ErasedCell),
    /// A `Box<dyn FnMut(..)>` that returns a `Task`.
    AsyncClosure(ErasedCell),
    /// Makes a closure for each call, so that calls can overlap.
    Concurrent(Box<dyn Fn() -> Box<dyn Any> + Send + Sync>),
    /// A `KeyLookup` into an indexer's values.
    Indexer(Box<dyn Any + Send + Sync>),
    /// Puts the call's handler on this list.
    Subscribe(Subscribers),
    Panic(String),
    DefaultImpl,
}

impl Setup {
    pub(crate) fn applies_to(&self, types: &[TypeKey]) -> bool {
        TypeKey::covers(&self.types, types)
    }
}
