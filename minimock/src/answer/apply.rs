//! Calling a stored closure without generating a closure for each method.

/// Arguments that the closure `F` can be called with.
pub trait Apply<F: ?Sized, R> {
    fn apply(self, closure: &mut F) -> R;
}

macro_rules! tuples {
    ($(($($arg:ident: $ty:ident),*))*) => {$(
        impl<F: ?Sized + FnMut($($ty),*) -> R, R, $($ty),*> Apply<F, R> for ($($ty,)*) {
            fn apply(self, closure: &mut F) -> R {
                let ($($arg,)*) = self;
                closure($($arg),*)
            }
        }
    )*};
}

tuples!(() (a: A) (a: A, b: B) (a: A, b: B, c: C) (a: A, b: B, c: C, d: D));

/// More arguments than there are tuples for, and a function that passes them on.
pub struct With<A, F: ?Sized, R>(pub A, pub fn(&mut F, A) -> R);

impl<A, F: ?Sized, R> Apply<F, R> for With<A, F, R> {
    fn apply(self, closure: &mut F) -> R {
        (self.1)(closure, self.0)
    }
}

impl<A: Copy, F: ?Sized, R> Copy for With<A, F, R> {}

impl<A: Copy, F: ?Sized, R> Clone for With<A, F, R> {
    fn clone(&self) -> Self {
        *self
    }
}
