//! Mocked traits for the tests to reach from another crate, and the manual's examples as doctests.

#![deny(missing_docs)]

use std::num::Saturating as Count;

/// What a [`Catalogue`] finds.
#[derive(Debug, Clone, PartialEq)]
pub struct Book(pub u32);

/// A supertrait of a supertrait.
#[minimock::mock]
pub trait Shelf {
    /// How many shelves there are.
    fn shelves(&self) -> u8;
    /// Has a type that is not imported anywhere else.
    fn loans(&self) -> Count<u8>;
}

/// A supertrait.
#[expect(
    unused_qualifications,
    reason = "the path lets a subtrait in another crate find `Shelf`"
)]
#[minimock::mock]
pub trait Catalogue: crate::Shelf {
    /// The book with this title.
    fn find(&self, title: &str) -> Option<Book>;
    /// Whether there is one.
    fn has(&self, title: &str) -> bool {
        self.find(title).is_some()
    }
    /// Exists in this crate's own tests only, whatever the crate of a subtrait is built for.
    #[cfg(test)]
    fn hidden(&self);
}

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../README.md")]
    mod readme {}
    #[doc = include_str!("../../docs/getting-started.md")]
    mod getting_started {}
    #[doc = include_str!("../../docs/answering.md")]
    mod answering {}
    #[doc = include_str!("../../docs/checks.md")]
    mod checks {}
    #[doc = include_str!("../../docs/cookbook.md")]
    mod cookbook {}
    #[doc = include_str!("../../docs/methods.md")]
    mod methods {}
    #[doc = include_str!("../../docs/async.md")]
    mod asynchronous {}
    #[doc = include_str!("../../docs/properties.md")]
    mod properties {}
    #[doc = include_str!("../../docs/events.md")]
    mod events {}
    #[doc = include_str!("../../docs/calls.md")]
    mod calls {}
    #[doc = include_str!("../../docs/signatures.md")]
    mod signatures {}
    #[doc = include_str!("../../docs/fixtures.md")]
    mod fixtures {}
    #[doc = include_str!("../../docs/services.md")]
    mod services {}
    #[doc = include_str!("../../docs/beyond-traits.md")]
    mod beyond_traits {}
    #[doc = include_str!("../../docs/in-place.md")]
    mod in_place {}
    #[doc = include_str!("../../docs/reference.md")]
    mod reference {}
    #[doc = include_str!("../../docs/messages.md")]
    mod messages {}
    #[doc = include_str!("../../docs/from-mockall.md")]
    mod from_mockall {}
}
