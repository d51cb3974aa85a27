//! What the compiler says to users: the errors in `ui/`, and nothing for random traits.

mod like;
mod pieces;
mod program;
mod random;
mod random_functions;
#[path = "../it/support.rs"]
#[expect(dead_code, reason = "only the generator is needed here")]
mod support;
mod usual_setups;

#[test]
fn each_mistake_gets_its_error() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
