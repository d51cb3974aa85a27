//! Why calls and checks fail, the text of their messages, and how they fail the test.

mod count_message;
mod differences;
mod keep_going;
mod lost_checks;
mod message;
mod miss_message;
mod on_drop;
mod raise;
mod reason;
mod report;
mod setup_message;
mod store;
mod user_code;
mod verify;
mod waiting;

pub(crate) use lost_checks::{owner_of_new_mock, owner_of_new_setup};
pub(crate) use message::{label, truncated};
pub(crate) use on_drop::on_drop;
pub use raise::{Failure, NoUnwind, panic, panic_as};
pub(crate) use reason::{CallInfo, MissReason, Unmatched};
pub(crate) use report::{Audience, Check, Report};
pub(crate) use store::HANG_DELAY;
pub(crate) use user_code::{UserPanic, panic_message};
pub(crate) use verify::{checkpoint, verify};
pub(crate) use waiting::{FailureWatch, take_unmet_counts};

pub(crate) use keep_going::take_missing_setups;

pub(crate) use miss_message::cannot_repeat;
