//! Stores users' values and closures, whether or not they are `Clone` or `Send`.

mod arena;
mod cell;
mod checked_mutex;
mod common;
mod error;
mod handler;
mod iter_return;
mod local;
mod ref_return;
mod source;
mod stand_in;
mod task;
mod uninhabited;
mod value_return;

pub use arena::{MutRefAnswer, RefAnswer, leak};
pub(crate) use arena::{MutRefSlots, RefArena};
pub(crate) use cell::{CellGuard, ErasedCell, downcast_mut, type_mismatch};
pub use cell::{Erased, Local, SendUnlessMarkedMockLocal, Shared, StoragePolicy};
pub use error::AccessError;
pub use handler::{Handler, downcast_ref};
pub use iter_return::{FromItems, IterReturn};
pub use ref_return::{BorrowsAs, MutRefReturn, RefReturn};
pub use source::Source;
pub(crate) use source::{IsLast, fill};
pub use stand_in::{AsRefBox, Either, Placeholder, into_arc, never, placeholder};
pub use task::Task;
pub use uninhabited::Uninhabited;
pub use value_return::{ErrorReturn, Fallible, ReturnKind, Split, ValueReturn};
pub(crate) use value_return::{ValueVtable, Variant};
