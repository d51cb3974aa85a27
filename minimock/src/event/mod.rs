//! Events.

mod handler;
mod subscribers;
mod trigger;

pub use handler::{Handler, erased, erased_mut};
pub use subscribers::Token;
pub(crate) use subscribers::{Subscriber, Subscribers};
pub use trigger::{Borrowed, Exclusive, Trigger};
