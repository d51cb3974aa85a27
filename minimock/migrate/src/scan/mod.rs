//! Finds everything in one file that has to be rewritten. It changes nothing.

mod chain;
mod checkpoints;
mod constructors;
mod expectations;
mod expression_types;
mod facts;
mod hazards;
mod imports;
mod references;
mod scanner;
mod walk;

pub use self::chain::{Answer, AnswerKind, Count, Matcher};
pub use self::facts::{
    Binding, Constructor, ConstructorKind, Declaration, Expectation, Facts, Reference,
};
pub use self::imports::{Import, ImportedName};
pub use self::walk::scan;
