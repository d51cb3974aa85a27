//! Finds out what a type can do without demanding any of it.
//!
//! Generated code calls a method on `Probe::<T>::NEW`. Where the bounds of that method do not hold
//! for `T`, method resolution follows `Deref` to the next tier, which has a method of the same
//! name that asks for less. This sees all of a concrete type, and only the declared bounds of a
//! type parameter.

use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::Deref;
use std::task::Poll;

use crate::event::{Handler, Token};
use crate::held::{Holds, Local, Shared};
use crate::setup::{Abilities, Keeper, Lender, Side, Split};

pub struct Probe<T: ?Sized>(Second<T>);
pub struct Second<T: ?Sized>(Third<T>);
pub struct Third<T: ?Sized>(Last<T>);
pub struct Last<T: ?Sized>(PhantomData<fn() -> *const T>);

macro_rules! falls_back {
    ($($tier:ident to $next:ident),*) => {$(
        impl<T: ?Sized> Deref for $tier<T> {
            type Target = $next<T>;

            fn deref(&self) -> &$next<T> {
                &self.0
            }
        }
    )*};
}

falls_back!(Probe to Second, Second to Third, Third to Last);

impl<T: ?Sized> Probe<T> {
    pub const NEW: Self = Probe(Second(Third(Last(PhantomData))));

    pub fn of(_: &T) -> Self {
        Self::NEW
    }
}

// How to keep a value: cloned or handed out once, on any thread or on this one.

impl<T: Clone + Send + 'static> Probe<T> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::clone_and_send::<T>())
    }
}

impl<T: Send + 'static> Second<T> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::send::<T>())
    }
}

impl<T: Clone + 'static> Third<T> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::clone_only::<T>())
    }
}

impl<T: 'static> Last<T> {
    pub fn mock_keeper(&self) -> Keeper<T> {
        Keeper::whole(Abilities::none::<T>())
    }
}

// How to take a value apart, so that each side is kept by its own abilities.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_split(&self) -> Split<Result<T, E>, T, E> {
        Split::new(|result| result.map_or_else(|e| Side::Err(e, Err), |v| Side::Ok(v, Ok)), Some(Err))
    }
}

impl<T> Second<Option<T>> {
    pub fn mock_split(&self) -> Split<Option<T>, T, ()> {
        Split::new(|option| option.map_or(Side::Err((), |()| None), |v| Side::Ok(v, Some)), None)
    }
}

impl<T> Third<Poll<T>> {
    pub fn mock_split(&self) -> Split<Poll<T>, T, ()> {
        let side = |poll| match poll {
            Poll::Ready(value) => Side::Ok(value, Poll::Ready),
            Poll::Pending => Side::Err((), |()| Poll::Pending),
        };
        Split::new(side, None)
    }
}

impl<T> Last<T> {
    pub fn mock_split(&self) -> Split<T, (), ()> {
        Split::new(Side::Whole, None)
    }
}

// How to own what is lent as `&T`.

impl<T: ?Sized + ToOwned<Owned: Send + Sync> + Send + Sync + 'static> Probe<T> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::copying()
    }
}

impl<T: Send + Sync + 'static> Second<T> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::of_values()
    }
}

impl<T: Send + Sync + 'static> Second<[T]> {
    pub fn mock_lender(&self) -> Lender<[T]> {
        Lender::of_vectors()
    }
}

impl<T: ?Sized + Send + Sync + 'static> Third<T> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::of_pointers()
    }
}

impl<T: ?Sized + 'static> Last<T> {
    pub fn mock_lender(&self) -> Lender<T> {
        Lender::leaking()
    }
}

// What a loose mock answers.

impl<T: Default, E> Probe<Result<T, E>> {
    pub fn mock_default(&self) -> Option<fn() -> Result<T, E>> {
        Some(|| Ok(T::default()))
    }
}

impl<T: Default> Second<T> {
    pub fn mock_default(&self) -> Option<fn() -> T> {
        Some(T::default)
    }
}

impl<T> Last<T> {
    pub fn mock_default(&self) -> Option<fn() -> T> {
        None
    }
}

// How to give each subscriber of an event its payload.

impl<T: Clone> Probe<T> {
    pub fn mock_cloner(&self) -> Option<fn(&T) -> T> {
        Some(T::clone)
    }
}

impl<T> Last<T> {
    pub fn mock_cloner(&self) -> Option<fn(&T) -> T> {
        None
    }
}

// Where to keep a subscriber.

impl<T: Send + 'static> Probe<T> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::new(Shared::hold(handler))
    }
}

impl<T: 'static> Last<T> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::new(Local::hold(handler))
    }
}

// How to recognise a subscription's token when it comes back.

impl<T: Clone + PartialEq + Send + Sync + 'static> Probe<T> {
    pub fn mock_token(&self, token: &T) -> Token {
        Token::comparable(token.clone())
    }
}

impl<T: Debug> Second<T> {
    pub fn mock_token(&self, token: &T) -> Token {
        Token::comparable(format!("{token:?}"))
    }
}

impl<T> Last<T> {
    pub fn mock_token(&self, _: &T) -> Token {
        Token::UNKNOWN
    }
}
