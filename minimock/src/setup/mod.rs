//! Set-ups: when each applies, how often, and what it answers.

mod form;
mod slot;
mod store;
mod subscribers;
mod tally;
mod times;
mod trial;

pub(crate) use form::{Answer, Role, Setup};
pub(crate) use slot::{Setups, Slot};
pub(crate) use store::Finder;
pub use store::{Property, Table};
pub use subscribers::Token;
pub(crate) use subscribers::{Subscriber, Subscribers};
pub(crate) use tally::{Refusal, Steps};
pub use times::Times;
pub use trial::Trial;
pub(crate) use trial::{Difference, Verdict};
