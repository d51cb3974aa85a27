//! Why calls and checks fail, the text of their messages, and how they fail the test.

mod message;
mod miss_message;
mod raise;
mod reason;
mod verify;

pub(crate) use message::label;
pub use raise::{Failure, NoUnwind, panic};
pub(crate) use raise::{on_drop, returns_despite_failure};
pub(crate) use reason::{CallInfo, MissReason, Unmatched};
pub(crate) use verify::verify;
