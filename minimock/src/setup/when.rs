//! The second half of a rule.

use std::borrow::Borrow;
use std::fmt::Display;
use std::marker::PhantomData;

use super::config::{Target, sequence};
use super::{Answer, Fallible, Keeper, Lender, Lister, OnlyErrors, Owner, Role, Takes};
use crate::held::{Erased, Held, Holds, Shared};

/// Marks a method whose `throws` returns an error.
pub struct Errors;

/// Marks a method whose `throws` panics.
pub struct Panics;

/// A rule that has its predicate and waits for its answer. Each method gives the config back.
///
/// ```
/// #[minimock::mock]
/// trait Prices {
///     fn price(&self, item: &str) -> u32;
/// }
///
/// let prices = MockPrices::build(|c| c.price_returns(1).price_when(|item| item == "gold").returns(900));
/// assert_eq!([prices.price("gold"), prices.price("tin")], [900, 1]);
/// ```
///
/// The type's parameters are not part of the API.
#[must_use = "a rule does nothing until `.returns(..)`, `.returns_seq(..)`, `.throws(..)` or `.noop()` follows"]
pub struct When<C, K, T, L = Shared> {
    config: C,
    kind: K,
    target: Target,
    member: usize,
    predicate: Held,
    markers: PhantomData<(T, L)>,
}

impl<C, K, T, L> When<C, K, T, L> {
    pub(super) fn new(config: C, kind: K, target: Target, member: usize, predicate: Erased) -> Self {
        When { config, kind, target, member, predicate: Held::new(predicate), markers: PhantomData }
    }

    #[track_caller]
    fn finish(self, answer: impl FnOnce(K) -> Answer) -> C {
        self.target.add(self.member, Role::Rule(self.predicate), answer(self.kind));
        self.config
    }
}

/// `returns` and `returns_seq` for one kind of return type. They are inherent methods for each
/// kind, and not generic over [`Takes`], so that an argument of an exact type is coerced to it.
macro_rules! values {
    (
        impl<$($param:ident $(: ?$sized:ident)?),*> for $kind:ty,
        takes<$($free:ident)?> $value:ty where $($bounds:tt)*
    ) => {
        impl<C, T, L, $($param: 'static $(+ ?$sized)?),*> When<C, $kind, T, L> {
            /// Each matching call returns `value`, which is repeated as `m_returns` repeats it.
            #[track_caller]
            pub fn returns<$($free)?>(self, value: $value) -> C
            where
                $($bounds)*
            {
                self.finish(|kind| Answer::Value(kind.keep(value)))
            }

            /// Each matching call returns the next of `values`.
            #[track_caller]
            pub fn returns_seq<I, $($free)?>(self, values: I) -> C
            where
                I: IntoIterator<Item = $value, IntoIter: 'static>,
                L: Holds<I::IntoIter>,
                $($bounds)*
            {
                self.finish(|kind| Answer::Value(sequence::<L, _, I>(kind, values)))
            }
        }
    };
}

values!(impl<R> for Keeper<R>, takes<> R where);
values!(impl<R> for Owner<R>, takes<> R where R: Send);
values!(impl<R: ?Sized> for Lender<R>, takes<V> V where V: Borrow<R> + 'static);
values!(impl<R, S> for Lister<R, S>, takes<V> V where V: 'static, Lister<R, S>: Takes<V>);

impl<C, T, L> When<C, Keeper<()>, T, L> {
    /// Each matching call just returns.
    #[track_caller]
    pub fn noop(self) -> C {
        self.returns(())
    }
}

impl<C, K, L> When<C, K, Panics, L> {
    /// Each matching call panics with `message`.
    #[track_caller]
    pub fn throws(self, message: impl Display) -> C {
        self.finish(|_| Answer::Panic(message.to_string()))
    }
}

impl<C, R: 'static, L> When<C, Keeper<R>, Errors, L> {
    /// Each matching call returns `Err(error)`.
    #[track_caller]
    pub fn throws<E>(self, error: E) -> C
    where
        R: Fallible<E>,
    {
        self.returns(R::fail(error))
    }
}

impl<C, R: 'static, L> When<C, OnlyErrors<R>, Errors, L> {
    /// Each matching call returns `Err(error)`.
    #[track_caller]
    pub fn throws<E>(self, error: E) -> C
    where
        R: Fallible<E>,
    {
        self.finish(|kind| Answer::Value(kind.0.keep(R::fail(error))))
    }
}
