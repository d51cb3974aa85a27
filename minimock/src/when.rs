//! [`When`], which `m_when` returns, and the methods that give a rule its answer.

use std::fmt::Display;
use std::marker::PhantomData;

use crate::chain::Chain;
use crate::config_traits::{
    Calls, CallsAsync, CallsAsyncLocal, CallsBoxed, CallsLocal, CallsOnce, CallsOnceLocal,
    CountBeforeAnswer, GeneratedConfig, HasDefaultImpl, HasReal, ReturnsOwned, ReturnsSelf,
};
use crate::setup::Answer;
use crate::value::{
    BorrowsAs, ErrorReturn, Fallible, IterReturn, MutRefReturn, Noop, RefReturn, ReturnKind,
    Source, StoragePolicy, ValueReturn,
};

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
/// let prices = MockPrices::build(|c| {
///     c.price_returns(1)
///         .price_when(|item| item == "gold")
///         .returns(900)
/// });
/// assert_eq!([prices.price("gold"), prices.price("tin")], [900, 1]);
/// ```
///
/// The type's parameters are not part of the API.
#[must_use = "a rule does nothing until its answer follows, such as `.returns(..)`, `.call(..)` \
    or `.noop()`"]
pub struct When<C, K, T, const N: usize, Keys = ()> {
    chain: Chain,
    kind: K,
    markers: PhantomData<fn(C, T, Keys)>,
}

/// Any [`When`]. Generated code leaves its parameters to be inferred, which compiles faster than
/// repeating them.
pub trait NewRule {
    type Kind;
    const MEMBER: usize;

    fn new(chain: Chain, kind: Self::Kind) -> Self;
}

impl<C, K, T, const N: usize, Keys> NewRule for When<C, K, T, N, Keys> {
    type Kind = K;
    const MEMBER: usize = N;

    fn new(chain: Chain, kind: K) -> Self {
        When {
            chain,
            kind,
            markers: PhantomData,
        }
    }
}

impl<C: GeneratedConfig, K, T, const N: usize, Keys> When<C, K, T, N, Keys> {
    #[track_caller]
    fn finish(self, answer: impl FnOnce(K) -> Answer) -> C {
        C::wrap(self.chain.answer(N, answer(self.kind)))
    }

    /// Answers each matching call with `closure`, as `m_call` does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { fn price(&self, item: &str) -> u32; }
    /// let prices = MockPrices::build(|c| {
    ///     c.price_when(|item| item == "tea")
    ///         .call(|item| item.len() as u32)
    /// });
    /// assert_eq!(prices.price("tea"), 3);
    /// ```
    #[track_caller]
    pub fn call<F>(self, closure: F) -> C
    where
        C: Calls<F, N, Keys>,
    {
        Calls::call(C::wrap(self.chain), closure)
    }

    /// Answers at most one matching call with `closure`, as `m_call_once` does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { fn price(&self, item: &str) -> u32; }
    /// let prices = MockPrices::build(|c| c.price_when(|item| item == "tea").call_once(|_| 3));
    /// assert_eq!(prices.price("tea"), 3);
    /// ```
    #[track_caller]
    pub fn call_once<F>(self, closure: F) -> C
    where
        C: CallsOnce<F, N, Keys>,
    {
        CallsOnce::call(C::wrap(self.chain), closure)
    }

    /// Like [`Self::call`], for a closure that is not `Send`. The method has to be marked
    /// `#[mock(local)]`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { #[mock(local)] fn price(&self, item: &str) -> u32; }
    /// let price = std::rc::Rc::new(3);
    /// let prices = MockPrices::build(|c| {
    ///     c.price_when(|item| item == "tea")
    ///         .call_local(move |_| *price)
    /// });
    /// assert_eq!(prices.price("tea"), 3);
    /// ```
    #[track_caller]
    pub fn call_local<F>(self, closure: F) -> C
    where
        C: CallsLocal<F, N, Keys>,
    {
        CallsLocal::call(C::wrap(self.chain), closure)
    }

    /// Like [`Self::call_once`], for a closure that is not `Send`. The method has to be marked
    /// `#[mock(local)]`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { #[mock(local)] fn price(&self, item: &str) -> u32; }
    /// let price = std::rc::Rc::new(3);
    /// let prices = MockPrices::build(|c| {
    ///     c.price_when(|item| item == "tea")
    ///         .call_once_local(move |_| *price)
    /// });
    /// assert_eq!(prices.price("tea"), 3);
    /// ```
    #[track_caller]
    pub fn call_once_local<F>(self, closure: F) -> C
    where
        C: CallsOnceLocal<F, N, Keys>,
    {
        CallsOnceLocal::call(C::wrap(self.chain), closure)
    }

