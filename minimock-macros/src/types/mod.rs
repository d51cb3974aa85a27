//! Reading, making and rewriting types.

mod bounds;
mod generics;
pub mod lifetimes;
mod likeness;
mod make;
mod read;
mod rebase;
mod substitute;

pub use bounds::*;
pub use generics::*;
pub use likeness::{look_alike, readable};
pub use make::*;
pub use read::*;
pub use rebase::Rebase;
pub use substitute::{Projected, Substitution, each_type, ungrouping};
