//! Generates one `impl` block of a mock, and the set-ups for its methods.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Token;
use syn::{Lifetime, WherePredicate};

use super::context::{EmitContext, Implementor};
use super::helper_items::HelperItems;
use super::lints::lint_levels;
use super::member::{self, ConfigItems, MethodEmitter};
use super::rewrite_types::TypeRewriter;
use super::{missing_supertrait, spy};
use crate::model::{ImplBlock, ImplKind};
use crate::parse::{AssocConst, Function, find_named};
use crate::tokens::token_if;
use crate::types::{self, lifetimes};

/// The items of each `impl`. If there are several, each gets a `const _: () = { .. };` for its own
/// imports and helpers. A single one adds its helpers to `helpers`.
pub fn impl_blocks(cx: &EmitContext<'_>, helpers: &HelperItems) -> TokenStream {
    if matches!(&cx.mock.blocks[..], [block] if block.target.imports.is_none()) {
        return impl_block(cx, 0, helpers);
    }
    let mut tokens = TokenStream::new();
    for (index, block) in cx.mock.blocks.iter().enumerate() {
        let helpers = HelperItems::default();
        let items = impl_block(cx, index, &helpers);
        let imports = block.target.imports.iter();
        let helpers = helpers.items();
        tokens.extend(quote!(const _: () = { #(use #imports::*;)* #helpers #items };));
    }
    tokens
}

/// ```text
/// impl StoreMockConfig { /* get_returns, get_call, .. */ }
/// impl Store for MockStore { /* get */ }
/// ```
fn impl_block(cx: &EmitContext<'_>, index: usize, helpers: &HelperItems) -> TokenStream {
    let mock = cx.mock;
    let rewriter = TypeRewriter {
        mock,
        block: &mock.blocks[index],
        method: None,
        helpers,
    };
    let member = |at: usize| MethodEmitter::new(cx, rewriter, at);
    let members: Vec<MethodEmitter<'_>> = (0..mock.methods.len())
        .filter(|at| mock.methods[*at].block == index)
        .map(member)
        .collect();

    let mut config_items = ConfigItems::new(rewriter.predicates(&mock.bounds, true));
    for member in &members {
        member::setups(member, &mut config_items);
    }
    for accessors in mock
        .accessors
        .iter()
        .filter(|accessors| mock.methods[accessors.getter].block == index)
    {
        let setter = accessors.setter.as_ref().map(|(setter, _)| member(*setter));
        member::accessor_setups(
            accessors,
            &member(accessors.getter),
            setter.as_ref(),
            &mut config_items,
        );
    }
    let config = config_items.into_items(&cx.params, &cx.config_type);
    if cx.header.in_place.is_some() {
        return config;
    }
    let mut impls = implementation(cx, rewriter, &members, Implementor::Mock);
    if let (Some(spy), None) = (cx.spy(), &rewriter.block.target.pointer) {
        impls.extend(implementation(cx, rewriter, &members, spy));
    }
    let mut assertions = missing_supertrait::assertions(cx, rewriter);
    assertions.extend(members.iter().map(member::stand_in_checks));
    quote!(#config #impls #assertions)
}

/// `impl Store for MockStore { .. }`, or the same for the spy.
fn implementation(
    cx: &EmitContext<'_>,
    rewriter: TypeRewriter<'_>,
    members: &[MethodEmitter<'_>],
    target: Implementor,
) -> TokenStream {
    let (EmitContext { mock, params, .. }, block) = (cx, rewriter.block);
    let in_scope = lifetimes_of(cx, block, target);
    let is_in_scope = |predicate: &&WherePredicate| {
        lifetimes::in_predicate(predicate)
            .iter()
            .all(|it| in_scope.contains(it))
    };
    let bounds = rewriter.predicates(mock.bounds.iter().filter(is_in_scope), false);
    let methods = members.iter().map(|it| member::method(it, target));
    let (ty, real, assumed) = match target {
        Implementor::Mock => (
            block
                .target
                .pointer
                .as_ref()
                .map_or_else(|| cx.mock_type.clone(), |ty| quote!(#ty)),
            None,
            missing_supertrait::assumptions(cx, block),
        ),
        Implementor::Spy { .. } => (
            cx.spy_type(),
            Some(quote!(__Real,)),
            rewriter.predicates(spy::real_bounds(mock).iter().filter(is_in_scope), false),
        ),
    };
    let (header, vis) = match &block.target.kind {
        ImplKind::Module => return methods.collect(),
        ImplKind::Inherent => (ty, Some(quote!(pub))),
        ImplKind::Trait(path) => {
            let path = rewriter.bound(path);
            (quote!(#path for #ty), None)
        }
    };
    let unsafety = token_if::<Token![unsafe]>(block.target.is_unsafe);
    let async_trait = find_named(&block.target.attrs, "async_trait");
    let allow = lint_levels(&block.target.attrs);
    let types = block.types.iter().map(|assoc| {
        let name = &assoc.declared.ident;
        let value = rewriter.in_impl(&assoc.value);
        let (generics, _, where_clause) = assoc.declared.generics.split_for_impl();
        quote!(type #name #generics = #value #where_clause;)
    });
    let consts = block
        .consts
        .iter()
        .map(|it| constant(rewriter, it, target, vis.as_ref()));
    let unmocked_functions = block.unmocked_functions.iter().map(
        |Function {
             attrs,
             vis,
             sig,
             body,
             ..
         }| quote!(#(#attrs)* #vis #sig #body),
    );
    quote! {
        #allow
        #async_trait
        #unsafety impl<#(#in_scope,)* #real #params> #header where #bounds #assumed {
            #(#types)*
            #(#consts)*
            #(#methods)*
            #(#unmocked_functions)*
        }
    }
}

/// The lifetimes that the `impl` declares. It must use each in its header, or an `impl Trait` or
/// `async fn` inside would not compile.
fn lifetimes_of(cx: &EmitContext<'_>, block: &ImplBlock, target: Implementor) -> Vec<Lifetime> {
    let path = if let ImplKind::Trait(path) = &block.target.kind {
        types::named(path.clone())
    } else {
        types::unit()
    };
    let mut used = lifetimes::all(&path);
    match target {
        Implementor::Mock => used.extend(lifetimes::all(
            block.target.pointer.as_ref().unwrap_or(&cx.mock.ty),
        )),
        Implementor::Spy { .. } => used.extend(
            block
                .types
                .iter()
                .flat_map(|assoc| lifetimes::all(&assoc.value)),
        ),
    }
    let all = cx
        .mock
        .lifetimes
        .iter()
        .cloned()
        .chain(lifetimes::all(&cx.mock.ty));
    all.filter(|lifetime| used.contains(lifetime))
        .map(|it| lifetimes::lifetime(&it.to_string()))
        .collect()
}

/// `const SIZE: usize = 4;`. A constant without a value gets a `panic!`, which fails to compile
/// only where it is used.
fn constant(
    rewriter: TypeRewriter<'_>,
    constant: &AssocConst,
    target: Implementor,
    vis: Option<&TokenStream>,
) -> TokenStream {
    let name = crate::tokens::copy_of(&constant.name);
    let ty = rewriter.in_impl(&constant.ty);
    let owner = &rewriter.block.target.owner;
    let value = match (&constant.value, &rewriter.block.target.kind, target) {
        (Some(value), ..) => quote!(#value),
        (None, ImplKind::Trait(path), Implementor::Spy { .. }) => quote!(<__Real as #path>::#name),
        (None, ..) => {
            let message = format!(
                "The constant '{name}' in '{owner}' is not explicitly mocked. \
                 Give it a value with `#[mock(const {name} = ..)]`."
            );
            quote_spanned!(Span::call_site().located_at(name.span())=> ::core::panic!(#message))
        }
    };
    let doc = format!("The mock's `{owner}::{name}`.");
    quote!(#[doc = #doc] #vis const #name: #ty = #value;)
}
