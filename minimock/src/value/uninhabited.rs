use std::cmp::Ordering;
use std::convert::Infallible;
use std::error::Error;
use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher};
use std::iter::{FusedIterator, Product, Sum};
use std::marker::PhantomData;
use std::ops::{self, Bound, Deref, DerefMut, Index, IndexMut, RangeBounds};
use std::pin::Pin;
use std::process::{ExitCode, Termination};
use std::str::FromStr;
use std::task::{Context, Poll};
use std::{fmt, io};

/// The concrete type for a returned `impl Trait` that no type from std fits. Such a method can
/// still fail or panic.
///
/// The type has no values, so it can implement any trait. `T` is the trait's type argument or
/// associated type.
pub struct Uninhabited<T: ?Sized = ()>(Infallible, PhantomData<fn() -> *const T>);

impl From<Uninhabited> for Infallible {
    fn from(value: Uninhabited) -> Self {
        value.0
    }
}

macro_rules! impl_for_uninhabited {
    ($(impl $([$($bounds:tt)*])? $name:path {
        $(type $assoc:ident;)?
        $(fn $method:ident($receiver:ty $(, $input:ty)*) $(-> $output:ty)?;)*
    })*) => {$(
        #[allow(clippy::non_canonical_clone_impl)]
        impl<T: $($($bounds)*)?> $name for Uninhabited<T> {
            $(type $assoc = T;)?
            $(fn $method(self: $receiver $(, _: $input)*) $(-> $output)? {
                match self.0 {}
            })*
        }
    )*};
}

impl_for_uninhabited! {
    impl [?Sized] Deref { type Target; fn deref(&Self) -> &T; }
    impl [?Sized] DerefMut { fn deref_mut(&mut Self) -> &mut T; }
    impl Iterator { type Item; fn next(&mut Self) -> Option<T>; }
    impl DoubleEndedIterator { fn next_back(&mut Self) -> Option<T>; }
    impl ExactSizeIterator {}
    impl FusedIterator {}
    impl Future { type Output; fn poll(Pin<&mut Self>, &mut Context<'_>) -> Poll<T>; }
    impl [?Sized] Clone { fn clone(&Self) -> Self; }
    impl [?Sized] Copy {}
    impl [?Sized] RangeBounds<T> {
        fn start_bound(&Self) -> Bound<&T>;
        fn end_bound(&Self) -> Bound<&T>;
    }
    impl [?Sized] Eq {}
    impl [?Sized] Ord { fn cmp(&Self, &Self) -> Ordering; }
    impl [?Sized] fmt::Debug { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::Display { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::Write { fn write_str(&mut Self, &str) -> fmt::Result; }
    impl [?Sized] fmt::LowerHex { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::UpperHex { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::LowerExp { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::UpperExp { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::Pointer { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::Binary { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl [?Sized] fmt::Octal { fn fmt(&Self, &mut fmt::Formatter<'_>) -> fmt::Result; }
    impl ops::Neg { type Output; fn neg(Self) -> T; }
    impl ops::Not { type Output; fn not(Self) -> T; }
    impl [?Sized] Error {}
    impl [?Sized] Hasher { fn finish(&Self) -> u64; fn write(&mut Self, &[u8]); }
    impl [?Sized] Termination { fn report(Self) -> ExitCode; }
    impl [?Sized] io::Read { fn read(&mut Self, &mut [u8]) -> io::Result<usize>; }
    impl [?Sized] io::BufRead {
        fn fill_buf(&mut Self) -> io::Result<&[u8]>;
        fn consume(&mut Self, usize);
    }
    impl [?Sized] io::Write {
        fn write(&mut Self, &[u8]) -> io::Result<usize>;
        fn flush(&mut Self) -> io::Result<()>;
    }
    impl [?Sized] io::Seek { fn seek(&mut Self, io::SeekFrom) -> io::Result<u64>; }
}

macro_rules! operators {
    ($($name:ident::$method:ident, $assign:ident::$assign_method:ident;)*) => {$(
        impl<Right, T> ops::$name<Right> for Uninhabited<T> {
            type Output = T;

            fn $method(self, _: Right) -> T {
                match self.0 {}
            }
        }

        impl<Right, T> ops::$assign<Right> for Uninhabited<T> {
            fn $assign_method(&mut self, _: Right) {
                match self.0 {}
            }
        }
    )*};
}

operators! {
    Add::add, AddAssign::add_assign;
    Sub::sub, SubAssign::sub_assign;
    Mul::mul, MulAssign::mul_assign;
    Div::div, DivAssign::div_assign;
    Rem::rem, RemAssign::rem_assign;
    BitAnd::bitand, BitAndAssign::bitand_assign;
    BitOr::bitor, BitOrAssign::bitor_assign;
    BitXor::bitxor, BitXorAssign::bitxor_assign;
    Shl::shl, ShlAssign::shl_assign;
    Shr::shr, ShrAssign::shr_assign;
}

impl<Right: ?Sized, T: ?Sized> PartialEq<Right> for Uninhabited<T> {
    fn eq(&self, _: &Right) -> bool {
        match self.0 {}
    }
}

impl<Right: ?Sized, T: ?Sized> PartialOrd<Right> for Uninhabited<T> {
    fn partial_cmp(&self, _: &Right) -> Option<Ordering> {
        match self.0 {}
    }
}

impl<U: ?Sized, T: ?Sized> AsRef<U> for Uninhabited<T> {
    fn as_ref(&self) -> &U {
        match self.0 {}
    }
}

impl<U: ?Sized, T: ?Sized> AsMut<U> for Uninhabited<T> {
    fn as_mut(&mut self) -> &mut U {
        match self.0 {}
    }
}

impl<T: ?Sized> BuildHasher for Uninhabited<T> {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        match self.0 {}
    }
}

impl<I, T: ?Sized> Index<I> for Uninhabited<T> {
    type Output = T;

    fn index(&self, _: I) -> &T {
        match self.0 {}
    }
}

impl<I, T: ?Sized> IndexMut<I> for Uninhabited<T> {
    fn index_mut(&mut self, _: I) -> &mut T {
        match self.0 {}
    }
}

impl<T> Extend<T> for Uninhabited<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, _: I) {
        match self.0 {}
    }
}

impl<T: ?Sized> Hash for Uninhabited<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {
        match self.0 {}
    }
}

impl<T: ?Sized> Default for Uninhabited<T> {
    fn default() -> Self {
        unreachable_value()
    }
}

fn unreachable_value<T>() -> T {
    unreachable!("only a method that never returned could have named this type")
}

impl<T> From<T> for Uninhabited<T> {
    fn from(_: T) -> Self {
        unreachable_value()
    }
}

impl<T> FromIterator<T> for Uninhabited<T> {
    fn from_iter<I>(_: I) -> Self {
        unreachable_value()
    }
}

impl<Item, T> Sum<Item> for Uninhabited<T> {
    fn sum<I>(_: I) -> Self {
        unreachable_value()
    }
}

impl<Item, T> Product<Item> for Uninhabited<T> {
    fn product<I>(_: I) -> Self {
        unreachable_value()
    }
}

impl<T> FromStr for Uninhabited<T> {
    type Err = T;

    fn from_str(_: &str) -> Result<Self, T> {
        unreachable_value()
    }
}
