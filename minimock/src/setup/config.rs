//! The field inside every generated config. Each generated set-up method calls one method here.

use std::any::Any;
use std::borrow::Borrow;
use std::fmt::Display;
use std::marker::PhantomData;
use std::panic::{Location, panic_any};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::source::fill;
use super::{
    Answer, Fallible, Keeper, Narrowing, Property, Role, Setup, Sole, SoleAnswer, Source, Split, Table, Takes, When,
};
use crate::answer::Pinned;
use crate::event::Trigger;
use crate::held::{Erased, Held, Holds, typed};
use crate::shape::{STATIC, TypeKey, UNIT};
use crate::state::{Purpose, State};

/// `P` is the mock's type parameters.
pub struct Config<P = ()> {
    pub(super) target: Target,
    params: PhantomData<fn() -> P>,
}

/// Where the next set-up goes.
#[derive(Clone)]
pub(super) struct Target {
    state: Arc<State>,
    narrowing: Option<Arc<Narrowing>>,
}

impl Target {
    #[track_caller]
    pub(super) fn add(&self, member: usize, role: Role, answer: Answer) {
        self.state.check_reach(member);
        let setup = self.setup(role, answer);
        let mut books = self.state.books();
        if let Answer::Closure(_) | Answer::AsyncClosure(_) | Answer::Concurrent(_) = setup.answer {
            books.enlist(&self.state);
        }
        let _replaced = books.slot(member).add(setup);
        drop(books);
    }

    #[track_caller]
    fn setup(&self, role: Role, answer: Answer) -> Arc<Setup> {
        let (narrowing, line) = (self.narrowing.clone(), Location::caller());
        Arc::new(Setup { role, answer, narrowing, line, used: AtomicBool::new(false) })
    }

    /// Adds a plain answer, as the member's sole set-up if it can.
    #[track_caller]
    fn add_plain(&self, member: usize, answer: SoleAnswer) {
        let state: &State = &self.state;
        state.check_reach(member);
        let mut books = state.books();
        if let SoleAnswer::Closure(_) = answer {
            books.enlist(&self.state);
        }
        let slot = books.slot(member);
        if self.narrowing.is_none() && slot.has_room_for_sole() {
            let _replaced = slot.sole.replace(Sole { answer, line: Location::caller(), since: slot.count });
            drop(books);
        } else {
            let answer = answer.widen(&mut slot.taker);
            let _replaced = slot.add(self.setup(Role::Plain, answer));
            drop(books);
        }
    }
}

impl State {
    /// One config type serves mocks and scopes, and each can answer only its own members.
    #[track_caller]
    #[inline(always)]
    fn check_reach(&self, member: usize) {
        let is_scope = matches!(self.purpose, Purpose::Statics | Purpose::SpyStatics);
        if self.shape.members[member].is(STATIC) != is_scope {
            self.refuse(member, is_scope);
        }
    }

    #[track_caller]
    fn refuse(&self, member: usize, is_scope: bool) -> ! {
        let (mock, title) = (self.shape.name, self.shape.members[member].title());
        let (has, name, maker) =
            if is_scope { ("takes `self`", "mock", "build") } else { ("has no `self`", "_scope", "statics") };
        panic_any(format!("The {title} {has}, so its set-up belongs in `let {name} = {mock}::{maker}(|c| ..);`"));
    }
}

impl<P> Clone for Config<P> {
    fn clone(&self) -> Self {
        Self::new(Arc::clone(&self.target.state))
    }
}

impl<P> Config<P> {
    #[inline(always)]
    pub(crate) fn new(state: Arc<State>) -> Self {
        Config { target: Target { state, narrowing: None }, params: PhantomData }
    }

    pub fn cast<Q>(self) -> Config<Q> {
        Config { target: self.target, params: PhantomData }
    }

    fn narrowed(&self, narrowing: Option<Narrowing>) -> Self {
        let mut config = self.clone();
        config.target.narrowing = narrowing.map(Arc::new);
        config
    }

    /// Limits the next set-up to these types of a generic method.
    pub fn only(&self, types: &[TypeKey]) -> Self {
        self.narrowed(Some(Narrowing::Types(types.to_vec())))
    }

    /// Makes the next set-up count as one with the plain set-up of `member`.
    pub fn beside(&self, member: usize) -> Self {
        let twin = self.target.state.books().slot(member).plain();
        self.narrowed(twin.map(Narrowing::Twin))
    }

    #[track_caller]
    fn add(&self, member: usize, role: Role, answer: Answer) -> Self {
        self.target.add(member, role, answer);
        self.clone()
    }

    #[track_caller]
    fn answer(&self, member: usize, answer: Answer) -> Self {
        self.add(member, Role::Plain, answer)
    }

    #[track_caller]
    fn value(&self, member: usize, source: Source) -> Self {
        self.target.add_plain(member, SoleAnswer::Value(source));
        self.clone()
    }

    #[track_caller]
    pub fn returns<K: Takes<V>, V>(&self, member: usize, kind: K, value: V) -> Self {
        self.value(member, kind.keep(value))
    }

