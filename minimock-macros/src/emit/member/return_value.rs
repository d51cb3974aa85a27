//! Converts what a set-up gave to what the method returns.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Token;

use super::convert;
use super::emitter::MethodEmitter;
use crate::known::KnownName;
use crate::model::{BorrowedOutput, BoxWrapper, ReturnConversion, ReturnKind, Throws};
use crate::tokens::token_if;
use crate::types;

impl MethodEmitter<'_> {
    /// Converts a stored value to the type that a closure would have returned, such as
    /// `Either::Mocked(value)`.
    pub(super) fn convert_stored(&self, value: TokenStream) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        match (&output.kind, &output.throws) {
            (ReturnKind::NoValue(ty), throws) => {
                let ty = self.rewriter.ty(ty);
                match throws {
                    Throws::Panic => quote!(__m::never::<#ty>(#value)),
                    _ => {
                        quote! {
                            __m::Probe::<#ty>::NEW.mock_variants().wrap_error(
                                __m::Probe::<#stored>::NEW.mock_variants().error(#value)
                            )
                        }
                    }
                }
            }
            _ if matches!(output.borrowed, Some(BorrowedOutput::Iterator { .. })) => {
                quote!(__m::Either::Mocked(#value))
            }
            _ => value,
        }
    }

    /// If the answer compiles only for a covariant return type, passes it through a macro whose
    /// name says what to do otherwise. That name appears in the compile error.
    pub(super) fn with_variance_hint(&self, answer: TokenStream) -> TokenStream {
        if !(self.method.is_mocked() && self.method.output.assumes_covariance()) {
            return answer;
        }
        let span = proc_macro2::Span::call_site().located_at(self.method.function.name().span());
        quote::quote_spanned! {span=>
            __m::if_the_return_type_is_invariant_put_mock_invariant_on_the_method!({ #answer })
        }
    }

    /// Whether [`Self::to_return_value`] changes its input.
    pub(super) fn needs_return_conversion(&self) -> bool {
        !matches!(self.method.output.return_conversion, ReturnConversion::Same)
            || self.method.output.conversion.is_some()
    }

    /// Converts a closure's result to the return value, such as `self.0.lend(value)` for `-> &T`.
    pub(super) fn to_return_value(&self, value: TokenStream) -> TokenStream {
        if let Some(conversion) = &self.method.output.conversion {
            return convert::deserialized(value, conversion, 0, self.rewriter);
        }
        if !matches!(
            self.method.output.borrowed,
            Some(BorrowedOutput::Iterator { .. })
        ) {
            return self.stored_to_return_value(value);
        }
        let mut borrowed = quote!(__given);
        let mut stored = self.stored_to_return_value(quote!(__given));
        if matches!(self.method.output.kind, ReturnKind::List { .. }) {
            (borrowed, stored) = (
                quote!(__m::Either::Real(#borrowed)),
                quote!(__m::Either::Mocked(#stored)),
            );
        }
        quote! {
            match #value {
                __m::Either::Real(__given) => #borrowed,
                __m::Either::Mocked(__given) => #stored
            }
        }
    }

    /// A reference to what owns the targets of the references that the method returns.
    pub(super) fn lender(&self, is_mutable: bool) -> TokenStream {
        if self.method.is_in_place {
            return quote!(&__scope);
        }
        let mutability = token_if::<Token![mut]>(is_mutable);
        // Unwrap the `Pin`, because the returned reference has to outlive it.
        match self.method.function.receiver() {
            Some(ty) if types::known(&ty) == Some(KnownName::Pin) => {
                quote!(&#mutability __m::Pin::into_inner(self).0)
            }
            _ => quote!(&#mutability self.0),
        }
    }

    fn stored_to_return_value(&self, value: TokenStream) -> TokenStream {
        let (index, value_type) = (&self.index, &self.value_type);
        match &self.method.output.return_conversion {
            ReturnConversion::ObjectLifetime => {
                quote!({ let __wrapped = #value; __wrapped.map(|__object| __object as _) })
            }
            ReturnConversion::Same => value,
            ReturnConversion::Never => quote!(__m::never(#value)),
            ReturnConversion::Ref => {
                let lender = self.lender(false);
                quote!({ let __lent = #value; (#lender).lend(__lent) })
            }
            ReturnConversion::MutRef { target, is_pointer } => {
                let lender = self.lender(true);
                let lent = quote!((#lender).lend_mut::<#value_type>(#index, __owned));
                let target = types::without_plus(self.rewriter.ty(target));
                if *is_pointer {
                    quote!({ let __owned = #value; &mut **#lent })
                } else {
                    quote!({ let __owned = #value; let __lent: &mut #target = #lent; __lent })
                }
            }
            ReturnConversion::Items => quote!(__m::Iterator::map(#value, |__item| __item)),
            ReturnConversion::BoxedItems { boxed, is_inside } => {
                let boxed = self.rewriter.ty(boxed);
                let rebox = |items| {
                    quote!({
                        let __boxed: #boxed =
                            __m::Box::new(__m::Iterator::map(#items, |__item| __item));
                        __boxed
                    })
                };
                if !is_inside {
                    return rebox(value);
                }
                let reboxed = rebox(quote!(__items));
                quote!(#value.map(|__items| #reboxed))
            }
            ReturnConversion::Wrap(BoxWrapper::Pin) => quote!(__m::Box::into_pin(#value)),
            ReturnConversion::Wrap(BoxWrapper::Arc) => quote!(__m::into_arc(#value)),
            ReturnConversion::Wrap(BoxWrapper::AsRef) => quote!(__m::AsRefBox(#value)),
        }
    }
}
