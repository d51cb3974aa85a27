//! How a mocked trait and the mocks of its subtraits find each other.
//!
//! `#[mock]` leaves a `macro_rules!` under the trait's own name, which every import of the trait
//! brings along. It holds the trait's signatures, and hands them to whoever calls it.

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Type, Visibility};

use super::defaults;
use super::frame::number;
use super::lints::allow;
use crate::known::Known;
use crate::model::{Exports, Header, Question};
use crate::parse::{Item, Trait, without_bodies};
use crate::tokens::{is_punct, replace_idents};
use crate::types;

/// The hidden module, and for a trait all that the mocks of its subtraits need. `options` and `tokens`
/// are the item's as they were written.
pub fn for_subtraits(header: &Header, item: &Item, options: &TokenStream, tokens: &TokenStream) -> TokenStream {
    let Header { vis, hidden, .. } = header;
    let allow_in_hidden = quote! {
        #[allow(unused, non_snake_case, non_upper_case_globals, non_local_definitions, unreachable_pub)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
    };
    let item = match item {
        Item::Trait(item) => item,
        Item::Module(_) => return TokenStream::new(),
        Item::Impl(_) | Item::Declared(_) => return quote!(#allow_in_hidden mod #hidden { pub struct Anchor; }),
    };
    let has_defaults = defaults::provided(item).next().is_some();
    let is_exported = header.options.plain.is_none();
    let helper = has_defaults.then(|| defaults::helper(header, item));
    let exports = exports(header, item).filter(|_| is_exported);
    let beside = (helper.is_some() || exports.is_some()).then(|| {
        let allow = allow(&item.attrs);
        quote!(#allow #[allow(warnings, unused)] const _: () = { #helper #exports };)
    });
    let names = is_exported.then(|| names(header, options, tokens, has_defaults));
    // Through a glob, so that a derive macro or a value with the trait's name takes precedence.
    quote! {
        #allow_in_hidden
        mod #hidden {
            pub struct Anchor;
            pub mod names { #names }
        }
        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub)]
        #vis use #hidden::names::*;
        #beside
    }
}

/// What has the trait's name, and so is imported with it.
fn names(
    Header { vis, name, .. }: &Header,
    options: &TokenStream,
    tokens: &TokenStream,
    has_defaults: bool,
) -> TokenStream {
    let id = unique_name(name);
    let signatures = without_bodies(tokens.clone());
    let portable = |word: &Ident, next: Option<&TokenTree>| {
        if word == "crate" && next.is_some_and(|next| is_punct(next, ':')) {
            Some(quote!($#word))
        } else if word == "gen" {
            // Inside our macro a name has our edition, where this one is a keyword.
            Some(quote!(r#gen))
        } else {
            None
        }
    };
    let carried = replace_idents(quote!({ #options } #signatures), &portable);
    let (export, reach) = match vis {
        Visibility::Public(_) => (Some(quote!(#[macro_export])), quote!(pub)),
        _ => (None, quote!(pub(crate))),
    };
    let constant = has_defaults.then(|| quote!(#[doc(hidden)] pub const #name: super::Anchor = super::Anchor;));
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #id {
            ([$($resume:tt)*] $($job:tt)*) => { $($resume)*! { $($job)* { #id #carried } } };
        }
        #[doc(hidden)]
        #reach use #id as #name;
        #constant
    }
}

/// Exported macros share one namespace for each crate, and crates may glob-import each other's.
fn unique_name(name: &Ident) -> Ident {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let krate =
        std::env::var("CARGO_CRATE_NAME").unwrap_or_default().replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    format_ident!("__minimock_{}_{}_{}", krate, name, COUNT.fetch_add(1, Ordering::Relaxed), span = Span::call_site())
}

fn exports(header: &Header, item: &Trait) -> Option<TokenStream> {
    let Exports { host, types } = Exports::of(item, &item.name.clone().into())?;
    let runtime = header.options.runtime();
    let export = |(at, ty): (usize, &Type)| {
        let at = number(at);
        let pointer = quote!(fn(&'__hidden ()) -> *const (#ty));
        let header = quote!(#runtime::Exports<'__hidden, #at> for dyn #host);
        // A public impl may name a private type only in its `where` clause. That way round the
        // compiler loses track of a hidden lifetime, so it is taken only where it may be needed.
        let is_from_std = matches!(types::known(ty), Some(Known::Formatter | Known::Arguments));
        if is_from_std || matches!(item.vis, Visibility::Inherited) {
            return quote!(impl<'__hidden> #header { type Type = <#pointer as #runtime::Pointee>::Type; });
        }
        quote! {
            impl<'__hidden, __T: ?::core::marker::Sized> #header where #pointer: #runtime::Pointee<Type = __T> {
                type Type = __T;
            }
        }
    };
    Some(types.iter().enumerate().map(export).collect())
}

/// Calls the trait's macro if it has one, and else the stand-in that the outer block imports. `depth` is
/// the number of questions before this one.
pub fn question(runtime: &TokenStream, question: &Question, depth: usize, job: &dyn ToTokens) -> TokenStream {
    let name = format_ident!("__Asked{depth}");
    let mut path = question.path.clone();
    // With this macro's edition, an import can start with any name that is in scope.
    if let Some(first) = path.segments.first_mut().filter(|first| first.ident != "$crate") {
        first.ident.set_span(Span::call_site().located_at(first.ident.span()));
    }
    let imports = question.imports.iter().filter(|_| question.path.segments.len() == 1);
    quote! {
        #[allow(unused_imports, deprecated, non_local_definitions)]
        const _: () = {
            use #runtime::unmocked as #name;
            {
                #(use #imports::*;)*
                use #path as #name;
                { #name! { [#runtime::resume] #job } }
            }
        };
    }
}
