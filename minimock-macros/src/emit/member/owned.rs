//! `m_returns_owned`, and the answer that borrows from its values.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::emitter::MethodEmitter;
use super::return_kind::value_return;
use super::writer::{RuleEnding, SetupMethod, SetupWriter};
use crate::model::{OwnedShape, ReturnConversion, ReturnKind};
use crate::types::{self, lifetimes};

impl MethodEmitter<'_> {
    fn shape_type(&self, shape: &OwnedShape, depth: usize, leaf: &Type) -> Type {
        let ty = lifetimes::to_static(&shape.around(depth, leaf.clone()));
        self.rewriter.static_type(&ty)
    }

    /// Applies `convert` to each `__value` inside the containers, which has the type `leaf`.
    fn map_leaves(&self, shape: &OwnedShape, leaf: &Type, convert: TokenStream) -> TokenStream {
        (1..=shape.containers.len())
            .rev()
            .fold(convert, |inner, depth| {
                let ty = self.shape_type(shape, depth, leaf);
                quote!(__m::Probe::of(&__value).mock_map(__value, move |__value: #ty| #inner))
            })
    }

    /// The answer to a call that `m_returns_owned` has taken.
    pub(super) fn owned_answer(&self, shape: &OwnedShape) -> TokenStream {
        let source = types::runtime("Source", None);
        let stored = self.shape_type(shape, 0, &source);
        let index = &self.index;
        let value = quote!(__call.owned_value(__value));
        let (lender, lend) = match (&shape.reference.kind, &shape.reference.return_conversion) {
            (ReturnKind::Ref(target), _) => {
                let target = self.rewriter.static_type(target);
                let lend = quote!(__lender.lend::<#target>(#value) as _);
                (self.lender(false), lend)
            }
            (_, ReturnConversion::MutRef { target, is_pointer }) => {
                let owned = self.rewriter.static_type(&shape.owned);
                let lent = quote!(__lender.lend_mut::<#owned>(#index, #value));
                let lend = if *is_pointer {
                    quote!(&mut **#lent as _)
                } else {
                    let target = self.rewriter.ty(target);
                    quote!({ let __lent: &mut #target = #lent; __lent })
                };
                (self.lender(true), lend)
            }
            // `OwnedShape::of` accepts only references.
            _ => return TokenStream::new(),
        };
        let answer = self.map_leaves(shape, &source, quote!({ let __lender = __lender; #lend }));
        quote!({
            let __value = __m::unwrap_or_raise(__call.value::<#stored>());
            let (__call, __lender) = (&__call, #lender);
            #answer
        })
    }
}

impl SetupWriter<'_> {
    /// `fn find_returns_owned(&self, value: Option<Item>) { self.0.returns_owned(0, kind, sources)
    /// }`
    pub fn returns_owned(&self) -> SetupMethod {
        let member = self.member;
        let Some(shape) = &member.method.output.owned else {
            return SetupMethod::default();
        };
        let owned = member.rewriter.static_type(&shape.owned);
        let kind = match &shape.reference.kind {
            ReturnKind::Ref(target) => {
                let target = member.rewriter.static_type(target);
                quote!(__m::Probe::<#target>::NEW.mock_ref_return())
            }
            _ => {
                let value = value_return(&owned, 0);
                quote!(__m::Probe::<#owned>::NEW.mock_mut_ref_return(#value))
            }
        };
        let ty = member.shape_type(shape, 0, &shape.owned);
        let sources = member.map_leaves(
            shape,
            &shape.owned,
            quote!(__m::ReturnKind::to_source(__kind, __value)),
        );
        let stored = value_return(
            &member.shape_type(shape, 0, &types::runtime("Source", None)),
            shape.layers(),
        );
        let index = &member.index;
        let dispatch_params = member.method.dispatch_params_in(member.method.value_type());
        // A rule names all type arguments, and its answer has to be for the same ones.
        let can_end_rule = dispatch_params == self.all_dispatch_params();
        SetupMethod {
            dispatch_params,
            // The macro cannot tell whether a type of the user's is sized.
            bounds: quote!(for<'__any> #owned: __m::Sized,),
            params: quote!(value: #ty),
            statements: Some(quote!(let (__value, __kind) = (value, &#kind);)),
            call: quote!(returns_owned(#index, #stored, #sources)),
            rule_ending: can_end_rule.then(|| RuleEnding::Owned(quote!(#ty))),
            ..SetupMethod::default()
        }
    }
}
