//! The kinds of `-> &T` and `-> &mut T`.

use std::any::{Any, TypeId};
use std::borrow::Borrow;
use std::sync::Arc;

use send_wrapper::SendWrapper;

use super::common::is_common;
use super::held::{Holds, Local, typed};
use super::keep::{Abilities, Keeper, Takes};
use super::shelf::{Lent, Owned, SharedBorrow, leak, lendable};
use super::source::{Source, fill};

/// What a method that returns `&T` can be given: any `Borrow<T>`.
#[diagnostic::on_unimplemented(
    message = "this method returns `&{T}`, which cannot be borrowed from a `{Self}`",
    label = "expected something that is `Borrow<{T}>`",
    note = "to give a mock or another value as a trait object, box it: `Box::new(value) as Box<{T}>`"
)]
pub trait Lends<T: ?Sized>: Borrow<T> + 'static {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, V: Borrow<T> + 'static> Lends<T> for V {}

/// The kind of `-> &T`. It takes any `Borrow<T>`.
///
/// A mock is `Send + Sync`, so it can own only values that are. Set-ups do not demand that, and
/// cannot probe a type that their caller picks, so the usual owners of a `T` are recognised at run
/// time. Failing that the `T` is copied, and failing that the value is confined to its thread.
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
    pub(crate) fn confining() -> Self {
        Lender { adopt: |_| None, copy: |_| None }
    }

    /// The value or a copy of it in a form that the mock can own, or else the value back.
    fn own<V: Borrow<T> + 'static>(&self, value: V) -> Result<SharedBorrow<T>, V> {
        let mut slot = Some(value);
        match ((self.adopt)(&mut slot), slot) {
            (Some(owner), _) => Ok(owner),
            (None, Some(value)) => (self.copy)(value.borrow()).ok_or(value),
            (None, None) => unreachable!("a value that was not adopted is still there"),
        }
    }
}

impl<T: ?Sized + Send + Sync + 'static> Lender<T> {
    pub(crate) fn of_pointers() -> Self {
        Lender { adopt: adopt_pointer, ..Self::confining() }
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
        Lender { adopt: adopt_either::<T, T>, ..Self::confining() }
    }
}

impl<T: Send + Sync + 'static> Lender<[T]> {
    pub(crate) fn of_vectors() -> Self {
        Lender { adopt: adopt_either::<Vec<T>, [T]>, ..Self::confining() }
    }
}

impl<T: ?Sized + 'static, V: Borrow<T> + 'static> Takes<V> for Lender<T> {
    type Stored = Lent<T>;

    fn store(&self, value: V) -> Lent<T> {
        Lent::Shared(self.own(value).unwrap_or_else(Confined::lendable))
    }

    fn keep(&self, value: V) -> Source {
        match self.own(value) {
            Ok(owner) => Source::made(move || Lent::Shared(Arc::clone(&owner))),
            Err(value) if is_common(TypeId::of::<&T>()) => {
                Keeper::whole(Abilities::of::<&T, Local>()).keep(V::borrow(leak(value))).map(Lent::<T>::Leaked)
            }
            Err(value) => Source::value(Local::hold(Confined::lendable(value)), |owner, out| {
                fill(out, Some(Lent::Shared(Arc::clone(typed::<SharedBorrow<T>>(owner)))))
            }),
        }
    }
}

/// An owner that is lent on its own thread only. Dropped on another, it is leaked.
struct Confined<T: ?Sized>(Option<SendWrapper<Box<dyn Borrow<T>>>>);

impl<T: ?Sized + 'static> Confined<T> {
    fn lendable(value: impl Borrow<T> + 'static) -> SharedBorrow<T> {
        lendable(Confined(Some(SendWrapper::new(Box::new(value)))))
    }
}

impl<T: ?Sized> Borrow<T> for Confined<T> {
    fn borrow(&self) -> &T {
        match self.0.as_deref() {
            Some(owner) => (**owner).borrow(),
            None => unreachable!("the owner is there until this is dropped"),
        }
    }
}

impl<T: ?Sized> Drop for Confined<T> {
    fn drop(&mut self) {
        std::mem::forget(self.0.take_if(|owner| !owner.valid()));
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
        let source = self.0.keep(value).map(erase::<T>);
        Source::made(move || Owned::Lasting(source.clone()))
    }
}
