//! Common types, recognised at run time.
//!
//! A probe sees only the declared bounds of a type parameter. A value of one of these types repeats
//! and crosses threads all the same.

use std::any::{Any, TypeId};

use super::held::{Erased, typed};
use super::source::Source;

macro_rules! common {
    ($($variant:ident($ty:ty),)*) => {
        enum Common {
            $($variant($ty),)*
        }

        pub(super) fn is_common(id: TypeId) -> bool {
            [$(TypeId::of::<$ty>()),*].contains(&id)
        }

        fn recognise(value: &mut dyn Any) -> Option<Common> {
            $(if let Some(value) = value.downcast_mut::<Option<$ty>>() {
                return value.take().map(Common::$variant);
            })*
            None
        }

        fn give(common: &mut dyn Any, out: &mut dyn Any) -> bool {
            match typed(common) {
                $(Common::$variant(value) => *typed(out) = Some(<$ty>::clone(value)),)*
            }
            true
        }
    };
}

common! {
    Unit(()), Bool(bool), Char(char), F32(f32), F64(f64), I32(i32), I64(i64),
    U8(u8), U16(u16), U32(u32), U64(u64), Usize(usize),
    Str(&'static str), LentString(&'static String), LentU32(&'static u32), LentI32(&'static i32),
    String(String), Bytes(Vec<u8>), U32s(Vec<u32>), I32s(Vec<i32>), Strings(Vec<String>),
}

/// Takes the value out of an `Option` and repeats it, if its type is a common one.
pub(super) fn source(value: &mut dyn Any) -> Option<Source> {
    Some(Source::value(Erased::Shared(Box::new(recognise(value)?)), give))
}
