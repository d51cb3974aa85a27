//! Crosses each test framework with `#[checked]` on top and on the module, and with a test that
//! should pass and one that should fail. Each failure is one that the test would not see without
//! the attribute.

#![cfg(test)]

/// Declares the tests twice: each with the attribute on top, and in a module that has it.
macro_rules! in_both_places {
    (
        $($(#[$($attr:tt)*])* $($word:ident)+ ($($params:tt)*) $(-> $output:ty)? { $($body:tt)* })*
    ) => {
        mod on_top {
            use super::*;
            $(#[minimock::checked]
                $(#[$($attr)*])* $($word)+($($params)*) $(-> $output)? { $($body)* })*
        }

        #[minimock::checked]
        mod on_the_module {
            use super::*;
            $($(#[$($attr)*])* $($word)+($($params)*) $(-> $output)? { $($body)* })*
        }
    };
}

mod macros;
mod properties;
mod support;
mod tables;
mod tokio_runtime;
mod wrappers;
