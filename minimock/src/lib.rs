//! Strict, fluent mocks for any trait.
//!
//! This page starts the guide. [`macro@mock`] is the attribute, and [`example`] shows all that it
//! generates for one trait.
//!
// The guide's examples need other crates, so they are tested from the package `minimock-tests`.
#![cfg_attr(all(doc, not(doctest)), doc = include_str!("guide_links.md"))]
#![cfg_attr(all(doc, not(doctest)), doc = include_str!("../docs/getting-started.md"))]
#![forbid(unsafe_code)]

mod args;
mod call;
mod capture;
mod chain;
mod checked;
mod compare;
mod config;
mod config_traits;
mod expectations;
mod failure;
mod fixture;
mod handle;
mod hints;
mod history;
mod info;
mod order;
mod probe;
mod scope;
mod setup;
mod state;
mod thread;
mod timer;
mod trigger;
mod type_paths;
mod usual_setups;
mod value;
mod wait;
mod when;

#[cfg(doc)]
pub mod example;
#[cfg(all(doc, not(doctest)))]
pub mod guide;

pub use call::not_mocked;
pub use capture::Capture;
pub use expectations::Expectations;
pub use history::{Call, timeline};
pub use minimock_macros::{checked, double, fixture, mock, mocks};
pub use order::Order;
pub use scope::{Entered, Scope, SharedScope};
pub use setup::Times;
pub use trigger::Trigger;
pub use value::{Placeholder, leak};
pub use when::When;

/// Everything that generated code refers to. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    pub use std::borrow::{Borrow, ToOwned};
    pub use std::convert::Infallible;
    pub use std::marker::PhantomData;
    pub use std::prelude::rust_2024::{
        Box, Clone, Default, Err, Fn, FnMut, FnOnce, Future, Into, IntoIterator, Iterator, None,
        Ok, Option, PartialEq, Result, Send, Sized, Some, String, Sync, Vec,
    };
    pub use std::{
        self, any::Any, cell::RefCell, fmt::Display, pin::Pin, rc::Rc, sync::Arc, vec::IntoIter,
    };

    pub use minimock_macros::{
        __args as args, __check_here as check_here, __insert_check as insert_check,
        __resume as resume, __unmocked as unmocked,
    };
    #[cfg(feature = "serde")]
    pub use serde_json::Value as Json;

    pub use crate::args::{call_predicate, is_in_range};
    pub use crate::call::*;
    pub use crate::chain::Chain;
    pub use crate::checked::CheckedTest;
    pub use crate::compare::Compare;
    pub use crate::config::{Config, boxed};
    pub use crate::config_traits::*;
    pub use crate::failure::{NoUnwind, panic, panic_as};
    pub use crate::fixture::*;
    pub use crate::handle::{Handle, LeakedHandle};
    pub use crate::history::*;
    pub use crate::if_the_return_type_is_invariant_put_mock_invariant_on_the_method;
    pub use crate::info::*;
    pub use crate::probe::{Both, Probe};
    pub use crate::scope::{Scope, open, scope, scope_in_place};
    pub use crate::setup::{ArgsMatcher, IndexerValues, Part, PropertyValue, Token, announce_args};
    pub use crate::state::{CheckOptions, MockMode};
    pub use crate::trigger::*;
    pub use crate::type_paths::*;
    pub use crate::value::*;
    pub use crate::when::*;
    pub use crate::{__usual_setups as usual_setups, Capture, Expectations};
}
