//! Takes a call from a generated method to its answer. `dispatch.rs` is the place to start.

mod answer;
mod apply;
mod convert;
mod current;
mod dispatch;
mod future;
mod select;
mod subscribe;

pub use answer::unwrap_or_raise;
pub use convert::Converter;
#[cfg(feature = "serde")]
pub use convert::JsonText;
pub use current::{not_mocked, unpaired};
pub use dispatch::Dispatcher;
pub use future::{IntoReadyFuture, Reply, WithResult, future};
