//! Stores the values for methods that return `&T`.

use std::any::{Any, TypeId};
use std::borrow::Borrow;
use std::sync::Arc;

use super::thread_bound::ThreadBound;

use super::arena::{RefAnswer, SharedBorrow, arena_value, leak};
use super::cell::{Local, StoragePolicy, downcast_mut};
use super::common::is_common;
use super::source::{Source, fill};
use super::value_return::{ReturnKind, ValueReturn, ValueVtable};

/// What a method that returns `&T` can be given: any `Borrow<T>`.
#[diagnostic::on_unimplemented(
    message = "this method returns `&{T}`, which cannot be borrowed from a `{Self}`",
    label = "expected something that is `Borrow<{T}>`",
    note = "to give a mock or another value as a trait object, box it: \
        `Box::new(value) as Box<{T}>`"
)]
pub trait BorrowsAs<T: ?Sized>: Borrow<T> + 'static {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized, V: Borrow<T> + 'static> BorrowsAs<T> for V {}

/// The kind of `-> &T`. Its set-ups take any `Borrow<T>`.
///
/// A mock is `Send + Sync`, so it can own only values that are. Set-ups do not require that, and a
/// probe cannot inspect a type that the set-up's caller chooses. So the usual owners of a `T`, such
/// as `Box<T>`, are recognised at run time. For any other owner the `T` is cloned, and if that is
/// impossible the value is usable only on its own thread.
pub struct RefReturn<T: ?Sized> {
    take_owner: fn(&mut dyn Any) -> Option<SharedBorrow<T>>,
    copy: fn(&T) -> Option<SharedBorrow<T>>,
}

fn take_owner<V: Borrow<T> + Send + Sync + 'static, T: ?Sized>(
    value: &mut dyn Any,
) -> Option<SharedBorrow<T>> {
    Some(arena_value(value.downcast_mut::<Option<V>>()?.take()?))
}

fn take_pointer<T: ?Sized + Send + Sync + 'static>(value: &mut dyn Any) -> Option<SharedBorrow<T>> {
    take_owner::<&T, T>(value)
        .or_else(|| take_owner::<Box<T>, T>(value))
        .or_else(|| take_owner::<Arc<T>, T>(value))
}

fn take_value_or_pointer<
    V: Borrow<T> + Send + Sync + 'static,
    T: ?Sized + Send + Sync + 'static,
>(
    value: &mut dyn Any,
) -> Option<SharedBorrow<T>> {
    take_owner::<V, T>(value).or_else(|| take_pointer(value))
}

impl<T: ?Sized + 'static> RefReturn<T> {
    pub(crate) fn thread_bound() -> Self {
        RefReturn {
            take_owner: |_| None,
            copy: |_| None,
        }
    }

    /// Converts the value, or a clone of its target, to a form that all threads can use. Otherwise
    /// returns the value.
    fn to_shared<V: Borrow<T> + 'static>(&self, value: V) -> Result<SharedBorrow<T>, V> {
        let mut slot = Some(value);
        match ((self.take_owner)(&mut slot), slot) {
            (Some(owner), _) => Ok(owner),
            (None, Some(value)) => (self.copy)(value.borrow()).ok_or(value),
            (None, None) => unreachable!("a value that was not taken is still there"),
        }
    }
}

impl<T: ?Sized + Send + Sync + 'static> RefReturn<T> {
    pub(crate) fn of_pointers() -> Self {
        RefReturn {
            take_owner: take_pointer,
            ..Self::thread_bound()
        }
    }

    pub(crate) fn copying() -> Self
    where
        T: ToOwned<Owned: Send + Sync>,
    {
        RefReturn {
            take_owner: take_value_or_pointer::<T::Owned, T>,
            copy: |value| Some(arena_value(value.to_owned())),
        }
    }
}

impl<T: Send + Sync + 'static> RefReturn<T> {
    pub(crate) fn of_values() -> Self {
        RefReturn {
            take_owner: take_value_or_pointer::<T, T>,
            ..Self::thread_bound()
        }
    }
}

impl<T: Send + Sync + 'static> RefReturn<[T]> {
    pub(crate) fn of_vectors() -> Self {
        RefReturn {
            take_owner: take_value_or_pointer::<Vec<T>, [T]>,
            ..Self::thread_bound()
        }
    }
}

impl<T: ?Sized + 'static, V: Borrow<T> + 'static> ReturnKind<V> for RefReturn<T> {
    type Stored = RefAnswer<T>;

    fn to_stored(&self, value: V) -> RefAnswer<T> {
        RefAnswer::Shared(
            self.to_shared(value)
                .unwrap_or_else(LocalOwner::arena_value),
        )
    }

    fn to_source(&self, value: V) -> Source {
        match self.to_shared(value) {
            Ok(owner) => Source::from_fn(move || RefAnswer::Shared(Arc::clone(&owner))),
            Err(value) if is_common(TypeId::of::<&T>()) => {
                ValueReturn::whole(ValueVtable::of::<&T, Local>())
                    .to_source(V::borrow(leak(value)))
                    .map(RefAnswer::<T>::Static)
            }
            Err(value) => Source::value(
                Local::erase(LocalOwner::arena_value(value)),
                |owner, out| {
                    fill(
                        out,
                        Some(RefAnswer::Shared(Arc::clone(
                            downcast_mut::<SharedBorrow<T>>(owner),
                        ))),
                    )
                },
            ),
        }
    }
}

/// An owner that can be borrowed only on its own thread.
struct LocalOwner<T: ?Sized>(ThreadBound<Box<dyn Borrow<T>>>);

impl<T: ?Sized + 'static> LocalOwner<T> {
    fn arena_value(value: impl Borrow<T> + 'static) -> SharedBorrow<T> {
        arena_value(LocalOwner(ThreadBound::new(Box::new(value))))
    }
}

impl<T: ?Sized> Borrow<T> for LocalOwner<T> {
    fn borrow(&self) -> &T {
        (**self.0.get()).borrow()
    }
}
