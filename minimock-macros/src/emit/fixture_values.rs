//! Generates the types and the conversions for a fixture's values.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Type;

use super::fixture_mocks::in_pointers;
use crate::model::{BoxWrapper, GenericValue, ValueConversion};
use crate::types::lifetimes;

/// The type with `'static` for any elided lifetimes.
pub fn static_type(ty: &Type) -> TokenStream {
    if lifetimes::may_hide_any(ty, &[], false) {
        quote!(<fn(&'static ()) -> *const #ty as __m::Pointee>::Type)
    } else {
        quote!(#ty)
    }
}

/// The type that the builder takes for a value of type `ty`, and an expression that converts
/// `value` to a `ty`: `impl Display + 'static` and `Box::new(value)`.
pub fn value_param(ty: &Type, generic: Option<&GenericValue>) -> (TokenStream, TokenStream) {
    let Some(GenericValue {
        bounds,
        conversion,
        stand_in,
        layers,
    }) = generic
    else {
        return (static_type(ty), quote!(value));
    };
    let converted = match conversion {
        ValueConversion::Box(None) => quote!(__m::Box::new(value)),
        ValueConversion::Box(Some(BoxWrapper::Pin)) => quote!(__m::Box::pin(value)),
        ValueConversion::Box(Some(BoxWrapper::Arc)) => quote!(__m::Arc::new(value)),
        ValueConversion::Box(Some(BoxWrapper::AsRef)) => {
            quote!(__m::AsRefBox(__m::Box::new(value)))
        }
        ValueConversion::Items => quote!(__m::FromItems::from_items(__m::IntoIterator::into_iter(
            value
        ))),
        ValueConversion::ToString => quote!(__m::std::string::ToString::to_string(&value)),
    };
    let bounds = bounds.iter().map(ToTokens::to_token_stream);
    (
        quote!(impl #(#bounds +)* 'static),
        in_pointers(
            quote!({ let __value: #stand_in = #converted; __value }),
            layers,
        ),
    )
}
