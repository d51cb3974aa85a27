//! Calls a stored closure with a tuple of arguments, so that the macro need not generate that call
//! for each method.

/// Arguments that the closure `F` can be called with.
pub trait Apply<F: ?Sized, R> {
    fn apply(self, closure: &mut F) -> R;
}

/// Implements `Apply` for tuples of this length and shorter. The macro packs longer argument lists
/// into one tuple.
macro_rules! tuples {
    ($($arg:ident: $ty:ident),*) => {
        impl<F: ?Sized + FnMut($($ty),*) -> R, R, $($ty),*> Apply<F, R> for ($($ty,)*) {
            fn apply(self, closure: &mut F) -> R {
                let ($($arg,)*) = self;
                closure($($arg),*)
            }
        }
        tuples!(@fewer $($arg: $ty),*);
    };
    (@fewer) => {};
    (@fewer $first:ident: $first_ty:ident $(, $arg:ident: $ty:ident)*) => { tuples!($($arg: $ty),*); };
}

tuples!(a: A, b: B, c: C, d: D, e: E, g: G, h: H, i: I);
