//! One method or function of a mock.

use syn::{Ident, Path, Type};

use super::arg::Arg;
use super::closure::ClosureSignature;
use super::event::Event;
use super::future::FutureInfo;
use super::generics::{MethodGenerics, depends_on_bounds};
use super::output::{Output, ReturnKind};
use super::signature::{SelfInfo, SelfKind};
use crate::parse::Function;
use crate::tokens::mentions;

/// A mocked method or function, with everything that the emitters need to know about it.
#[derive(Debug)]
pub struct Method {
    /// The index of its `impl` block in the mock.
    pub block: usize,
    /// The declaration as the user wrote it, for the signature in the mock's `impl`.
    pub function: Function,
    pub mode: MethodMode,
    pub names: MethodNames,
    pub self_info: SelfInfo,
    pub generics: MethodGenerics,
    pub args: Vec<Arg>,
    pub closure: ClosureSignature,
    pub future: Option<FutureInfo>,
    pub output: Output,
    pub roles: MethodRoles,
    /// Whether it has a default body.
    pub is_provided: bool,
    /// Whether it stays where it is, and starts with a check for a scope.
    pub is_in_place: bool,
    /// Whether real code can answer it.
    pub has_real: bool,
    /// Whether the option `plain` applies to it.
    pub is_plain: bool,
    /// Whether it lacks the option `json`, but has a type parameter that the option would convert.
    pub lacks_json: bool,
}

#[derive(Debug)]
pub struct MethodNames {
    /// The prefix of its set-ups: `get` for `get_returns`.
    pub stem: String,
    /// Its field in `FooMockCalls`.
    pub field: Ident,
    /// How messages refer to it, such as `method 'get'` or `property 'size'`.
    pub title: String,
}

/// The parts that a method plays in an event or an indexer.
#[derive(Debug, Default)]
pub struct MethodRoles {
    pub event: Option<Event>,
    /// The index of the event that it unsubscribes from, and the indices of the arguments that may
    /// be the token.
    pub unsubscribes: Option<(usize, Vec<usize>)>,
    /// Whether it is the getter of an indexer.
    pub is_indexed: bool,
}

#[derive(Debug)]
pub enum MethodMode {
    Mocked,
    /// Has no set-ups, and always panics.
    Skipped,
    /// A function of the user's answers it.
    With(Path),
    /// Returns an `impl Trait` that only its default body can produce.
    DefaultOnly,
}

impl Method {
    pub fn is_static(&self) -> bool {
        self.self_info.kind == SelfKind::None
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.output.kind, ReturnKind::Unit)
    }

    pub fn is_mocked(&self) -> bool {
        matches!(self.mode, MethodMode::Mocked)
    }

    pub fn with_function(&self) -> Option<&Path> {
        if let MethodMode::With(function) = &self.mode {
            Some(function)
        } else {
            None
        }
    }

    /// Whether it has `m_when` and `m_capture`.
    pub fn has_rules(&self) -> bool {
        matches!(self.mode, MethodMode::Mocked | MethodMode::With(_))
    }

    /// Whether it has `m_call_local` and the like. A closure whose calls overlap is never local.
    pub fn has_local_setups(&self) -> bool {
        let options = &self.function.options;
        options.local.is_some() && options.concurrent.is_none()
    }

    /// Whether its default body can answer it.
    pub fn has_default_impl(&self) -> bool {
        matches!(self.mode, MethodMode::DefaultOnly)
            || (self.is_mocked() && self.is_provided && self.output.allows_fallback)
    }

    /// Whether a `'static` future can answer it.
    pub fn has_async_closure(&self) -> bool {
        self.future.is_some()
            && self.output.has_closure
            && (self.output.has_values() || self.output.borrowed.is_none())
    }

    /// The indices of the dispatch parameters that a value of type `ty` depends on.
    pub fn dispatch_params_in(&self, ty: &Type) -> Vec<usize> {
        let params = &self.generics.dispatch_params;
        let mut needed = Vec::new();
        for (index, param) in params.iter().enumerate() {
            let is_in_needed_bound = params.iter().any(|other| {
                depends_on_bounds(ty, &other.name) && mentions(&other.param, &param.name)
            });
            if mentions(ty, &param.name) || is_in_needed_bound {
                needed.push(index);
            }
        }
        needed
    }

    /// The type that a value set-up takes, before any `Borrow` or `IntoIterator` conversion.
    pub fn value_type(&self) -> &Type {
        if let ReturnKind::MutRef(owned) = &self.output.kind {
            owned
        } else {
            &self.output.stored
        }
    }
}
