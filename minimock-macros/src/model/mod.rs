//! Works out what to generate from the parsed item. Each module imports only those that are listed
//! after it.

mod item;

mod member;

mod inherit;

mod header;

mod impl_params;

pub use impl_params::DerivedParam;

pub use header::{ItemKind, MockHeader};
pub use inherit::*;
pub use item::*;
pub use member::*;
