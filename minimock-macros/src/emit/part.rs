//! One trait's `impl` for the mock, and its set-ups on the config.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Lifetime, WherePredicate};

use super::frame::{Frame, Target};
use super::lints::lint_levels;
use super::member::{self, Member, Written};
use super::spell::{Helpers, Speller};
use super::{spy, unmocked};
use crate::model::{Home, Part};
use crate::parse::{AssocConst, Function, find_named};
use crate::types::{self, lifetimes};

pub fn part(frame: &Frame<'_>, index: usize) -> TokenStream {
    let (mock, helpers) = (frame.mock, Helpers::default());
    let speller = Speller { mock, part: &mock.parts[index], method: None, helpers: &helpers };
    let member = |at: usize| Member::new(frame, speller, at);
    let members: Vec<Member<'_>> =
        (0..mock.methods.len()).filter(|at| mock.methods[*at].part == index).map(member).collect();

    let mut written = Written::new(index, speller.predicates(&mock.bounds, true));
    for member in &members {
        member::setups(member, &mut written);
    }
    for store in mock.stores.iter().filter(|store| mock.methods[store.getter].part == index) {
        let setter = store.setter.as_ref().map(|(setter, _)| member(*setter));
        member::store(store, &member(store.getter), setter.as_ref(), &mut written);
    }
    let config = written.into_items(&frame.params, &frame.config_type);
    let impls: TokenStream = [Target::Mock]
        .into_iter()
        .chain(frame.spy())
        .map(|target| implementation(frame, speller, &members, target))
        .collect();
    let assertions = unmocked::assertions(frame, speller);
    let helpers = helpers.items();
    let items = quote!(#helpers #config #impls #assertions);
    if matches!(speller.part.home, Home::Module) {
        return items;
    }
    let imports = speller.part.imports.iter();
    quote!(const _: () = { #(#[allow(unused_imports)] use #imports::*;)* #items };)
}

fn implementation(frame: &Frame<'_>, speller: Speller<'_>, members: &[Member<'_>], target: Target) -> TokenStream {
    let (Frame { mock, params, .. }, part) = (frame, speller.part);
    let in_scope = lifetimes_of(frame, part, target);
    let is_in_scope =
        |predicate: &&WherePredicate| lifetimes::in_predicate(predicate).iter().all(|it| in_scope.contains(it));
    let bounds = speller.predicates(mock.bounds.iter().filter(is_in_scope), false);
    let methods = members.iter().filter_map(|it| member::method(it, target));
    let (ty, real, assumed) = match target {
        Target::Mock => (frame.mock_type.clone(), None, unmocked::assumptions(frame, part)),
        Target::Spy { .. } => (
            frame.spy_type(),
            Some(quote!(__Real,)),
            speller.predicates(spy::real_bounds(mock).iter().filter(is_in_scope), false),
        ),
    };
    let (header, vis) = match &part.home {
        Home::Module => return methods.collect(),
        Home::Inherent => (ty, Some(quote!(pub))),
        Home::Trait(path) => {
            let path = speller.bound(path);
            (quote!(#path for #ty), None)
        }
    };
    let unsafety = part.is_unsafe.then(|| quote!(unsafe));
    let async_trait = find_named(&part.attrs, "async_trait");
    let allow = lint_levels(&part.attrs);
    let types = part.types.iter().map(|assoc| {
        let name = &assoc.declared.ident;
        let value = speller.foreign(&assoc.value);
        let (generics, _, where_clause) = assoc.declared.generics.split_for_impl();
        quote!(type #name #generics = #value #where_clause;)
    });
    let consts = part.consts.iter().map(|it| constant(speller, it, target, vis.as_ref()));
    let written = part.written.iter().map(|Function { attrs, vis, sig, body, .. }| quote!(#(#attrs)* #vis #sig #body));
    quote! {
        #allow
        #async_trait
        #unsafety impl<#(#in_scope,)* #real #params> #header where #bounds #assumed {
            #(#types)*
            #(#consts)*
            #(#methods)*
            #(#written)*
        }
    }
}

/// The lifetimes that the part's `impl` declares. One that its header does not use would be an error
/// beside an `impl Trait` or an `async fn`.
fn lifetimes_of(frame: &Frame<'_>, part: &Part, target: Target) -> Vec<Lifetime> {
    let path = if let Home::Trait(path) = &part.home { types::named(path.clone()) } else { types::unit() };
    let mut used = lifetimes::all(&path);
    match target {
        Target::Mock => used.extend(lifetimes::all(&frame.mock.ty)),
        Target::Spy { .. } => used.extend(part.types.iter().flat_map(|assoc| lifetimes::all(&assoc.value))),
    }
    let all = frame.mock.lifetimes.iter().cloned().chain(lifetimes::all(&frame.mock.ty));
    all.filter(|lifetime| used.contains(lifetime)).collect()
}

fn constant(speller: Speller<'_>, constant: &AssocConst, target: Target, vis: Option<&TokenStream>) -> TokenStream {
    let name = &constant.name;
    let ty = speller.foreign(&constant.ty);
    let owner = &speller.part.owner;
    let value = match (&constant.value, &speller.part.home, target) {
        (Some(value), ..) => quote!(#value),
        (None, Home::Trait(path), Target::Spy { .. }) => quote!(<__Real as #path>::#name),
        (None, ..) => {
            let message = format!(
                "The constant '{name}' in '{owner}' is not explicitly mocked. Give it a value with `#[mock(const {name} = ..)]`."
            );
            quote_spanned!(Span::call_site().located_at(name.span())=> ::core::panic!(#message))
        }
    };
    let doc = format!("The mock's `{owner}::{name}`.");
    quote!(#[doc = #doc] #vis const #name: #ty = #value;)
}
