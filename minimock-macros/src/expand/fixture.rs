//! `#[fixture]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, Result};

use super::job::{Job, Origin};
use crate::emit;
use crate::model::{Fixture, FixtureHeader, Obstacle};
use crate::parse::{Findings, FixtureOptions, FixtureSubject};

pub fn fixture(options: TokenStream, item: TokenStream) -> TokenStream {
    let generated = run(&Job::new(Origin::Fixture, options, item.clone())).unwrap_or_else(Error::into_compile_error);
    quote!(#item #generated)
}

pub(super) fn run(job: &Job) -> Result<TokenStream> {
    let options = FixtureOptions::read(job.options.clone())?;
    let mut findings = Findings::default();
    let subject = FixtureSubject::parse(job.item.clone(), &options, &mut findings)?;
    let header = FixtureHeader::new(&subject, &options);
    let krate = options.krate();
    let runtime = quote!(#krate::__private);
    if let Some(predicate) = &findings.undecided {
        return Ok(job.fork(&runtime, predicate));
    }
    // A mistake in a `#[mock(..)]` on a method is for that attribute to report.
    findings.errors.clear();
    let ahead = job.answers.is_empty().then(|| emit::fixture_ahead(&header, &runtime));
    let rest = match Fixture::new(&subject, &options, &job.carried(), &mut findings) {
        Ok(fixture) => emit::fixture(&header, &fixture, &krate),
        Err(Obstacle::Question(question)) => emit::question(&runtime, &question, job.answers.len(), job),
        Err(Obstacle::Error(error)) => return Err(error),
    };
    let errors = findings.errors.into_iter().map(Error::into_compile_error);
    Ok(quote!(#ahead #rest #(#errors)*))
}
