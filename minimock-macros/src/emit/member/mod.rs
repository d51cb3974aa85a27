//! Generates the code for one method: its set-ups on the config, and its body on the mock.

mod accessors;
mod advice;
mod arguments;
mod body;
mod closures;
mod convert;
mod elements;
mod emitter;
mod events;
mod fallbacks;
mod in_place;
mod method;
mod owned;
mod return_kind;
mod return_value;
mod runtime_calls;
mod setup_kinds;
mod setups;
mod text;
mod usual;
mod values;
mod writer;

pub use accessors::accessor_setups;
pub use advice::advice;
pub use emitter::MethodEmitter;
pub use method::{method, stand_in_checks};
pub use setups::setups;
pub use text::MethodText;
pub use writer::ConfigItems;

pub use in_place::check_attribute;
