//! The kind of `-> impl Iterator`.

use std::marker::PhantomData;
use std::vec;

use super::held::{Local, Shared};
use super::keep::{Abilities, Keeper, Takes};
use super::source::Source;

/// Takes any `IntoIterator` of `T`, and stores it as an `S`.
pub struct Lister<T, S> {
    keeper: Keeper<Vec<T>>,
    stored: PhantomData<fn() -> S>,
}

impl<T, S> Lister<T, S> {
    pub fn new(keeper: Keeper<Vec<T>>) -> Self {
        Lister { keeper, stored: PhantomData }
    }
}

/// An iterator type that can stand for an `I`.
pub trait Gather<I>: Sized + 'static {
    fn gather(items: I) -> Self;

    /// How one that has to stay lazy is kept.
    fn keeper() -> Keeper<Self> {
        Keeper::whole(Abilities::of::<Self, Local>())
    }
}

impl<I: Iterator + 'static> Gather<I> for Box<dyn Iterator<Item = I::Item>> {
    fn gather(items: I) -> Self {
        Box::new(items)
    }
}

impl<I: Iterator + Send + 'static> Gather<I> for Box<dyn Iterator<Item = I::Item> + Send> {
    fn gather(items: I) -> Self {
        Box::new(items)
    }

    fn keeper() -> Keeper<Self> {
        Keeper::whole(Abilities::of::<Self, Shared>())
    }
}

impl<I: Iterator + 'static> Gather<I> for vec::IntoIter<I::Item> {
    fn gather(items: I) -> Self {
        Vec::from_iter(items).into_iter()
    }
}

/// An iterator that may be longer than this is left lazy, and so is handed out once.
const LONGEST_LIST: usize = 1 << 20;

impl<T: 'static, S, V> Takes<V> for Lister<T, S>
where
    V: IntoIterator<Item = T>,
    S: Gather<V::IntoIter> + Gather<vec::IntoIter<T>>,
{
    type Stored = S;

    fn store(&self, value: V) -> S {
        S::gather(value.into_iter())
    }

    fn keep(&self, value: V) -> Source {
        let items = value.into_iter();
        if items.size_hint().1.is_some_and(|most| most <= LONGEST_LIST) {
            self.keeper.keep(items.collect()).map(|list: Vec<T>| S::gather(list.into_iter()))
        } else {
            <S as Gather<V::IntoIter>>::keeper().keep(S::gather(items))
        }
    }
}
