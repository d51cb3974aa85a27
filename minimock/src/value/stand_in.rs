//! Concrete types for the places where a signature has a generic argument or an `impl Trait`.

use std::convert::Infallible;
use std::fmt;
use std::io;
use std::iter::FusedIterator;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

/// What closures see of a generic argument whose type they cannot name.
///
/// ```
/// #[minimock::mock]
/// trait Sink {
///     fn put<T>(&self, value: T) -> &'static str;
/// }
///
/// let sink = MockSink::build(|c| c.put_call(|value| value.type_name()));
/// assert_eq!(sink.put(7_u8), "u8");
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Placeholder(&'static str);

impl Placeholder {
    /// Returns the name of the argument's type, as [`std::any::type_name`] gives it.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Sink { fn put<T>(&self, value: T); }
    /// let sink = MockSink::build(|c| {
    ///     c.put_when(|value| value.type_name() == "bool")
    ///         .noop()
    ///         .once()
    /// });
    /// sink.put(true);
    /// ```
    #[must_use]
    pub fn type_name(&self) -> &'static str {
        self.0
    }
}

pub fn placeholder<T: ?Sized>(_: &T) -> Placeholder {
    Placeholder(std::any::type_name::<T>())
}

impl fmt::Display for Placeholder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl fmt::Debug for Placeholder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// Converts each element of a list that is an argument under `#[mock(erase)]`.
pub fn map_to_vec<I: IntoIterator, T>(items: I, convert: impl FnMut(I::Item) -> T) -> Vec<T> {
    items.into_iter().map(convert).collect()
}

/// Converts a value that cannot exist to any type, for a method that can only panic.
pub fn never<T>(_: impl Into<Infallible>) -> T {
    unreachable!("`Infallible` has no values")
}

/// Converts a `Box<dyn Error>`, which does not implement `Error`, to an `Arc<dyn Error>`, which
/// does.
pub fn into_arc<T: ?Sized>(boxed: Box<T>) -> Arc<T> {
    boxed.into()
}

/// A `Box<dyn AsRef<T>>` that is `AsRef<T>` itself.
pub struct AsRefBox<D: ?Sized>(pub Box<D>);

impl<T: ?Sized, D: ?Sized + AsRef<T>> AsRef<T> for AsRefBox<D> {
    fn as_ref(&self) -> &T {
        D::as_ref(&self.0)
    }
}

/// The concrete type of an `impl Trait` whose value comes from a set-up on some calls, and from a
/// default body or a real object on others.
#[derive(Clone)]
pub enum Either<A, B> {
    Real(A),
    Mocked(B),
}

macro_rules! either {
    ($either:expr, $inner:ident => $result:expr) => {
        match $either {
            Either::Real($inner) => $result,
            Either::Mocked($inner) => $result,
        }
    };
}

impl<A: Iterator, B: Iterator<Item = A::Item>> Iterator for Either<A, B> {
    type Item = A::Item;

    fn next(&mut self) -> Option<A::Item> {
        either!(self, items => items.next())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        either!(self, items => items.size_hint())
    }
}

impl<A: DoubleEndedIterator, B: DoubleEndedIterator<Item = A::Item>> DoubleEndedIterator
    for Either<A, B>
{
    fn next_back(&mut self) -> Option<A::Item> {
        either!(self, items => items.next_back())
    }
}

impl<A: ExactSizeIterator, B: ExactSizeIterator<Item = A::Item>> ExactSizeIterator
    for Either<A, B>
{
}

impl<A: FusedIterator, B: FusedIterator<Item = A::Item>> FusedIterator for Either<A, B> {}

impl<A: Future + Unpin, B: Future<Output = A::Output> + Unpin> Future for Either<A, B> {
    type Output = A::Output;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<A::Output> {
        either!(self.get_mut(), future => Pin::new(future).poll(cx))
    }
}

impl<A: fmt::Display, B: fmt::Display> fmt::Display for Either<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        either!(self, value => value.fmt(f))
    }
}

impl<A: fmt::Debug, B: fmt::Debug> fmt::Debug for Either<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        either!(self, value => value.fmt(f))
    }
}

impl<T: ?Sized, A: AsRef<T>, B: AsRef<T>> AsRef<T> for Either<A, B> {
    fn as_ref(&self) -> &T {
        either!(self, value => value.as_ref())
    }
}

impl<A: io::Read, B: io::Read> io::Read for Either<A, B> {
    fn read(&mut self, buf: &mut [u8]) -> io::Result<usize> {
        either!(self, reader => reader.read(buf))
    }
}
