//! The expressions for an argument whose elements are converted one by one, under `#[mock(erase)]`.

use proc_macro2::TokenStream;
use quote::quote;

use super::MethodEmitter;
use crate::model::{Access, Arg, ArgView, Elements, Layer};

/// Converts each element of `value` with `item`, which reads it from `__item`. Every list becomes a
/// `Vec`: `collect::<Vec<_>>(map(<[_]>::iter(value), |__item| item))`.
fn mapped(value: TokenStream, layers: &[Layer], access: Access, item: &TokenStream) -> TokenStream {
    let Some((layer, rest)) = layers.split_first() else {
        return quote!({ let __item = #value; #item });
    };
    let (method, items) = match (layer, access) {
        (Layer::Reference { .. }, Access::Mutable) => {
            return mapped(quote!(&mut **#value), rest, access, item);
        }
        (Layer::Reference { .. }, _) => return mapped(quote!(&**#value), rest, access, item),
        (Layer::Option, Access::Shared) => (
            quote!(__m::Option::map),
            quote!(__m::Option::as_ref(#value)),
        ),
        (Layer::Option, Access::Mutable) => (
            quote!(__m::Option::map),
            quote!(__m::Option::as_mut(#value)),
        ),
        (Layer::Option, Access::Owned) => (quote!(__m::Option::map), value),
        _ => (quote!(__m::map_to_vec), value),
    };
    let inner = if rest.is_empty() {
        item.clone()
    } else {
        mapped(quote!(__item), rest, access, item)
    };
    quote!(#method(#items, |__item| #inner))
}

impl MethodEmitter<'_> {
    fn each_element(
        &self,
        arg: &Arg,
        elements: &Elements,
        access: Access,
        item: &TokenStream,
    ) -> TokenStream {
        let name = &arg.name;
        let value = match access {
            Access::Shared => quote!(&#name),
            Access::Mutable => quote!(&mut #name),
            Access::Owned => quote!(#name),
        };
        mapped(value, &elements.layers, access, item)
    }

    /// `let names = map_to_vec(names, |__item| Into::<String>::into(__item));`
    pub(super) fn convert_elements(&self, arg: &Arg, elements: &Elements) -> TokenStream {
        let (name, ty) = (&arg.name, self.rewriter.input(&elements.element.ty));
        let converted = self.each_element(
            arg,
            elements,
            Access::Owned,
            &quote!(__m::Into::<#ty>::into(__item)),
        );
        quote!(let #name = #converted;)
    }

    pub(super) fn elements_for_closure(&self, arg: &Arg, elements: &Elements) -> TokenStream {
        let name = &arg.name;
        if elements.is_converted_early() {
            return quote!(#name);
        }
        let owned = self.each_element(
            arg,
            elements,
            elements.access,
            &self.closure_arg(&elements.element),
        );
        let slice = elements.is_slice().then(|| quote!([..]));
        match elements.access {
            _ if !elements.is_reference() => owned,
            Access::Mutable => quote!(&mut #owned #slice),
            Access::Shared | Access::Owned => quote!(&#owned #slice),
        }
    }

    pub(super) fn elements_for_predicate(&self, arg: &Arg, elements: &Elements) -> TokenStream {
        let name = &arg.name;
        if elements.is_converted_early() {
            quote!(&#name)
        } else if elements.is_visible_to_predicates() {
            let owned = self.each_element(
                arg,
                elements,
                Access::Shared,
                &self.predicate_arg(&elements.element),
            );
            let slice = elements.is_slice().then(|| quote!([..]));
            quote!(&#owned #slice)
        } else {
            quote!(&__m::placeholder(&#name))
        }
    }

    pub(super) fn elements_for_history(&self, arg: &Arg, elements: &Elements) -> TokenStream {
        let name = &arg.name;
        let shown = match elements.element.view {
            ArgView::Borrowed {
                is_mutable: false, ..
            } => self.elements_for_predicate(arg, elements),
            ArgView::Object {
                is_display: true, ..
            } => self.each_element(
                arg,
                elements,
                Access::Shared,
                &quote!(__m::Show(__item).mock_display()),
            ),
            _ => quote!(#name),
        };
        quote!(__m::Show(&#shown).mock_show())
    }
}
