//! The `args!` macro, and the functions that its expansion calls.

use std::borrow::Borrow;
use std::ops::{Deref, RangeBounds};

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
/// | `like!(..)` | An argument with this shape, whose listed parts match. |
///
/// `&name` and `name.as_str()` take an owned copy, so the test can go on using `name`.
///
/// # `like!`
///
/// ```
/// use minimock::args;
///
/// struct Order {
///     id: u64,
///     lines: Vec<String>,
/// }
///
/// #[minimock::mock]
/// trait Shop {
///     fn place(&self, order: &Order, attempt: u8);
/// }
///
/// let shop = MockShop::build(|c| {
///     c.place_when(args!(like!(Order { lines: ["tea", ..], .. }), like!(1..=3)))
///         .noop()
/// });
/// shop.place(&Order { id: 7, lines: vec!["tea".into()] }, 2);
/// ```
///
/// | In `like!` | Matches |
/// |---|---|
/// | A struct, a tuple, a slice or a variant, with `..` allowed | A value of that shape whose parts match, also behind a reference, `Box`, `Rc` or `Arc`. |
/// | `a \| b` | Either. A bitwise or needs parentheses. |
/// | A range | A value within it. |
/// | Anything else | What it matches as an entry of `args!`. No name is bound. |
#[macro_export]
macro_rules! args {
    ($($entries:tt)*) => {
        $crate::__private::args!($crate ($($entries)*)) };
}

/// Calls a closure entry of `args!`. Going through this function lets the compiler infer the
/// closure's parameter type.
pub fn call_predicate<'a, A: ?Sized>(got: &'a A, closure: impl FnOnce(&'a A) -> bool) -> bool {
    closure(got)
}

pub fn is_in_range<T: PartialOrd>(got: &T, range: &impl RangeBounds<T>) -> bool {
    range.contains(got)
}

/// The copy that `args!` keeps of an entry such as `&name`.
pub struct Copied<T: ?Sized + ToOwned>(pub(crate) T::Owned);

impl<T: ?Sized + ToOwned> Deref for Copied<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.borrow()
    }
}
