//! Finds out what a type can do without demanding any of it.
//!
//! Generated code calls a method on `Probe::<T>::NEW`. Where the bounds of that method do not hold
//! for `T`, method resolution follows `Deref` to the next tier, which has a method of the same
//! name that asks for less. This sees all of a concrete type, and only the declared bounds of a
//! type parameter.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::{Arc, Mutex, RwLock};
use std::task::Poll;

use crate::setup::Token;
use crate::trigger::LocalTask;
use crate::value::{Abilities, Handler, Holds, Keeper, Lender, Local, Shared, Side, Source, Split, Takes, Task, leak};

pub struct Probe<T: ?Sized, const TIER: u8 = 0>(PhantomData<fn() -> *const T>);

macro_rules! falls_back {
    ($($tier:literal to $next:literal),*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $tier> {
            type Target = Probe<T, $next>;

            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

falls_back!(0 to 1, 1 to 2, 2 to 3, 3 to 4, 4 to 5, 5 to 6, 6 to 7, 7 to 8, 8 to 9, 9 to 10);

/// Two types, for a question about both.
pub struct Both<A: ?Sized, B: ?Sized>(PhantomData<A>, PhantomData<B>);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Probe(PhantomData);

    pub fn of(_: &T) -> Self {
        Self::NEW
    }

    pub fn and<U: ?Sized>(self, _: &U) -> Probe<Both<T, U>> {
        Probe::NEW
    }
}

// How to keep a value: cloned or handed out once, on any thread or on this one.

impl<T: Clone + Send + 'static> Probe<T> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::cloning::<T, Shared>())
    }
}

impl<T: Send + 'static> Probe<T, 1> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::of::<T, Shared>())
    }
}

impl<T: Clone + 'static> Probe<T, 2> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::cloning::<T, Local>())
    }
}

impl<T: 'static> Probe<T, 3> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::of::<T, Local>())
    }
}

// How to take a value apart, so that each side is kept by its own abilities.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_split(&self) -> Split<Result<T, E>, T, E> {
        Split { side: |result| result.map_or_else(|e| Side::Err(e, Err), |v| Side::Ok(v, Ok)), fail: Some(Err) }
    }
}

impl<T> Probe<Option<T>> {
    pub fn mock_split(&self) -> Split<Option<T>, T, ()> {
        Split { side: |option| option.map_or(Side::Err((), |()| None), |v| Side::Ok(v, Some)), fail: None }
    }
}

impl<T> Probe<Poll<T>> {
    pub fn mock_split(&self) -> Split<Poll<T>, T, ()> {
        let side = |poll| match poll {
            Poll::Ready(value) => Side::Ok(value, Poll::Ready),
            Poll::Pending => Side::Err((), |()| Poll::Pending),
        };
        Split { side, fail: None }
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_split(&self) -> Split<T, (), ()> {
        Split { side: Side::Whole, fail: None }
    }
}

impl<R, T, E> Split<R, T, E> {
    pub fn ok(&self) -> Probe<T> {
        Probe::NEW
    }

    pub fn err(&self) -> Probe<E> {
        Probe::NEW
    }
}

// How to own what is lent as `&T`.

impl<T: ?Sized + ToOwned<Owned: Send + Sync> + Send + Sync + 'static> Probe<T> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::copying()
    }
}

impl<T: Send + Sync + 'static> Probe<T, 1> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::of_values()
    }
}

impl<T: Send + Sync + 'static> Probe<[T], 1> {
    pub fn mock_lender(&self) -> Lender<[T]> {
        Lender::of_vectors()
    }
}

impl<T: ?Sized + Send + Sync + 'static> Probe<T, 2> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::of_pointers()
    }
}

impl<T: ?Sized + 'static> Probe<T, 3> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::confining()
    }
}

// What a loose mock answers.

impl<T: Default, E> Probe<Result<T, E>> {
    pub fn mock_default(&self) -> Option<fn() -> Result<T, E>> {
        Some(|| Ok(T::default()))
    }
}

impl<T: Default> Probe<T, 1> {
    pub fn mock_default(&self) -> Option<fn() -> T> {
        Some(T::default)
    }
}

impl<T> Probe<T, 2> {
    pub fn mock_default(&self) -> Option<fn() -> T> {
        None
    }
}

// Whether a setter's argument can become its getter's value. The macro only knows that they look alike.

/// What is left of an argument that cannot.
pub struct Unfit;

impl<T: ?Sized + ToOwned> Probe<T> {
    pub fn mock_owned(&self, value: &T) -> T::Owned {
        value.to_owned()
    }
}

