//! Analyses one method: its arguments, its return type, its future, and its role in a property, an
//! indexer or an event.

mod accessors;

mod args;
mod bounds;
mod closure;
mod convert;
mod elements;
mod event;
mod future;
mod generics;
mod method;
mod normalize;
mod opaque;
mod output;
mod output_analysis;
mod self_return;
mod signature;
mod unsubscribe;
mod view;

pub(super) use accessors::find_accessors;
pub use accessors::{Accessors, Indexer, SetterConversion, ValueWrap};

pub use args::Arg;
pub(super) use bounds::implied_bounds;
pub use convert::{Conversion, Encoding, Layer};
pub use elements::{Access, Elements};
pub use event::{Event, Payload};
pub use future::{FutureForm, FutureInfo};
pub(super) use method::MethodContext;
pub use method::{Method, MethodMode};
pub use opaque::{BoxWrapper, GuessedStandIn};
pub(super) use opaque::{StandIns, bind_constraints, has_uninhabited, wrapped as wrapped_stand_in};
pub use output::{BorrowedOutput, ReturnConversion, ReturnKind, Throws};
pub use signature::{SelfKind, SelfUsage};
pub(super) use unsubscribe::link_unsubscribers;
pub use view::ArgView;
