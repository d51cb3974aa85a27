//! Stores users' values and closures, whether or not they are `Clone` or `Send`.

mod arena;
mod cell;
mod checked_mutex;
mod common;
mod default_value;
mod error;
mod handler;
mod iter_return;
mod local;

mod mut_ref_return;

mod ref_return;
mod source;
mod stand_in;
mod task;
mod thread_bound;
mod uninhabited;
mod value_return;

pub(crate) use arena::RefArena;
pub use arena::{RefAnswer, leak};
pub(crate) use cell::{CellGuard, ErasedCell, downcast_mut, type_mismatch};
pub use cell::{Erased, Local, SendUnlessMarkedMockLocal, Shared, StoragePolicy, downcast_ref};
pub use default_value::DefaultValue;
pub use error::AccessError;
pub use handler::Handler;
pub use iter_return::{FromItems, IterReturn};
pub(crate) use mut_ref_return::MutRefSlots;
pub use mut_ref_return::{MutRefAnswer, MutRefReturn};
pub use ref_return::{BorrowsAs, RefReturn};
pub use source::Source;
pub(crate) use source::{IsLast, fill};
pub use stand_in::{AsRefBox, Either, Placeholder, into_arc, map_to_vec, never, placeholder};
pub use task::{LocalTask, Task};
pub use uninhabited::Uninhabited;
pub use value_return::{ErrorReturn, Fallible, Noop, ReturnKind, ValueReturn, Variants, cloned};
pub(crate) use value_return::{ValueVtable, Variant};