    /// Like [`Self::call_async`], for a closure that is not `Send`. The method has to be marked
    /// `#[mock(local)]`.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { #[mock(local)] async fn price(&self, item: &str) -> u32; }
    /// # #[tokio::main] async fn main() {
    /// let price = std::rc::Rc::new(3);
    /// let prices = MockPrices::build(|c| {
    ///     c.price_when(|item| item == "tea")
    ///         .call_async_local(move |_| std::future::ready(*price))
    /// });
    /// assert_eq!(prices.price("tea").await, 3);
    /// # }
    /// ```
    #[track_caller]
    pub fn call_async_local<F>(self, closure: F) -> C
    where
        C: CallsAsyncLocal<F, N, Keys>,
    {
        CallsAsyncLocal::call(C::wrap(self.chain), closure)
    }

    /// Returns the mock that was called from each matching call, as `m_returns_self` does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Query { fn limit(&self, rows: u8) -> &Self; }
    /// let query = MockQuery::build(|c| c.limit_when(|rows| *rows > 0).returns_self());
    /// assert_eq!(query.limit(5).calls().limit, 1);
    /// ```
    #[track_caller]
    pub fn returns_self(self) -> C
    where
        C: ReturnsSelf<N>,
    {
        self.finish(|_| Answer::ReturnSelf)
    }

    /// Runs the real code for each matching call, as `m_real` does.
    ///
    /// ```
    /// #[minimock::mock]
    /// fn price(item: &str) -> usize {
    ///     item.len()
    /// }
    ///
    /// let _scope = mock_price(|c| c.price_when(|item| item == "tea").real());
    /// assert_eq!(price("tea"), 3);
    /// ```
    #[track_caller]
    pub fn real(self) -> C
    where
        C: HasReal<N>,
    {
        C::wrap(self.chain.real(N))
    }

    /// Returns borrows of the owned values in `value` from each matching call, as `m_returns_owned`
    /// does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Users { fn name(&self, id: u8) -> Option<&str>; }
    /// let users = MockUsers::build(|c| {
    ///     c.name_when(|id| *id == 1).returns_owned(Some("ann".into()))
    /// });
    /// assert_eq!(users.name(1), Some("ann"));
    /// ```
    #[track_caller]
    pub fn returns_owned<V>(self, value: V) -> C
    where
        C: ReturnsOwned<V, N, Keys>,
    {
        ReturnsOwned::returns_owned(C::wrap(self.chain), value)
    }

    /// Runs the trait's own body for each matching call, as `m_default_impl` does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Limits { fn max(&self, plan: &str) -> u8 { 9 } }
    /// let limits = MockLimits::build(|c| c.max_when(|plan| plan == "pro").default_impl());
    /// assert_eq!(limits.max("pro"), 9);
    /// ```
    #[track_caller]
    pub fn default_impl(self) -> C
    where
        C: HasDefaultImpl<N>,
    {
        self.finish(|_| Answer::DefaultImpl)
    }

    #[doc(hidden)]
    pub fn once(self) -> Self
    where
        C: CountBeforeAnswer,
    {
        self
    }

    #[doc(hidden)]
    pub fn times<R>(self, _: R) -> Self
    where
        C: CountBeforeAnswer,
    {
        self
    }

    #[doc(hidden)]
    pub fn in_order<O>(self, _: O) -> Self
    where
        C: CountBeforeAnswer,
    {
        self
    }

    /// Expects no matching call.
    ///
    /// ```should_panic
    /// # #[minimock::mock]
    /// # trait Prices { fn price(&self, item: &str) -> u32; }
    /// let prices = MockPrices::build(|c| c.price_when(|item| item == "tea").never());
    /// prices.price("tea"); // was called too often
    /// ```
    #[track_caller]
    pub fn never(self) -> C {
        C::wrap(self.chain.never(N))
    }

    /// Answers each matching call with the future that `closure` returns, as `m_call_async` does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { async fn price(&self, item: &str) -> u32; }
    /// # #[tokio::main] async fn main() {
    /// let prices = MockPrices::build(|c| {
    ///     c.price_when(|item| item == "tea")
    ///         .call_async(|_| async { 3 })
    /// });
    /// assert_eq!(prices.price("tea").await, 3);
    /// # }
    /// ```
    #[track_caller]
    pub fn call_async<F>(self, closure: F) -> C
    where
        C: CallsAsync<F, N, Keys>,
    {
        CallsAsync::call(C::wrap(self.chain), closure)
    }

    /// Answers each matching call with the iterator that `closure` returns, as `m_call_boxed` does.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Text { fn words<'t>(&self, line: &'t str) -> impl Iterator<Item = &'t str>; }
    /// let text = MockText::build(|c| {
    ///     c.words_when(|line| line.is_ascii())
    ///         .call_boxed(|line| Box::new(line.split(' ')))
    /// });
    /// assert_eq!(text.words("a b").count(), 2);
    /// ```
    #[track_caller]
    pub fn call_boxed<F>(self, closure: F) -> C
    where
        C: CallsBoxed<F, N, Keys>,
    {
        CallsBoxed::call(C::wrap(self.chain), closure)
    }
}

