//! Strict, fluent mocks for any trait.
//!
//! ```
//! #[minimock::mock] // in a library: #[cfg_attr(test, minimock::mock)]
//! trait Library {
//!     fn download_exists(&self, version: &str) -> bool;
//!     fn current_version(&self) -> u32;
//! }
//!
//! let library = MockLibrary::build(|c| c.download_exists_returns(true).current_version_value(2));
//!
//! assert!(library.download_exists("2.0"));
//! assert_eq!(library.current_version(), 2);
//! assert_eq!(library.history(), ["download_exists(\"2.0\")", "current_version()"]);
//! ```
//!
//! A member that nobody set up panics, and the message gives the line to add.
//!
//! [`macro@mock`] lists the set-up methods and the options, [`mocks!`] covers other people's
//! traits, and [`example`] shows all that is generated for one trait.
//!
//! # Features
//!
//! - `tokio`: a miss in a spawned task fails the test even where the task runs on the test's own
//!   thread. A miss on another thread does so without any feature.

#![forbid(unsafe_code)]

mod answer;
mod capture;
mod event;
mod handle;
mod held;
mod home;
mod probe;
mod report;
mod scope;
mod setup;
mod shape;
mod state;

#[cfg(doc)]
pub mod example;

pub use answer::{Placeholder, leak, not_mocked};
pub use capture::Capture;
pub use event::Trigger;
pub use minimock_macros::{mock, mocks};
pub use report::{Call, timeline};
pub use scope::{Entered, Scope, SharedScope};
pub use setup::When;

/// All that generated code names. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    pub use crate::answer::*;
    pub use crate::capture::*;
    pub use crate::event::*;
    pub use crate::handle::*;
    pub use crate::held::*;
    pub use crate::probe::*;
    pub use crate::report::*;
    pub use crate::scope::*;
    pub use crate::setup::*;
    pub use crate::shape::*;
    pub use minimock_macros::{__resume as resume, __unmocked as unmocked};
    pub use std::borrow::{Borrow, ToOwned};
    pub use std::convert::Infallible;
    pub use std::marker::PhantomData;
    pub use std::prelude::rust_2024::{
        Box, Clone, Default, Fn, FnMut, FnOnce, Future, Into, IntoIterator, Iterator, None, Ok, Option, PartialEq,
        Result, Send, Sized, Some, String, Sync, Vec,
    };
    pub use std::{self, any::Any, cell::RefCell, fmt::Display, pin::Pin, sync::Arc, vec::IntoIter};
}
