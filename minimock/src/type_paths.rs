//! Traits whose associated types let generated code refer to a type that it has no path to.

use std::ffi::{CStr, CString, OsStr, OsString};
use std::path::{Path, PathBuf};

/// `<fn(&'static ()) -> *const T as Pointee>::Type` is `T` with `'static` for each elided lifetime.
/// The macro needs this because it cannot see whether a path such as `Iter` has lifetime
/// parameters.
pub trait Pointee {
    type Type: ?Sized;
}

impl<A, T: ?Sized> Pointee for fn(A) -> *const T {
    type Type = T;
}

pub type Same<T> = T;

/// Gives access to a type from a place where it is not in scope. `N` tells several such types
/// apart, and `'a` stands for the type's elided lifetimes.
pub trait ExportsType<'a, const N: usize> {
    type Type: ?Sized;
}

/// Says whether a spy stores its real object directly or in an `Arc`. That depends on the
/// supertraits, which the macro finds only after it has declared the spy's struct.
pub trait SpyStorage {
    type Of<Real>;
}

/// The owned form of a type named `Path`, `OsStr` or `CStr`. A user's sized type of that name is
/// its own owned form.
pub trait HasOwnedForm {
    type Owned;
}

impl<T> HasOwnedForm for T {
    type Owned = T;
}

impl HasOwnedForm for Path {
    type Owned = PathBuf;
}

impl HasOwnedForm for OsStr {
    type Owned = OsString;
}

impl HasOwnedForm for CStr {
    type Owned = CString;
}

/// Maps `dyn Trait` to the trait's mock, so that a fixture can name the mock without an import.
#[diagnostic::on_unimplemented(
    message = "the fixture cannot find the mock of `{Self}`",
    note = "import the mock beside the trait, or name it with `mocks(parameter = path::MockName)`"
)]
pub trait MockOfDyn {
    type Mock;
}
