//! The kinds of `-> &T` and `-> &mut T`.

use std::any::Any;
use std::borrow::Borrow;
use std::sync::Arc;

use super::{Abilities, Keeper, Source, Takes};
use crate::answer::{Lent, Owned, SharedBorrow, lendable};

/// The kind of `-> &T`. It takes any `Borrow<T>`.
///
/// A mock is `Send + Sync`, so it can own only values that are. Set-ups do not demand that, and
/// cannot probe a type that their caller picks, so the usual owners of a `T` are recognised at run
/// time. Failing that the `T` is copied, and failing that the value is leaked.
pub struct Lender<T: ?Sized> {
    adopt: fn(&mut dyn Any) -> Option<SharedBorrow<T>>,
    copy: fn(&T) -> Option<SharedBorrow<T>>,
}

fn adopt<V: Borrow<T> + Send + Sync + 'static, T: ?Sized>(value: &mut dyn Any) -> Option<SharedBorrow<T>> {
    Some(lendable(value.downcast_mut::<Option<V>>()?.take()?))
}

fn adopt_pointer<T: ?Sized + Send + Sync + 'static>(value: &mut dyn Any) -> Option<SharedBorrow<T>> {
    adopt::<&T, T>(value).or_else(|| adopt::<Box<T>, T>(value)).or_else(|| adopt::<Arc<T>, T>(value))
}

fn adopt_either<V: Borrow<T> + Send + Sync + 'static, T: ?Sized + Send + Sync + 'static>(
    value: &mut dyn Any,
) -> Option<SharedBorrow<T>> {
    adopt::<V, T>(value).or_else(|| adopt_pointer(value))
}

impl<T: ?Sized + 'static> Lender<T> {
    pub(crate) fn leaking() -> Self {
        Lender { adopt: |_| None, copy: |_| None }
    }
}

impl<T: ?Sized + Send + Sync + 'static> Lender<T> {
    pub(crate) fn of_pointers() -> Self {
        Lender { adopt: adopt_pointer, ..Self::leaking() }
    }

    pub(crate) fn copying() -> Self
    where
        T: ToOwned<Owned: Send + Sync>,
    {
        Lender { adopt: adopt_either::<T::Owned, T>, copy: |value| Some(lendable(value.to_owned())) }
    }
}

impl<T: Send + Sync + 'static> Lender<T> {
    pub(crate) fn of_values() -> Self {
        Lender { adopt: adopt_either::<T, T>, ..Self::leaking() }
    }
}

impl<T: Send + Sync + 'static> Lender<[T]> {
    pub(crate) fn of_vectors() -> Self {
        Lender { adopt: adopt_either::<Vec<T>, [T]>, ..Self::leaking() }
    }
}

impl<T: ?Sized + 'static, V: Borrow<T> + 'static> Takes<V> for Lender<T> {
    type Stored = Lent<T>;

    fn store(&self, value: V) -> Lent<T> {
        let mut slot = Some(value);
        match ((self.adopt)(&mut slot), slot) {
            (Some(owner), _) => Lent::Shared(owner),
            (None, Some(value)) => match (self.copy)(value.borrow()) {
                Some(owner) => Lent::Shared(owner),
                None => Lent::Leaked(V::borrow(crate::leak(value))),
            },
            (None, None) => unreachable!("a value that was not adopted is still there"),
        }
    }

    fn keep(&self, value: V) -> Source {
        match self.store(value) {
            Lent::Shared(owner) => Source::made(move || Lent::Shared(Arc::clone(&owner))),
            Lent::Leaked(value) => Keeper::whole(Abilities::clone_only::<&T>()).keep(value).map(Lent::<T>::Leaked),
        }
    }
}

/// The kind of `-> &mut T`. It takes the owned value, which moves into the handle that is called.
pub struct Owner<T>(pub Keeper<T>);

/// Boxed twice, so that a method can ask for a `T` without knowing it to be sized.
fn erase<T: Send + 'static>(value: T) -> Box<dyn Any + Send> {
    Box::new(Box::new(value))
}

impl<T: Send + 'static> Takes<T> for Owner<T> {
    type Stored = Owned;

    fn store(&self, value: T) -> Owned {
        Owned::Fresh(erase(value))
    }

    fn keep(&self, value: T) -> Source {
        let source = Arc::new(self.0.keep(value).map(erase::<T>));
        Source::made(move || Owned::Lasting(Arc::clone(&source)))
    }
}
