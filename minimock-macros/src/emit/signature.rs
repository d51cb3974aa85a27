//! Adapts a method's signature for use in a generated `impl`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::visit_mut::VisitMut;
use syn::{
    CapturedParam, Expr, Generics, Ident, PreciseCapture, PredicateType, ReturnType, Signature,
    Token, Type, WherePredicate,
};

use crate::parse::Function;
use crate::tokens::{any_ident, mentions_self, token_if};
use crate::types;

/// The return type, with each `use<..>` listing the `impl`'s type parameters, `outer`, in place of
/// the trait's.
pub fn output(signature: &Signature, outer: Vec<Ident>) -> Option<Type> {
    struct Captures(Vec<Ident>);

    impl VisitMut for Captures {
        fn visit_precise_capture_mut(&mut self, capture: &mut PreciseCapture) {
            let lifetimes = capture
                .params
                .iter()
                .filter(|it| matches!(it, CapturedParam::Lifetime(it) if it.ident != "static"));
            capture.params = lifetimes
                .cloned()
                .chain(self.0.iter().cloned().map(CapturedParam::Ident))
                .collect();
        }

        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }

    let ReturnType::Type(_, mut ty) = signature.output.clone() else {
        return None;
    };
    Captures([outer, types::param_names(&signature.generics.params)].concat())
        .visit_type_mut(&mut ty);
    Some(*ty)
}

/// The method's `where` clause, with `Self: Ord` written as `for<'__any> Self: Ord`. For a concrete
/// `Self`, an unmet bound is a compile error, but an unmet higher-ranked bound only makes the
/// method uncallable.
pub fn where_clause(generics: &Generics) -> Option<TokenStream> {
    let predicates = generics
        .where_clause
        .as_ref()?
        .predicates
        .iter()
        .map(|predicate| {
            let binder = matches!(predicate, WherePredicate::Type(it) if may_be_unmet(it))
                .then(|| quote!(for<'__any>));
            quote!(#binder #predicate)
        });
    Some(quote!(where #(#predicates),*))
}

fn may_be_unmet(predicate: &PredicateType) -> bool {
    let is_met = types::traits(&predicate.bounds)
        .all(|named| named.is_marker() && types::is_self(&predicate.bounded_ty));
    !is_met && mentions_self(predicate) && !any_ident(predicate, &|word| word == "for")
}

/// `async unsafe`
pub fn qualifiers(function: &Function, is_async: bool) -> TokenStream {
    let asyncness = token_if::<Token![async]>(is_async);
    let unsafety = token_if::<Token![unsafe]>(function.is_unsafe());
    quote!(#asyncness #unsafety)
}

/// `unsafe { call }` if `function` is unsafe, and otherwise `call`.
pub fn unsafe_if_needed(function: &Function, call: TokenStream) -> TokenStream {
    if function.is_unsafe() {
        quote!(unsafe { #call })
    } else {
        call
    }
}
