//! The runtime half of every set-up method. Each generated method, such as `get_returns`, calls one
//! method here with the index of its member.

use std::any::Any;
use std::borrow::Borrow;
use std::fmt::Display;
use std::marker::PhantomData;
use std::sync::atomic::Ordering;

use crate::capture::Capture;
use crate::chain::Chain;
use crate::config_traits::GeneratedConfig;
use crate::expectations::Expectations;
use crate::info::{TypeKey, UNIT};
use crate::setup::{Answer, IndexerValues, PropertyValue, Role};
use crate::trigger::Trigger;
use crate::value::{
    ErasedCell, Fallible, Local, Noop, ReturnKind, Source, StoragePolicy, Task, ValueReturn,
    Variants, downcast_mut, fill,
};
use crate::when::NewRule;

/// The field inside a generated config. `C` is that config, and `P` is a tuple of the mock's type
/// parameters.
pub struct Config<C, P = ()> {
    pub expectations: Expectations<C>,
    params: PhantomData<fn() -> P>,
}

impl<C: GeneratedConfig, P> Config<C, P> {
    pub fn new(chain: Chain) -> Self {
        Config {
            expectations: Expectations {
                chain,
                config: PhantomData,
            },
            params: PhantomData,
        }
    }

    fn chain(&self) -> &Chain {
        &self.expectations.chain
    }

    pub fn duplicate(&self) -> C {
        C::wrap(self.chain().clone())
    }

    /// A config for the same mock with no previous set-up, so that a count cannot follow.
    pub fn new_chain(&self) -> C {
        C::wrap(Chain::new(&self.chain().state))
    }

    /// Limits the next set-up to these type arguments of a generic method.
    pub fn only(&self, types: &[TypeKey]) -> Self {
        Self::new(self.chain().clone().only(types))
    }

    #[track_caller]
    fn answer(&self, member: usize, answer: Answer) -> C {
        C::wrap(self.chain().answer(member, answer))
    }

    #[track_caller]
    pub fn returns<K: ReturnKind<V>, V>(&self, member: usize, kind: K, value: V) -> C {
        self.answer(member, Answer::Value(kind.to_source(value)))
    }

    #[track_caller]
    pub fn returns_seq<K, I>(&self, member: usize, kind: K, values: I) -> C
    where
        I: IntoIterator<IntoIter: 'static, Item: 'static>,
        K: ReturnKind<I::Item>,
        C::Storage: StoragePolicy<I::IntoIter>,
    {
        let items = Source::sequence::<I::IntoIter>(C::Storage::erase(values.into_iter()));
        self.answer(member, Answer::Value(kind.map_source(items)))
    }

    #[track_caller]
    pub fn noop(&self, member: usize) -> C {
        self.answer(member, Answer::Value(Source::unit()))
    }

    /// `R` is a `Result` of `()`.
    #[track_caller]
    pub fn succeeds<R: Noop>(&self, member: usize) -> C {
        self.answer(member, Answer::Value(R::source()))
    }

