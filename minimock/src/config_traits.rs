//! The traits that a generated config implements.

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
}

/// Lets a rule for the member at index `N` end in `.call(closure)`, by forwarding to that member's
/// `m_call`. The impl repeats the bound of `m_call` on `F`, from which the compiler infers the
/// closure's parameter types. `K` holds the type arguments of a generic method.
#[diagnostic::on_unimplemented(
    message = "no closure can answer this method",
    note = "end the rule in `.throws(..)`"
)]
pub trait Calls<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Like [`Calls`], for `m_call_async`.
#[diagnostic::on_unimplemented(
    message = "no async closure can answer this method",
    note = "`.call_async(..)` is for async methods: end the rule in `.call(..)`"
)]
pub trait CallsAsync<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Like [`Calls`], for `m_call_boxed`.
#[diagnostic::on_unimplemented(
    message = "this method returns no iterator that borrows from an argument",
    note = "end the rule in `.call(..)`"
)]
pub trait CallsBoxed<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Like [`Calls`], for `m_call_once`.
#[diagnostic::on_unimplemented(
    message = "no closure can answer this method",
    note = "end the rule in `.throws(..)`"
)]
pub trait CallsOnce<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Like [`Calls`], for `m_call_local`.
#[diagnostic::on_unimplemented(
    message = "this method has no `_local` set-ups",
    note = "put `#[mock(local)]` on the method"
)]
pub trait CallsLocal<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Like [`Calls`], for `m_call_once_local`.
#[diagnostic::on_unimplemented(
    message = "this method has no `_local` set-ups",
    note = "put `#[mock(local)]` on the method"
)]
pub trait CallsOnceLocal<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Like [`Calls`], for `m_call_async_local`.
#[diagnostic::on_unimplemented(
    message = "this method has no `_local` set-ups",
    note = "put `#[mock(local)]` on the method"
)]
pub trait CallsAsyncLocal<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// Lets a rule for the member at index `N` end in `.returns_self()`.
#[diagnostic::on_unimplemented(
    message = "this method does not return `Self`",
    note = "end the rule in `.returns(..)`"
)]
pub trait ReturnsSelf<const N: usize> {}
