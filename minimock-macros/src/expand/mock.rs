//! `#[mock]` and `mocks!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Error, Result};

use super::job::{Job, Origin};
use crate::emit;
use crate::model::{Header, Lineage, Mock};
use crate::parse::{self, Findings, Head, Item, ItemOptions};

/// The most associated types that a mock can take over from its supertraits.
const INHERITED_TYPES: usize = 16;

pub fn attribute(mut options: TokenStream, item: TokenStream) -> TokenStream {
    let Ok(mut head) = syn::parse2::<Head>(item.clone()) else { return item };
    head.take_options(&mut options);
    if let Some(place) = head.after_async_rewriters() {
        let krate = ItemOptions::read(options.clone(), &mut Findings::default()).krate();
        let (before, after) = head.attrs.split_at(place);
        let rest = &head.rest;
        return quote!(#(#before)* #[#krate::mock(#options)] #(#after)* #rest);
    }
    let job = Job::new(Origin::Mock, options, head.into_token_stream());
    let written = parse::without_member_options(job.item.clone());
    let generated = match Parsed::of(&job) {
        Ok(parsed) => match &parsed.item {
            Item::Module(module) => {
                let header = Header::new(&parsed.item, parsed.options.clone(), &mut Findings::default());
                return emit::module(written, &module.vis.clone(), &header, parsed.run(&job));
            }
            _ => parsed.run(&job),
        },
        Err(error) => error.into_compile_error(),
    };
    quote!(#written #generated)
}

pub fn declarations(input: TokenStream) -> TokenStream {
    let mut mocks = TokenStream::new();
    for tokens in parse::split_declarations(input) {
        match declaration(tokens) {
            Ok(mock) => mocks.extend(mock),
            // After one malformed declaration, where the next starts is guesswork.
            Err(error) => return [error.into_compile_error(), mocks].into_iter().collect(),
        }
    }
    mocks
}

fn declaration(tokens: TokenStream) -> Result<TokenStream> {
    let mut head = syn::parse2::<Head>(tokens)?;
    let mut options = TokenStream::new();
    head.take_options(&mut options);
    let conditions = head.take_attributes(|attr| attr.path().is_ident("cfg"));
    let job = Job::new(Origin::Mocks, options, head.into_token_stream());
    let parsed = Parsed::of(&job)?;
    let runtime = parsed.options.runtime();
    Ok(if conditions.is_empty() { parsed.run(&job) } else { quote!(#(#conditions)* #runtime::resume! { #job }) })
}

pub(super) fn run(job: &Job) -> Result<TokenStream> {
    Ok(Parsed::of(job)?.run(job))
}

struct Parsed {
    item: Item,
    options: ItemOptions,
    findings: Findings,
}

impl Parsed {
    fn of(job: &Job) -> Result<Self> {
        let mut findings = Findings::default();
        let options = ItemOptions::read(job.options.clone(), &mut findings);
        let parse = if job.origin == Origin::Mocks { Item::declared } else { Item::attributed };
        Ok(Parsed { item: parse(job.item.clone(), &mut findings)?, options, findings })
    }

    fn run(self, job: &Job) -> TokenStream {
        let Parsed { item, options, mut findings } = self;
        let runtime = options.runtime();
        if let Some(predicate) = &findings.undecided {
            return job.fork(&runtime, predicate);
        }
        let mut header = Header::new(&item, options, &mut findings);
        let lineage = Lineage::trace(&item, &header, &job.carried(), &mut findings);
        let is_first_step = job.answers.is_empty();
        if lineage.is_err() || !is_first_step {
            header.spare_params = Some(item.assoc_types() + INHERITED_TYPES);
        }
        let mut tokens = if is_first_step {
            emit::for_subtraits(&header, &item, &job.options, &job.item)
        } else {
            TokenStream::new()
        };
        match lineage {
            Err(question) => {
                tokens.extend(is_first_step.then(|| emit::types_ahead(&header, &item)));
                tokens.extend(emit::question(&runtime, &question, job.answers.len(), job));
            }
            Ok(lineage) => {
                tokens.extend(emit::mock(&Mock::new(header, lineage, &mut findings), &item));
                tokens.extend(findings.errors.into_iter().map(Error::into_compile_error));
            }
        }
        tokens
    }
}
