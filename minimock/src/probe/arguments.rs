//! The probes for the entries of `args!`, and for the text of a list.

use std::any::type_name;
use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;

use super::Probe;
use crate::args::Copied;
use crate::history::{List, Shown};

// Whether an entry that is written as a reference can be copied.

impl<T: ?Sized + ToOwned> Probe<T> {
    pub fn mock_copy(&self, value: &T) -> Copied<T> {
        Copied(value.to_owned())
    }
}

impl<T: ?Sized> Probe<T, 1> {
    pub fn mock_copy<'a>(&self, value: &'a T) -> &'a T {
        value
    }
}

// Whether there is a pointer for `like!` to look through.

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: ?Sized> Probe<$pointer> {
            pub fn mock_target<'a>(&self, pointer: &'a $pointer) -> &'a T {
                pointer
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

impl<T: ?Sized> Probe<T, 1> {
    pub fn mock_target<'a>(&self, value: &'a T) -> &'a T {
        value
    }
}

// Whether an argument that looks like a slice or a `Vec` is one.

impl<T: List> Probe<T> {
    pub fn mock_show_list<'a>(&self, list: &'a T) -> Shown<'a> {
        Shown::List(list)
    }
}

impl<T: Debug> Probe<T, 1> {
    pub fn mock_show_list<'a>(&self, value: &'a T) -> Shown<'a> {
        Shown::Debug(value)
    }
}

impl<T> Probe<T, 2> {
    pub fn mock_show_list(&self, _: &T) -> Shown<'static> {
        Shown::TypeName(type_name::<T>())
    }
}
