//! The `args!` macro, and the comparisons between an argument and its expected value.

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

/// The implementation of `args!`. It moves one entry at a time into the list in brackets, and then writes the
/// predicate. Macro hygiene makes the `got` and `wanted` of each step distinct variables.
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
    (@check $matcher:ident [any]) => {
        $matcher.skip()
    };
    (@check $matcher:ident [closure $got:ident $closure:expr]) => {{
        let shown = $crate::__private::Show(&$got).mock_show();
        let is_match = if $matcher.should_compare(true, &shown) { Some($crate::__private::call_predicate($got, $closure)) } else { None };
        $matcher.check(is_match, None, ::core::stringify!($closure), &shown)
    }};
    (@check $matcher:ident [equal $got:ident $wanted:ident $value:expr]) => {{
        let probe = $crate::__private::Probe::of($got).and(&$wanted);
        let comparison = probe.mock_comparison($got, &$wanted);
        let shown = $crate::__private::Show(&$got).mock_show();
        let is_match = $matcher
            .should_compare(comparison.is_closure, &shown)
            .then(|| (comparison.equals)($got, &$wanted) || probe.mock_equals_as_json($got, &$wanted));
        $matcher.check(is_match, Some($crate::__private::Show(&$wanted).mock_show()), ::core::stringify!($value), &shown)
    }};
    ([$(($param:tt [$($statement:tt)*] $check:tt))*]) => {{
        $($($statement)*)*
        move |$($param),*| {
            #[allow(unused_imports)]
            use {::core::option::Option::{None, Some}, $crate::__private::ShowType as _};
            #[allow(unused_mut)]
            let mut matcher = $crate::__private::ArgsMatcher::start();
            $($crate::__args!(@check matcher $check);)*
            matcher.finish()
        }
    }};
    ([$($done:tt)*] $value:expr $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (got [let wanted = $value;] [equal got wanted $value])] $($($rest)*)?)
    };
}

/// Calls a closure entry of `args!`. Going through this function lets the compiler infer the closure's parameter
/// type.
pub fn call_predicate<'a, A: ?Sized>(got: &'a A, closure: impl FnOnce(&'a A) -> bool) -> bool {
    closure(got)
}

/// How an argument `A` is compared with the entry `W`.
pub struct Comparison<A: ?Sized, W: ?Sized> {
    pub equals: fn(&A, &W) -> bool,
    /// Whether the entry is a function, which is called with the argument.
    pub is_closure: bool,
}

/// Defines the ways to compare an argument `A` with an expected value `W`. The first tier whose bounds hold is used.
macro_rules! comparisons {
    ($($tier:literal: <$($lifetime:lifetime),*> $a:ty, $w:ty [$($bounds:tt)*] |$got:ident, $wanted:ident| $equal:expr;)*) => {$(
        impl<$($lifetime,)* A: ?Sized, W: ?Sized> Probe<Both<$a, $w>, $tier> where $($bounds)* {
            pub fn mock_comparison(&self, _: &$a, _: &$w) -> Comparison<$a, $w> {
                Comparison { equals: |$got, $wanted| $equal, is_closure: false }
            }
        }
    )*};
}

/// Equal types are tried first, so that the type of an entry such as `vec![]` is inferred from the argument.
impl<A: PartialEq> Probe<Both<A, A>> {
    pub fn mock_comparison(&self, _: &A, _: &A) -> Comparison<A, A> {
        Comparison { equals: A::eq, is_closure: false }
    }
}

comparisons! {
1: <> A, W [A: PartialEq<W>] |got, wanted| got == wanted;
2: <'w> A, &'w W [A: PartialEq<W>] |got, wanted| got == *wanted;
3: <> A, W [W: Borrow<A>, A: PartialEq] |got, wanted| got == wanted.borrow();
4: <> A, W [A: Borrow<W>, W: PartialEq] |got, wanted| got.borrow() == wanted;
5: <> A, W [W: AsRef<A>, A: PartialEq] |got, wanted| got == wanted.as_ref();
6: <'w> A, &'w W [A: AsRef<W>, W: PartialEq] |got, wanted| got.as_ref() == *wanted;
7: <> Option<A>, Option<W> [A: Sized + PartialEq<W>, W: Sized] |got, wanted| options_equal(got, wanted, A::eq);
8: <'a> Option<&'a A>, Option<W> [A: PartialEq<W>, W: Sized] |got, wanted| options_equal(got, wanted, |a, w| *a == w);
}

impl<A: ?Sized, W: ?Sized + Fn(&A) -> bool> Probe<Both<A, W>, 9> {
    pub fn mock_comparison(&self, _: &A, _: &W) -> Comparison<A, W> {
        Comparison { equals: |got, wanted| wanted(got), is_closure: true }
    }
}

fn options_equal<A, W>(got: &Option<A>, wanted: &Option<W>, equal: impl Fn(&A, &W) -> bool) -> bool {
    match (got, wanted) {
        (Some(got), Some(wanted)) => equal(got, wanted),
        (got, wanted) => got.is_none() && wanted.is_none(),
    }
}

/// No type implements this trait. It supplies the compile error for an entry that none of the comparisons accepts.
#[diagnostic::on_unimplemented(
    message = "`args!` cannot compare an argument of the type `{Self}` with a `{W}`",
    label = "there is no `PartialEq` between these",
    note = "use a closure for this entry, such as `|arg| arg.id == 7`, or `_` to take any"
)]
pub trait Comparable<W: ?Sized> {
    fn equals(&self, wanted: &W) -> bool;
}

impl<A: ?Sized, W: ?Sized> Probe<Both<A, W>, 10> {
    pub fn mock_comparison(&self, _: &A, _: &W) -> Comparison<A, W>
    where
        A: Comparable<W>,
    {
        Comparison { equals: A::equals, is_closure: false }
    }
}

#[cfg(feature = "serde")]
impl<A: ?Sized + crate::call::HoldsJson + serde::Serialize, W: ?Sized + serde::Serialize> Probe<Both<A, W>> {
    pub fn mock_equals_as_json(&self, got: &A, wanted: &W) -> bool {
        crate::call::equals_with_printed_f32s(got, wanted)
    }
}

impl<A: ?Sized, W: ?Sized> Probe<Both<A, W>, 1> {
    pub fn mock_equals_as_json(&self, _: &A, _: &W) -> bool {
        false
    }
}
