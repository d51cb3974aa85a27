//! Finds out at compile time which traits a type implements, without requiring any of them.
//!
//! Generated code calls a method on `Probe::<T>::NEW`. If that method's bounds do not hold for `T`,
//! method resolution follows `Deref` to the next tier, which has a method of the same name with
//! weaker bounds. The technique is known as autoderef specialization. For a type parameter it sees
//! only the declared bounds.

mod arguments;
mod events;
mod guesses;
mod returns;

use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::Deref;
use std::process::ExitCode;

use crate::history::Shown;

pub struct Probe<T: ?Sized, const TIER: u8 = 0>(PhantomData<fn() -> *const T>);

macro_rules! deref_to_next_tier {
    ($($tier:literal to $next:literal),*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $tier> {
            type Target = Probe<T, $next>;

            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

deref_to_next_tier!(0 to 1, 1 to 2, 2 to 3);

/// A pair of types, for a probe that depends on both.
pub struct Both<A: ?Sized, B: ?Sized>(PhantomData<A>, PhantomData<B>);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Probe(PhantomData);

    pub fn of(_: &T) -> Self {
        Self::NEW
    }

    pub fn and<U: ?Sized>(self, _: &U) -> Probe<Both<T, U>> {
        Probe::NEW
    }
}

// The error that a `#[checked]` test has returned, if any.

impl<T, E: Debug> Probe<Result<T, E>> {
    pub fn mock_error(&self, result: &Result<T, E>) -> Option<String> {
        result
            .as_ref()
            .err()
            .map(|error| Shown::Debug(error).into_text())
    }
}

impl<T, E> Probe<Result<T, E>, 1> {
    pub fn mock_error(&self, result: &Result<T, E>) -> Option<String> {
        result.as_ref().err().map(|_| "Err(..)".to_owned())
    }
}

impl Probe<ExitCode> {
    pub fn mock_error(&self, code: &ExitCode) -> Option<String> {
        if *code == ExitCode::SUCCESS {
            None
        } else {
            Some(format!("{code:?}"))
        }
    }
}

impl<T> Probe<T, 2> {
    pub fn mock_error(&self, _: &T) -> Option<String> {
        None
    }
}
