//! The macros of `minimock`. Depend on that crate, which re-exports them.
//!
//! Input goes one way: `parse` reads syntax and options, `model` works out what each member is, and
//! `emit` writes tokens. `expand` drives the three.

#![forbid(unsafe_code)]

mod emit;
mod expand;
mod known;
mod model;
mod parse;
mod runtime;
mod text;
mod tokens;
mod types;

use proc_macro::TokenStream;

#[doc = include_str!("mock.md")]
#[proc_macro_attribute]
pub fn mock(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::attribute(options.into(), item.into()).into()
}

#[doc = include_str!("mocks.md")]
#[proc_macro]
pub fn mocks(input: TokenStream) -> TokenStream {
    expand::declarations(input.into()).into()
}

#[doc = include_str!("fixture.md")]
#[proc_macro_attribute]
pub fn fixture(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::fixture(options.into(), item.into()).into()
}

#[doc = include_str!("double.md")]
#[proc_macro_attribute]
pub fn double(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::double(options.into(), item.into()).into()
}

#[doc = include_str!("checked.md")]
#[proc_macro_attribute]
pub fn checked(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::checked(options.into(), item.into()).into()
}

/// Resumes an expansion that had to wait for the compiler to evaluate a `cfg` or to look up a
/// trait.
#[doc(hidden)]
#[proc_macro]
pub fn __resume(state: TokenStream) -> TokenStream {
    expand::resume(state.into()).into()
}

/// Called in place of a trait's exported macro if the trait has no `#[mock]`.
#[doc(hidden)]
#[proc_macro]
pub fn __unmocked(query: TokenStream) -> TokenStream {
    expand::unmocked(query.into()).into()
}

/// The part of `#[checked]` that wraps the function which a test's other attributes have generated.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn __check_here(options: TokenStream, item: TokenStream) -> TokenStream {
    expand::check_here(options.into(), item.into()).into()
}

/// The implementation of `args!`.
#[doc(hidden)]
#[proc_macro]
pub fn __args(input: TokenStream) -> TokenStream {
    expand::args(input.into()).into()
}

/// Puts the check for a scope into a function that is mocked in place.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn __insert_check(arguments: TokenStream, item: TokenStream) -> TokenStream {
    expand::insert_check(arguments.into(), item.into()).into()
}
