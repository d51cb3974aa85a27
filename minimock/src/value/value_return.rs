//! Stores the value for a method that returns it by value. The value need not be `Clone` or `Send`.

use std::any::Any;

use super::cell::{Erased, Shared, StoragePolicy, downcast_mut, type_mismatch};
use super::common;
use super::source::{NextFn, Source, fill};

/// A category of return type, such as `T`, `&T` or `impl Iterator`. It converts the `V` that a
/// set-up is given to the `Stored` type that the method's body expects.
pub trait ReturnKind<V>: Send + Sync + Sized + 'static {
    type Stored: 'static;

    fn to_stored(&self, value: V) -> Self::Stored;

    /// Returns a source that repeats the value if it can be cloned, and otherwise yields it once.
    fn to_source(&self, value: V) -> Source;

    /// Converts a source of `V` to a source of the stored type.
    fn map_source(self, source: Source) -> Source
    where
        V: 'static,
    {
        source.map(move |value| self.to_stored(value))
    }
}

/// The operations that a probe found for a type `T`. Each takes an `Option<T>` as a `dyn Any`.
#[derive(Clone, Copy)]
pub(crate) struct ValueVtable {
    erase: fn(&mut dyn Any) -> Erased,
    take: NextFn,
    clone: Option<NextFn>,
    needs_drop: bool,
}

impl ValueVtable {
    /// The operations for a value that cannot be cloned, stored under the policy `P`.
    pub(crate) fn of<T: 'static, P: StoragePolicy<Option<T>>>() -> Self {
        ValueVtable {
            erase: |value| P::erase(downcast_mut::<Option<T>>(value).take()),
            take: |value, out| fill(out, downcast_mut::<Option<T>>(value).take()),
            clone: None,
            needs_drop: std::mem::needs_drop::<T>(),
        }
    }

    pub(crate) fn cloning<T: Clone + 'static, P: StoragePolicy<Option<T>>>() -> Self {
        let clone: NextFn = |value, out| fill(out, downcast_mut::<Option<T>>(value).clone());
        ValueVtable {
            clone: Some(clone),
            ..Self::of::<T, P>()
        }
    }

    fn to_source(self, value: &mut dyn Any, repeats: bool) -> Source {
        if let Some(source) = common::source(value) {
            return source;
        }
        let erased = (self.erase)(value);
        match self.clone {
            Some(clone) if repeats && self.needs_drop => Source::movable(erased, clone, self.take),
            // A value without a destructor stays for calls during unwinding, because nothing can
            // tell it from a clone.
            Some(clone) if repeats => Source::value(erased, clone),
            _ => Source::single(erased, self.take),
        }
    }
}

/// The kind of a return type that set-ups take unchanged.
pub struct ValueReturn<T>(Strategy<T>);

enum Strategy<T> {
    Whole(ValueVtable),
    /// Stores only the contents of a `Result`, an `Option` or a `Poll`. The flag says whether the
    /// value should repeat.
    ByVariant(Box<dyn Fn(T, bool) -> Source + Send + Sync>),
}

impl<T: 'static> ValueReturn<T> {
    pub(crate) fn whole(vtable: ValueVtable) -> Self {
        ValueReturn(Strategy::Whole(vtable))
    }

    /// Returns a source that yields this value once, without cloning it.
    pub(crate) fn single_use(&self, value: T) -> Source {
        self.source(value, false)
    }

    fn source(&self, value: T, repeats: bool) -> Source {
        match &self.0 {
            Strategy::Whole(vtable) => vtable.to_source(&mut Some(value), repeats),
            Strategy::ByVariant(to_source) => to_source(value, repeats),
        }
    }
}

/// The kind of a type that is known to be `Clone + Send`.
pub fn cloned<T: Clone + Send + 'static>() -> ValueReturn<T> {
    ValueReturn::whole(ValueVtable::cloning::<T, Shared>())
}

impl<T: 'static> ReturnKind<T> for ValueReturn<T> {
    type Stored = T;

    fn to_stored(&self, value: T) -> T {
        value
    }

    fn to_source(&self, value: T) -> Source {
        self.source(value, true)
    }

    fn map_source(self, source: Source) -> Source {
        source
    }
}

/// The kind of a return type for which only the error can be set up. `T` is a `Result<(), E>`.
pub struct ErrorReturn<T>(pub ValueReturn<T>);

/// The contents of a `Result`, an `Option` or a `Poll`, with the constructor that wraps them again.
/// `Whole` is any other type.
pub(crate) enum Variant<R, T, E> {
    Ok(T, fn(T) -> R),
    Err(E, fn(E) -> R),
    Whole(R),
}

/// Takes an `R` apart into a `T` or an `E`.
pub struct Variants<R, T, E> {
    pub(crate) variant: fn(R) -> Variant<R, T, E>,
    /// The `Err` constructor, if `R` is a `Result`.
    pub(crate) fail: Option<fn(E) -> R>,
}

impl<R, T, E> Variants<R, T, E> {
    /// Extracts the error from a value that `throws` made.
    pub fn error(&self, thrown: R) -> E {
        match (self.variant)(thrown) {
            Variant::Err(error, _) => error,
            Variant::Ok(..) | Variant::Whole(_) => type_mismatch(),
        }
    }

    /// Wraps an error that was set up for another `Ok` type. `S` is always `E`, but generated code
    /// cannot prove it, because the macro does not know whether `R` is really a `Result`.
    pub fn wrap_error<S: 'static>(&self, error: S) -> R
    where
        E: 'static,
    {
        match (
            downcast_mut::<Option<E>>(&mut Some(error)).take(),
            self.fail,
        ) {
            (Some(error), Some(fail)) => fail(error),
            _ => type_mismatch(),
        }
    }
}

impl<R: 'static, T: 'static, E: 'static> Variants<R, T, E> {
    /// Combines the kinds of the two variants, so that an `Ok` value repeats even if the error type
    /// is not `Clone`.
    pub fn join(
        &self,
        whole: ValueReturn<R>,
        ok: ValueReturn<T>,
        err: ValueReturn<E>,
    ) -> ValueReturn<R> {
        let variant = self.variant;
        ValueReturn(Strategy::ByVariant(Box::new(
            move |value, repeats| match variant(value) {
                Variant::Ok(value, wrap) => ok.source(value, repeats).map(wrap),
                Variant::Err(error, wrap) => err.source(error, repeats).map(wrap),
                Variant::Whole(value) => whole.source(value, repeats),
            },
        )))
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

/// A return type for which a call can succeed without a value.
#[diagnostic::on_unimplemented(
    message = "`noop` returns `()` or `Ok(())`, but this method returns `{Self}`",
    note = "use `returns(value)`"
)]
pub trait Noop {
    fn source() -> Source;
}

impl Noop for () {
    fn source() -> Source {
        Source::unit()
    }
}

impl<E: 'static> Noop for Result<(), E> {
    fn source() -> Source {
        Source::unit().map(Ok::<(), E>)
    }
}
