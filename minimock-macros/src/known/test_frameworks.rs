//! The attributes and macros of test frameworks that `#[checked]` recognises, by the last segment
//! of their paths.

use syn::Ident;

/// What an attribute does to a function.
#[derive(Clone, Copy, PartialEq)]
pub enum TestAttribute {
    /// Makes one test of it, or one for each case.
    Test,
    /// rstest_reuse's `template` and `apply`. Other crates use these names too, and not only on
    /// tests.
    Reuse,
    /// Calls it for each generated input.
    Quickcheck,
    /// Runs its body for each generated input, in a closure from which `prop_assert!` returns an
    /// `Err`.
    Proptest,
}

impl TestAttribute {
    pub fn named(name: &Ident) -> Option<Self> {
        Some(match name.to_string().as_str() {
            "test" | "rstest" | "test_case" | "test_matrix" => TestAttribute::Test,
            "template" | "apply" => TestAttribute::Reuse,
            "quickcheck" => TestAttribute::Quickcheck,
            "proptest" | "property_test" => TestAttribute::Proptest,
            _ => return None,
        })
    }
}

/// Whether each function in a call of this macro is a property, which needs no `#[test]`.
pub fn is_quickcheck_macro(name: &Ident) -> bool {
    name == "quickcheck"
}

/// Whether a call of this macro in a test's body ends in a block that it runs for each generated
/// input. The functions in `proptest! { .. }` expand to a call of `proptest_helper!`.
pub fn is_proptest_macro(name: &Ident) -> bool {
    name == "proptest" || name == "proptest_helper"
}

/// Whether the attribute is one of the compiler's, which leave a function's body as it is.
pub fn is_built_in_attribute(name: &Ident) -> bool {
    [
        "test",
        "should_panic",
        "ignore",
        "cfg",
        "doc",
        "allow",
        "expect",
        "warn",
        "deny",
    ]
    .iter()
    .any(|it| name == it)
}
