//! A call on its way to an answer.

mod answer;
mod apply;
mod choose;
mod convert;
mod dispatch;
mod future;
mod running;
mod subscribe;

pub use answer::raised;
pub use convert::Converter;
#[cfg(feature = "serde")]
pub use convert::JsonText;
pub use dispatch::Port;
pub use future::{Given, Ready, Reply, future};
pub use running::{not_mocked, unpaired};
