//! Analyses one method: its arguments, its return type, its future, and its role in a property, an
//! indexer or an event.

mod accessors;

mod arg;
mod arg_analysis;
mod bounds;
mod closure;
mod constraints;
mod convert;
mod elements;
mod event;
mod future;
mod generics;
mod method;
mod method_analysis;
mod method_options;
mod normalize;
mod opaque;
mod output;
mod output_analysis;
mod owned;
mod self_return;
mod signature;
mod unsubscribe;
mod view;

pub(super) use accessors::find_accessors;
pub use accessors::{Accessors, Indexer, SetterConversion, ValueWrap};

pub use arg::{Access, Arg, ArgView, Elements};
pub(super) use bounds::implied_bounds;
pub(super) use constraints::bind_constraints;
pub use convert::{Conversion, Encoding, Layer};
pub use event::{Event, Payload};
pub use future::{FutureForm, FutureInfo};
pub use method::{Method, MethodMode};
pub(super) use method_analysis::MethodContext;
pub use opaque::{BoxWrapper, GuessedStandIn};
pub(super) use opaque::{StandIns, has_uninhabited, wrapped as wrapped_stand_in};
pub use output::{BorrowedOutput, ReturnConversion, ReturnKind, Throws};
pub use signature::{SelfKind, SelfUsage};
pub(super) use unsubscribe::link_unsubscribers;

pub use output::OwnedShape;
