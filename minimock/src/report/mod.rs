//! What a mock tells the test: its history and its failures.

mod failure;
mod history;
mod message;
mod show;
mod verify;

pub(crate) use failure::{Attempt, Misses, Trouble};
pub use failure::{Failure, raise};
pub(crate) use history::History;
pub use history::{Call, timeline};
pub use show::{Show, ShowType, Shown};
