//! The field inside every generated config. Each generated set-up method calls one method here.

use std::any::Any;
use std::borrow::Borrow;
use std::fmt::Display;
use std::marker::PhantomData;
use std::sync::atomic::Ordering;

use crate::chain::Chain;
use crate::expectations::Expectations;
use crate::mocked::Mocked;
use crate::setup::{Answer, Property, Role, Table};
use crate::shape::{TypeKey, UNIT};
use crate::trigger::Trigger;
use crate::value::{Fallible, Held, Holds, Keeper, Source, Split, Takes, Task, fill, typed};
use crate::when::When;

/// `C` is the generated config, and `P` the mock's type parameters.
pub struct Config<C, P = ()> {
    pub expectations: Expectations<C>,
    params: PhantomData<fn() -> P>,
}

impl<C: Mocked, P> Config<C, P> {
    pub fn new(chain: Chain) -> Self {
        Config { expectations: Expectations { chain, config: PhantomData }, params: PhantomData }
    }

    fn chain(&self) -> &Chain {
        &self.expectations.chain
    }

    pub fn duplicate(&self) -> C {
        C::wrap(self.chain().clone())
    }

    /// The config after a call that was no set-up.
    pub fn afresh(&self) -> C {
        C::wrap(Chain::new(&self.chain().state))
    }

    /// Limits the next set-up to these types of a generic method.
    pub fn only(&self, types: &[TypeKey]) -> Self {
        Self::new(self.chain().clone().only(types))
    }

    #[track_caller]
    fn answer(&self, member: usize, answer: Answer) -> C {
        C::wrap(self.chain().answer(member, answer))
    }

    #[track_caller]
    pub fn returns<K: Takes<V>, V>(&self, member: usize, kind: K, value: V) -> C {
        self.answer(member, Answer::Value(kind.keep(value)))
    }

    #[track_caller]
    pub fn returns_seq<K, I>(&self, member: usize, kind: K, values: I) -> C
    where
        I: IntoIterator<IntoIter: 'static, Item: 'static>,
        K: Takes<I::Item>,
        C::Place: Holds<I::IntoIter>,
    {
        let items = Source::sequence::<I::IntoIter>(C::Place::hold(values.into_iter()));
        self.answer(member, Answer::Value(kind.adapt(items)))
    }

    #[track_caller]
    pub fn noop(&self, member: usize) -> C {
        self.answer(member, Answer::Value(Source::unit()))
    }

