//! Tokens. Nothing here decides anything about the shape of a type.
//!
//! Each generated method is a thin call into the runtime, which it reaches as `__m`.

mod arguments;
mod body;
mod closures;
mod defaults;
mod detours;
mod events;
mod futures;
mod kinds;
mod member;
mod module;
mod own;
mod parts;
mod setups;
mod signature;
mod spy;
mod stores;
mod structs;
mod supertraits;
mod unmocked;

pub use module::module;
pub use structs::types_ahead;
pub use supertraits::{for_subtraits, question};

use proc_macro2::{Literal, TokenStream};
use syn::{Attribute, GenericParam, Meta, MetaList};

use crate::gather::Collection;
use crate::model::{Header, Mock, Subject, as_argument};
use crate::parse::Item;

/// The mock, with the pieces of its generics that are needed again and again.
struct Emitter<'a> {
    mock: &'a Mock,
    header: &'a Header,
    /// The lifetime parameters of the mock type, each with a comma.
    lifetimes: TokenStream,
    /// The type and const parameters as an `impl` declares them, and as arguments.
    params: TokenStream,
    args: TokenStream,
    mock_type: TokenStream,
    config_type: TokenStream,
    kinds: kinds::Shared,
}

pub fn mock(mock: &Mock, item: &Item) -> TokenStream {
    let emitter = Emitter::new(mock);
    let header = &mock.header;
    let types = header.spare_params.is_none().then(|| emitter.types(item));

    let (runtime, allow) = (header.options.runtime(), allow(item.attrs()));
    let mut items = emitter.shape();
    items.add(emitter.own_methods());
    items.add(emitter.std_impls());
    items.add(emitter.spy());
    for part in 0..mock.parts.len() {
        items.add(emitter.part(part));
    }
    let prelude = code! {
        #[allow(unused_imports)]
        use #runtime::{self as __m, Ready as _, ShowType as _};
    };
    if header.subject == Subject::Module {
        // Functions cannot hide in a block, and the module is the mock's own.
        return code!(#types #prelude #items);
    }
    code! {
        #types
        #allow
        const _: () = { #prelude #items };
    }
}

impl<'a> Emitter<'a> {
    fn new(mock: &'a Mock) -> Self {
        let header = &mock.header;
        let mut all = header.params.clone();
        all.extend_from_slice(&mock.assoc_params);
        let (mut lifetimes, mut params, mut args) = (TokenStream::new(), TokenStream::new(), TokenStream::new());
        for param in &all {
            let arg = as_argument(param);
            match param {
                GenericParam::Lifetime(_) => lifetimes.add(code!(#arg,)),
                GenericParam::Type(syn::TypeParam { bounds, .. }) => params.add(code!(#arg: 'static + #bounds,)),
                GenericParam::Const(syn::ConstParam { ty, .. }) => params.add(code!(const #arg: #ty,)),
            }
            args.add(crate::types::param_name(param).map(|name| code!(#name,)));
        }
        let (mock_name, config) = (&header.mock, &header.config);
        let (mock_type, config_type) = (code!(#mock_name<#lifetimes #args>), code!(#config<#args>));
        Emitter { mock, header, lifetimes, params, args, mock_type, config_type, kinds: kinds::Shared::default() }
    }
}

fn number(n: usize) -> Literal {
    Literal::usize_unsuffixed(n)
}

/// Silences what a signature of the user's may set off again, and what the user has silenced.
fn allow(attrs: &[Attribute]) -> TokenStream {
    let theirs = lint_levels(attrs);
    code! {
        #[allow(deprecated, dead_code, non_snake_case, non_camel_case_types, non_upper_case_globals)]
        #[allow(private_bounds, private_interfaces, refining_impl_trait, async_fn_in_trait)]
        #[allow(elided_lifetimes_in_paths, mismatched_lifetime_syntaxes, unused_lifetimes, single_use_lifetimes)]
        #[allow(unused_qualifications, unused_parens, unreachable_code)]
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        #theirs
    }
}

/// The user's `allow` attributes. An `expect` becomes one, since a copy may not fulfil it.
fn lint_levels(attrs: &[Attribute]) -> TokenStream {
    let mut allowed = TokenStream::new();
    for attr in attrs {
        if let Meta::List(MetaList { path, tokens, .. }) = &attr.meta
            && (path.is_ident("allow") || path.is_ident("expect"))
        {
            allowed.add(code!(#[allow(#tokens)]));
        }
    }
    allowed
}
