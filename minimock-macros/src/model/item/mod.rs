//! A whole item: a mock, or a fixture.

mod fixture;
mod mock;
mod names;

pub use fixture::*;
pub use mock::{Mock, Part};