impl<T: ?Sized> Probe<T, 1> {
    pub fn mock_owned(&self, _: &T) -> Unfit {
        Unfit
    }
}

impl<T: ?Sized, V: Borrow<T> + 'static> Probe<Both<T, V>> {
    pub fn mock_leak(&self, value: V) -> &'static T {
        V::borrow(leak(value))
    }
}

impl<T: ?Sized, V> Probe<Both<T, V>, 1> {
    pub fn mock_leak(&self, _: V) -> Unfit {
        Unfit
    }
}

impl<K: Takes<V>, V> Probe<Both<K, V>> {
    pub fn mock_keep(&self, kind: &K, value: V) -> Option<Source> {
        Some(kind.keep(value))
    }
}

impl<K, V> Probe<Both<K, V>, 1> {
    pub fn mock_keep(&self, _: &K, _: V) -> Option<Source> {
        None
    }
}

// Whether a bound that is called `FromStr` is std's.

impl<T: FromStr> Probe<T> {
    pub fn mock_parser(&self) -> fn(&str) -> Result<T, &'static str> {
        |text| text.parse().or(Err("it does not parse"))
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_parser(&self) -> fn(&str) -> Result<T, &'static str> {
        |_| Err("its `FromStr` is not that of std")
    }
}

// How to give each subscriber of an event its payload.

impl<T: Clone> Probe<T> {
    pub fn mock_cloner(&self) -> Option<fn(&T) -> T> {
        Some(T::clone)
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_cloner(&self) -> Option<fn(&T) -> T> {
        None
    }
}

// Where to keep a subscriber.

impl<T: Send + Sync + 'static> Probe<T> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::free(handler)
    }
}

impl<T: Send + 'static> Probe<T, 1> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::reentrant(Shared::hold(handler))
    }
}

impl<T: 'static> Probe<T, 2> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::reentrant(Local::hold(handler))
    }
}

// What is left to do when a subscriber has returned, for an owned payload and for a borrowed one.

impl<T: Future + Send + 'static> Probe<T> {
    pub fn mock_task(&self, result: T) -> Option<Task<()>> {
        Some(Task::shared_unit(result))
    }
}

impl<T: Future + 'static> Probe<T, 1> {
    pub fn mock_task(&self, result: T) -> Option<Task<()>> {
        Some(Task::local_unit(result))
    }
}

impl<T> Probe<T, 2> {
    pub fn mock_task(&self, _: T) -> Option<Task<()>> {
        None
    }
}

impl<'a, T: Future + 'a> Probe<T> {
    pub fn mock_local_task(&self, result: T) -> LocalTask<'a> {
        Some(Box::pin(async { drop(result.await) }))
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_local_task<'a>(&self, _: T) -> LocalTask<'a> {
        None
    }
}

// Whether subscribing has succeeded, and how to recognise its token when that comes back.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_success<'a>(&self, answer: &'a Result<T, E>) -> Option<&'a T> {
        answer.as_ref().ok()
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_success<'a>(&self, answer: &'a T) -> Option<&'a T> {
        Some(answer)
    }
}

impl<T: ?Sized + ToOwned<Owned: PartialEq + Send + Sync + 'static>> Probe<T> {
    pub fn mock_token(&self, token: &T) -> Token {
        Token::comparable(token.to_owned())
    }
}

impl<T: ?Sized + Debug> Probe<T, 1> {
    pub fn mock_token(&self, token: &T) -> Token {
        Token::comparable(format!("{token:?}"))
    }
}

impl<T: ?Sized> Probe<T, 2> {
    pub fn mock_token(&self, _: &T) -> Token {
        Token::UNKNOWN
    }
}

// How to put a mock inside the pointers that a fixture's parameter has behind an alias.

macro_rules! wraps {
    ($($tier:literal: $outer:ident $(<$inner:ident>)?),*) => {$(
        impl<T: ?Sized> Probe<$outer<wraps!(@in T $($inner)?)>, $tier> {
            pub fn mock_wrap<M>(&self, mock: M) -> $outer<wraps!(@in M $($inner)?)> {
                $outer::new($($inner::new)?(mock))
            }
        }
    )*};
    (@in $ty:ident $inner:ident) => { $inner<$ty> };
    (@in $ty:ident) => { $ty };
}

wraps!(0: Arc<Mutex>, 0: Arc<RwLock>, 0: Rc<RefCell>, 1: Arc, 1: Rc, 1: Box);

impl<T: ?Sized> Probe<T, 2> {
    pub fn mock_wrap<M>(&self, mock: M) -> M {
        mock
    }
}
