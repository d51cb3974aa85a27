//! Generates the conversions between a type parameter and the JSON or text that set-ups see in its
//! place.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::rewrite_types::TypeRewriter;
use crate::model::{Conversion, Encoding, Layer};

/// Converts the reference `value` to owned JSON, keeping its containers:
/// `Option::as_ref(value).map(|__item| to_json(__item))`.
pub fn serialized(value: TokenStream, layers: &[Layer]) -> TokenStream {
    let Some((layer, rest)) = layers.split_first() else {
        return quote!(__m::to_json(#value));
    };
    let is_pointer = !matches!(layer, Layer::Option | Layer::Vec | Layer::Slice);
    let inner = serialized(
        if is_pointer {
            quote!(&**#value)
        } else {
            quote!(__item)
        },
        rest,
    );
    match (layer, rest.first()) {
        (Layer::Box, Some(Layer::Slice)) => quote!(__m::Vec::into_boxed_slice(#inner)),
        (Layer::Box, _) => quote!(__m::Box::new(#inner)),
        (Layer::Option, _) => quote!(__m::Option::as_ref(#value).map(|__item| #inner)),
        (Layer::Vec | Layer::Slice, _) => {
            quote!(__m::map_to_vec(<[_]>::iter(#value), |__item| #inner))
        }
        (Layer::Reference { .. } | Layer::Result | Layer::ResultAlias | Layer::Parsed, _) => inner,
    }
}

/// Borrows the variable `owned` in the form that closures get, such as `&__json_body`.
pub fn borrowed(owned: TokenStream, conversion: &Conversion) -> TokenStream {
    let Some(at) = conversion.kept_reference() else {
        return owned;
    };
    let borrow = if conversion.layers[at] == (Layer::Reference { is_mutable: true }) {
        quote!(&mut)
    } else {
        quote!(&)
    };
    match at {
        0 => quote!(#borrow #owned),
        _ => {
            quote! {
                match #borrow #owned {
                    __m::Some(__item) => __m::Some(__item),
                    __m::None => __m::None
                }
            }
        }
    }
}

/// Converts a set-up's value to the return type: `match value { Some(__item) =>
/// Some(__converter.deserialized(__item)), .. }`. It uses no closures, because they would hide the
/// caller's location from a panic.
pub fn deserialized(
    value: TokenStream,
    conversion: &Conversion,
    depth: usize,
    rewriter: TypeRewriter<'_>,
) -> TokenStream {
    let Some((layer, rest)) = conversion.layers[depth..].split_first() else {
        return match &conversion.encoding {
            Encoding::Json => quote!(__converter.deserialized(#value)),
            Encoding::Text(param) => {
                quote!(__converter.parsed(__m::Probe::<#param>::NEW.mock_parser(), #value))
            }
        };
    };
    let item = deserialized(quote!(__item), conversion, depth + 1, rewriter);
    match (layer, rest.first()) {
        (Layer::Box, Some(Layer::Slice)) => {
            quote!({ let __item = <[_]>::into_vec(#value); __m::Vec::into_boxed_slice(#item) })
        }
        (Layer::Box | Layer::Reference { .. }, _) => {
            quote!({ let __item = *#value; __m::Box::new(#item) })
        }
        (Layer::Option, _) => {
            quote!(match #value { __m::Some(__item) => __m::Some(#item), __m::None => __m::None })
        }
        (Layer::Result, _) => {
            quote! {
                match #value {
                    __m::Ok(__item) => __m::Ok(#item),
                    __m::Err(__error) => __m::Err(__error)
                }
            }
        }
        (Layer::ResultAlias, _) => {
            let [(given, declared), (given_ok, declared_ok)] = [depth, depth + 1]
                .map(|at| &conversion.types[at])
                .map(|(a, b)| (rewriter.ty(a), rewriter.ty(b)));
            quote!({
                let __result = #value;
                let __alias = __m::Probe::<__m::Both<__m::Both<#given, #given_ok>,
                    __m::Both<#declared, #declared_ok>>>::NEW
                    .mock_result_alias();
                match (__alias.split)(__result) {
                    __m::Ok(__item) => (__alias.wrap)(#item),
                    __m::Err(__error) => __error
                }
            })
        }
        (Layer::Parsed, _) => {
            quote! {
                match #value {
                    __m::Ok(__item) => __m::Ok(#item),
                    __m::Err(__error) => match __error {}
                }
            }
        }
        (Layer::Vec | Layer::Slice, _) => quote!({
            let mut __items = __m::Vec::new();
            for __item in #value {
                __items.push(#item);
            }
            __items
        }),
    }
}
