//! One trait's `impl` for the mock, and its set-ups on the config.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use super::body::Target;
use super::{Emitter, lint_levels, signature, supertraits};
use crate::gather::{Collection, Gather};
use crate::model::{Home, Part};
use crate::parse::find_named;

impl Emitter<'_> {
    pub(super) fn part(&self, index: usize) -> TokenStream {
        let (part, Emitter { params, config_type, .. }) = (&self.mock.parts[index], self);
        let mut setups = TokenStream::new();
        for (at, method) in self.mock.methods.iter().enumerate() {
            if method.part == index {
                setups.add(self.setups(at, method));
            }
        }
        for store in &self.mock.stores {
            if self.mock.methods[store.getter].part == index {
                setups.add(self.store(store));
            }
        }
        let implementation = self.implementation(index, Target::Mock);
        let assertions = self.supertrait_assertions(index);
        let spy = self.spy_target().map(|spy| self.implementation(index, spy));
        let (kinds, bounds) = (self.kinds.take_functions(), &self.mock.static_bounds);
        let mut tokens = code! {
            impl<#params> #config_type where #(#bounds,)* { #kinds #setups }
            #implementation
            #assertions
            #spy
        };
        if part.has_exported_types {
            tokens = supertraits::use_exported_types(tokens);
        }
        match &part.imports {
            Some(module) => code!(const _: () = { #[allow(unused_imports)] use #module::*; #tokens };),
            None => tokens,
        }
    }

    fn implementation(&self, index: usize, target: Target) -> TokenStream {
        let (part, Emitter { lifetimes, params, .. }) = (&self.mock.parts[index], self);
        let mut methods = TokenStream::new();
        for (at, method) in self.mock.methods.iter().enumerate() {
            if method.part == index {
                methods.add(self.method(at, method, target));
            }
        }
        let (ty, real, real_bounds) = match target {
            Target::Mock => (self.mock_type.clone(), None, None),
            Target::Spy { .. } => (self.spy_type(), Some(code!(__Real,)), Some(self.real_bounds())),
        };
        let (header, vis) = match &part.home {
            Home::Module => return methods,
            Home::Inherent => (ty, Some(code!(pub))),
            Home::Trait(path) => (code!(#path for #ty), None),
        };
        let supertraits =
            matches!((&part.home, target), (Home::Trait(_), Target::Mock)).then(|| self.supertrait_assumptions(index));
        let unsafety = part.is_unsafe.then(|| code!(unsafe));
        let async_trait = find_named(&part.attrs, "async_trait");
        let (own_lifetimes, bounds, allow) = (&self.mock.lifetimes, &self.mock.bounds, lint_levels(&part.attrs));
        let types = part.types.iter().map(|assoc| {
            let (name, value) = (&assoc.declared.name, &assoc.value);
            let (generics, _, where_clause) = assoc.declared.generics.split_for_impl();
            code!(type #name #generics = #value #where_clause;)
        });
        let consts = self.constants(part, target, vis.as_ref());
        let written =
            part.written.iter().map(|function| signature::as_written(function, &function.name, &function.attrs));
        code! {
            #allow
            #async_trait
            #unsafety impl<#(#own_lifetimes,)* #lifetimes #real #params> #header
            where
                #(#bounds,)* #real_bounds #supertraits
            {
                #(#types)*
                #consts
                #methods
                #(#written)*
            }
        }
    }

    fn constants(&self, part: &Part, target: Target, vis: Option<&TokenStream>) -> TokenStream {
        let define = |(constant, value): &(crate::parse::AssocConst, Option<TokenStream>)| {
            let (name, ty, owner) = (&constant.name, &constant.ty, &part.owner);
            let value = match (value, &part.home, target) {
                (Some(value), ..) => value.clone(),
                (None, Home::Trait(path), Target::Spy { .. }) => code!(<__Real as #path>::#name),
                (None, ..) => {
                    let message = format!(
                        "The constant '{name}' in '{owner}' is not explicitly mocked. \
                         Give it a value with `#[mock(const {name} = ..)]`."
                    );
                    quote_spanned!(Span::call_site().located_at(name.span())=> ::core::panic!(#message))
                }
            };
            let doc = format!("The mock's `{owner}::{name}`.");
            code!(#[doc = #doc] #vis const #name: #ty = #value;)
        };
        part.consts.iter().map(define).gather()
    }
}
