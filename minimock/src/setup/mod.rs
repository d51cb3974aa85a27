//! Set-ups: which calls each one applies to, how often it may be used, and what it answers.

mod accessors;
mod counter;
mod definition;
mod matcher;
mod member;
mod subscribers;
mod times;

pub(crate) use accessors::KeyLookup;
pub use accessors::{IndexerValues, PropertyValue};
pub(crate) use counter::{CallCounter, CountError, OrderSteps};
pub(crate) use definition::{Answer, Role, Setup};
pub use matcher::ArgsMatcher;
pub(crate) use matcher::{Difference, MatchResult};
pub(crate) use member::{MemberState, SetupList, Setups};
pub use subscribers::Token;
pub(crate) use subscribers::{Subscriber, Subscribers};
pub use times::Times;

pub(crate) use matcher::args_at;
pub use matcher::{Part, announce_args};
