//! Recognises common types at run time.
//!
//! For a type parameter, a probe sees only the declared bounds, so it would not know that a `T` is
//! `Clone` or `Send`. A value of one of the types listed here can be repeated and sent to other
//! threads all the same.

use std::any::{Any, TypeId};

use super::cell::{Erased, downcast_mut};
use super::source::Source;

macro_rules! common {
    ($($variant:ident($ty:ty),)*) => {
        enum Common {
            $($variant($ty),)*
        }

        pub(super) fn is_common(id: TypeId) -> bool {
            [$(TypeId::of::<$ty>()),*].contains(&id)
        }

        fn downcast_common(value: &mut dyn Any) -> Option<Common> {
            $(if let Some(value) = value.downcast_mut::<Option<$ty>>() {
                return value.take().map(Common::$variant);
            })*
            None
        }

        /// Returns a `Box<T>` that is known to be `Send`, or the value itself if its type is not
        /// common.
        pub(super) fn boxed<T: 'static>(value: T) -> Result<Box<dyn Any + Send>, T> {
            let mut value = Some(value);
            match downcast_common(&mut value) {
                $(Some(Common::$variant(value)) => Ok(Box::new(Box::new(value))),)*
                None => Err(value.unwrap_or_else(|| super::type_mismatch())),
            }
        }

        fn write_next(common: &mut dyn Any, out: &mut dyn Any) -> bool {
            match downcast_mut(common) {
                $(Common::$variant(value) => *downcast_mut(out) = Some(<$ty>::clone(value)),)*
            }
            true
        }
    };
}

common! {
    Unit(()), Bool(bool), Char(char), F32(f32), F64(f64), I8(i8),
    I16(i16),
    I128(i128),
    Isize(isize),
    U128(u128),
    I32(i32), I64(i64),
    U8(u8), U16(u16), U32(u32), U64(u64), Usize(usize),
    Str(&'static str), StringRef(&'static String), U32Ref(&'static u32), I32Ref(&'static i32),
    String(String), Bytes(Vec<u8>), U32s(Vec<u32>), I32s(Vec<i32>), Strings(Vec<String>),
}

/// If `value` is an `Option` of a common type, takes its contents and returns a source that repeats
/// them.
pub(super) fn source(value: &mut dyn Any) -> Option<Source> {
    Some(Source::value(
        Erased::Shared(Box::new(downcast_common(value)?)),
        write_next,
    ))
}
