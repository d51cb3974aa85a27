//! Makes a trait's default bodies callable from the mock.
//!
//! An `impl` that overrides a method cannot call the trait's body for it. So the bodies are copied
//! into a helper trait next to the original, where their names resolve. A subtrait's mock cannot
//! name that helper. It calls it through a constant that has the same name as the trait, and is
//! therefore imported with it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::visit_mut::VisitMut;
use syn::{Generics, Ident, Path, Signature, parse_quote};

use super::lints::lint_levels;
use super::signature;
use crate::model::MockHeader;
use crate::parse::{Function, Trait, typed_params};
use crate::tokens::{ident, numbered, replace_idents};
use crate::types::{self, Substitution, lifetimes};

/// The provided methods that the mock overrides.
pub fn provided(item: &Trait) -> impl Iterator<Item = &Function> {
    item.members
        .functions
        .iter()
        .filter(|function| function.body.is_some() && function.options.skip.is_none())
}

fn copy_name(function: &Function) -> Ident {
    format_ident!("__default_{}", function.name())
}

fn self_as_param() -> Substitution {
    Substitution::of_self(types::named(ident("__Self")), Vec::new())
}

/// ```text
/// trait __Defaults: Store { fn __default_has(&self, key: &str) -> bool { /* the body */ } }
/// impl<__Self: ?Sized + Store> __Defaults for __Self {}
/// impl __minimock_MockStore::Anchor { /* a forwarder for each body */ }
/// ```
pub fn helper(header: &MockHeader, item: &Trait) -> TokenStream {
    let (name, hidden) = (&item.name, &header.hidden);
    let (generics, args, where_clause) = item.generics.split_for_impl();
    let mut blanket = item.generics.clone();
    self_as_param().visit_generics_mut(&mut blanket);
    blanket.params.insert(
        blanket.lifetimes().count(),
        parse_quote!(__Self: ?::core::marker::Sized + #name #args),
    );
    let (blanket_generics, _, blanket_where) = blanket.split_for_impl();
    let helper = types::with_arguments(
        &ident("__Defaults").into(),
        item.generics.params.iter().map(types::as_argument),
    );
    let copies = provided(item).map(|function| {
        let allow = lint_levels(&function.attrs);
        let body = &function.body;
        let signature = Signature {
            ident: copy_name(function),
            ..function.sig.clone()
        };
        quote!(#allow #signature #body)
    });
    let forwarders = provided(item).map(|function| forwarder(function, &blanket, &helper));
    quote! {
        trait __Defaults #generics: #name #args #where_clause { #(#copies)* }
        impl #blanket_generics #helper for __Self #blanket_where {}
        #[doc(hidden)]
        impl #hidden::Anchor { #(#forwarders)* }
    }
}

/// ```text
/// pub fn has<'s, __Self: Store>(&'s self, __arg0: &'s __Self, __arg1: &str) -> bool {
///     <__Self as __Defaults>::__default_has(__arg0, __arg1)
/// }
/// ```
fn forwarder(function: &Function, blanket: &Generics, helper: &Path) -> TokenStream {
    let mut sig = function.sig.clone();
    self_as_param().visit_signature_mut(&mut sig);
    // The forwarder's own `&self` gets the receiver's lifetime, so that elision works as it did.
    let mut receiver = function.receiver().map(|ty| self_as_param().applied(&ty));
    let mut borrow = None;
    if let Some(ty) = &mut receiver {
        lifetimes::each(ty, &mut |lifetime, _| {
            if lifetime.ident == "_" {
                *lifetime = lifetimes::lifetime("'__self");
                sig.generics.params.insert(0, parse_quote!('__self));
            }
            borrow.get_or_insert_with(|| quote!(&#lifetime));
        });
    }
    let mut generics = Generics {
        params: blanket
            .params
            .iter()
            .chain(&sig.generics.params)
            .cloned()
            .collect(),
        ..Generics::default()
    };
    generics.params.iter_mut().for_each(types::remove_default);
    let predicates = types::predicates(blanket).chain(types::predicates(&sig.generics));
    // Give `impl` this crate's edition, so that an `impl Trait` captures every lifetime, as it does
    // in a trait.
    let output = signature::output(&sig, types::param_names(&blanket.params)).map(|ty| {
        replace_idents(quote!(-> #ty), &|word, _| {
            (word == "impl").then(|| quote!(impl))
        })
    });

    let params = typed_params(&sig).map(|param| &*param.ty);
    let inputs: Vec<_> = receiver.iter().chain(params).collect();
    let name = function.name();
    let copy = copy_name(function);
    let args = numbered(inputs.len());
    let own_params = types::param_names(&sig.generics.params);
    let call = signature::unsafe_if_needed(
        function,
        quote!(<__Self as #helper>::#copy::<#(#own_params),*>(#(#args),*)),
    );
    let qualifiers = signature::qualifiers(function, function.is_async());
    let wait = function.is_async().then(|| quote!(.await));
    let allow = lint_levels(&function.attrs);
    quote! {
        #allow
        pub #qualifiers fn #name #generics(#borrow self, #(#args: #inputs),*) #output
        where
            #(#predicates,)*
        {
            (#call) #wait
        }
    }
}
