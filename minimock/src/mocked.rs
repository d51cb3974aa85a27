//! What generated types implement.

use crate::chain::Chain;
use crate::shape::Shape;

/// Implemented by each generated config. It has no lifetimes, so it also stands for its mock.
pub trait Mocked: 'static {
    /// The generated struct of counts.
    type Calls;
    /// Where closures and iterators are kept.
    type Place;
    const SHAPE: &'static Shape;

    fn wrap(chain: Chain) -> Self;
    fn calls(counts: &[usize]) -> Self::Calls;
}

/// Leads from a rule for the member `N` to that member's `m_call`, whose bound on `F` it repeats.
/// `K` stands for the type arguments of a generic method.
#[diagnostic::on_unimplemented(message = "no closure can answer this method", note = "end the rule in `.throws(..)`")]
pub trait Calls<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// The same for `m_call_async`.
#[diagnostic::on_unimplemented(
    message = "no async closure can answer this method",
    note = "`.call_async(..)` is for async methods: end the rule in `.call(..)`"
)]
pub trait CallsAsync<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}

/// The same for `m_call_boxed`.
#[diagnostic::on_unimplemented(
    message = "this method returns no iterator that borrows from an argument",
    note = "end the rule in `.call(..)`"
)]
pub trait CallsBoxed<F, const N: usize, K = ()> {
    #[track_caller]
    fn call(&self, closure: F) -> Self;
}
