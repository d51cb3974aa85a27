//! `args!`, and how it compares an argument with what is wanted.

use std::borrow::Borrow;

use crate::probe::{Both, Probe};

/// Makes a predicate for `m_when`, with one entry for each argument. When it does not match, the
/// panic says which arguments differ, and how.
///
/// ```
/// use minimock::args;
///
/// #[minimock::mock]
/// trait Mail {
///     fn send(&self, to: &str, copies: u32, body: String) -> bool;
/// }
///
/// let mail = MockMail::build(|c| c.send_when(args!("ann", _, |body| body.contains("Hello"))).returns(true));
/// assert!(mail.send("ann", 2, "Hello, Ann".into()));
/// ```
///
/// | Entry | Matches |
/// |---|---|
/// | `_` | Anything. |
/// | An expression | An argument that equals it, in an owned or a borrowed form. It is evaluated once. |
/// | A closure | An argument for which it returns `true`. It is given a reference, and takes what it captures. |
#[macro_export]
macro_rules! args {
    ($($entries:tt)*) => {
        $crate::__args!([] $($entries)*)
    };
}

/// Reads one entry at a time. Each step's `got` and `wanted` are names of their own.
#[doc(hidden)]
#[macro_export]
macro_rules! __args {
    ([$($done:tt)*] _ $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (_ [] [any])] $($($rest)*)?)
    };
    ([$($done:tt)*] move $($rest:tt)*) => {
        $crate::__args!([$($done)*] $($rest)*)
    };
    ([$($done:tt)*] | $($rest:tt)*) => {
        $crate::__args!(@closure [$($done)*] | $($rest)*)
    };
    (@closure [$($done:tt)*] $closure:expr $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (got [] [closure got $closure])] $($($rest)*)?)
    };
    (@check $trial:ident [any]) => {
        $trial.check(true, None, "", None)
    };
    (@check $trial:ident [closure $got:ident $closure:expr]) => {
        $trial.check(
            !$trial.goes_on() || $crate::__private::holds_for($got, $closure),
            None,
            ::core::stringify!($closure),
            Some($crate::__private::Show(&$got).mock_show()),
        )
    };
    (@check $trial:ident [equal $got:ident $wanted:ident $value:expr]) => {
        $trial.check(
            !$trial.goes_on() || $crate::__private::Probe::of($got).and(&$wanted).mock_equals($got, &$wanted),
            Some($crate::__private::Show(&$wanted).mock_show()),
            ::core::stringify!($value),
            Some($crate::__private::Show(&$got).mock_show()),
        )
    };
    ([$(($param:tt [$($statement:tt)*] $check:tt))*]) => {{
        $($($statement)*)*
        move |$($param),*| {
            #[allow(unused_imports)]
            use {::core::option::Option::{None, Some}, $crate::__private::ShowType as _};
            #[allow(unused_mut)]
            let mut trial = $crate::__private::Trial::start();
            $($crate::__args!(@check trial $check);)*
            trial.finish()
        }
    }};
    ([$($done:tt)*] $value:expr $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (got [let wanted = $value;] [equal got wanted $value])] $($($rest)*)?)
    };
}

/// Gives a closure among the entries the type of its parameter.
pub fn holds_for<'a, A: ?Sized>(got: &'a A, closure: impl FnOnce(&'a A) -> bool) -> bool {
    closure(got)
}

/// The ways to compare an argument `A` with a wanted `W`, in the order in which they are tried.
macro_rules! comparisons {
    ($($tier:literal: <$($lifetime:lifetime),*> $a:ty, $w:ty [$($bounds:tt)*] |$got:ident, $wanted:ident| $equal:expr;)*) => {$(
        impl<$($lifetime,)* A: ?Sized, W: ?Sized> Probe<Both<$a, $w>, $tier> where $($bounds)* {
            pub fn mock_equals(&self, $got: &$a, $wanted: &$w) -> bool {
                $equal
            }
        }
    )*};
}

/// This one comes first, so that the type of `vec![]` is inferred.
impl<A: PartialEq> Probe<Both<A, A>> {
    pub fn mock_equals(&self, got: &A, wanted: &A) -> bool {
        got == wanted
    }
}

comparisons! {
    1: <> A, W [A: PartialEq<W>] |got, wanted| got == wanted;
    2: <'w> A, &'w W [A: PartialEq<W>] |got, wanted| got == *wanted;
    3: <> A, W [W: Borrow<A>, A: PartialEq] |got, wanted| got == wanted.borrow();
    4: <> A, W [A: Borrow<W>, W: PartialEq] |got, wanted| got.borrow() == wanted;
    5: <> A, W [W: AsRef<A>, A: PartialEq] |got, wanted| got == wanted.as_ref();
    6: <'w> A, &'w W [A: AsRef<W>, W: PartialEq] |got, wanted| got.as_ref() == *wanted;
    7: <> Option<A>, Option<W> [A: Sized + PartialEq<W>, W: Sized] |got, wanted| both(got, wanted, A::eq);
    8: <'a> Option<&'a A>, Option<W> [A: PartialEq<W>, W: Sized] |got, wanted| both(got, wanted, |a, w| *a == w);
    9: <> A, W [W: Fn(&A) -> bool] |got, wanted| wanted(got);
}

fn both<A, W>(got: &Option<A>, wanted: &Option<W>, equal: impl Fn(&A, &W) -> bool) -> bool {
    match (got, wanted) {
        (Some(got), Some(wanted)) => equal(got, wanted),
        (got, wanted) => got.is_none() && wanted.is_none(),
    }
}

/// No type has it: it words the error for an entry that none of the comparisons takes.
#[diagnostic::on_unimplemented(
    message = "`args!` cannot compare an argument of the type `{Self}` with a `{W}`",
    label = "there is no `PartialEq` between these",
    note = "use a closure for this entry, such as `|arg| arg.id == 7`, or `_` to take any"
)]
pub trait Comparable<W: ?Sized> {
    fn equals(&self, wanted: &W) -> bool;
}

impl<A: ?Sized, W: ?Sized> Probe<Both<A, W>, 10> {
    pub fn mock_equals(&self, got: &A, wanted: &W) -> bool
    where
        A: Comparable<W>,
    {
        got.equals(wanted)
    }
}
