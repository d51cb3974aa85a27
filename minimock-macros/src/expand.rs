//! Drives an expansion from the user's tokens to the mock.
//!
//! Two things only the compiler can tell: whether a `cfg` holds, and whether a supertrait carries
//! `#[mock]`. For these the expansion stops, and leaves a macro call that resumes it with the answer.

use proc_macro2::{Group, TokenStream};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{Error, Ident, Result};

use crate::emit;
use crate::gather::{Collection, Gather};
use crate::model::{Carried, Header, Lineage, Mock};
use crate::parse::{self, Findings, Head, Item, ItemOptions};

/// The most associated types that a mock can take over from its supertraits.
const INHERITED_TYPES: usize = 16;

/// An expansion in progress.
#[derive(Clone)]
struct Job {
    /// Whether it comes from `mocks!`.
    is_declared: bool,
    options: TokenStream,
    item: TokenStream,
    /// For each supertrait asked about, nothing or what its `#[mock]` left behind.
    answers: Vec<TokenStream>,
}

pub fn attribute(mut options: TokenStream, item: TokenStream) -> TokenStream {
    let Ok(mut head) = syn::parse2::<Head>(item.clone()) else { return item };
    head.take_options(&mut options);
    if let Some(place) = head.after_async_rewriters() {
        let mut parsed = ItemOptions::default();
        parsed.read(options.clone(), &mut Findings::default());
        let krate = parsed.krate();
        let (before, after, rest) = (&head.attrs[..place], &head.attrs[place..], &head.rest);
        return code!(#(#before)* #[#krate::mock(#options)] #(#after)* #rest);
    }
    let job = Job { is_declared: false, options, item: head.into_token_stream(), answers: Vec::new() };
    let written = parse::without_member_options(job.item.clone());
    match job.parse() {
        Ok(parsed) => match &parsed.item {
            Item::Module(module) => {
                let header = Header::new(&parsed.item, parsed.options.clone(), &mut Findings::default());
                let vis = module.vis.clone();
                emit::module(written, &vis, &header, job.run(parsed))
            }
            _ => {
                let mock = job.run(parsed);
                code!(#written #mock)
            }
        },
        Err(error) => {
            let error = error.into_compile_error();
            code!(#written #error)
        }
    }
}

pub fn declarations(input: TokenStream) -> TokenStream {
    let expand = |tokens: TokenStream| -> Result<TokenStream> {
        let (mut head, mut options) = (syn::parse2::<Head>(tokens)?, TokenStream::new());
        head.take_options(&mut options);
        let conditions = head.take_attributes(&|attr| attr.path().is_ident("cfg"));
        let job = Job { is_declared: true, options, item: head.into_token_stream(), answers: Vec::new() };
        let parsed = job.parse()?;
        if conditions.is_empty() {
            return Ok(job.run(parsed));
        }
        let runtime = parsed.options.runtime();
        Ok(code!(#(#conditions)* #runtime::resume! { #job }))
    };
    // After one malformed declaration, where the next starts is guesswork.
    let mut mocks = TokenStream::new();
    for tokens in parse::split_declarations(input) {
        match expand(tokens) {
            Ok(mock) => mocks.add(mock),
            Err(error) => {
                let error = error.into_compile_error();
                return code!(#error #mocks);
            }
        }
    }
    mocks
}

pub fn resume(job: TokenStream) -> TokenStream {
    let run = |job: Job| Ok(job.run(job.parse()?));
    Job::read.parse2(job).and_then(run).unwrap_or_else(Error::into_compile_error)
}

/// Takes what the macro of a mocked supertrait takes, `[resume] job`, and answers with nothing.
pub fn unmocked(question: TokenStream) -> TokenStream {
    let mut job = question.into_iter();
    job.next();
    resume(code!(#(#job)* {}))
}

struct Parsed {
    item: Item,
    options: ItemOptions,
    findings: Findings,
}

impl Job {
    fn read(input: ParseStream) -> Result<Self> {
        let is_declared = input.parse::<syn::LitBool>()?.value;
        let (options, item) = (input.parse::<Group>()?.stream(), input.parse::<Group>()?.stream());
        let mut answers = Vec::new();
        while !input.is_empty() {
            answers.push(input.parse::<Group>()?.stream());
        }
        Ok(Job { is_declared, options, item, answers })
    }

    fn parse(&self) -> Result<Parsed> {
        let (mut options, mut findings) = (ItemOptions::default(), Findings::default());
        options.read(self.options.clone(), &mut findings);
        let parse = if self.is_declared { Item::declared } else { Item::attributed };
        Ok(Parsed { item: parse(self.item.clone(), &mut findings)?, options, findings })
    }

    fn run(&self, Parsed { item, options, mut findings }: Parsed) -> TokenStream {
        let runtime = options.runtime();
        if let Some(predicate) = findings.undecided.take() {
            let decided =
                |holds| Job { item: parse::decide(self.item.clone(), &predicate.to_string(), holds), ..self.clone() };
            let (with, without) = (decided(true), decided(false));
            return code! {
                #[cfg(#predicate)] #runtime::resume! { #with }
                #[cfg(not(#predicate))] #runtime::resume! { #without }
            };
        }
        let answers: Vec<Option<Carried>> = self.answers.iter().map(|answer| read_answer(answer.clone())).gather();
        let mut header = Header::new(&item, options, &mut findings);
        let lineage = Lineage::trace(&item, &answers, &mut findings);
        let is_first_step = answers.is_empty();
        if lineage.is_err() || !is_first_step {
            header.spare_params = Some(item.assoc_types() + INHERITED_TYPES);
        }
        let mut tokens = TokenStream::new();
        if is_first_step {
            tokens.add(emit::for_subtraits(&header, &item, &self.item));
        }
        match lineage {
            Err(question) => {
                tokens.add(is_first_step.then(|| emit::types_ahead(&header, &item)));
                tokens.add(emit::question(&header, &question, self.answers.len(), self));
            }
            Ok(lineage) => {
                tokens.add(emit::mock(&Mock::new(header, lineage, &mut findings), &item));
                findings.errors.into_iter().map(Error::into_compile_error).add_to(&mut tokens);
            }
        }
        tokens
    }
}

impl ToTokens for Job {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Job { is_declared, options, item, answers } = self;
        tokens.add(code!(#is_declared { #options } { #item } #({ #answers })*));
    }
}

/// Reads `id { options } trait ..`. Any mistake in it was reported where the supertrait stands.
fn read_answer(answer: TokenStream) -> Option<Carried> {
    let split =
        |input: ParseStream| Ok((input.parse::<Ident>()?, input.parse::<Group>()?, input.parse::<TokenStream>()?));
    let (id, written, item) = split.parse2(answer).ok()?;
    let (mut options, mut ignored) = (ItemOptions::default(), Findings::default());
    options.read(written.stream(), &mut ignored);
    match Item::attributed(item, &mut ignored) {
        Ok(Item::Trait(item)) => Some(Carried { id: id.to_string(), options, item }),
        _ => None,
    }
}

#[cfg(test)]
mod tests;
