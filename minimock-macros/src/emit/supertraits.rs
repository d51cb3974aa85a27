//! How a mocked trait and the mocks of its subtraits find each other.
//!
//! `#[mock]` leaves a `macro_rules!` under the trait's own name, which every import of the trait
//! brings along. It holds the trait's signatures, and hands them to whoever calls it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Visibility};

use super::{allow, defaults, number};
use crate::model::{EXPORTED_BORROWED, EXPORTED_STATIC, Header, Question, exported_types};
use crate::parse::{FixedType, Item, Trait};
use crate::tokens::{is_punct, regroup, replace_idents, rewrite_attributes};

/// The hidden module, and for a trait all that the mocks of its subtraits need.
pub fn for_subtraits(header: &Header, item: &Item, tokens: &TokenStream) -> TokenStream {
    let Header { vis, name, hidden, .. } = header;
    let item = match item {
        Item::Trait(item) => item,
        Item::Declared(_) => {
            return quote!(#[allow(dead_code, non_snake_case, unreachable_pub)] mod #hidden { pub struct Anchor; });
        }
        Item::Impl(_) | Item::Module(_) => return TokenStream::new(),
    };
    let id = unique_name(name);
    let types = header.options.types.iter().map(|FixedType { name, generics, ty }| quote!(type #name #generics = #ty));
    let fixed = types.chain(header.options.consts.iter().map(|(name, value)| quote!(const #name = #value)));
    let carried = signatures(tokens.clone());
    let carried = replace_idents(quote!({ #(#fixed,)* } #carried), &|word| (word == "crate").then(|| quote!($#word)));
    let (export, reach) = if matches!(vis, Visibility::Public(_)) {
        (quote!(#[macro_export]), quote!(pub))
    } else {
        (quote!(), quote!(pub(crate)))
    };
    let has_defaults = defaults::provided(item).next().is_some();
    let constant = has_defaults.then(|| quote!(#[doc(hidden)] pub const #name: super::Anchor = super::Anchor;));
    let (helper, exports) = (has_defaults.then(|| defaults::helper(header, item)), exports(header, item));
    let beside = (helper.is_some() || exports.is_some()).then(|| {
        let allow = allow(&item.attrs);
        quote!(#allow #[allow(warnings, unused)] const _: () = { #helper #exports };)
    });
    // Through a glob, so that a derive macro or a value with the trait's name takes precedence.
    quote! {
        #[allow(unused, non_snake_case, non_upper_case_globals, non_local_definitions, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
        mod #hidden {
            pub struct Anchor;
            pub mod names {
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
        #[doc(hidden)]
        #[allow(unused_imports, unreachable_pub)]
        #vis use #hidden::names::*;
        #beside
    }
}

/// Exported macros share one namespace for each crate, and crates may glob-import each other's.
fn unique_name(name: &Ident) -> Ident {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let mut hasher = DefaultHasher::new();
    (std::env::var_os("CARGO_CRATE_NAME"), COUNT.fetch_add(1, Ordering::Relaxed)).hash(&mut hasher);
    format_ident!("__minimock_{}_{:x}", name, hasher.finish(), span = Span::call_site())
}

/// The trait without its attributes, its visibility, its docs and its bodies.
fn signatures(item: TokenStream) -> TokenStream {
    let is_start = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "trait" || word == "unsafe");
    let mut tokens: Vec<TokenTree> = item.into_iter().collect();
    if let [.., TokenTree::Group(fragment)] = &tokens[..]
        && fragment.delimiter() == Delimiter::None
    {
        return signatures(fragment.stream());
    }
    if let Some(TokenTree::Group(members)) = tokens.pop() {
        tokens.push(regroup(&members, without_bodies(members.stream())));
    }
    tokens.into_iter().skip_while(|token| !is_start(token)).collect()
}

fn without_bodies(members: TokenStream) -> TokenStream {
    let is_doc =
        |attr: &Group| matches!(attr.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc");
    rewrite_attributes(
        members,
        &|attr, _| is_doc(attr).then(TokenStream::new),
        &|group, before| match group.delimiter() {
            // A const argument follows `<` or a comma. So may a body, but then a `where` has come.
            Delimiter::Brace
                if !before
                    .last()
                    .is_some_and(|it| is_punct(it, '<') || (is_punct(it, ',') && !is_in_where_clause(before))) =>
            {
                TokenStream::new()
            }
            Delimiter::None => without_bodies(group.stream()),
            _ => group.stream(),
        },
    )
}

fn is_in_where_clause(before: &[TokenTree]) -> bool {
    let keyword = before.iter().rev().find_map(|token| match token {
        TokenTree::Ident(word) if word == "where" || word == "fn" => Some(word),
        _ => None,
    });
    keyword.is_some_and(|word| word == "where")
}

fn exports(header: &Header, item: &Trait) -> Option<TokenStream> {
    let ((bindings, types), name, runtime) = (exported_types(item)?, &item.name, header.options.runtime());
    let numbers = (0..types.len()).map(number);
    // The detour through `__T` gives hidden lifetimes a name, and lets a private type out.
    Some(quote!(#(
        impl<'a, __T: ?::core::marker::Sized> #runtime::Exports<'a, #numbers> for dyn #name #bindings
        where fn(&'a ()) -> *const #types: #runtime::Pointee<Type = __T>
        {
            type Type = __T;
        }
    )*))
}

/// Swaps each type that the model has marked for the name that it is exported under.
pub fn use_exported_types(tokens: TokenStream) -> TokenStream {
    let exported = |mark: &Group| {
        let [TokenTree::Ident(kind), TokenTree::Group(args)] = &mark.stream().into_iter().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let lifetime =
            if kind == EXPORTED_BORROWED { quote!('_) } else { (kind == EXPORTED_STATIC).then(|| quote!('static))? };
        let mut args = args.stream().into_iter();
        let (object, number) = (args.next(), args.next());
        Some(quote!(<#object as __m::Exports<#lifetime, #number>>::Type))
    };
    let (mut out, mut tokens) = (TokenStream::new(), tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        let name = match tokens.peek() {
            Some(TokenTree::Group(mark)) if is_punct(&token, '#') => exported(mark),
            _ => None,
        };
        match (name, token) {
            (Some(name), _) => out.extend(tokens.nth(1).map(|_| name)),
            (None, TokenTree::Group(group)) => out.extend([regroup(&group, use_exported_types(group.stream()))]),
            (None, token) => out.extend([token]),
        }
    }
    out
}

/// Calls the supertrait's macro if it has one, and else the stand-in that the outer block imports.
pub fn question(header: &Header, question: &Question, depth: usize, job: &dyn ToTokens) -> TokenStream {
    let (runtime, name) = (header.options.runtime(), format_ident!("__Supertrait{depth}"));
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
