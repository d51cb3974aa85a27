//! Finds out at compile time which traits a type implements, without requiring any of them.
//!
//! Generated code calls a method on `Probe::<T>::NEW`. If that method's bounds do not hold for `T`, method
//! resolution follows `Deref` to the next tier, which has a method of the same name with weaker bounds. The
//! technique is known as autoderef specialization. For a type parameter it sees only the declared bounds.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::fmt::Debug;
use std::marker::PhantomData;
use std::ops::Deref;
use std::process::ExitCode;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::{Arc, Mutex, RwLock};
use std::task::Poll;

use crate::failure::Failure;
use crate::history::short_name;
use crate::setup::Token;
use crate::trigger::LocalTask;
use crate::value::{
    Handler, Local, MutRefReturn, RefReturn, ReturnKind, Shared, Source, Split, StoragePolicy, Task, ValueReturn,
    ValueVtable, Variant, cloned, leak,
};

pub struct Probe<T: ?Sized, const TIER: u8 = 0>(PhantomData<fn() -> *const T>);

macro_rules! deref_to_next_tier {
    ($($tier:literal to $next:literal),*) => {$(
        impl<T: ?Sized> Deref for Probe<T, $tier> {
            type Target = Probe<T, $next>;

            fn deref(&self) -> &Self::Target {
                &Probe(PhantomData)
            }
        }
    )*};
}

deref_to_next_tier!(0 to 1, 1 to 2, 2 to 3);

/// A pair of types, for a probe that depends on both.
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

// How a value is stored: cloned or handed out once, and usable on any thread or only on this one.

impl<T: Clone + Send + 'static> Probe<T> {
    pub fn mock_value_return(&self) -> ValueReturn<T> {
        cloned()
    }
}

impl<T: Send + 'static> Probe<T, 1> {
    pub fn mock_value_return(&self) -> ValueReturn<T> {
        ValueReturn::whole(ValueVtable::of::<T, Shared>())
    }
}

impl<T: Clone + 'static> Probe<T, 2> {
    pub fn mock_value_return(&self) -> ValueReturn<T> {
        ValueReturn::whole(ValueVtable::cloning::<T, Local>())
    }
}

impl<T: 'static> Probe<T, 3> {
    pub fn mock_value_return(&self) -> ValueReturn<T> {
        ValueReturn::whole(ValueVtable::of::<T, Local>())
    }
}

// How a `Result`, an `Option` or a `Poll` is taken apart, so that one variant can repeat even if the other cannot.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_split(&self) -> Split<Result<T, E>, T, E> {
        Split {
            variant: |result| result.map_or_else(|e| Variant::Err(e, Err), |v| Variant::Ok(v, Ok)),
            fail: Some(Err),
        }
    }
}

impl<T> Probe<Option<T>> {
    pub fn mock_split(&self) -> Split<Option<T>, T, ()> {
        Split { variant: |option| option.map_or(Variant::Err((), |()| None), |v| Variant::Ok(v, Some)), fail: None }
    }
}

impl<T> Probe<Poll<T>> {
    pub fn mock_split(&self) -> Split<Poll<T>, T, ()> {
        let variant = |poll| match poll {
            Poll::Ready(value) => Variant::Ok(value, Poll::Ready),
            Poll::Pending => Variant::Err((), |()| Poll::Pending),
        };
        Split { variant, fail: None }
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_split(&self) -> Split<T, (), ()> {
        Split { variant: Variant::Whole, fail: None }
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

// How the mock can own the target of a returned `&T`.

impl<T: ?Sized + ToOwned<Owned: Send + Sync> + Send + Sync + 'static> Probe<T> {
    pub fn mock_ref_return(&self) -> RefReturn<T> {
        RefReturn::copying()
    }
}

impl<T: Send + Sync + 'static> Probe<T, 1> {
    pub fn mock_ref_return(&self) -> RefReturn<T> {
        RefReturn::of_values()
    }
}

impl<T: Send + Sync + 'static> Probe<[T], 1> {
    pub fn mock_ref_return(&self) -> RefReturn<[T]> {
        RefReturn::of_vectors()
    }
}

impl<T: ?Sized + Send + Sync + 'static> Probe<T, 2> {
    pub fn mock_ref_return(&self) -> RefReturn<T> {
        RefReturn::of_pointers()
    }
}

impl<T: ?Sized + 'static> Probe<T, 3> {
    pub fn mock_ref_return(&self) -> RefReturn<T> {
        RefReturn::thread_bound()
    }
}

// Whether the target of a returned `&mut T` can move to another thread with its handle.

impl<T: Send + 'static> Probe<T> {
    pub fn mock_mut_ref_return(&self, kind: ValueReturn<T>) -> MutRefReturn<T> {
        MutRefReturn::shared(kind)
    }
}

