//! Turns the model into tokens. Decisions about types belong in the model.
//!
//! Each generated method is a short call into the runtime, whose hidden module is imported as
//! `__m`. The files in `expand/snapshots/` show whole expansions.

mod args;
mod assertion;
mod builtin;
mod check_insertion;
mod checked;
mod context;
mod default_bodies;
mod fixture;
mod fixture_mocks;
mod fixture_values;
mod helper_items;
mod impl_block;
mod in_place;
mod info;
mod lints;
mod member;
mod missing_supertrait;
mod mock;
mod module;
mod rewrite_types;
mod signature;
mod spy;
mod std_traits;
mod structs;

mod supertraits;

pub use checked::{CheckKind, checked_function, checked_proptest_body};
pub use fixture::{early_fixture_items, fixture};
pub use mock::mock;
pub use module::module;
pub use structs::early_types;
pub use supertraits::{for_subtraits, query};

pub use args::predicate;

pub use check_insertion::insert_check;
pub use in_place::in_place;
