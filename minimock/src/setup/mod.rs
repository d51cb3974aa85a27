//! What set-up methods store.

mod config;
mod keep;
mod known;
mod lend;
mod list;
mod slot;
mod sole;
mod source;
mod store;
mod when;

pub use config::Config;
pub use keep::{Abilities, Fallible, Keeper, OnlyErrors, Side, Split, Takes, primitive};
pub use lend::{Lender, Owner};
pub use list::{Gather, Lister};
pub(crate) use slot::{Answer, Narrowing, Role, Setup, Setups, Slot};
pub(crate) use sole::{Sole, SoleAnswer, Taker};
pub use source::Source;
pub(crate) use store::Finder;
pub use store::{Property, Table};
pub use when::{Errors, Panics, When};
