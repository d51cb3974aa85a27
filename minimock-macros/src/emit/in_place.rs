//! Emits an item that is mocked in place, with its config and the functions that open its scopes.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use syn::{Attribute, ImplItem, Signature, parse_quote};

use super::builtin::scope_constructor;
use super::context::EmitContext;
use super::helper_items::HelperItems;
use super::lints::allow;
use super::member::{MethodEmitter, check_attribute};
use super::mock::config_and_impls;
use super::rewrite_types::TypeRewriter;
use super::structs;
use crate::model::Mock;
use crate::parse::{InPlace, InPlaceKind, Item, is_compiled};

/// ```text
/// impl Client { #[insert_check(..)] pub fn get(&self) { /* unchanged */ } }
/// struct ClientMockConfig(..); struct ClientMockCalls { .. }
/// impl Client { pub fn mock(..) -> Scope<ClientMockConfig> { .. } pub fn spy(..) .. }
/// ```
///
/// `original` is the user's item.
pub fn in_place(
    mock: &Mock,
    item: &Item,
    in_place: &InPlace,
    original: TokenStream,
) -> TokenStream {
    let cx = &EmitContext::new(mock);
    let types = structs::types(mock, item);
    let helpers = HelperItems::default();
    let config = config_and_impls(cx, &helpers);
    let helpers = helpers.items();
    let allow = allow(
        in_place
            .attrs
            .iter()
            .chain(mock.methods.iter().flat_map(|it| &it.function.attrs)),
    );
    let constructors = constructors(cx, in_place, &allow);
    let generated = quote!(#types #allow const _: () = { #config #helpers }; #constructors);

    // While the user is typing in a body, the item may not parse. The editor then gets it
    // unchanged.
    let Ok(mut parsed) = syn::parse2::<syn::Item>(original.clone()) else {
        return quote!(#original #generated);
    };
    match &mut parsed {
        syn::Item::Fn(function) => add_check(cx, &function.sig, &mut function.attrs),
        syn::Item::Impl(block) => {
            for item in &mut block.items {
                if let ImplItem::Fn(function) = item {
                    add_check(cx, &function.sig, &mut function.attrs);
                }
            }
        }
        syn::Item::Mod(syn::ItemMod {
            content: Some((_, items)),
            ..
        }) => {
            for item in items.iter_mut() {
                if let syn::Item::Fn(function) = item {
                    add_check(cx, &function.sig, &mut function.attrs);
                }
            }
            items.push(syn::Item::Verbatim(generated));
            return quote!(#parsed);
        }
        _ => {}
    }
    quote!(#parsed #generated)
}

/// The attribute comes last, so that others, such as `#[instrument]`, see the function as it was
/// written.
fn add_check(cx: &EmitContext<'_>, signature: &Signature, attrs: &mut Vec<Attribute>) {
    let mock = cx.mock;
    let index = mock
        .methods
        .iter()
        .position(|method| *method.function.name() == signature.ident);
    let (Some(index), true) = (index, is_compiled(attrs)) else {
        return;
    };
    let helpers = HelperItems::default();
    let rewriter = TypeRewriter {
        mock,
        block: &mock.blocks[0],
        method: None,
        helpers: &helpers,
    };
    let attribute = check_attribute(&MethodEmitter::new(cx, rewriter, index));
    attrs.extend(
        Attribute::parse_outer
            .parse2(attribute)
            .into_iter()
            .flatten(),
    );
}

fn constructors(cx: &EmitContext<'_>, item: &InPlace, allow: &TokenStream) -> Option<TokenStream> {
    let names = cx.header.in_place.as_ref()?;
    let vis = if let InPlaceKind::Function(vis) = &item.kind {
        vis.clone()
    } else {
        parse_quote!(pub)
    };
    let doc = format!(
        "Mocks `{}` on this thread until the scope is dropped. A call that is not set up panics.",
        item.name
    );
    let mut functions = vec![scope_constructor(cx, &vis, &names.mock, "Statics", &doc)];
    if let Some(spy) = &names.spy {
        let doc = format!(
            "Like `{}`, but a call that is not set up runs the real code, and is recorded.",
            names.mock
        );
        functions.push(scope_constructor(cx, &vis, spy, "SpyStatics", &doc));
    }
    let InPlaceKind::Impl { ty, .. } = &item.kind else {
        return Some(quote!(#(#allow #functions)*));
    };
    let (generics, _, where_clause) = item.generics.split_for_impl();
    Some(quote!(#allow impl #generics #ty #where_clause { #(#functions)* }))
}
