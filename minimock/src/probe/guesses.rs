//! The probes that check what the macro has guessed from a type's name.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::{Arc, Mutex, RwLock};

use super::{Both, Probe};
use crate::failure::Failure;
use crate::history::short_name;
use crate::value::{ReturnKind, Source, leak};

// Whether a type whose name ends in `Result` is one, so that the JSON inside it can be converted.

impl<T, E, U> Probe<Both<Both<Result<T, E>, T>, Both<Result<U, E>, U>>> {
    pub fn mock_result_alias(&self) -> ResultAlias<Result<T, E>, T, Result<U, E>, U> {
        ResultAlias {
            split: |result| result.map_err(Err),
            wrap: Ok,
        }
    }
}

impl<R, T, S, U> Probe<Both<Both<R, T>, Both<S, U>>, 1> {
    #[track_caller]
    pub fn mock_result_alias(&self) -> ResultAlias<R, T, S, U> {
        let name = short_name(std::any::type_name::<S>());
        Failure::new(format!(
            "`json` cannot make a `{name}`, which is not a `Result`: use `#[mock(with = f)]`."
        ))
        .raise()
    }
}

/// Converts a result `R` of a `T` to a result `S` of a `U`.
pub struct ResultAlias<R, T, S, U> {
    /// Returns the `T`, or else the error as an `S`.
    pub split: fn(R) -> Result<T, S>,
    pub wrap: fn(U) -> S,
}

// How `m_returns_self` wraps the mock. The macro knows only that the return type has the name of
// such a wrapper.

macro_rules! self_wrappers {
    ($(<$($param:ident),*> $wrapper:ty = $wrap:expr;)*) => {$(
        impl<$($param),*> Probe<Both<$wrapper, T>> {
            pub fn mock_wrap_self(&self, value: T) -> $wrapper {
                $wrap(value)
            }
        }
    )*};
}

self_wrappers! {
    <T, E> Result<T, E> = Ok;
    <T> Option<T> = Some;
    <T> Box<T> = Box::new;
}

// A trait object of the mocked trait comes in a `Box`.
macro_rules! object_pointers {
    ($($pointer:ident),*) => {$(
        impl<T: ?Sized> Probe<Both<$pointer<T>, Box<T>>> {
            pub fn mock_wrap_self(&self, object: Box<T>) -> $pointer<T> {
                $pointer::from(object)
            }
        }
    )*};
}

object_pointers!(Box, Arc, Rc);

impl<W, T> Probe<Both<W, T>, 1> {
    #[track_caller]
    pub fn mock_wrap_self(&self, _: T) -> W {
        let wrapper = short_name(std::any::type_name::<W>());
        Failure::new(format!(
            "`returns_self` cannot make a `{wrapper}`: use `returns` or `call`."
        ))
        .raise()
    }
}

// Whether the containers around a returned reference are the ones from std.

impl<A> Probe<Option<A>> {
    pub fn mock_map<B>(&self, option: Option<A>, convert: impl FnOnce(A) -> B) -> Option<B> {
        option.map(convert)
    }
}

impl<A, E> Probe<Result<A, E>> {
    pub fn mock_map<B>(&self, result: Result<A, E>, convert: impl FnOnce(A) -> B) -> Result<B, E> {
        result.map(convert)
    }
}

impl<A> Probe<Vec<A>> {
    pub fn mock_map<B>(&self, items: Vec<A>, convert: impl FnMut(A) -> B) -> Vec<B> {
        items.into_iter().map(convert).collect()
    }
}

impl<T> Probe<T, 1> {
    #[track_caller]
    pub fn mock_map<A, B, U>(&self, _: T, _: impl FnOnce(A) -> B) -> U {
        let container = short_name(std::any::type_name::<T>());
        Failure::new(format!(
            "minimock cannot look inside a `{container}`: use `returns` or `call`."
        ))
        .raise()
    }
}

// Whether a setter's argument converts to its getter's value. The macro knows only that the types
// have similar names.

/// The result of converting an argument that does not fit.
pub struct Mismatch;

impl<T: ?Sized + ToOwned> Probe<T> {
    pub fn mock_owned(&self, value: &T) -> T::Owned {
        value.to_owned()
    }
}

impl<T: ?Sized> Probe<T, 1> {
    pub fn mock_owned(&self, _: &T) -> Mismatch {
        Mismatch
    }
}

impl<T: ?Sized, V: Borrow<T> + 'static> Probe<Both<T, V>> {
    pub fn mock_leak(&self, value: V) -> &'static T {
        V::borrow(leak(value))
    }
}

impl<T: ?Sized, V> Probe<Both<T, V>, 1> {
    pub fn mock_leak(&self, _: V) -> Mismatch {
        Mismatch
    }
}

impl<K: ReturnKind<V>, V> Probe<Both<K, V>> {
    pub fn mock_source(&self, kind: &K, value: V) -> Option<Source> {
        Some(kind.to_source(value))
    }
}

impl<K, V> Probe<Both<K, V>, 1> {
    pub fn mock_source(&self, _: &K, _: V) -> Option<Source> {
        None
    }
}

// Whether a bound named `FromStr` is the trait from std.

impl<T: FromStr> Probe<T> {
    pub fn mock_parser(&self) -> fn(&str) -> Result<T, &'static str> {
        |text| text.parse().or(Err("it does not parse"))
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_parser(&self) -> fn(&str) -> Result<T, &'static str> {
        |_| Err("its `FromStr` is not that of std")
    }
}

// Which smart pointers a type alias stands for, so that a fixture can wrap a mock in them.

macro_rules! wraps {
    ($($tier:literal: $outer:ident $(<$inner:ident>)?),*) => {$(
        impl<T: ?Sized> Probe<$outer<wraps!(@in T $($inner)?)>, $tier> {
            pub fn mock_wrap<M>(&self, mock: M) -> $outer<wraps!(@in M $($inner)?)> {
                $outer::new($($inner::new)?(mock))
            }
        }
    )*};
    (@in $ty:ident $inner:ident) => { $inner<$ty> };
    (@in $ty:ident) => { $ty };
}

wraps!(0: Arc<Mutex>, 0: Arc<RwLock>, 0: Rc<RefCell>, 1: Arc, 1: Rc, 1: Box);

impl<T: ?Sized> Probe<T, 2> {
    pub fn mock_wrap<M>(&self, mock: M) -> M {
        mock
    }
}
