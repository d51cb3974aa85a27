//! Finds everything in one file that has to be rewritten. It changes nothing.

mod chain;
mod expectations;
mod receivers;
mod references;
mod walk;

use syn::visit::Visit;
use syn::{Expr, Item, Macro};

pub use self::chain::{Answer, AnswerKind, Chain, Count, Matcher};
use crate::index::{FileId, Holder, Imports, Index, MethodId, MockId, MockallPath};
use crate::source::{Bytes, Source};

pub struct Facts {
    pub file: FileId,
    pub imports: Imports,
    /// Each item that has `#[automock]`, and each call of `mock!`.
    pub automocks: Vec<Item>,
    pub mock_macros: Vec<Macro>,
    pub doubles: Vec<syn::Attribute>,
    pub should_panics: Vec<syn::Attribute>,
    pub expectations: Vec<Expectation>,
    pub bindings: Vec<Binding>,
    pub constructors: Vec<Constructor>,
    pub checkpoints: Vec<Checkpoint>,
    pub references: Vec<Reference>,
    /// Each path to one of mockall's context types, up to the module that it starts at, with the
    /// mock.
    pub context_types: Vec<(Bytes, MockId)>,
    /// What cannot be rewritten, with the byte at which it starts.
    pub problems: Vec<(usize, String)>,
    /// Whether it sets expectations on a mock that is not declared in the project.
    pub uses_foreign_mock: bool,
    /// The `let` of each sequence that such an expectation is a step of.
    pub foreign_sequences: Vec<Bytes>,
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
    /// The earlier statements of a chain that is split over several.
    pub earlier_statements: Vec<Bytes>,
    /// The variable that the receiver starts with.
    pub root: Option<BindingId>,
    /// The mock or context that it is set on, if that was created in the same function. The number
    /// goes up at each checkpoint.
    pub instance: Option<(BindingId, usize)>,
    /// Whether it is in a loop or a closure, and so may run several times for one instance.
    pub repeats: bool,
}

#[derive(Clone)]
pub struct Statement {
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
    pub holders: Vec<Holder>,
    /// Its type, if that is written.
    pub ty: Option<syn::Type>,
    pub declaration: Option<Declaration>,
    /// How many loops and closures are around it.
    loops: usize,
    checkpoints: usize,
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
    /// Whether the path names the mock by an alias, which may stand for the real type outside
    /// tests.
    pub is_aliased: bool,
}

impl Facts {
    /// Whether the constructor may be in code that is also compiled with the real type, so that it
    /// has to stay `new`.
    pub fn must_stay_new(&self, at: usize) -> bool {
        let gets_expectations = |expectation: &Expectation| {
            expectation
                .instance
                .and_then(|(id, _)| self.bindings[id].declaration.as_ref()?.constructor)
                == Some(at)
        };
        let constructor = &self.constructors[at];
        constructor.kind == ConstructorKind::New
            && constructor.is_aliased
            && !self.expectations.iter().any(gets_expectations)
    }
}

#[derive(PartialEq)]
pub enum ConstructorKind {
    New,
    Default,
    /// If an earlier context of the same function is alive, `shares` is its variable.
    Context {
        function: String,
        shares: Option<BindingId>,
    },
}

pub struct Checkpoint {
    pub name: Bytes,
    pub call: Bytes,
    pub mock: Option<MockId>,
    pub root: Option<BindingId>,
    pub is_statement: bool,
}

/// The start of a path that leads into mockall.
pub struct Reference {
    pub bytes: Bytes,
    pub target: MockallPath,
    /// The import and its leaf, if one in this file brought it into scope.
    pub leaf: Option<(usize, usize)>,
}

pub fn scan(source: &Source<'_>, index: &Index, file: FileId) -> Facts {
    let package = index.package(file);
    let inherited = package
        .imports
        .iter()
        .filter(|leaf| !index.has_type(&leaf.name))
        .cloned()
        .collect();
    let facts = Facts {
        file,
        imports: Imports::of(source, &package.crate_names, inherited),
        automocks: Vec::new(),
        mock_macros: Vec::new(),
        doubles: Vec::new(),
        should_panics: Vec::new(),
        expectations: Vec::new(),
        bindings: Vec::new(),
        constructors: Vec::new(),
        checkpoints: Vec::new(),
        references: Vec::new(),
        context_types: Vec::new(),
        problems: Vec::new(),
        uses_foreign_mock: false,
        foreign_sequences: Vec::new(),
    };
    let mut scanner = walk::Scanner::new(source, index, facts);
    scanner.visit_file(&source.file);
    scanner.facts
}