    #[track_caller]
    pub fn throws<R: Fallible<E> + 'static, E>(&self, member: usize, kind: Keeper<R>, error: E) -> C {
        self.returns(member, kind, R::fail(error))
    }

    /// Sets an error that serves a generic method whatever its `Ok` type is.
    #[track_caller]
    pub fn throws_for_all<R, T, E, G>(&self, member: usize, kind: Keeper<R>, split: Split<R, T, E>, error: G) -> C
    where
        R: Fallible<G> + 'static,
        T: 'static,
        E: 'static,
    {
        self.answer(member, Answer::Error(kind.keep(R::fail(error)).map(move |thrown| split.error(thrown))))
    }

    #[track_caller]
    pub fn panics(&self, member: usize, message: &dyn Display) -> C {
        self.answer(member, Answer::Panic(message.to_string()))
    }

    /// `F` is the trait object that a call will ask for.
    #[track_caller]
    pub fn call<F: ?Sized>(&self, member: usize, closure: Box<F>) -> C
    where
        C::Place: Holds<Box<F>>,
    {
        self.answer(member, Answer::Closure(Held::new(C::Place::hold(closure))))
    }

    #[track_caller]
    pub fn call_async<F: ?Sized>(&self, member: usize, closure: Box<F>) -> C
    where
        C::Place: Holds<Box<F>>,
    {
        self.answer(member, Answer::AsyncClosure(Held::new(C::Place::hold(closure))))
    }

    #[track_caller]
    pub fn call_concurrent<F: ?Sized + 'static>(
        &self,
        member: usize,
        make: impl Fn() -> Box<F> + Send + Sync + 'static,
    ) -> C {
        self.answer(member, Answer::Concurrent(Box::new(move || -> Box<dyn Any> { Box::new(make()) })))
    }

    #[track_caller]
    pub fn awaits<F: FnMut() -> W + 'static, W: Future + Send + 'static>(&self, member: usize, closure: F) -> C
    where
        C::Place: Holds<F>,
    {
        let start =
            |closure: &mut dyn Any, out: &mut dyn Any| fill(out, Some(Task::shared_unit(typed::<F>(closure)())));
        self.wait(member, Source::value(C::Place::hold(closure), start))
    }

    #[track_caller]
    pub fn awaits_locally<F: FnMut() -> W + 'static, W: Future + 'static>(&self, member: usize, closure: F) -> C
    where
        C::Place: Holds<F>,
    {
        let start = |closure: &mut dyn Any, out: &mut dyn Any| fill(out, Some(Task::local_unit(typed::<F>(closure)())));
        self.wait(member, Source::value(C::Place::hold(closure), start))
    }

    #[track_caller]
    fn wait(&self, member: usize, futures: Source) -> C {
        C::wrap(self.chain().add(member, Role::Wait, Answer::Value(futures)))
    }

    #[track_caller]
    pub fn default_impl(&self, member: usize) -> C {
        self.answer(member, Answer::DefaultImpl)
    }

    #[track_caller]
    pub fn when<F: ?Sized, K, T, const N: usize, Keys>(&self, kind: K, predicate: Box<F>) -> When<C, K, T, N, Keys>
    where
        C::Place: Holds<Box<F>>,
    {
        When::new(self.chain().clone().when(Held::new(C::Place::hold(predicate))), kind)
    }

    #[track_caller]
    pub fn capture<F: ?Sized>(&self, member: usize, watcher: Box<F>) -> C
    where
        C::Place: Holds<Box<F>>,
    {
        C::wrap(self.chain().add(member, Role::Capture(Held::new(C::Place::hold(watcher))), Answer::None))
    }

    /// Sets up a property's getter. The next set-up is that of its setter.
    #[track_caller]
    pub fn property(&self, getter: usize, property: &Property) -> Self {
        Self::new(self.chain().answer(getter, Answer::Value(property.source())).twin())
    }

    /// Sets up an indexer's getter, as [`Self::property`] does. `Q` is the key as the getter takes
    /// it, and `missing` its answer to an unknown one.
    #[track_caller]
    pub fn indexer<Q, K>(&self, getter: usize, table: &Table<K>, missing: Option<Source>) -> Self
    where
        Q: ?Sized + PartialEq + 'static,
        K: Borrow<Q> + PartialEq + Send + 'static,
    {
        Self::new(self.chain().answer(getter, Answer::Table(Box::new(table.finder::<Q>(missing)))).twin())
    }

    /// Ends the set-up of an indexer that has no setter.
    pub fn without_setter(&self) -> C {
        C::wrap(self.chain().settled())
    }

    #[track_caller]
    pub fn trigger<T: ?Sized>(&self, member: usize, trigger: &Trigger<T>) -> C {
        let role = if C::SHAPE.members[member].is(UNIT) { Role::Plain } else { Role::Listen };
        C::wrap(self.chain().add(member, role, Answer::Subscribe(trigger.subscribers.clone())))
    }

    /// The trigger that a member marked `#[mock(event)]` always has.
    pub fn event<T: ?Sized>(&self, member: usize) -> Trigger<T> {
        Trigger::of(self.chain().state.books().slots[member].subscribers.get_or_insert_default().clone())
    }

    pub fn default_impls(&self) -> C {
        self.chain().state.default_impls.store(true, Ordering::SeqCst);
        self.afresh()
    }

    pub fn history_limit(&self, limit: usize) -> C {
        self.chain().state.books().log.limit = limit;
        self.afresh()
    }
}