    #[track_caller]
    pub fn throws<R: Fallible<E> + 'static, E>(
        &self,
        member: usize,
        kind: ValueReturn<R>,
        error: E,
    ) -> C {
        self.answer(member, Answer::Value(kind.to_source(R::fail(error))))
    }

    /// Sets up an error that a generic method returns whatever its `Ok` type is.
    #[track_caller]
    pub fn throws_for_all<R, T, E, G>(
        &self,
        member: usize,
        kind: ValueReturn<R>,
        variants: Variants<R, T, E>,
        error: G,
    ) -> C
    where
        R: Fallible<G> + 'static,
        T: 'static,
        E: 'static,
    {
        self.answer(
            member,
            Answer::Error(
                kind.to_source(R::fail(error))
                    .map(move |thrown| variants.error(thrown)),
            ),
        )
    }

    #[track_caller]
    pub fn panics(&self, member: usize, message: &dyn Display) -> C {
        self.answer(member, Answer::Panic(message.to_string()))
    }

    /// `F` is the `dyn FnMut(..)` type that the method's body downcasts the closure to.
    #[track_caller]
    pub fn call<F: ?Sized>(&self, member: usize, closure: Box<F>) -> C
    where
        C::Storage: StoragePolicy<Box<F>>,
    {
        self.answer(
            member,
            Answer::Closure(ErasedCell::new(C::Storage::erase(closure))),
        )
    }

    #[track_caller]
    pub fn call_async<F: ?Sized>(&self, member: usize, closure: Box<F>) -> C
    where
        C::Storage: StoragePolicy<Box<F>>,
    {
        self.answer(
            member,
            Answer::AsyncClosure(ErasedCell::new(C::Storage::erase(closure))),
        )
    }

    #[track_caller]
    pub fn call_local<F: ?Sized + 'static>(&self, member: usize, closure: Box<F>) -> C {
        self.answer(
            member,
            Answer::Closure(ErasedCell::new(Local::erase(closure))),
        )
    }

    #[track_caller]
    pub fn call_async_local<F: ?Sized + 'static>(&self, member: usize, closure: Box<F>) -> C {
        self.answer(
            member,
            Answer::AsyncClosure(ErasedCell::new(Local::erase(closure))),
        )
    }

    #[track_caller]
    pub fn call_concurrent<F: ?Sized + 'static>(
        &self,
        member: usize,
        make: impl Fn() -> Box<F> + Send + Sync + 'static,
    ) -> C {
        self.answer(
            member,
            Answer::Concurrent(Box::new(move || -> Box<dyn Any> { Box::new(make()) })),
        )
    }

    #[track_caller]
    pub fn awaits<F: FnMut() -> W + 'static, W: Future + Send + 'static>(
        &self,
        member: usize,
        closure: F,
    ) -> C
    where
        C::Storage: StoragePolicy<F>,
    {
        let start = |closure: &mut dyn Any, out: &mut dyn Any| {
            fill(out, Some(Task::shared_unit(downcast_mut::<F>(closure)())))
        };
        self.wait(member, Source::value(C::Storage::erase(closure), start))
    }

    #[track_caller]
    pub fn awaits_locally<F: FnMut() -> W + 'static, W: Future + 'static>(
        &self,
        member: usize,
        closure: F,
    ) -> C
    where
        C::Storage: StoragePolicy<F>,
    {
        let start = |closure: &mut dyn Any, out: &mut dyn Any| {
            fill(out, Some(Task::local_unit(downcast_mut::<F>(closure)())))
        };
        self.wait(member, Source::value(C::Storage::erase(closure), start))
    }

    #[track_caller]
    fn wait(&self, member: usize, futures: Source) -> C {
        C::wrap(self.chain().add(member, Role::Wait, Answer::Value(futures)))
    }

    #[track_caller]
    pub fn never(&self, member: usize) -> C {
        C::wrap(self.chain().never(member))
    }

    #[track_caller]
    pub fn returns_self(&self, member: usize) -> C {
        self.answer(member, Answer::ReturnSelf)
    }

    /// Limits the previous set-up, whose closure is an `FnOnce`, to one call.
    #[track_caller]
    pub fn single_use(&self) -> C {
        self.chain()
            .expect_calls("A count")
            .counter
            .set_single_use();
        self.duplicate()
    }

    #[track_caller]
    pub fn real(&self, member: usize) -> C {
        C::wrap(self.chain().real(member))
    }

    /// `S` is the return type with a `Source` in place of each reference.
    #[track_caller]
    pub fn returns_owned<S: 'static>(&self, member: usize, kind: ValueReturn<S>, sources: S) -> C {
        self.answer(member, Answer::Owned(kind.to_source(sources)))
    }

    #[track_caller]
    pub fn default_impl(&self, member: usize) -> C {
        self.answer(member, Answer::DefaultImpl)
    }

    #[track_caller]
    pub fn when<F: ?Sized, W: NewRule>(&self, kind: W::Kind, predicate: Box<F>) -> W
    where
        C::Storage: StoragePolicy<Box<F>>,
    {
        let predicate = ErasedCell::new(C::Storage::erase(predicate));
        W::new(self.chain().clone().when(W::MEMBER, predicate), kind)
    }

    #[track_caller]
    pub fn when_local<F: ?Sized + 'static, W: NewRule>(
        &self,
        kind: W::Kind,
        predicate: Box<F>,
    ) -> W {
        let predicate = ErasedCell::new(Local::erase(predicate));
        W::new(self.chain().clone().when(W::MEMBER, predicate), kind)
    }

    /// Returns the clone of a capture that a set-up of this mock stores values in.
    pub fn feed<T>(&self, capture: &Capture<T>) -> Capture<T> {
        capture.fed_by(&self.chain().state.record)
    }

    #[track_caller]
    pub fn capture<F: ?Sized>(&self, member: usize, watcher: Box<F>) -> C
    where
        C::Storage: StoragePolicy<Box<F>>,
    {
        C::wrap(self.chain().add(
            member,
            Role::Capture(ErasedCell::new(C::Storage::erase(watcher))),
            Answer::None,
        ))
    }

    /// Sets up a property's getter. The caller then sets up the setter on the result.
    #[track_caller]
    pub fn property(&self, getter: usize, property: &PropertyValue) -> Self {
        Self::new(
            self.chain()
                .answer(getter, Answer::Value(property.source()))
                .into_setter_half(),
        )
    }

    /// Sets up an indexer's getter, like [`Self::property`]. `Q` is the key type that the getter
    /// takes, and `missing` is its answer for an unknown key.
    #[track_caller]
    pub fn indexer<Q, K>(
        &self,
        getter: usize,
        table: &IndexerValues<K>,
        missing: Option<Source>,
    ) -> Self
    where
        Q: ?Sized + PartialEq + 'static,
        K: Borrow<Q> + PartialEq + Send + 'static,
    {
        Self::new(
            self.chain()
                .answer(
                    getter,
                    Answer::Indexer(Box::new(table.lookup::<Q>(missing))),
                )
                .into_setter_half(),
        )
    }

    /// Ends the set-up of an indexer that has no setter.
    pub fn without_setter(&self) -> C {
        C::wrap(self.chain().without_pending())
    }

    #[track_caller]
    pub fn trigger<T: ?Sized>(&self, member: usize, trigger: &Trigger<T>) -> C {
        let role = if C::INFO.members[member].is(UNIT) {
            Role::Plain
        } else {
            Role::Listen
        };
        C::wrap(
            self.chain()
                .add(member, role, Answer::Subscribe(trigger.subscribers.clone())),
        )
    }

    /// The trigger of a member marked `#[mock(event)]`, which exists without a set-up.
    pub fn event<T: ?Sized>(&self, member: usize) -> Trigger<T> {
        Trigger::of(
            self.chain().state.members()[member]
                .subscribers
                .get_or_insert_default()
                .clone(),
        )
    }

    pub fn default_impls(&self) -> C {
        self.chain()
            .state
            .default_impls
            .store(true, Ordering::SeqCst);
        self.new_chain()
    }

    pub fn history_limit(&self, limit: usize) -> C {
        let state = &self.chain().state;
        state.record.data().log.limit = limit;
        state.keeps_history.store(limit > 0, Ordering::Relaxed);
        self.new_chain()
    }
}

/// `Box::new`. The compiler resolves a free function sooner than an associated one, and each set-up
/// calls this.
pub fn boxed<T>(closure: T) -> Box<T> {
    Box::new(closure)
}
