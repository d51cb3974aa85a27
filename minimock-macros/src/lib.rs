//! The macros of `minimock`. Depend on that crate, which re-exports them.
//!
//! Input goes one way: `parse` reads syntax and options, `model` works out what each member is, and
//! `emit` writes tokens. `expand` drives the three.

#![forbid(unsafe_code)]

#[macro_use]
mod template;

mod emit;
mod expand;
mod gather;
mod model;
mod parse;
mod tokens;
mod types;
mod visit;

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

/// Goes on with an expansion that has had to ask the compiler a question.
#[doc(hidden)]
#[proc_macro]
pub fn __resume(job: TokenStream) -> TokenStream {
    expand::resume(job.into()).into()
}

/// Answers in place of the macro that a supertrait without `#[mock]` does not have.
#[doc(hidden)]
#[proc_macro]
pub fn __unmocked(question: TokenStream) -> TokenStream {
    expand::unmocked(question.into()).into()
}
