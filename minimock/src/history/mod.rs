//! The history of a mock's calls, and the formatting of arguments for it and for messages.

mod call;
mod diff;
mod limited;
mod list;
mod log;
mod show;
mod unordered;

pub use call::{Call, timeline};
pub(crate) use diff::{describe_difference, is_cyclic};
pub(crate) use list::List;
pub(crate) use log::Log;
pub(crate) use show::{Arguments, is_formatting_arguments, plural, short_name};
pub use show::{Show, ShowType, Shown, show_counts};
