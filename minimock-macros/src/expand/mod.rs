//! Drives an expansion from the user's tokens to what is generated.
//!
//! Two things only the compiler can tell: whether a `cfg` holds, and whether a trait carries `#[mock]`.
//! For these the expansion stops, and leaves a macro call that resumes it with the answer.

mod double;
mod fixture;
mod job;
#[cfg(test)]
mod mangled_input_tests;
mod mock;
#[cfg(test)]
mod snapshot_tests;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Error;

pub use double::double;
pub use fixture::fixture;
use job::{Job, Origin};
pub use mock::{attribute, declarations};

pub fn resume(job: TokenStream) -> TokenStream {
    let run = |job: Job| if job.origin == Origin::Fixture { fixture::run(&job) } else { mock::run(&job) };
    syn::parse2(job).and_then(run).unwrap_or_else(Error::into_compile_error)
}

/// Takes what the macro of a mocked trait takes, `[resume] job`, and answers with nothing.
pub fn unmocked(question: TokenStream) -> TokenStream {
    let job = question.into_iter().skip(1);
    resume(quote!(#(#job)* {}))
}
