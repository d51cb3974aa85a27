//! The probes that decide how a return value is stored, and what a loose mock answers.

use std::task::Poll;

use super::Probe;
use crate::value::{
    DefaultValue, Local, MutRefReturn, RefReturn, Shared, ValueReturn, ValueVtable, Variant,
    Variants, cloned,
};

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

// How a `Result`, an `Option` or a `Poll` is taken apart, so that one variant can repeat even if
// the other cannot.

impl<T, E> Probe<Result<T, E>> {
    pub fn mock_variants(&self) -> Variants<Result<T, E>, T, E> {
        Variants {
            variant: |result| result.map_or_else(|e| Variant::Err(e, Err), |v| Variant::Ok(v, Ok)),
            fail: Some(Err),
        }
    }
}

impl<T> Probe<Option<T>> {
    pub fn mock_variants(&self) -> Variants<Option<T>, T, ()> {
        Variants {
            variant: |option| option.map_or(Variant::Err((), |()| None), |v| Variant::Ok(v, Some)),
            fail: None,
        }
    }
}

impl<T> Probe<Poll<T>> {
    pub fn mock_variants(&self) -> Variants<Poll<T>, T, ()> {
        let variant = |poll| match poll {
            Poll::Ready(value) => Variant::Ok(value, Poll::Ready),
            Poll::Pending => Variant::Err((), |()| Poll::Pending),
        };
        Variants {
            variant,
            fail: None,
        }
    }
}

impl<T> Probe<T, 1> {
    pub fn mock_variants(&self) -> Variants<T, (), ()> {
        Variants {
            variant: Variant::Whole,
            fail: None,
        }
    }
}

impl<R, T, E> Variants<R, T, E> {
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

// What a loose mock answers.

impl<T: Default + 'static, E: 'static> Probe<Result<T, E>> {
    pub fn mock_default(&self) -> DefaultValue {
        DefaultValue::ok::<T, E>()
    }
}

impl<T: Default + 'static> Probe<T, 1> {
    pub fn mock_default(&self) -> DefaultValue {
        DefaultValue::of::<T>()
    }
}

impl<T> Probe<T, 2> {
    pub fn mock_default(&self) -> DefaultValue {
        DefaultValue::NONE
    }
}
