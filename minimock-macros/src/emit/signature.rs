//! Signatures.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, GenericArgument, Ident, Type, TypeParamBound, WherePredicate};

use crate::parse::{CAPTURES, Function};
use crate::tokens::{any_ident, mentions_self};
use crate::types::{self, AUTO_TRAITS};

/// Turns what the parser made of `use<..>` back, with `types` in place of its type parameters.
struct Captures<'a>(Option<&'a TokenStream>);

impl VisitMut for Captures<'_> {
    types::only_types!();

    fn visit_type_param_bound_mut(&mut self, bound: &mut TypeParamBound) {
        let Some((_, last)) = types::find_trait([&*bound], &[CAPTURES]) else {
            return visit_mut::visit_type_param_bound_mut(self, bound);
        };
        let is_kept = |arg: &&GenericArgument| {
            self.0.is_none() || matches!(arg, GenericArgument::Lifetime(it) if it.ident != "static")
        };
        let (kept, types) = (types::arguments(last).filter(is_kept), self.0);
        *bound = TypeParamBound::Verbatim(code!(use<#(#kept,)* #types>));
    }
}

/// The return type. `outer` are the type parameters of the surrounding `impl`, if it is not the
/// one that the function was written in.
pub fn output(function: &Function, outer: Option<&TokenStream>) -> Option<Type> {
    let mut ty = function.output.clone()?;
    let own = function.generics.params.iter().filter_map(types::param_name);
    Captures(outer.map(|outer| code!(#outer #(#own,)*)).as_ref()).visit_type_mut(&mut ty);
    Some(ty)
}

/// The `where` clause for a concrete `Self`. A bound that the mock does not meet is an error there,
/// unless it is higher-ranked, and then it only keeps the method from being called.
pub fn where_clause(function: &Function) -> TokenStream {
    let predicates = types::predicates(&function.generics).map(|predicate| match predicate {
        WherePredicate::Type(it)
            if it.lifetimes.is_none() && mentions_self(it) && !any_ident(it, &|word| word == "for") =>
        {
            let is_sure =
                |(_, last): (_, &syn::PathSegment)| last.ident == "Sized" || types::is_one_of(&last.ident, AUTO_TRAITS);
            let is_met = types::is_self(&it.bounded_ty) && types::traits(&it.bounds).all(is_sure);
            if is_met || types::traits(&it.bounds).next().is_none() { code!(#it) } else { code!(for<'__any> #it) }
        }
        other => other.to_token_stream(),
    });
    code!(where #(#predicates,)*)
}

/// `unsafe extern "C" fn`
pub fn qualifiers(function: &Function, is_async: bool) -> TokenStream {
    let (asyncness, unsafety, abi) =
        (is_async.then(|| code!(async)), function.is_unsafe.then(|| code!(unsafe)), &function.abi);
    code!(#asyncness #unsafety #abi fn)
}

/// The function with its own patterns and body.
pub fn as_written(function: &Function, name: &Ident, attrs: &[Attribute]) -> TokenStream {
    let Function { vis, generics, body, .. } = function;
    let receiver =
        function.receiver.iter().map(|crate::parse::Receiver { mutability, token, ty }| code!(#mutability #token: #ty));
    let params = function.params.iter().map(|crate::parse::Param { pattern, ty, .. }| code!(#pattern: #ty));
    let (qualifiers, output, where_clause) =
        (qualifiers(function, function.is_async), output(function, None).into_iter(), &generics.where_clause);
    code!(#(#attrs)* #vis #qualifiers #name #generics(#(#receiver,)* #(#params),*) #(-> #output)* #where_clause #body)
}
