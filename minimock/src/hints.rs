//! Puts advice into a compile error that a library cannot reword.

/// Passes a method's answer through. If its lifetime cannot be shortened, the compiler adds "this
/// error originates in the macro" with this name.
#[doc(hidden)]
#[macro_export]
macro_rules! if_the_return_type_is_invariant_put_mock_invariant_on_the_method {
    ($answer:expr) => {
        match $answer {
            answer => answer,
        }
    };
}
