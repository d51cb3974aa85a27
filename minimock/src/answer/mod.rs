//! What happens when a mock is called.

mod adapters;
mod apply;
mod choose;
mod dispatch;
mod future;
mod lend;
mod running;
mod settle;
mod subscribe;

pub use adapters::{AsRefBox, Either, Placeholder, into_arc, never, placeholder};
pub use apply::{Apply, With};
pub use dispatch::{Dispatch, Port};
pub use future::{Given, Later, LocalFuture, Located, Pinned, Ready, SendFuture, located, raised};
pub use lend::{Lent, Owned, leak};
pub(crate) use lend::{Pocket, SharedBorrow, Shelf, lendable};
pub use running::not_mocked;
