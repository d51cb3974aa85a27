//! The models of whole items: a mock, and a fixture.

mod fixture;
mod mock;
mod names;

pub use fixture::*;
pub use mock::{ImplBlock, Mock};
