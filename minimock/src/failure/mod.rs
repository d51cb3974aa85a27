//! What goes wrong, how it is worded, and the one exit through which it fails the test.

mod cause;
mod exit;
mod message;
mod miss;
mod verify;

pub(crate) use cause::{Attempt, Cause, Unmatched};
pub use exit::{Failure, NoUnwind, panic};
pub(crate) use exit::{can_go_on, on_drop};
pub(crate) use message::label;
pub(crate) use verify::verify;
