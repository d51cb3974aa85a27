//! Why calls and checks fail, the text of their messages, and how they fail the test.

mod count_message;
mod message;
mod miss_message;
mod on_drop;
mod raise;
mod reason;
mod report;
mod user_code;
mod verify;
mod warning;

pub(crate) use message::{label, truncated};
pub(crate) use on_drop::on_drop;
pub use raise::{Failure, NoUnwind, panic, panic_as};
pub(crate) use reason::{CallInfo, MissReason, Unmatched};
pub(crate) use report::Report;
pub(crate) use user_code::panic_message;
pub(crate) use verify::{checkpoint, verify};
pub(crate) use warning::current_check_lists;
