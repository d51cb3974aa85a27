//! [`Setup`], the one representation of every kind of set-up.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use super::counter::CallCounter;
use super::subscribers::Subscribers;
use crate::info::{MemberInfo, SourceLocation, TypeKey};
use crate::value::{ErasedCell, Source};

pub(crate) struct Setup {
    /// Orders the set-ups by when they were made.
    pub(crate) id: u64,
    pub(crate) member: &'static MemberInfo,
    pub(crate) member_index: usize,
    pub(crate) role: Role,
    /// The type arguments that it applies to, if the method is generic.
    pub(crate) types: Vec<TypeKey>,
    pub(crate) answer: Answer,
    /// The expected and the actual number of calls, and its steps in orders.
    pub(crate) counter: Arc<CallCounter>,
    /// Whether this is the setter of a property. Reports skip it, because it shares the getter's
    /// counter.
    pub(crate) is_setter_half: bool,
    pub(crate) location: SourceLocation,
    /// The entries of its `args!`, if it is such a rule.
    pub(crate) args: Option<&'static str>,
    /// How many calls it has not matched while its count was unmet.
    pub(crate) near_misses: AtomicUsize,
}

/// When a set-up is used.
pub(crate) enum Role {
    /// Answers a call that no rule matches.
    Plain,
    /// Answers a call that its predicate matches.
    Rule(Arc<ErasedCell>),
    /// Observes the arguments of every call. It is stored as a predicate that always returns
    /// `false`.
    Capture(ErasedCell),
    /// Supplies the future that an async call awaits before it answers.
    Wait,
    /// Keeps the handlers of an event whose method returns a value. Another set-up supplies that
    /// value.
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
    /// Returns the mock that was called.
    ReturnSelf,
    /// Runs the real function, or the method of a spy's real object.
    Real,
    /// The return type's shape, with a `Source` in place of each reference.
    Owned(Source),
}

impl Setup {
    pub(crate) fn applies_to(&self, types: &[TypeKey]) -> bool {
        TypeKey::covers(&self.types, types)
    }

    /// Whether it is a rule or a plain set-up.
    pub(crate) fn is_answer(&self) -> bool {
        matches!(self.role, Role::Plain | Role::Rule(_))
    }

    /// How many values it has left, if it is a sequence that knows that.
    pub(crate) fn values_left(&self) -> Option<usize> {
        match &self.answer {
            Answer::Value(source) if self.is_answer() => source.left(),
            _ => None,
        }
    }

    /// Whether it has a value that only one call can get.
    pub(crate) fn has_single_value(&self) -> bool {
        matches!(
            &self.answer,
            Answer::Value(source) | Answer::Error(source) | Answer::Owned(source)
                if !source.repeats()
        )
    }

    /// Whether it could serve one more call without a panic, if its count allowed that.
    pub(crate) fn has_answer_left(&self) -> bool {
        match &self.answer {
            Answer::None => !self.is_answer(),
            Answer::Panic(_) => false,
            Answer::Value(source) | Answer::Error(source) | Answer::Owned(source) => {
                source.has_next()
            }
            Answer::Closure(_) | Answer::Concurrent(_) => {
                !self.counter.is_single_use() || self.counter.calls() == 0
            }
            Answer::AsyncClosure(_)
            | Answer::Indexer(_)
            | Answer::Subscribe(_)
            | Answer::DefaultImpl
            | Answer::Real
            | Answer::ReturnSelf => true,
        }
    }
}
