//! Keeping a value that may be neither `Clone` nor `Send`.

use std::any::Any;

use super::common;
use super::held::{Erased, Holds, mistyped, typed};
use super::source::{Give, Source, fill};

/// A kind of return type, which takes a `V` from set-ups and makes of it what calls expect.
pub trait Takes<V>: Send + Sync + Sized + 'static {
    type Stored: 'static;

    fn store(&self, value: V) -> Self::Stored;

    /// A source that repeats the value as far as it can be repeated.
    fn keep(&self, value: V) -> Source;

    /// Turns a source of `V` into one of what is stored.
    fn adapt(self, source: Source) -> Source
    where
        V: 'static,
    {
        source.map(move |value| self.store(value))
    }
}

/// What a probe found out about a type. The functions work on an `Option` of it.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    erase: fn(&mut dyn Any) -> Erased,
    take: Give,
    clone: Option<Give>,
}

impl Abilities {
    /// Those of a value that stays in the place `P`, and is handed out once.
    pub(crate) fn of<T: 'static, P: Holds<Option<T>>>() -> Self {
        Abilities {
            erase: |value| P::hold(typed::<Option<T>>(value).take()),
            take: |value, out| fill(out, typed::<Option<T>>(value).take()),
            clone: None,
        }
    }

    pub(crate) fn cloning<T: Clone + 'static, P: Holds<Option<T>>>() -> Self {
        let clone: Give = |value, out| fill(out, typed::<Option<T>>(value).clone());
        Abilities { clone: Some(clone), ..Self::of::<T, P>() }
    }

    fn keep(self, value: &mut dyn Any, repeats: bool) -> Source {
        let give = self.clone.filter(|_| repeats).unwrap_or(self.take);
        common::source(value).unwrap_or_else(|| Source::value((self.erase)(value), give))
    }
}

/// The kind of a return type that set-ups take as it is.
pub struct Keeper<T>(Method<T>);

enum Method<T> {
    Whole(Abilities),
    /// The flag says whether the value is to repeat.
    BySide(Box<dyn Fn(T, bool) -> Source + Send + Sync>),
}

impl<T: 'static> Keeper<T> {
    pub(crate) fn whole(abilities: Abilities) -> Self {
        Keeper(Method::Whole(abilities))
    }

    /// A source that gives this very value, for one call that is yet to end.
    pub(crate) fn hand_over(&self, value: T) -> Source {
        self.source(value, false)
    }

    fn source(&self, value: T, repeats: bool) -> Source {
        match &self.0 {
            Method::Whole(abilities) => abilities.keep(&mut Some(value), repeats),
            Method::BySide(keep) => keep(value, repeats),
        }
    }
}

impl<T: 'static> Takes<T> for Keeper<T> {
    type Stored = T;

    fn store(&self, value: T) -> T {
        value
    }

    fn keep(&self, value: T) -> Source {
        self.source(value, true)
    }

    fn adapt(self, source: Source) -> Source {
        source
    }
}

/// The kind of a return type of which only the error can be set up, as a `Result<(), E>`.
pub struct OnlyErrors<T>(pub Keeper<T>);

/// One side of a `Result`, an `Option` or a `Poll`, with the way back to the whole.
pub(crate) enum Side<R, T, E> {
    Ok(T, fn(T) -> R),
    Err(E, fn(E) -> R),
    Whole(R),
}

/// How an `R` comes apart into a `T` or an `E`.
pub struct Split<R, T, E> {
    pub(crate) side: fn(R) -> Side<R, T, E>,
    /// Present for a `Result`.
    pub(crate) fail: Option<fn(E) -> R>,
}

impl<R, T, E> Split<R, T, E> {
    /// The error in a value that `throws` made.
    pub fn error(&self, thrown: R) -> E {
        match (self.side)(thrown) {
            Side::Err(error, _) => error,
            Side::Ok(..) | Side::Whole(_) => mistyped(),
        }
    }

    /// Makes an `R` of an error that was set up for another `Ok` type. Only where `R` is a `Result`
    /// is that known to be an `E`, which the compiler cannot see.
    pub fn rethrow<S: 'static>(&self, error: S) -> R
    where
        E: 'static,
    {
        match (typed::<Option<E>>(&mut Some(error)).take(), self.fail) {
            (Some(error), Some(fail)) => fail(error),
            _ => mistyped(),
        }
    }
}

impl<R: 'static, T: 'static, E: 'static> Split<R, T, E> {
    /// A keeper that keeps each side by its own abilities.
    pub fn join(&self, whole: Keeper<R>, ok: Keeper<T>, err: Keeper<E>) -> Keeper<R> {
        let side = self.side;
        Keeper(Method::BySide(Box::new(move |value, repeats| match side(value) {
            Side::Ok(value, wrap) => ok.source(value, repeats).map(wrap),
            Side::Err(error, wrap) => err.source(error, repeats).map(wrap),
            Side::Whole(value) => whole.source(value, repeats),
        })))
    }
}

/// A `Result` with the error type `E`.
#[diagnostic::on_unimplemented(
    message = "`_throws` makes an `Err`, but this method's `{Self}` is not a `Result`",
    note = "use `_returns(value)`, or `_call(|..| panic!(..))` for a panic"
)]
pub trait Fallible<E> {
    fn fail(error: E) -> Self;
}

impl<T, E> Fallible<E> for Result<T, E> {
    fn fail(error: E) -> Self {
        Err(error)
    }
}
