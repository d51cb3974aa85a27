//! Formats the start of a long list in constant time.

use std::fmt::{self, Debug};

/// A slice or a `Vec`. Their own `Debug` visits every element, even after the writer has failed.
pub trait List {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<T: Debug> List for [T] {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        f.write_str("[")?;
        for element in self {
            f.write_str(separator)?;
            element.fmt(f)?;
            separator = ", ";
        }
        f.write_str("]")
    }
}

impl<T: Debug> List for Vec<T> {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().write(f)
    }
}

impl<L: ?Sized + List> List for &L {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        L::write(self, f)
    }
}

impl<L: ?Sized + List> List for &mut L {
    fn write(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        L::write(self, f)
    }
}
