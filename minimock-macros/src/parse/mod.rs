//! Syntax and options. Nothing here knows what will be generated.

mod attributes;
mod block;
mod bodies;
mod cfg;
mod declared;
mod findings;
mod fixture;
mod function;
mod item_options;
mod items;
mod members;
mod options;

pub use attributes::{Head, find_named, unlinked_in_tests, without_member_options};
pub use block::Block;
pub use bodies::without_bodies;
pub use cfg::decide;
pub use declared::split_declarations;
pub use findings::Findings;
pub use fixture::{Constructor, FixtureOptions, Subject as FixtureSubject};
pub use function::Function;
pub use item_options::{FixedType, ItemOptions};
pub use items::{Impl, Item, Module, Trait};
pub use members::{AssocConst, Members};
