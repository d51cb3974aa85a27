//! Takes a call from a generated method to its answer. `dispatch.rs` is the place to start.

mod answer;
mod apply;
mod begin;
mod convert;
mod current;
mod dispatch;
mod future;
mod in_place;
#[cfg(feature = "serde")]
mod json;
mod mock_future;
mod once;
pub(crate) mod scopes;
mod select;
mod subscribe;

pub use answer::unwrap_or_raise;
pub use apply::SharedOrLocal;
pub use begin::Dispatcher;
pub use convert::Converter;
pub use current::{not_mocked, unpaired};
pub use future::{IntoReadyFuture, Reply, WithResult};
#[cfg(feature = "serde")]
pub(crate) use json::equals_with_printed_f32s;
#[cfg(feature = "serde")]
pub use json::{HoldsJson, JsonText, to_json};
pub use mock_future::{boxed_future, future};
pub use once::call_once;
