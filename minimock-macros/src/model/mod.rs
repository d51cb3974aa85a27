//! What is to be generated. Each folder imports only those that follow it here.

mod item;

mod member;

mod inherit;

mod header;

pub use header::{Header, Subject};
pub use inherit::*;
pub use item::*;
pub use member::*;
