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
#[expect(unused_qualifications, reason = "the path lets a subtrait in another crate find `Shelf`")]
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
