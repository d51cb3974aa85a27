//! An expansion in progress, as tokens that can pass through the compiler.

use proc_macro2::{Group, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Ident, Result};

use crate::model::Carried;
use crate::parse::{self, Findings, Item, ItemOptions};

/// The macro that the user wrote.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Mock,
    Mocks,
    Fixture,
}

#[derive(Clone)]
pub struct Job {
    pub origin: Origin,
    pub options: TokenStream,
    pub item: TokenStream,
    /// For each trait that was asked about, nothing or what its `#[mock]` left behind.
    pub answers: Vec<TokenStream>,
}

impl Job {
    pub fn new(origin: Origin, options: TokenStream, item: TokenStream) -> Self {
        Job { origin, options, item, answers: Vec::new() }
    }

    /// Goes on in two branches, of which the compiler keeps one.
    pub fn fork(&self, runtime: &TokenStream, predicate: &TokenStream) -> TokenStream {
        let [with, without] = [true, false].map(|holds| {
            let decide = |tokens: &TokenStream| parse::decide(tokens.clone(), predicate, holds);
            Job { options: decide(&self.options), item: decide(&self.item), ..self.clone() }
        });
        quote! {
            #[cfg(#predicate)] #runtime::resume! { #with }
            #[cfg(not(#predicate))] #runtime::resume! { #without }
        }
    }

    pub fn carried(&self) -> Vec<Option<Carried>> {
        self.answers.iter().cloned().map(read_answer).collect()
    }
}

/// Reads `id { options } trait ..`. Any mistake in it was reported where the trait stands.
fn read_answer(answer: TokenStream) -> Option<Carried> {
    let split =
        |input: ParseStream| Ok((input.parse::<Ident>()?, input.parse::<Group>()?, input.parse::<TokenStream>()?));
    let (id, options, item) = split.parse2(answer).ok()?;
    let ignored = &mut Findings::default();
    let Ok(Item::Trait(item)) = Item::attributed(item, ignored) else { return None };
    Some(Carried { id, options: ItemOptions::read(options.stream(), ignored), item })
}

impl Parse for Job {
    fn parse(input: ParseStream) -> Result<Self> {
        let origin = match input.parse::<Ident>()? {
            name if name == "fixture" => Origin::Fixture,
            name if name == "mocks" => Origin::Mocks,
            _ => Origin::Mock,
        };
        let mut job = Job::new(origin, input.parse::<Group>()?.stream(), input.parse::<Group>()?.stream());
        while !input.is_empty() {
            job.answers.push(input.parse::<Group>()?.stream());
        }
        Ok(job)
    }
}

impl ToTokens for Job {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Job { options, item, answers, .. } = self;
        let origin = match self.origin {
            Origin::Mock => quote!(mock),
            Origin::Mocks => quote!(mocks),
            Origin::Fixture => quote!(fixture),
        };
        tokens.extend(quote!(#origin { #options } { #item } #({ #answers })*));
    }
}
