//! What the scan finds in one file.

use std::collections::HashSet;

use syn::{Attribute, Expr, Item, Macro};

use super::chain::Chain;
use super::imports::Import;
use crate::index::{MethodId, Ty};
use crate::names::{MockId, MockallPath};
use crate::project::FileId;
use crate::source::Bytes;

#[derive(Default)]
pub struct Facts {
    pub file: FileId,
    pub imports: Vec<Import>,
    /// Each item that has `#[automock]`, and each call of `mock!`.
    pub automocks: Vec<Item>,
    pub mock_macros: Vec<Macro>,
    pub doubles: Vec<Attribute>,
    /// Each `#[should_panic]`, with the body of its function.
    pub should_panics: Vec<(Attribute, Bytes)>,
    pub expectations: Vec<Expectation>,
    pub bindings: Vec<Binding>,
    pub constructors: Vec<Constructor>,
    pub checkpoints: Vec<Checkpoint>,
    pub references: Vec<Reference>,
    /// Small changes that need nothing but a new text for some bytes.
    pub replacements: Vec<(Bytes, String)>,
    /// The private methods that are called on a mock.
    pub private_calls: Vec<MethodId>,
    /// What cannot be rewritten, with the byte at which it starts.
    pub problems: Vec<(usize, String)>,
    /// The start of the name of each call of an `expect_` method that the scan has understood.
    pub examined_calls: HashSet<usize>,
    /// Whether it sets expectations on a mock that is not declared in the project.
    pub uses_foreign_mock: bool,
    /// The code of those expectations, and the `let` of each sequence that one is a step of.
    pub foreign_code: Vec<Bytes>,
}

/// A chain that starts with `.expect_m()`, or with `.expect()` on a context.
pub struct Expectation {
    pub bytes: Bytes,
    pub receiver: Bytes,
    /// The declarations that the method may be. They all look alike.
    pub methods: Vec<MethodId>,
    pub method: String,
    pub turbofish: Option<Bytes>,
    pub chain: Chain,
    pub statement: Option<Statement>,
    /// The earlier statements of a chain that is split over several. They follow each other.
    pub earlier_statements: Vec<Bytes>,
    /// The variable that the receiver starts with.
    pub root: Option<BindingId>,
    /// The variable that it is set on, if the same function created that mock or context.
    pub instance: Option<BindingId>,
    /// Whether it may run several times for one mock, as in a loop or a helper.
    pub repeats: bool,
}

#[derive(Clone)]
pub struct Statement {
    /// These include its attributes.
    pub bytes: Bytes,
    /// The start of its block, and its position there.
    pub block: usize,
    pub index: usize,
}

/// An index into [`Facts::bindings`].
pub type BindingId = usize;

/// A local variable or a parameter.
pub struct Binding {
    pub name: String,
    pub name_bytes: Bytes,
    pub mutability: Option<Bytes>,
    /// The code in which it can be used, up to the end of a `let` that shadows it.
    pub scope: Bytes,
    pub ty: Ty,
    pub annotation: Option<syn::Type>,
    pub declaration: Option<Declaration>,
    /// How many loops and closures are around it.
    pub(super) loops: usize,
}

/// A `let` of one variable.
pub struct Declaration {
    pub statement: Statement,
    pub value: Expr,
    /// The index of the constructor that the value is, perhaps inside a `Box` or another pointer.
    pub constructor: Option<usize>,
}

/// `MockFoo::new`, `MockFoo::default` or `MockFoo::f_context`.
pub struct Constructor {
    pub mock: MockId,
    pub kind: ConstructorKind,
    /// The last name of the path, and the parentheses if it is called.
    pub name: Bytes,
    pub parentheses: Option<Bytes>,
    pub start: usize,
    /// Whether the path may stand for the real type outside tests.
    pub may_be_real: bool,
}

#[derive(PartialEq)]
pub enum ConstructorKind {
    New,
    Default,
    /// The context of the function of this name.
    Context(String),
}

pub struct Checkpoint {
    pub name: Bytes,
    pub call: Bytes,
    /// `None` for a context.
    pub mock: Option<MockId>,
    pub root: Option<BindingId>,
    pub is_statement: bool,
}

/// The start of a path that leads into mockall.
pub struct Reference {
    pub bytes: Bytes,
    pub target: MockallPath,
    /// The position of the import that brought it into scope, if that is in this file.
    pub import: Option<usize>,
}

impl Facts {
    pub fn has_findings(&self) -> bool {
        !(self.imports.is_empty()
            && self.doubles.is_empty()
            && self.should_panics.is_empty()
            && self.expectations.is_empty()
            && self.constructors.is_empty()
            && self.checkpoints.is_empty()
            && self.references.is_empty()
            && self.replacements.is_empty()
            && self.problems.is_empty())
    }

    /// Whether the constructor may be in code that is also compiled with the real type, so that it
    /// has to stay `new`.
    pub fn must_stay_new(&self, at: usize) -> bool {
        let constructor = &self.constructors[at];
        let gets_expectations = |expectation: &Expectation| {
            expectation
                .instance
                .and_then(|id| self.bindings[id].declaration.as_ref()?.constructor)
                == Some(at)
        };
        constructor.kind == ConstructorKind::New
            && constructor.may_be_real
            && !self.expectations.iter().any(gets_expectations)
    }

    /// The innermost variable of this name at a byte.
    pub fn binding_named(&self, name: &str, at: usize) -> Option<&Binding> {
        self.bindings
            .iter()
            .rfind(|binding| binding.scope.contains(&at) && binding.name == name)
    }
}
