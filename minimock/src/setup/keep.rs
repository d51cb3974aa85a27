//! Keeping a value that may be neither `Clone` nor `Send`.

use std::any::Any;
use std::sync::Arc;

use super::source::{Primitive, fill};
use super::{Source, known};
use crate::held::{Erased, mistyped, typed};
use crate::probe::Probe;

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

/// What a probe found out about a type: how to make a source of the value in an `Option` of it.
#[derive(Clone, Copy)]
pub enum Abilities {
    Full(fn(&mut dyn Any) -> Source),
    /// It is not seen to be both `Clone` and `Send`.
    Limited(fn(&mut dyn Any) -> Source),
}

fn give_clone<T: Clone + 'static>(value: &mut dyn Any, out: &mut dyn Any) -> bool {
    fill(out, typed::<Option<T>>(value).clone())
}

fn give_once<T: 'static>(value: &mut dyn Any, out: &mut dyn Any) -> bool {
    fill(out, typed::<Option<T>>(value).take())
}

fn boxed<T: 'static>(value: &mut dyn Any) -> Box<Option<T>> {
    Box::new(typed::<Option<T>>(value).take())
}

impl Abilities {
    pub(crate) fn clone_and_send<T: Clone + Send + 'static>() -> Self {
        Abilities::Full(|value| Source::value(Erased::Shared(boxed::<T>(value)), give_clone::<T>))
    }

    pub(crate) fn send<T: Send + 'static>() -> Self {
        Abilities::Limited(|value| Source::value(Erased::Shared(boxed::<T>(value)), give_once::<T>))
    }

    pub(crate) fn clone_only<T: Clone + 'static>() -> Self {
        Abilities::Limited(|value| Source::value(Erased::Local(boxed::<T>(value)), give_clone::<T>))
    }

    pub(crate) fn none<T: 'static>() -> Self {
        Abilities::Limited(|value| Source::value(Erased::Local(boxed::<T>(value)), give_once::<T>))
    }

    fn keep(self, value: &mut dyn Any) -> Source {
        match self {
            Abilities::Full(keep) => keep(value),
            Abilities::Limited(keep) => known::source(value, keep),
        }
    }
}

/// The kind of a return type that set-ups take as it is.
pub struct Keeper<T>(Method<T>);

enum Method<T> {
    Direct(fn(T) -> Source),
    Whole(Abilities),
    BySide(Arc<dyn Fn(T) -> Source + Send + Sync>),
}

impl<T> Keeper<T> {
    pub(crate) fn whole(abilities: Abilities) -> Self {
        Keeper(Method::Whole(abilities))
    }
}

/// The keeper of a primitive type, which needs no probe.
pub fn primitive<T: Primitive>() -> Keeper<T> {
    Keeper(Method::Direct(Source::constant))
}

impl<T: 'static> Takes<T> for Keeper<T> {
    type Stored = T;

    fn store(&self, value: T) -> T {
        value
    }

    fn keep(&self, value: T) -> Source {
        match &self.0 {
            Method::Direct(keep) => keep(value),
            Method::Whole(abilities) => abilities.keep(&mut Some(value)),
            Method::BySide(keep) => keep(value),
        }
    }

    fn adapt(self, source: Source) -> Source {
        source
    }
}

/// The kind of a return type of which only the error can be set up, as a `Result<(), E>`.
pub struct OnlyErrors<T>(pub Keeper<T>);

/// One side of a `Result`, an `Option` or a `Poll`, with the way back to the whole.
pub enum Side<R, T, E> {
    Ok(T, fn(T) -> R),
    Err(E, fn(E) -> R),
    Whole(R),
}

/// How an `R` comes apart into a `T` or an `E`.
pub struct Split<R, T, E> {
    pub ok: Probe<T>,
    pub err: Probe<E>,
    side: fn(R) -> Side<R, T, E>,
    fail: Option<fn(E) -> R>,
}

impl<R, T, E> Split<R, T, E> {
    pub(crate) fn new(side: fn(R) -> Side<R, T, E>, fail: Option<fn(E) -> R>) -> Self {
        Split { ok: Probe::NEW, err: Probe::NEW, side, fail }
    }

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
    pub fn join(&self, whole: Keeper<R>, ok: Keeper<T>, err: Keeper<E>) -> Keeper<R> {
        let side = self.side;
        Keeper(Method::BySide(Arc::new(move |value| match side(value) {
            Side::Ok(value, wrap) => ok.keep(value).map(wrap),
            Side::Err(error, wrap) => err.keep(error).map(wrap),
            Side::Whole(value) => whole.keep(value),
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
