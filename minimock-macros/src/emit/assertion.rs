//! Asserts that a type has a trait, so that the compile error has a message of our own.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Type, TypeImplTrait};

use super::context::EmitContext;
use super::rewrite_types::TypeRewriter;
use crate::text::text;
use crate::types;

/// The generic parameters that an assertion may mention. Each list has a comma after every entry.
#[derive(Default)]
pub struct AssertionGenerics {
    lifetimes: TokenStream,
    params: TokenStream,
    args: TokenStream,
    bounds: TokenStream,
}

impl AssertionGenerics {
    pub fn of_mock(cx: &EmitContext<'_>, rewriter: TypeRewriter<'_>) -> Self {
        let (of_traits, own) = (&cx.mock.lifetimes, &cx.lifetimes);
        AssertionGenerics {
            lifetimes: quote!(#(#of_traits,)* #own),
            params: cx.params.clone(),
            args: cx.args.clone(),
            bounds: rewriter.predicates(&cx.mock.bounds, false),
        }
    }
}

pub struct Assertion {
    pub ty: TokenStream,
    /// The bounds that the type has to meet, in which `__T` stands for it.
    pub bounds: TokenStream,
    pub message: String,
    pub label: String,
    /// The user's token that the error points at.
    pub place: Span,
}

impl Assertion {
    /// Asserts that the type which was chosen for an `impl Trait` implements the trait.
    pub fn of_stand_in(opaque: &TypeImplTrait, stand_in: &Type, advice: &str) -> Self {
        let bounds = types::traits(&opaque.bounds).map(types::TraitRef::to_bound);
        Assertion {
            ty: stand_in.to_token_stream(),
            bounds: quote!(#(#bounds)+*),
            message: format!("minimock has no type to use for `{}`", text(opaque)),
            label: advice.to_owned(),
            place: opaque.impl_token.span,
        }
    }

    /// ```text
    /// #[diagnostic::on_unimplemented(message = "..")] trait MeetsBounds { const MET: () = (); }
    /// impl<__T: Other> MeetsBounds for __T {}
    /// fn check() { let _ = <MockStore as MeetsBounds>::MET; }
    /// ```
    pub fn emit(&self, generics: &AssertionGenerics) -> TokenStream {
        let Assertion {
            ty, bounds: wanted, ..
        } = self;
        let AssertionGenerics {
            lifetimes,
            params,
            args,
            bounds,
        } = generics;
        let [message, label] =
            [&self.message, &self.label].map(|text| text.replace('{', "{{").replace('}', "}}"));
        let span = Span::call_site().located_at(self.place);
        // The error points at the whole type, so give it tokens with this span at both ends.
        let check =
            quote_spanned!(span=> let _ = <__m::Same<#ty> as MeetsBounds<#lifetimes #args>>::MET;);
        quote! {
            const _: () = {
                #[diagnostic::on_unimplemented(message = #message, label = #label)]
                trait MeetsBounds<#lifetimes #params> { const MET: () = (); }
                #[diagnostic::do_not_recommend]
                impl<#lifetimes __T: #wanted, #params> MeetsBounds<#lifetimes #args> for __T
                    where #bounds {}
                fn check<#lifetimes #params>() where #bounds { #check }
            };
        }
    }
}
