//! Works out what to generate from the parsed item. Each module imports only those that are listed
//! after it.

mod item;

mod member;

mod inherit;

mod header;

mod impl_params;

mod in_place;

pub use impl_params::DerivedParam;

pub use header::{ItemKind, MockHeader};
pub use inherit::*;
pub use item::*;
pub use member::*;

pub use in_place::can_be_mocked_in_place;
