//! The `args!` macro.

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
/// let mail = MockMail::build(|c| {
///     c.send_when(args!("ann", _, |body| body.contains("Hello")))
///         .returns(true)
/// });
/// assert!(mail.send("ann", 2, "Hello, Ann".into()));
/// ```
///
/// | Entry | Matches |
/// |---|---|
/// | `_` | Anything. |
/// | An expression | An argument that equals it, in an owned or a borrowed form. It is evaluated once. |
/// | `[]` | An empty list. |
/// | A closure | An argument for which it returns `true`. It is given a reference, and takes what it captures. |
#[macro_export]
macro_rules! args {
    ($($entries:tt)*) => {
        $crate::__args!([] $($entries)*)
    };
}

/// The implementation of `args!`. It moves one entry at a time into the list in brackets, and then
/// writes the predicate. Macro hygiene makes the `got` and `wanted` of each step distinct
/// variables.
#[doc(hidden)]
#[macro_export]
macro_rules! __args {
    ([$($done:tt)*] _ $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (_ [] [any])] $($($rest)*)?)
    };
    ([$($done:tt)*] $(&)? $(vec!)? [] $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (got [] [empty got])] $($($rest)*)?)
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
    (@check $matcher:ident [empty $got:ident]) => {
        $matcher.check(Some($got.iter().next()
            .is_none()), None, "[]", &$crate::__private::Show(&$got).mock_show())
    };
    (@check $matcher:ident [closure $got:ident $closure:expr]) => {{
        let shown = $crate::__private::Show(&$got).mock_show();
        let is_match = if $matcher.should_compare(true, &shown) { Some(
            $crate::__private::call_predicate($got, $closure)
        ) } else { None };
        $matcher.check(is_match, None, ::core::stringify!($closure), &shown)
    }};
    (@check $matcher:ident [equal $got:ident $wanted:ident $value:expr]) => {{
        let probe = $crate::__private::Compare::of($got, &$wanted);
        let comparison = probe.mock_comparison();
        let shown = $crate::__private::Show(&$got).mock_show();
        let is_match = $matcher
            .should_compare(comparison.is_closure, &shown)
            .then(
                || (comparison.equals)($got, &$wanted) || probe.mock_equals_as_json($got, &$wanted)
            );
        $matcher.check(is_match, Some($crate::__private::Show(&$wanted)
            .mock_show()), ::core::stringify!($value), &shown)
    }};
    ([$(($param:tt [$($statement:tt)*] $check:tt))*]) => {{
        $($($statement)*)*
        move |$($param),*| {
            use {::core::option::Option::{None, Some}, $crate::__private::ShowType as _};
            let mut matcher = $crate::__private::ArgsMatcher::start();
            $($crate::__args!(@check matcher $check);)*
            matcher.finish()
        }
    }};
    ([$($done:tt)*] $value:expr $(, $($rest:tt)*)?) => {
        $crate::__args!([$($done)* (got [let wanted =
            $value;] [equal got wanted $value])] $($($rest)*)?)
    };
}

/// Calls a closure entry of `args!`. Going through this function lets the compiler infer the
/// closure's parameter type.
pub fn call_predicate<'a, A: ?Sized>(got: &'a A, closure: impl FnOnce(&'a A) -> bool) -> bool {
    closure(got)
}
