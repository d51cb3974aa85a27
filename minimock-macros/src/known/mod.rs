//! The names from std and other crates that the macro recognises.
//!
//! A macro sees only how a name is spelled, so every match is a guess: the user may have a type of
//! the same name.

mod names;
pub mod test_frameworks;
mod traits;

pub use names::*;
pub use traits::{foreign_trait, std_traits, suggested_path};