impl<T: 'static> Probe<T, 1> {
    pub fn mock_mut_ref_return(&self, kind: ValueReturn<T>) -> MutRefReturn<T> {
        MutRefReturn::thread_bound(kind)
    }
}

// Whether a type whose name ends in `Result` is one, so that the JSON inside it can be converted.

impl<T, E, U> Probe<Both<Both<Result<T, E>, T>, Both<Result<U, E>, U>>> {
    pub fn mock_result_alias(&self) -> ResultAlias<Result<T, E>, T, Result<U, E>, U> {
        ResultAlias { split: |result| result.map_err(Err), wrap: Ok }
    }
}

impl<R, T, S, U> Probe<Both<Both<R, T>, Both<S, U>>, 1> {
    #[track_caller]
    pub fn mock_result_alias(&self) -> ResultAlias<R, T, S, U> {
        let name = short_name(std::any::type_name::<S>());
        Failure::new(format!("`json` cannot make a `{name}`, which is not a `Result`: use `#[mock(with = f)]`."))
            .raise()
    }
}

/// Converts a result `R` of a `T` to a result `S` of a `U`.
pub struct ResultAlias<R, T, S, U> {
    /// Returns the `T`, or else the error as an `S`.
    pub split: fn(R) -> Result<T, S>,
    pub wrap: fn(U) -> S,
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

// Whether a `#[checked]` test has returned an error of its own.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_is_failure(&self, result: &Result<T, E>) -> bool {
        result.is_err()
    }
}

impl Probe<ExitCode> {
    pub fn mock_is_failure(&self, code: &ExitCode) -> bool {
        *code != ExitCode::SUCCESS
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_is_failure(&self, _: &T) -> bool {
        false
    }
}

// How `m_returns_self` wraps the mock. The macro knows only that the return type has the name of such a wrapper.

macro_rules! self_wrappers {
    ($(<$($param:ident),*> $wrapper:ty = $wrap:expr;)*) => {$(
        impl<$($param),*> Probe<Both<$wrapper, T>> {
            pub fn mock_wrap_self(&self, value: T) -> $wrapper {
                $wrap(value)
            }
        }
    )*};
}

self_wrappers! {
    <T, E> Result<T, E> = Ok;
    <T> Option<T> = Some;
    <T> Box<T> = Box::new;
}

impl<W, T> Probe<Both<W, T>, 1> {
    #[track_caller]
    pub fn mock_wrap_self(&self, _: T) -> W {
        let wrapper = short_name(std::any::type_name::<W>());
        Failure::new(format!("`returns_self` cannot make a `{wrapper}`: use `returns` or `call`.")).raise()
    }
}

// Whether a setter's argument converts to its getter's value. The macro knows only that the types have similar
// names.

/// The result of converting an argument that does not fit.
pub struct Mismatch;

impl<T: ?Sized + ToOwned> Probe<T> {
    pub fn mock_owned(&self, value: &T) -> T::Owned {
        value.to_owned()
    }
}

impl<T: ?Sized> Probe<T, 1> {
    pub fn mock_owned(&self, _: &T) -> Mismatch {
        Mismatch
    }
}

impl<T: ?Sized, V: Borrow<T> + 'static> Probe<Both<T, V>> {
    pub fn mock_leak(&self, value: V) -> &'static T {
        V::borrow(leak(value))
    }
}

impl<T: ?Sized, V> Probe<Both<T, V>, 1> {
    pub fn mock_leak(&self, _: V) -> Mismatch {
        Mismatch
    }
}

impl<K: ReturnKind<V>, V> Probe<Both<K, V>> {
    pub fn mock_source(&self, kind: &K, value: V) -> Option<Source> {
        Some(kind.to_source(value))
    }
}

impl<K, V> Probe<Both<K, V>, 1> {
    pub fn mock_source(&self, _: &K, _: V) -> Option<Source> {
        None
    }
}

// Whether a bound named `FromStr` is the trait from std.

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

// Whether an event's payload can be cloned for each subscriber.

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

// Whether a subscriber can be called from several threads at once, or from other threads at all.

impl<T: Send + Sync + 'static> Probe<T> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::concurrent(handler)
    }
}

impl<T: Send + 'static> Probe<T, 1> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::reentrant(Shared::erase(handler))
    }
}

impl<T: 'static> Probe<T, 2> {
    pub fn mock_handler(&self, handler: T) -> Handler {
        Handler::reentrant(Local::erase(handler))
    }
}

// Whether a subscriber returned a future that has to be polled, for an owned payload and for a borrowed one.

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

// Whether a subscription succeeded, and how its token can be compared when it is used to unsubscribe.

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

// Which smart pointers a type alias stands for, so that a fixture can wrap a mock in them.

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
