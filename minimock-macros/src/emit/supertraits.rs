//! How a mocked trait and the mocks of its subtraits find each other.
//!
//! `#[mock]` leaves a `macro_rules!` under the trait's own name, which every import of the trait
//! brings along. It holds the trait's signatures, and hands them to whoever calls it.

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, format_ident};
use syn::{Ident, Type, Visibility};

use super::{allow, defaults, number};
use crate::gather::{Collection, Gather};
use crate::model::{Exports, Header, Question};
use crate::parse::{FixedType, Item, Trait};
use crate::tokens::{any_ident, is_punct, regroup, replace_idents, rewrite_attributes};
use crate::types::{EXPORTED_BORROWED, EXPORTED_STATIC, last_segment};

/// The hidden module, and for a trait all that the mocks of its subtraits need.
pub fn for_subtraits(header: &Header, item: &Item, tokens: &TokenStream) -> TokenStream {
    let Header { vis, name, hidden, .. } = header;
    let item = match item {
        Item::Trait(item) => item,
        Item::Declared(_) => {
            return code!(#[allow(dead_code, non_snake_case, unreachable_pub)] mod #hidden { pub struct Anchor; });
        }
        Item::Impl(_) | Item::Module(_) => return TokenStream::new(),
    };
    let id = unique_name(name);
    let mut fixed = TokenStream::new();
    for FixedType { name, generics, ty } in &header.options.types {
        fixed.add(code!(type #name #generics = #ty,));
    }
    for (name, value) in &header.options.consts {
        fixed.add(code!(const #name = #value,));
    }
    let carried = signatures(tokens.clone());
    let portable = |word: &Ident| match word.to_string().as_str() {
        "crate" => Some(code!($#word)),
        // Inside our macro a name has our edition, where this one is a keyword.
        "gen" => Some(code!(r#gen)),
        _ => None,
    };
    let carried = replace_idents(code!({ #fixed } #carried), &portable);
    let (export, reach) = if matches!(vis, Visibility::Public(_)) {
        (code!(#[macro_export]), code!(pub))
    } else {
        (TokenStream::new(), code!(pub(crate)))
    };
    let has_defaults = !defaults::provided(item).is_empty();
    let constant = has_defaults.then(|| code!(#[doc(hidden)] pub const #name: super::Anchor = super::Anchor;));
    let (helper, exports) = (has_defaults.then(|| defaults::helper(header, item)), exports(header, item));
    let beside = (helper.is_some() || exports.is_some()).then(|| {
        let allow = allow(&item.attrs);
        code!(#allow #[allow(warnings, unused)] const _: () = { #helper #exports };)
    });
    // Through a glob, so that a derive macro or a value with the trait's name takes precedence.
    code! {
        #[allow(unused, non_snake_case, non_upper_case_globals, non_local_definitions, unreachable_pub)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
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
    let mut krate = String::new();
    for c in std::env::var("CARGO_CRATE_NAME").unwrap_or_default().chars() {
        krate.push(if c.is_ascii_alphanumeric() { c } else { '_' });
    }
    format_ident!("__minimock_{}_{}_{}", krate, name, COUNT.fetch_add(1, Ordering::Relaxed), span = Span::call_site())
}

/// The trait without its attributes, its visibility and its bodies.
fn signatures(item: TokenStream) -> TokenStream {
    let is_start = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "trait" || word == "unsafe");
    let mut tokens: Vec<TokenTree> = item.into_iter().gather();
    if let [.., TokenTree::Group(fragment)] = &tokens[..]
        && fragment.delimiter() == Delimiter::None
    {
        return signatures(fragment.stream());
    }
    if let Some(TokenTree::Group(members)) = tokens.pop() {
        tokens.push(regroup(&members, without_bodies(members.stream())));
    }
    tokens[tokens.iter().position(is_start).unwrap_or(tokens.len())..].iter().gather()
}

fn without_bodies(members: TokenStream) -> TokenStream {
    let matters =
        |attr: &Group| any_ident(&attr.stream(), &|name| name == "mock" || name == "cfg" || name == "minimock");
    rewrite_attributes(members, &|attr, _| (!matters(attr)).then(TokenStream::new), &|group, before| match group
        .delimiter()
    {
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
    })
}

fn is_in_where_clause(before: &[TokenTree]) -> bool {
    let mut is_inside = false;
    for token in before {
        if let TokenTree::Ident(word) = token
            && (word == "where" || word == "fn")
        {
            is_inside = word == "where";
        }
    }
    is_inside
}

fn exports(header: &Header, item: &Trait) -> Option<TokenStream> {
    let (Exports { arguments, types }, name, runtime) = (Exports::of(item)?, &item.name, header.options.runtime());
    let export = |(at, ty): (usize, &Type)| {
        let (at, pointer) = (number(at), code!(fn(&'a ()) -> *const (#ty)));
        let header = code!(#runtime::Exports<'a, #at> for dyn #name #arguments);
        // A public impl may name a private type only in its `where` clause. That way round the
        // compiler loses track of a hidden lifetime, so it is taken only where it may be needed.
        let is_from_std = last_segment(ty).is_some_and(|last| last.ident == "Formatter" || last.ident == "Arguments");
        if is_from_std || matches!(item.vis, Visibility::Inherited) {
            return code!(impl<'a> #header { type Type = <#pointer as #runtime::Pointee>::Type; });
        }
        code! {
            impl<'a, __T: ?::core::marker::Sized> #header where #pointer: #runtime::Pointee<Type = __T> {
                type Type = __T;
            }
        }
    };
    Some(types.iter().enumerate().map(export).gather())
}

/// Swaps each type that the model has marked for the name that it is exported under.
pub fn use_exported_types(tokens: TokenStream) -> TokenStream {
    let exported = |marked: Option<TokenTree>, lifetime: TokenStream| {
        let TokenTree::Group(marked) = marked? else { return None };
        let TokenTree::Group(note) = marked.stream().into_iter().gather::<Vec<_>>().pop()? else { return None };
        let mut note = note.stream().into_iter();
        let (object, number) = (note.next(), note.next());
        Some(code!(<#object as __m::Exports<#lifetime, #number>>::Type))
    };
    let (mut out, mut tokens) = (TokenStream::new(), tokens.into_iter());
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Ident(mark) if mark == EXPORTED_BORROWED => out.add(exported(tokens.next(), code!('_))),
            TokenTree::Ident(mark) if mark == EXPORTED_STATIC => out.add(exported(tokens.next(), code!('static))),
            TokenTree::Group(group) => out.append(regroup(&group, use_exported_types(group.stream()))),
            token => out.append(token),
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
    let imports = if question.path.segments.len() == 1 { question.imports.as_ref() } else { None };
    code! {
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
