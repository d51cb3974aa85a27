//! Default bodies.
//!
//! An `impl` that overrides a method cannot reach the trait's body for it. So the bodies are copied
//! into a helper trait beside the original, where their names resolve. A subtrait's mock cannot
//! name that helper, and calls it through a constant that has the trait's name and travels with it.

use proc_macro2::TokenStream;
use quote::format_ident;
use syn::{GenericArgument, Generics, Ident, Path, Type, parse_quote};

use super::body::Body;
use super::{arguments, closures, lint_levels, signature};
use crate::gather::{Collection, Gather};
use crate::model::{Header, Home, Subject, as_arguments, lifetimes};
use crate::parse::{Function, Trait};
use crate::tokens::replace_idents;
use crate::types::{self, ident};
use crate::visit::{Node, Visitor};

/// The provided methods that the mock overrides.
pub fn provided(item: &Trait) -> Vec<&Function> {
    let mut provided = Vec::new();
    for function in &item.members.functions {
        if function.body.is_some() && function.options.skip.is_none() {
            provided.push(function);
        }
    }
    provided
}

fn copy_name(function: &Function) -> Ident {
    format_ident!("__default_{}", function.name)
}

/// Replaces `Self` with the type parameter `__Self`.
struct SelfAsParam;

impl Visitor for SelfAsParam {
    fn visit(&mut self, mut node: Node<'_>) {
        if let Node::Segment(segment) = &mut node
            && segment.ident == "Self"
        {
            segment.ident = ident("__Self");
        }
        node.walk(self);
    }
}

pub fn helper(header: &Header, item: &Trait) -> TokenStream {
    let (name, hidden) = (&item.name, &header.hidden);
    let (generics, args, where_clause) = item.generics.split_for_impl();

    let mut blanket = item.generics.clone();
    SelfAsParam.visit(Node::Generics(&mut blanket));
    blanket.params.insert(blanket.lifetimes().count(), parse_quote!(__Self: ?::core::marker::Sized + #name #args));
    let (blanket_generics, _, blanket_where) = blanket.split_for_impl();
    let helper = types::with_arguments(&ident("__Defaults").into(), as_arguments(&item.generics.params));
    let (mut copies, mut forwarders) = (TokenStream::new(), TokenStream::new());
    for function in provided(item) {
        copies.add(lint_levels(&function.attrs));
        copies.add(signature::as_written(function, &copy_name(function), &[]));
        forwarders.add(forwarder(function, &blanket, &helper));
    }
    code! {
        trait __Defaults #generics: #name #args #where_clause { #copies }
        impl #blanket_generics #helper for __Self #blanket_where {}
        #[doc(hidden)]
        impl #hidden::Anchor { #forwarders }
    }
}

fn forwarder(original: &Function, blanket: &Generics, helper: &Path) -> TokenStream {
    let mut function = original.clone();
    function.walk(&mut SelfAsParam);
    // The forwarder's own `&self` gets the receiver's lifetime, so that elision works as it did.
    let mut borrow = None;
    let mut receiver = function.receiver.take().map(|receiver| receiver.ty);
    if let Some(ty) = &mut receiver {
        lifetimes::each(ty, &mut |lifetime, _| {
            if lifetime.ident == "_" {
                *lifetime = lifetimes::lifetime("'__self");
                function.generics.params.insert(0, parse_quote!('__self));
            }
            borrow.get_or_insert_with(|| code!(&#lifetime));
        });
    }
    let (outer, own) = (blanket.split_for_impl().0, &function.generics.params);
    let outer: Generics = parse_quote!(#outer);
    let mut params: Vec<_> = outer.params.iter().cloned().gather();
    own.iter().cloned().add_to(&mut params);
    let (lifetimes, types) = types::lifetimes_apart(params);
    let (outer_predicates, predicates) = (types::predicates(blanket), types::predicates(&function.generics));
    let outer_names = types::param_names(&outer.params);
    // With our edition an `impl Trait` captures every lifetime here too, as it does in any trait.
    let with_our_edition = |ty: Type| replace_idents(code!(#ty), &|word| (word == "impl").then(|| code!(impl)));
    let output = signature::output(&function, Some(&code!(#(#outer_names,)*))).map(with_our_edition);

    let mut given: Vec<&Type> = function.params.iter().map(|param| &param.ty).gather();
    if let Some(ty) = &receiver {
        given.insert(0, ty);
    }
    let (mut inputs, args) = (TokenStream::new(), closures::numbered(given.len()));
    for (at, ty) in given.iter().enumerate() {
        let arg = &args[at];
        inputs.add(code!(#arg: #ty,));
    }
    let (name, copy, own_names) = (&function.name, copy_name(original), types::param_names(own));
    let mut call = code!(<__Self as #helper>::#copy::<#(#own_names),*>(#(#args),*));
    if function.is_unsafe {
        call = code!(unsafe { #call });
    }
    let (qualifiers, wait) = (
        signature::qualifiers(&Function { abi: None, ..original.clone() }, function.is_async),
        function.is_async.then(|| code!(.await)),
    );
    let allow = lint_levels(&function.attrs);
    code! {
        #allow
        pub #qualifiers #name<#(#lifetimes,)* #(#types),*>(#borrow self, #inputs) #(-> #output)*
        where
            #(#outer_predicates,)* #(#predicates,)*
        {
            (#call) #wait
        }
    }
}

impl Body<'_> {
    /// The call of the trait's own body.
    pub fn default_call(&self) -> TokenStream {
        let (method, header) = (self.method, self.emitter.header);
        let Home::Trait(path) = &self.emitter.mock.parts[method.part].home else { return TokenStream::new() };
        let (hidden, is_own) = (&header.hidden, method.part == 0 && header.subject == Subject::Trait);
        let anchor: Path = if is_own { parse_quote!(#hidden::Anchor) } else { types::bare(path) };
        let mut outer = types::path_arguments(path);
        outer.retain(|arg| !matches!(arg, GenericArgument::Lifetime(_)));
        let (name, types, args) = (&method.function.name, arguments::type_arguments(method), self.self_and_arguments());
        self.checked(code!(#anchor.#name::<Self, #(#outer,)* #types>(#args)))
    }
}
