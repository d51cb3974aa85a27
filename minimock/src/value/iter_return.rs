//! Stores the items for a method that returns `impl Iterator`.

use std::marker::PhantomData;
use std::vec;

use super::cell::{Local, Shared};
use super::source::Source;
use super::value_return::{ReturnKind, ValueReturn, ValueVtable};

/// The kind of `-> impl Iterator`. Its set-ups take any `IntoIterator` of `T`, and the method
/// returns an `S`.
pub struct IterReturn<T, S> {
    kind: ValueReturn<Vec<T>>,
    stored: PhantomData<fn() -> S>,
}

impl<T, S> IterReturn<T, S> {
    pub fn new(kind: ValueReturn<Vec<T>>) -> Self {
        IterReturn {
            kind,
            stored: PhantomData,
        }
    }
}

/// A concrete iterator type that can be made from the iterator `I`.
pub trait FromItems<I>: Sized + 'static {
    fn from_items(items: I) -> Self;

    /// How an iterator that is too long to collect is stored.
    fn kind() -> ValueReturn<Self> {
        ValueReturn::whole(ValueVtable::of::<Self, Local>())
    }
}

impl<I: Iterator + 'static> FromItems<I> for Box<dyn Iterator<Item = I::Item>> {
    fn from_items(items: I) -> Self {
        Box::new(items)
    }
}

impl<I: Iterator + Send + 'static> FromItems<I> for Box<dyn Iterator<Item = I::Item> + Send> {
    fn from_items(items: I) -> Self {
        Box::new(items)
    }

    fn kind() -> ValueReturn<Self> {
        ValueReturn::whole(ValueVtable::of::<Self, Shared>())
    }
}

impl<I: Iterator + 'static> FromItems<I> for vec::IntoIter<I::Item> {
    fn from_items(items: I) -> Self {
        Vec::from_iter(items).into_iter()
    }
}

/// An iterator that may be longer than this is not collected, so it can be returned only once.
const MAX_COLLECTED: usize = 1 << 20;

impl<T: 'static, S, V> ReturnKind<V> for IterReturn<T, S>
where
    V: IntoIterator<Item = T>,
    S: FromItems<V::IntoIter> + FromItems<vec::IntoIter<T>>,
{
    type Stored = S;

    fn to_stored(&self, value: V) -> S {
        S::from_items(value.into_iter())
    }

    fn to_source(&self, value: V) -> Source {
        let items = value.into_iter();
        if items
            .size_hint()
            .1
            .is_some_and(|most| most <= MAX_COLLECTED)
        {
            self.kind
                .to_source(items.collect())
                .map(|list: Vec<T>| S::from_items(list.into_iter()))
        } else {
            <S as FromItems<V::IntoIter>>::kind().to_source(S::from_items(items))
        }
    }
}
