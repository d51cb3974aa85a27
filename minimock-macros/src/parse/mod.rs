//! Parses items and options into this crate's own syntax types. Nothing here knows what is
//! generated.

mod args;
mod attributes;
mod bodies;
mod cfg;
mod checked;
mod declaration;
mod diagnostics;
mod fixture;
mod function;
mod in_place;
mod item_options;
mod items;
mod listed_impl;
mod members;
mod options;

pub use attributes::{AttributedItem, find_named, unlinked_in_tests, without_member_options};
pub use bodies::without_bodies;
pub use cfg::apply_cfg;
pub use checked::{CheckedOptions, FunctionTokens, module_body, test_attribute};
pub use declaration::split_declarations;
pub use diagnostics::Diagnostics;
pub use fixture::{Constructor, FixtureOptions, FixtureSubject};
pub use function::{Function, typed_params};
pub use item_options::{ItemOptions, TypeBinding};
pub use items::{Impl, Item, Module, Trait};
pub use listed_impl::ListedImpl;
pub use members::{AssocConst, Members};

pub use args::{Element, Pattern, PatternKind, entries};

pub use in_place::{CheckArguments, InPlace, InPlaceKind, is_compiled, is_function, whole_name};
