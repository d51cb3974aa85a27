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

/// Goes on with an expansion that has had to ask the compiler a question.
#[doc(hidden)]
#[proc_macro]
pub fn __resume(job: TokenStream) -> TokenStream {
    expand::resume(job.into()).into()
}

/// Answers in place of the macro that a trait without `#[mock]` does not have.
#[doc(hidden)]
#[proc_macro]
pub fn __unmocked(question: TokenStream) -> TokenStream {
    expand::unmocked(question.into()).into()
}
