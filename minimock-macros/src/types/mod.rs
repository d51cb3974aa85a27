//! Inspects, builds and rewrites `syn` types.

mod bounds;
mod generics;
pub mod lifetimes;
mod make;
mod read;
mod rebase;
mod similarity;
mod substitute;

pub use bounds::*;
pub use generics::*;
pub use make::*;
pub use read::*;
pub use rebase::Rebase;
pub use similarity::{display_name, is_similar};
pub use substitute::{Projected, Substitution, each_type, replace_impl_traits, ungrouping};
