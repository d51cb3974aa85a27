//! Holding users' values and closures, whatever they can do.

mod common;
mod handler;
mod held;
mod keep;
mod lend;
mod list;
mod local;
mod nothing;
mod shelf;
mod source;
mod stand_in;
mod task;
mod trouble;
mod turns;

pub use handler::{Handler, erased};
pub use held::{Erased, Holds, Local, SendUnlessMarkedMockLocal, Shared};
pub(crate) use held::{Held, Loan, mistyped, typed};
pub(crate) use keep::{Abilities, Side};
pub use keep::{Fallible, Keeper, OnlyErrors, Split, Takes};
pub use lend::{Lender, Lends, Owner};
pub use list::{Gather, Lister};
pub use nothing::Nothing;
pub use shelf::{Lent, Owned, leak};
pub(crate) use shelf::{Pocket, Shelf};
pub use source::Source;
pub(crate) use source::fill;
pub use stand_in::{AsRefBox, Either, Placeholder, into_arc, never, placeholder};
pub use task::Task;
pub use trouble::Trouble;
