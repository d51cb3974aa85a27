//! The traits that a generated config implements.

use std::sync::atomic::AtomicUsize;

use crate::chain::Chain;
use crate::info::MockInfo;

/// Implemented by each generated config. A config has no lifetime parameters, so its `TypeId` also
/// identifies the mock.
pub trait GeneratedConfig: 'static {
    /// The generated `FooMockCalls` struct.
    type Calls;
    /// The `StoragePolicy` for closures and iterators: `Shared`, or `Local` under `#[mock(local)]`.
    type Storage;
    const INFO: &'static MockInfo;

    fn wrap(chain: Chain) -> Self;
    fn calls(counts: &[usize]) -> Self::Calls;

    /// For an item that is mocked in place, how many of its scopes are on all threads. Reading this
    /// spares a real call the lock.
    fn global_scopes() -> Option<&'static AtomicUsize> {
        None
    }
}

/// Declares a trait for each set-up that takes a closure, with the compile error for a method that
/// lacks the set-up.
macro_rules! closure_endings {
    ($($name:ident = $suffix:literal, $message:literal, $note:literal;)*) => {$(
        #[doc = concat!("Lets a rule for the member at index `N` end in `.", $suffix, "(..)`.")]
        ///
        /// The generated impl forwards to the member's set-up, and repeats its bound on `F`. From
        /// that the compiler infers the closure's parameter types. `K` holds the type arguments of
        /// a generic method.
        #[diagnostic::on_unimplemented(message = $message, note = $note)]
        pub trait $name<F, const N: usize, K = ()> {
            #[track_caller]
            fn call(self, closure: F) -> Self;
        }
    )*};
}

closure_endings! {
    Calls = "call", "no closure can answer this method", "end the rule in `.throws(..)`";
    CallsOnce = "call_once", "no closure can answer this method", "end the rule in `.throws(..)`";
    CallsAsync = "call_async", "no async closure can answer this method",
        "`.call_async(..)` is for async methods: end the rule in `.call(..)`";
    CallsBoxed = "call_boxed", "this method returns no iterator that borrows from an argument",
        "end the rule in `.call(..)`";
    CallsLocal = "call_local", "this method has no `_local` set-ups",
        "put `#[mock(local)]` on the method";
    CallsOnceLocal = "call_once_local", "this method has no `_local` set-ups",
        "put `#[mock(local)]` on the method";
    CallsAsyncLocal = "call_async_local", "this method has no `_local` set-ups",
        "put `#[mock(local)]` on the method";
}

/// Lets a rule for the member at index `N` end in `.returns_self()`.
#[diagnostic::on_unimplemented(
    message = "this method does not return `Self`",
    note = "end the rule in `.returns(..)`"
)]
pub trait ReturnsSelf<const N: usize> {}

/// Lets a rule for the member at index `N` end in `.default_impl()`.
#[diagnostic::on_unimplemented(
    message = "this method has no default body to run",
    note = "end the rule in `.returns(..)` or `.call(..)`"
)]
pub trait HasDefaultImpl<const N: usize> {}

/// Nothing implements this. It gives the error for mockall's order, in which the count comes first.
#[diagnostic::on_unimplemented(
    message = "a rule's count or order comes after its answer",
    label = "move this to the end",
    note = "write `.get_when(..).returns(..).once()`"
)]
pub trait CountBeforeAnswer {}

/// Lets a rule for the member at index `N` end in `.real()`.
#[diagnostic::on_unimplemented(
    message = "there is no real code for this method to run",
    note = "`real` is for a spy, and for an item that is mocked in place"
)]
pub trait HasReal<const N: usize> {}

/// Lets a rule for the member at index `N` end in `.returns_owned(value)`, for a value of the type
/// `V`.
#[diagnostic::on_unimplemented(
    message = "this method cannot return a borrow of a `{V}`",
    note = "`returns_owned` is for an `Option`, a `Result` or a `Vec` of references into `self`, \
        and takes the same shape with owned values"
)]
pub trait ReturnsOwned<V, const N: usize, K = ()> {
    #[track_caller]
    fn returns_owned(self, value: V) -> Self;
}
