//! Chooses, at compile time, how `args!` compares an argument with its expected value.
//!
//! Like a [`Probe`](crate::probe::Probe), a [`Compare`] dereferences to its next tier, and the
//! first tier whose bounds hold is used.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::ops::Deref;

/// Finds the comparison between an argument `A` and an entry `W`.
pub struct Compare<A: ?Sized, W: ?Sized, const TIER: u8 = 0>(PhantomData<fn(&A, &W)>);

impl<A: ?Sized, W: ?Sized> Compare<A, W> {
    pub fn of(_: &A, _: &W) -> Self {
        Compare(PhantomData)
    }
}

macro_rules! deref_to_next_tier {
    ($tier:literal $next:literal $($rest:literal)*) => {
        impl<A: ?Sized, W: ?Sized> Deref for Compare<A, W, $tier> {
            type Target = Compare<A, W, $next>;

            fn deref(&self) -> &Self::Target {
                &Compare(PhantomData)
            }
        }
        deref_to_next_tier!($next $($rest)*);
    };
    ($last:literal) => {};
}

deref_to_next_tier!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18);

pub struct Comparison<A: ?Sized, W: ?Sized> {
    pub equals: fn(&A, &W) -> bool,
    /// Whether the entry is a function, which is called with the argument.
    pub is_closure: bool,
}

macro_rules! comparisons {
    ($($tier:literal: [$($params:tt)*] $a:ty, $w:ty, $equals:expr;)*) => {$(
        impl<$($params)*> Compare<$a, $w, $tier> {
            pub fn mock_comparison(&self) -> Comparison<$a, $w> {
                Comparison { equals: $equals, is_closure: false }
            }
        }
    )*};
}

// Equal types are tried first, so that the type of an entry such as `Default::default()` is
// inferred from the argument.
comparisons! {
    0: [A: PartialEq] A, A, A::eq;
    1: [A: ?Sized + PartialEq<W>, W: ?Sized] A, W, A::eq;
    2: ['w, A: ?Sized + PartialEq<W>, W: ?Sized] A, &'w W, |got, wanted| got == *wanted;
    3: [A: ?Sized + PartialEq, W: ?Sized + Borrow<A>] A, W, |got, wanted| got == wanted.borrow();
    4: [A: ?Sized + Borrow<W>, W: ?Sized + PartialEq] A, W, |got, wanted| got.borrow() == wanted;
    5: [A: ?Sized + PartialEq, W: ?Sized + AsRef<A>] A, W, |got, wanted| got == wanted.as_ref();
    6: ['w, A: ?Sized + AsRef<W>, W: ?Sized + PartialEq]
        A, &'w W, |got, wanted| got.as_ref() == *wanted;
    15: [A: Deref<Target: PartialEq<W::Target>>, W: Deref, E: Deref<Target: PartialEq<F::Target>>,
        F: Deref]
        Result<A, E>, Result<W, F>, |got, wanted| results_equal(got, wanted, |a, w| **a == **w,
            |e, f| **e == **f);
    16: [A: Deref<Target: PartialEq<W::Target>>, W: Deref] A, W, |got, wanted| **got == **wanted;
}

/// Applies each comparison of an `A` and a `W` to the contents of a `Some`, an `Ok` and an `Err`.
macro_rules! comparisons_of_contents {
    ($($ok_tier:literal, $err_tier:literal: [$($params:tt)*] $equals:expr;)*) => {$(
        comparisons! {
            $ok_tier: [$($params)*]
                Option<A>, Option<W>, |got, wanted| options_equal(got, wanted, $equals);
            $ok_tier: [$($params)*, E: PartialEq] Result<A, E>, Result<W, E>,
                |got, wanted| results_equal(got, wanted, $equals, E::eq);
            $err_tier: [$($params)*, T: PartialEq] Result<T, A>, Result<T, W>,
                |got, wanted| results_equal(got, wanted, T::eq, $equals);
        }
    )*};
}

comparisons_of_contents! {
    7, 11: [A: PartialEq<W>, W] |a, w| a == w;
    8, 12: [A: Deref<Target: PartialEq<W>>, W] |a, w| **a == *w;
    9, 13: [A: Deref<Target: PartialEq<W::Target>>, W: Deref] |a, w| **a == **w;
    10, 14: [A: PartialEq<W::Target>, W: Deref] |a, w| *a == **w;
}

fn options_equal<A, W>(got: &Option<A>, wanted: &Option<W>, equals: fn(&A, &W) -> bool) -> bool {
    match (got, wanted) {
        (Some(got), Some(wanted)) => equals(got, wanted),
        (None, None) => true,
        (Some(_), None) | (None, Some(_)) => false,
    }
}

fn results_equal<A, W, E, F>(
    got: &Result<A, E>,
    wanted: &Result<W, F>,
    oks_equal: fn(&A, &W) -> bool,
    errors_equal: fn(&E, &F) -> bool,
) -> bool {
    match (got, wanted) {
        (Ok(got), Ok(wanted)) => oks_equal(got, wanted),
        (Err(got), Err(wanted)) => errors_equal(got, wanted),
        (Ok(_), Err(_)) | (Err(_), Ok(_)) => false,
    }
}

impl<A: ?Sized, W: ?Sized + Fn(&A) -> bool> Compare<A, W, 17> {
    pub fn mock_comparison(&self) -> Comparison<A, W> {
        Comparison {
            equals: |got, wanted| wanted(got),
            is_closure: true,
        }
    }
}

/// The last comparison, of an owned and a borrowed form inside several layers of `Some`, `Ok` and
/// `Err`. The compiler infers `Path`, which lists those layers. This trait also supplies the error
/// for an entry that nothing accepts.
#[diagnostic::on_unimplemented(
    message = "`args!` cannot compare an argument of the type `{Self}` with a `{W}`",
    label = "there is no `PartialEq` between these",
    note = "use a closure for this entry, such as `|arg| arg.id == 7`, or `_` to take any",
    note = "to match a range, or a part of a value, write the entry as `like!(1..=3)`",
    note = "if the argument is generic, `'static` and shown as a `dyn`, `#[mock(plain)]` on the \
        method keeps its own type"
)]
pub trait Comparable<W: ?Sized, Path> {
    fn equals(&self, wanted: &W) -> bool;
}

