//! Tokens. Nothing here decides anything about the shape of a type.
//!
//! Each generated method is a thin call into the runtime, which it reaches as `__m`.

mod defaults;
mod dependencies;
mod fixture;
mod frame;
mod lints;
mod member;
mod mock;
mod module;
mod own;
mod part;
mod shape;
mod signature;
mod spell;
mod spy;
mod structs;
mod supertraits;
mod unmocked;

pub use fixture::{fixture, fixture_ahead};
pub use mock::mock;
pub use module::module;
pub use structs::types_ahead;
pub use supertraits::{for_subtraits, question};
