//! One member: its arguments, its output, its future, and its part in a pair or an event.

mod advice;
mod args;
mod bounds;
mod closure;
mod convert;
mod event;
mod future;
mod generics;
mod method;
mod opaque;
mod output;
mod signature;
mod store;
mod token;
mod view;

pub use advice::{Advice, advise};
pub use args::Arg;
pub(super) use bounds::implied_bounds;
pub use convert::{Conversion, Layer, Leaf};
pub use event::{Event, Payload};
pub use future::Form;
pub(super) use method::Context;
pub use method::{Method, Mode};
pub use opaque::Wrapper;
pub use output::{Borrowed, Deliver, Kind, Throws};
pub use signature::{OwnType, Passing};
pub(super) use store::find_stores;
pub use store::{Fitting, Store, Table, Wrap};
pub(super) use token::link_tokens;
pub use view::View;
