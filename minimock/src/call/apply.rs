//! Calls a stored closure with a tuple of arguments, so that the macro need not generate that call
//! for each method.

use std::any::Any;
use std::marker::PhantomData;

use crate::value::downcast_mut;

/// Arguments that a closure of the type `F` can be called with.
pub trait Apply<F: ?Sized, R> {
    /// `closure` is the `Box<F>` that a set-up has stored.
    fn apply(self, closure: &mut dyn Any) -> R;
}

/// The closure type of a method that has `_local` set-ups: its closures are stored as either an
/// `S`, which is `Send`, or an `L`.
pub struct SharedOrLocal<S: ?Sized, L: ?Sized>(PhantomData<S>, PhantomData<L>);

impl<A, S, L, R> Apply<SharedOrLocal<S, L>, R> for A
where
    A: Apply<S, R> + Apply<L, R>,
    S: ?Sized + 'static,
    L: ?Sized,
{
    fn apply(self, closure: &mut dyn Any) -> R {
        if closure.is::<Box<S>>() {
            Apply::<S, R>::apply(self, closure)
        } else {
            Apply::<L, R>::apply(self, closure)
        }
    }
}

/// Implements `Apply` for tuples of this length and shorter. The macro packs longer argument lists
/// into one tuple.
macro_rules! tuples {
    ($($arg:ident: $ty:ident),*) => {
        impl<F, R, $($ty),*> Apply<F, R> for ($($ty,)*)
        where
            F: ?Sized + FnMut($($ty),*) -> R + 'static,
        {
            fn apply(self, closure: &mut dyn Any) -> R {
                let ($($arg,)*) = self;
                downcast_mut::<Box<F>>(closure)($($arg),*)
            }
        }
        tuples!(@fewer $($arg: $ty),*);
    };
    (@fewer) => {};
    (@fewer $first:ident: $first_ty:ident $(, $arg:ident: $ty:ident)*) => {
        tuples!($($arg: $ty),*);
    };
}

tuples!(a: A, b: B, c: C, d: D, e: E, g: G, h: H, i: I);
