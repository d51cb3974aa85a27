//! The history of a mock's calls, and the formatting of arguments for it and for messages.

mod diff;
mod history;
mod log;
mod misses;
mod show;

pub(crate) use diff::describe_difference;
pub use history::{Call, timeline};
pub(crate) use log::Log;
pub(crate) use misses::{Miss, Misses};
pub(crate) use show::{Arguments, plural, short_name};
pub use show::{Show, ShowType, Shown, show_counts};
