//! What is generated for one member: its set-ups on the config, and its body on the mock.

mod answer;
mod arguments;
mod body;
mod closures;
mod convert;
mod deliver;
mod detours;
mod events;
mod kinds;
mod method;
mod setups;
mod spelled;
mod stores;
mod values;
mod writer;

pub use method::method;
pub use setups::setups;
pub use spelled::Member;
pub use stores::store;
pub use writer::Written;
