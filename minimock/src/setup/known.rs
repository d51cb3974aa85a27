//! Common types, recognised at run time.
//!
//! A probe sees only the declared bounds of a type parameter. A value of one of these types repeats
//! and crosses threads all the same.

use std::any::Any;

use super::Source;
use crate::held::{Erased, typed};

macro_rules! known {
    ($($variant:ident($ty:ty),)*) => {
        /// One type for them all, as each that is erased by itself costs a dozen functions.
        enum Known {
            $($variant($ty),)*
        }

        fn recognise(value: &mut dyn Any) -> Option<Known> {
            $(if let Some(Some(value)) = value.downcast_mut::<Option<$ty>>() {
                return Some(Known::$variant(<$ty>::clone(value)));
            })*
            None
        }

        fn give(known: &mut dyn Any, out: &mut dyn Any) -> bool {
            match typed(known) {
                $(Known::$variant(value) => *typed(out) = Some(<$ty>::clone(value)),)*
            }
            true
        }
    };
}

known! {
    Unit(()), Bool(bool), Char(char), F32(f32), F64(f64), I32(i32), I64(i64),
    U8(u8), U16(u16), U32(u32), U64(u64), Usize(usize),
    Str(&'static str), LentString(&'static String), LentU32(&'static u32), LentI32(&'static i32),
    String(String), Bytes(Vec<u8>), U32s(Vec<u32>), I32s(Vec<i32>), Strings(Vec<String>),
}

/// A source of the value in an `Option`: one that clones it if its type is known, else `otherwise`'s.
pub(super) fn source(value: &mut dyn Any, otherwise: fn(&mut dyn Any) -> Source) -> Source {
    match recognise(value) {
        Some(known) => Source::value(Erased::Shared(Box::new(known)), give),
        None => otherwise(value),
    }
}
