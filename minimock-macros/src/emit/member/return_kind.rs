//! Chooses the runtime's `ReturnKind` value for a method, which stores what its set-ups are given.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::emitter::MethodEmitter;
use crate::emit::rewrite_types::TypeRewriter;
use crate::known::KnownName;
use crate::model::{Method, ReturnKind, Throws};
use crate::types;

/// The type of a `ReturnKind`, and an expression that creates it.
#[derive(Clone)]
pub struct KindExpr {
    pub ty: TokenStream,
    pub value: TokenStream,
}

/// `Probe::<ty>::NEW.mock_value_return()`. For each of the `layers` of `Result` or `Option`, the
/// variants are probed separately.
pub fn value_return(ty: &dyn ToTokens, layers: usize) -> TokenStream {
    fn by_variant(probe: TokenStream, layers: usize) -> TokenStream {
        if layers == 0 {
            return quote!(#probe.mock_value_return());
        }
        let variants = format_ident!("__variants{layers}");
        let ok = by_variant(quote!(#variants.ok()), layers - 1);
        quote!({
            let #variants = #probe.mock_variants();
            #variants.join(#probe.mock_value_return(), #ok, #variants.err().mock_value_return())
        })
    }
    by_variant(quote!(__m::Probe::<#ty>::NEW), layers)
}

/// `value_type` is the type argument of the kind. Where possible, the expression is a call such as
/// `__kind0()` of a helper function.
pub fn kind(member: &MethodEmitter<'_>) -> KindExpr {
    let MethodEmitter {
        cx,
        rewriter,
        method,
        value_type,
        stored,
        ..
    } = member;
    let output = &method.output;
    let ty = match &output.kind {
        ReturnKind::Unit | ReturnKind::Value => quote!(__m::ValueReturn<#stored>),
        ReturnKind::Ref(_) => quote!(__m::RefReturn<#value_type>),
        ReturnKind::MutRef(_) => quote!(__m::MutRefReturn<#value_type>),
        ReturnKind::List { .. } => quote!(__m::IterReturn<#value_type, #stored>),
        ReturnKind::NoValue(_) if matches!(output.throws, Throws::Error) => {
            quote!(__m::ErrorReturn<#stored>)
        }
        ReturnKind::NoValue(_) => {
            return KindExpr {
                ty: quote!(()),
                value: quote!(()),
            };
        }
    };
    let value = || match &output.kind {
        ReturnKind::Unit | ReturnKind::Value => value_return(stored, output.layers),
        ReturnKind::Ref(_) => quote!(__m::Probe::<#value_type>::NEW.mock_ref_return()),
        ReturnKind::MutRef(_) => wrapped(
            quote!(__m::Probe::<#value_type>::NEW.mock_mut_ref_return),
            value_return(value_type, 0),
        ),
        ReturnKind::List { .. } => wrapped(
            quote!(<#ty>::new),
            value_return(&quote!(__m::Vec<#value_type>), 0),
        ),
        ReturnKind::NoValue(_) => wrapped(quote!(__m::ErrorReturn), value_return(stored, 1)),
    };
    if returns_primitive(method) {
        return KindExpr {
            value: quote!(__m::cloned()),
            ty,
        };
    }
    // The function cannot be shared if the probe's result depends on this method's parameters or
    // bounds.
    if !method.generics.dispatch_params.is_empty()
        || !method.generics.bounds.is_empty()
        || !matches!(
            output.kind,
            ReturnKind::Unit | ReturnKind::Value | ReturnKind::Ref(_)
        )
    {
        return KindExpr { value: value(), ty };
    }
    // Probe once in a shared function, because a probe takes longer to compile than a call.
    let name = rewriter
        .helpers
        .name("__kind", output.stored.clone(), |name| {
            let (params, value) = (&cx.params, value());
            let bounds = TypeRewriter {
                method: None,
                ..*rewriter
            }
            .predicates(&cx.mock.bounds, true);
            quote!(fn #name<#params>() -> #ty where #bounds { #value })
        });
    let args = &cx.args;
    let turbofish = (!args.is_empty()).then(|| quote!(::<#args>));
    KindExpr {
        value: quote!(#name #turbofish()),
        ty,
    }
}

/// Whether it returns `()`, `bool`, `char` or a number, whose traits need no probe.
fn returns_primitive(method: &Method) -> bool {
    let is_number =
        types::known(&method.output.stored) == Some(KnownName::Number) && !method.is_plain;
    method.is_unit() || (is_number && matches!(method.output.kind, ReturnKind::Value))
}

fn wrapped(constructor: TokenStream, value_return: TokenStream) -> TokenStream {
    quote!(#constructor(#value_return))
}
