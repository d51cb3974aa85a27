//! All that a mock implements: its item, its supertraits, and their associated types.

mod assoc;
mod dyn_compatible;
mod exports;
mod lineage;
mod listed;
mod source;
mod trace;
mod transplant;

pub use assoc::{Assoc, with_bindings};
pub(super) use assoc::{Resolver, boxed};
pub(super) use dyn_compatible::{has_dyn_members, keeps_dyn};
pub use exports::Exports;
pub use lineage::{Carried, Lineage, Question};
pub use source::Home;
pub(super) use source::Source;
