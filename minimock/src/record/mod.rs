//! What a mock remembers of its calls, and how values become text.

mod diff;
mod history;
mod log;
mod misses;
mod show;

pub(crate) use diff::contrast;
pub use history::{Call, timeline};
pub(crate) use log::Log;
pub(crate) use misses::{Miss, Misses};
pub(crate) use show::{Arguments, count, short_name};
pub use show::{Show, ShowType, Shown, show_counts};
