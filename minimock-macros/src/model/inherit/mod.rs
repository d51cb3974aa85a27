//! Finds everything that a mock implements: its own item, the supertraits, and their associated
//! types.

mod assoc;
mod dyn_compatible;
mod exports;
mod hierarchy;
mod inherited;
mod listed;
mod pending_impl;
mod real_type;
mod resolve;
mod source;

pub(super) use assoc::{AssocResolver, boxed};
pub use assoc::{ResolvedAssoc, with_bindings};
pub(super) use dyn_compatible::{has_dyn_members, is_dyn_compatible_supertrait};
pub use exports::ExportedTypes;
pub use hierarchy::{ExportedTrait, TraitHierarchy, TraitQuery};
pub(super) use source::ImplSource;
pub use source::{ImplKind, ImplTarget};
