//! Signatures.

use proc_macro2::TokenStream;
use syn::{Attribute, GenericArgument, Ident, PredicateType, Type, TypeParamBound, WherePredicate};

use crate::gather::Collection;
use crate::parse::{CAPTURES, Function, Param, Receiver};
use crate::tokens::{any_ident, mentions_self};
use crate::types;
use crate::visit::{Node, Visitor};

/// Turns what the parser made of `use<..>` back, with `types` in place of its type parameters.
struct Captures<'a>(Option<&'a TokenStream>);

impl Visitor for Captures<'_> {
    fn visit(&mut self, node: Node<'_>) {
        let Node::Bound(bound) = node else { return node.walk(self) };
        let Some((_, last)) = types::find_trait([&*bound], &[CAPTURES]) else { return Node::Bound(bound).walk(self) };
        let (mut kept, types) = (types::arguments(last), self.0);
        if types.is_some() {
            kept.retain(|arg| matches!(arg, GenericArgument::Lifetime(it) if it.ident != "static"));
        }
        *bound = TypeParamBound::Verbatim(code!(use<#(#kept,)* #types>));
    }
}

/// The return type. `outer` are the type parameters of the surrounding `impl`, if it is not the
/// one that the function was written in.
pub fn output(function: &Function, outer: Option<&TokenStream>) -> Option<Type> {
    let mut ty = function.output.clone()?;
    let own = types::param_names(&function.generics.params);
    Captures(outer.map(|outer| code!(#outer #(#own,)*)).as_ref()).visit(Node::Type(&mut ty));
    Some(ty)
}

/// The `where` clause for a concrete `Self`. A bound that the mock does not meet is an error there,
/// unless it is higher-ranked, and then it only keeps the method from being called.
pub fn where_clause(function: &Function) -> TokenStream {
    let mut clause = code!(where);
    for predicate in types::predicates(&function.generics) {
        let binder = matches!(predicate, WherePredicate::Type(it) if may_be_unmet(it)).then(|| code!(for<'__any>));
        clause.add(code!(#binder #predicate,));
    }
    clause
}

fn may_be_unmet(predicate: &PredicateType) -> bool {
    let traits = types::traits(&predicate.bounds);
    let doubtful = types::without_markers(&traits);
    let is_met = traits.is_empty() || (types::is_self(&predicate.bounded_ty) && doubtful.is_empty());
    !is_met && mentions_self(predicate) && !any_ident(predicate, &|word| word == "for")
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
    let mut params = TokenStream::new();
    if let Some(Receiver { mutability, token, ty }) = &function.receiver {
        params = code!(#mutability #token: #ty,);
    }
    for Param { pattern, ty, .. } in &function.params {
        params.add(code!(#pattern: #ty,));
    }
    let (qualifiers, output, where_clause) =
        (qualifiers(function, function.is_async), output(function, None), &generics.where_clause);
    code!(#(#attrs)* #vis #qualifiers #name #generics(#params) #(-> #output)* #where_clause #body)
}
