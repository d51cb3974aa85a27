//! ExportedTypes a mocked trait's signatures, and looks up those of other traits.
//!
//! `#[mock]` declares a `macro_rules!` with the same name as the trait, so importing the trait
//! imports the macro too. The macro contains the trait's signatures, and passes them to whichever
//! expansion calls it.

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Type, Visibility};

use super::context::number;
use super::default_bodies;
use super::lints::allow;
use crate::known::{KnownName, is_prelude_trait};
use crate::model::{ExportedTypes, MockHeader, TraitQuery};
use crate::parse::{Item, Trait, without_bodies};
use crate::tokens::{is_punct, replace_idents, text_contains};
use crate::types;

/// Generates the hidden module, and for a trait everything that the mocks of its subtraits need.
/// `options` and `tokens` are the user's original tokens.
///
/// ```text
/// mod __minimock_MockStore { pub struct Anchor; pub mod names { .. } }
/// use __minimock_MockStore::names::*;
/// ```
pub fn for_subtraits(
    header: &MockHeader,
    item: &Item,
    options: &TokenStream,
    tokens: &TokenStream,
) -> TokenStream {
    let MockHeader { vis, hidden, .. } = header;
    let item = match item {
        Item::Trait(item) => item,
        Item::Module(_) | Item::InPlace(_) => return TokenStream::new(),
        // A second mock of the same name declares this constant again, so the first compile error
        // says what to do.
        Item::Impl(_) => {
            let hint = format_ident!(
                "{}_is_declared_twice_so_merge_the_impl_blocks_or_use_the_option_name",
                header.mock
            );
            return quote!(const #hint: () = (); mod #hidden { pub struct Anchor; });
        }
        Item::Declaration(_) => return quote!(mod #hidden { pub struct Anchor; }),
    };
    let has_defaults = default_bodies::provided(item).next().is_some();
    let mut support_items = TokenStream::new();
    if has_defaults {
        support_items.extend(default_bodies::helper(header, item));
    }
    // Under `plain`, the trait tells its subtraits nothing.
    let mut exported_names = TokenStream::new();
    if header.options.plain.is_none() {
        support_items.extend(exports(header, item));
        exported_names = names(header, options, tokens, has_defaults);
    }
    if !support_items.is_empty() {
        let method_attrs = item
            .members
            .functions
            .iter()
            .flat_map(|function| &function.attrs);
        let allow = allow(item.attrs.iter().chain(method_attrs));
        support_items = quote!(#allow const _: () = { #support_items };);
    }
    // A glob import has low precedence, so it does not clash with a derive macro or a value that
    // has the trait's name.
    quote! {
        mod #hidden {
            pub struct Anchor;
            pub mod names { #exported_names }
        }
        #[doc(hidden)]
        #vis use #hidden::names::*;
        #support_items
    }
}

/// The items that have the same name as the trait:
///
/// ```text
/// macro_rules! __minimock_app_Store_0 {
///     ([$($resume:tt)*] $($state:tt)*) => { /* resume, with the trait */ }
/// }
/// pub(crate) use __minimock_app_Store_0 as Store;
/// ```
fn names(
    MockHeader { vis, name, .. }: &MockHeader,
    options: &TokenStream,
    tokens: &TokenStream,
    has_defaults: bool,
) -> TokenStream {
    let (id, name) = (unique_name(name), crate::tokens::copy_of(name));
    let signatures = without_bodies(tokens.clone());
    let portable = |word: &Ident, next: Option<&TokenTree>| {
        if word == "crate" && next.is_some_and(|next| is_punct(next, ':')) {
            Some(quote!($#word))
        } else if word == "gen" {
            // Inside the exported macro, identifiers have this crate's edition, in which `gen` is a
            // keyword.
            Some(quote!(r#gen))
        } else {
            None
        }
    };
    let mut exported = quote!({ #options } #signatures);
    if text_contains(&exported, &["crate", "gen"]) {
        exported = replace_idents(exported, &portable);
    }
    let (export, macro_vis) = match vis {
        Visibility::Public(_) => (Some(quote!(#[macro_export])), quote!(pub)),
        _ => (None, quote!(pub(crate))),
    };
    let constant = has_defaults
        .then(|| quote!(#[doc(hidden)] pub const #name: super::Anchor = super::Anchor;));
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #id {
            ([$($resume:tt)*] $($state:tt)*) => { $($resume)*! { $($state)* { #id #exported } } };
        }
        #[doc(hidden)]
        #macro_vis use #id as #name;
        #constant
    }
}

/// Exported macros share one namespace for each crate, and crates may glob-import each other's.
fn unique_name(name: &Ident) -> Ident {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let krate = std::env::var("CARGO_CRATE_NAME")
        .unwrap_or_default()
        .replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    format_ident!(
        "__minimock_{}_{}_{}",
        krate,
        name,
        COUNT.fetch_add(1, Ordering::Relaxed),
        span = Span::call_site()
    )
}

/// `impl<'__hidden> ExportsType<'__hidden, 0> for dyn Store { type Type = Fault; }` for each
/// exported type.
fn exports(header: &MockHeader, item: &Trait) -> Option<TokenStream> {
    let ExportedTypes { host, types } = ExportedTypes::of(item, &item.name.clone().into())?;
    let runtime = header.options.runtime();
    let export = |(at, ty): (usize, &Type)| {
        let at = number(at);
        let pointer = quote!(fn(&'__hidden ()) -> *const (#ty));
        let header = quote!(#runtime::ExportsType<'__hidden, #at> for dyn #host);
        // A public impl may name a private type only in its `where` clause. The compiler loses
        // track of elided lifetimes in that form, so it is used only where the type may be private.
        let is_from_std = matches!(
            types::known(ty),
            Some(KnownName::Formatter | KnownName::Arguments)
        );
        if is_from_std || matches!(item.vis, Visibility::Inherited) {
            return quote! {
                impl<'__hidden> #header { type Type = <#pointer as #runtime::Pointee>::Type; }
            };
        }
        quote! {
            impl<'__hidden, __T: ?::core::marker::Sized> #header
                where #pointer: #runtime::Pointee<Type = __T> {
                type Type = __T;
            }
        }
    };
    Some(types.iter().enumerate().map(export).collect())
}

/// Calls the trait's exported macro. If the trait has none, the inner `use` imports no macro, and
/// the outer one is called:
///
/// ```text
/// use ::minimock::__private::unmocked as __Asked0;
/// { use Clock as __Asked0; { __Asked0! { [resume] state } } }
/// ```
///
/// `depth` is the number of earlier queries.
pub fn query(
    runtime: &TokenStream,
    query: &TraitQuery,
    depth: usize,
    state: &dyn ToTokens,
) -> TokenStream {
    let name = format_ident!("__Asked{depth}");
    let mut path = query.path.clone();
    // Give the path this crate's edition, in which an import can start with any name that is in
    // scope.
    if let Some(first) = path
        .segments
        .first_mut()
        .filter(|first| first.ident != "$crate")
    {
        first
            .ident
            .set_span(Span::call_site().located_at(first.ident.span()));
    }
    // A longer path says by itself where the trait is.
    let imports = match &query.imports {
        Some(module) if query.path.segments.len() == 1 => quote!(use #module::*;),
        _ => TokenStream::new(),
    };
    // An import may not choose between the prelude's name and one that a macro has declared. So
    // look such a name up in the module only. The constant keeps the import from failing if the
    // module does not have it.
    let prelude_name = path
        .get_ident()
        .filter(|name| query.imports.is_none() && is_prelude_trait(name))
        .cloned();
    let module = prelude_name.map(|name| {
        path = syn::parse_quote!(__module::#name);
        quote!(mod __module { pub use super::*; pub const #name: () = (); })
    });
    quote! {
        const _: () = {
            use #runtime::unmocked as #name;
            #module
            {
                #imports
                use #path as #name;
                { #name! { [#runtime::resume] #state } }
            }
        };
    }
}
