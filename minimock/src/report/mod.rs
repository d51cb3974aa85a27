//! What a mock tells the test: its history and its failures.

mod failure;
mod history;
mod log;
mod message;
mod show;
mod verify;

pub(crate) use failure::{Attempt, Misses, Trouble};
pub use failure::{Failure, raise};
pub use history::{Call, timeline};
pub(crate) use log::Log;
pub use log::Simple;
pub(crate) use show::arguments;
pub use show::{Show, ShowType, Shown, show_counts};