pub struct InSome<Path>(Path);
pub struct InOk<Path>(Path);
pub struct InErr<Path>(Path);

#[diagnostic::do_not_recommend]
impl<A: Deref<Target: PartialEq<W::Target>>, W: Deref> Comparable<W, ()> for A {
    fn equals(&self, wanted: &W) -> bool {
        **self == **wanted
    }
}

#[diagnostic::do_not_recommend]
impl<A: Comparable<W, Path>, W, Path> Comparable<Option<W>, InSome<Path>> for Option<A> {
    fn equals(&self, wanted: &Option<W>) -> bool {
        options_equal(self, wanted, A::equals)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Comparable<W, Path>, W, E: PartialEq, Path> Comparable<Result<W, E>, InOk<Path>>
    for Result<A, E>
{
    fn equals(&self, wanted: &Result<W, E>) -> bool {
        results_equal(self, wanted, A::equals, E::eq)
    }
}

#[diagnostic::do_not_recommend]
impl<A: Comparable<W, Path>, W, T: PartialEq, Path> Comparable<Result<T, W>, InErr<Path>>
    for Result<T, A>
{
    fn equals(&self, wanted: &Result<T, W>) -> bool {
        results_equal(self, wanted, T::eq, A::equals)
    }
}

impl<A: ?Sized, W: ?Sized> Compare<A, W, 18> {
    pub fn mock_comparison<Path>(&self) -> Comparison<A, W>
    where
        A: Comparable<W, Path>,
    {
        Comparison {
            equals: A::equals,
            is_closure: false,
        }
    }
}

#[cfg(feature = "serde")]
impl<A: ?Sized + crate::call::HoldsJson + serde::Serialize, W: ?Sized + serde::Serialize>
    Compare<A, W>
{
    pub fn mock_equals_as_json(&self, got: &A, wanted: &W) -> bool {
        crate::call::equals_with_printed_f32s(got, wanted)
    }
}

impl<A: ?Sized, W: ?Sized> Compare<A, W, 1> {
    pub fn mock_equals_as_json(&self, _: &A, _: &W) -> bool {
        false
    }
}