/// Defines `returns` and `returns_seq` for one kind of return type. They are not generic over
/// [`ReturnKind`], because an argument is coerced only to a parameter of a concrete type.
macro_rules! values {
    (
        impl<$($param:ident $(: ?$sized:ident)?),*> for $kind:ty,
        takes<$($free:ident)?> $value:ty where $($bounds:tt)*
    ) => {
        impl<C: GeneratedConfig, T, const N: usize, Keys,
            $($param: 'static $(+ ?$sized)?),*> When<C, $kind, T, N, Keys> {
            /// Returns `value` from each matching call, as `m_returns` does.
            ///
            /// ```
            /// # #[minimock::mock]
            /// # trait Prices { fn price(&self, item: &str) -> u32; }
            /// let prices = MockPrices::build(|c| c.price_when(|item| item == "tea").returns(3));
            /// assert_eq!(prices.price("tea"), 3);
            /// ```
            #[track_caller]
            pub fn returns<$($free)?>(self, value: $value) -> C
            where
                $($bounds)*
            {
                self.finish(|kind| Answer::Value(kind.to_source(value)))
            }

            /// Returns the next of `values` from each matching call.
            ///
            /// ```
            /// # #[minimock::mock]
            /// # trait Prices { fn price(&self, item: &str) -> u32; }
            /// let prices = MockPrices::build(|c| {
            ///     c.price_when(|item| item == "tea").returns_seq([3, 4])
            /// });
            /// assert_eq!([prices.price("tea"), prices.price("tea")], [3, 4]);
            /// ```
            #[track_caller]
            pub fn returns_seq<I, $($free)?>(self, values: I) -> C
            where
                I: IntoIterator<Item = $value, IntoIter: 'static>,
                C::Storage: StoragePolicy<I::IntoIter>,
                $($bounds)*
            {
                let items = Source::sequence::<I::IntoIter>(C::Storage::erase(values.into_iter()));
                self.finish(|kind| Answer::Value(ReturnKind::<$value>::map_source(kind, items)))
            }
        }
    };
}

values!(impl<R> for ValueReturn<R>, takes<> R where);
values!(impl<R> for MutRefReturn<R>, takes<> R where);
values!(impl<R: ?Sized> for RefReturn<R>, takes<V> V where V: BorrowsAs<R>);
values! {
    impl<R, S> for IterReturn<R, S>,
    takes<V> V where V: 'static, IterReturn<R, S>: ReturnKind<V>
}

impl<C: GeneratedConfig, R, T, const N: usize, Keys> When<C, ValueReturn<R>, T, N, Keys> {
    /// Lets each matching call return `()` or `Ok(())`, without doing anything.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Mail { fn send(&self, to: &str); }
    /// let mail = MockMail::build(|c| c.send_when(|to| to == "ann").noop().once());
    /// mail.send("ann");
    /// ```
    #[track_caller]
    pub fn noop(self) -> C
    where
        R: Noop,
    {
        self.finish(|_| Answer::Value(R::source()))
    }
}

impl<C: GeneratedConfig, K, const N: usize, Keys> When<C, K, Panics, N, Keys> {
    /// Makes each matching call panic with `message`.
    ///
    /// ```should_panic
    /// # #[minimock::mock]
    /// # trait Prices { fn price(&self, item: &str) -> u32; }
    /// let prices = MockPrices::build(|c| c.price_when(|item| item == "tea").throws("sold out"));
    /// prices.price("tea"); // panics with "sold out"
    /// ```
    #[track_caller]
    pub fn throws(self, message: impl Display) -> C {
        self.finish(|_| Answer::Panic(message.to_string()))
    }
}

impl<C: GeneratedConfig, R: 'static, const N: usize, Keys>
    When<C, ValueReturn<R>, Errors, N, Keys>
{
    /// Returns `Err(error)` from each matching call.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { fn price(&self, item: &str) -> Result<u32, u16>; }
    /// let prices = MockPrices::build(|c| c.price_when(|item| item == "tea").throws(404));
    /// assert_eq!(prices.price("tea"), Err(404));
    /// ```
    #[track_caller]
    pub fn throws<E>(self, error: E) -> C
    where
        R: Fallible<E>,
    {
        self.returns(R::fail(error))
    }
}

impl<C: GeneratedConfig, R: 'static, const N: usize, Keys>
    When<C, ErrorReturn<R>, Errors, N, Keys>
{
    /// Returns `Err(error)` from each matching call of a method for which no `Ok` value can be set
    /// up.
    ///
    /// ```
    /// # #[minimock::mock]
    /// # trait Prices { fn price<T: From<u8>>(&self, item: &str) -> Result<T, u16>; }
    /// let prices = MockPrices::build(|c| c.price_when(|item| item == "tea").throws(404));
    /// assert_eq!(prices.price::<u32>("tea"), Err(404));
    /// ```
    #[track_caller]
    pub fn throws<E>(self, error: E) -> C
    where
        R: Fallible<E>,
    {
        self.finish(|kind| Answer::Value(kind.0.to_source(R::fail(error))))
    }
}