    #[track_caller]
    pub fn returns_seq<L, K, I>(&self, member: usize, _: L, kind: K, values: I) -> Self
    where
        I: IntoIterator<IntoIter: 'static, Item: 'static>,
        K: Takes<I::Item>,
        L: Holds<I::IntoIter>,
    {
        self.value(member, sequence::<L, K, I>(kind, values))
    }

    #[track_caller]
    pub fn noop(&self, member: usize) -> Self {
        self.value(member, Source::UNIT)
    }

    #[track_caller]
    pub fn throws<R: Fallible<E> + 'static, E>(&self, member: usize, kind: Keeper<R>, error: E) -> Self {
        self.returns(member, kind, R::fail(error))
    }

    /// Sets an error that serves a generic method whatever its `Ok` type is.
    #[track_caller]
    pub fn throws_for_all<R, T, E, G>(&self, member: usize, kind: Keeper<R>, split: Split<R, T, E>, error: G) -> Self
    where
        R: Fallible<G> + 'static,
        T: 'static,
        E: 'static,
    {
        self.answer(member, Answer::Error(kind.keep(R::fail(error)).map(move |thrown| split.error(thrown))))
    }

    #[track_caller]
    pub fn panics(&self, member: usize, message: &dyn Display) -> Self {
        self.answer(member, Answer::Panic(message.to_string()))
    }

    #[track_caller]
    pub fn call(&self, member: usize, closure: Erased) -> Self {
        match closure {
            Erased::Shared(closure) => self.target.add_plain(member, SoleAnswer::Closure(Some(closure))),
            local => self.target.add(member, Role::Plain, Answer::Closure(Held::new(local))),
        }
        self.clone()
    }

    #[track_caller]
    pub fn call_async(&self, member: usize, closure: Erased) -> Self {
        self.answer(member, Answer::AsyncClosure(Held::new(closure)))
    }

    #[track_caller]
    pub fn call_concurrent<F: ?Sized + 'static>(
        &self,
        member: usize,
        make: impl Fn() -> Box<F> + Send + Sync + 'static,
    ) -> Self {
        self.answer(member, Answer::Concurrent(Box::new(move || -> Box<dyn Any> { Box::new(make()) })))
    }

    /// `W` is the boxed future that the call awaits.
    #[track_caller]
    pub fn awaits<W: Pinned<Fut>, L: Holds<F>, F, Fut>(&self, member: usize, _: L, closure: F) -> Self
    where
        F: FnMut() -> Fut + 'static,
    {
        let start = |closure: &mut dyn Any, out: &mut dyn Any| fill(out, Some(W::pin(typed::<F>(closure)())));
        self.add(member, Role::Wait(Source::value(L::hold(closure), start)), Answer::None)
    }

    #[track_caller]
    pub fn default_impl(&self, member: usize) -> Self {
        self.answer(member, Answer::DefaultImpl)
    }

    pub fn when<C, K, T, L>(&self, member: usize, kind: K, predicate: Erased, wrap: fn(Self) -> C) -> When<C, K, T, L> {
        When::new(wrap(self.clone()), kind, self.target.clone(), member, predicate)
    }

    #[track_caller]
    pub fn capture(&self, member: usize, watcher: Erased) -> Self {
        self.add(member, Role::Capture(Held::new(watcher)), Answer::None)
    }

    #[track_caller]
    pub fn property(&self, getter: usize, value: Source) -> Property {
        let value = Arc::new(Mutex::new(value));
        self.value(getter, Source::variable(Arc::clone(&value)));
        Property { value }
    }

    /// `Q` is the key as the getter takes it, and `missing` its answer to an unknown one.
    #[track_caller]
    pub fn indexer<Q, K>(&self, getter: usize, table: &Table<K>, missing: Option<Source>) -> Self
    where
        Q: ?Sized + PartialEq + 'static,
        K: Borrow<Q> + PartialEq + Send + 'static,
    {
        self.answer(getter, Answer::Table(Box::new(table.finder::<Q>(missing))))
    }

    #[track_caller]
    pub fn trigger<T: ?Sized>(&self, member: usize, trigger: &Trigger<T>) -> Self {
        let listen = Role::Listen(trigger.subscribers.clone());
        if self.target.state.shape.members[member].is(UNIT) {
            self.noop(member).beside(member).add(member, listen, Answer::None)
        } else {
            self.add(member, listen, Answer::None)
        }
    }

    /// The trigger that a member marked `#[mock(event)]` always has.
    pub fn event<T: ?Sized>(&self, member: usize) -> Trigger<T> {
        let mut books = self.target.state.books();
        Trigger::of(books.slot(member).subscribers.get_or_insert_default().clone())
    }

    pub fn default_impls(&self) -> Self {
        self.target.state.default_impls.store(true, Ordering::SeqCst);
        self.clone()
    }

    pub fn history_limit(&self, limit: usize) -> Self {
        self.target.state.books().log.limit = limit;
        self.clone()
    }
}

pub(super) fn sequence<L, K, I>(kind: K, values: I) -> Source
where
    I: IntoIterator<IntoIter: 'static, Item: 'static>,
    K: Takes<I::Item>,
    L: Holds<I::IntoIter>,
{
    kind.adapt(Source::sequence::<I::IntoIter>(L::hold(values.into_iter())))
}
