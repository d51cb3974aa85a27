//! Every name from std or another crate that the macro knows.
//!
//! A macro sees only spelling, so each match is a guess: the name may be the user's own.

mod names;
mod traits;

pub use names::*;
pub use traits::{foreign_trait, std_traits, suggested_path};
