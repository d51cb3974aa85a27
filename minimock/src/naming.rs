//! Traits through which generated code names a type that it cannot spell.

use std::ffi::{CStr, CString, OsStr, OsString};
use std::path::{Path, PathBuf};

/// `<fn(&'static ()) -> *const T as Pointee>::Type` is `T` with `'static` for each hidden lifetime.
pub trait Pointee {
    type Type: ?Sized;
}

impl<A, T: ?Sized> Pointee for fn(A) -> *const T {
    type Type = T;
}

/// Names a type that is declared where no path reaches it. `'a` is for its hidden lifetimes.
pub trait Exports<'a, const N: usize> {
    type Type: ?Sized;
}

/// Says how a spy keeps its real object, which depends on supertraits that are found later.
pub trait Storage {
    type Of<Real>;
}

/// The owned form of a type that is called `Path`, `OsStr` or `CStr`, be it std's or the user's.
pub trait Own {
    type Owned;
}

impl<T> Own for T {
    type Owned = T;
}

impl Own for Path {
    type Owned = PathBuf;
}

impl Own for OsStr {
    type Owned = OsString;
}

impl Own for CStr {
    type Owned = CString;
}

/// Leads from `dyn Trait` to the trait's mock, which a fixture then need not import.
#[diagnostic::on_unimplemented(
    message = "the fixture cannot find the mock of `{Self}`",
    note = "import the mock beside the trait, or name it with `mocks(parameter = path::MockName)`"
)]
pub trait Link {
    type Mock;
}
