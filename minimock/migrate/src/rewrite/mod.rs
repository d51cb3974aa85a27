//! Turns the facts about one file into its new text.

mod answers;
mod declarations;
mod effects;
mod expected_panics;
mod file;
mod imports;
mod layout;
mod mutability;
mod notes;
mod paths;
mod predicates;
mod rewriter;
mod setup;
mod statements;
mod survey;
mod values;

pub use self::file::{Rewritten, rewrite};
pub use self::notes::todo_comments;
pub use self::survey::Survey;
