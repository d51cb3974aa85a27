//! From what a set-up gave to what the method returns.

use proc_macro2::TokenStream;
use quote::quote;

use super::convert;
use super::spelled::Member;
use crate::known::Known;
use crate::model::{Borrowed, Deliver, Kind, Throws, Wrapper};
use crate::types;

impl Member<'_> {
    /// Makes a stored value what a closure would have returned.
    pub(super) fn revive(&self, value: TokenStream) -> TokenStream {
        let (output, stored) = (&self.method.output, &self.stored);
        match (&output.kind, &output.throws) {
            (Kind::NoValue(ty), throws) => {
                let ty = self.speller.ty(ty);
                match throws {
                    Throws::Panic => quote!(__m::never::<#ty>(#value)),
                    _ => {
                        quote!(__m::Probe::<#ty>::NEW.mock_split().rethrow(__m::Probe::<#stored>::NEW.mock_split().error(#value)))
                    }
                }
            }
            _ if matches!(output.borrowed, Some(Borrowed::Iterator { .. })) => quote!(__m::Either::Mocked(#value)),
            _ => value,
        }
    }

    /// Whether [`Self::deliver`] has anything to do.
    pub(super) fn has_delivery(&self) -> bool {
        !matches!(self.method.output.deliver, Deliver::Same) || self.method.conversion.is_some()
    }

    /// Makes the answer of what a closure returned.
    pub(super) fn deliver(&self, value: TokenStream) -> TokenStream {
        if let Some(conversion) = &self.method.conversion {
            return convert::deserialized(value, &conversion.layers, &conversion.leaf);
        }
        if !matches!(self.method.output.borrowed, Some(Borrowed::Iterator { .. })) {
            return self.deliver_stored(value);
        }
        let mut borrowed = quote!(__given);
        let mut stored = self.deliver_stored(quote!(__given));
        if matches!(self.method.output.kind, Kind::List { .. }) {
            (borrowed, stored) = (quote!(__m::Either::Real(#borrowed)), quote!(__m::Either::Mocked(#stored)));
        }
        quote!(match #value { __m::Either::Real(__given) => #borrowed, __m::Either::Mocked(__given) => #stored })
    }

    fn deliver_stored(&self, value: TokenStream) -> TokenStream {
        let (index, given) = (&self.index, &self.given);
        // What is lent has to outlive the pin.
        let this = || {
            if self.method.function.receiver().is_some_and(|ty| types::known(&ty) == Some(Known::Pin)) {
                quote!(__m::Pin::into_inner(self))
            } else {
                quote!(self)
            }
        };
        match &self.method.output.deliver {
            Deliver::Same => value,
            Deliver::Never => quote!(__m::never(#value)),
            Deliver::Lend => {
                let this = this();
                quote!({ let __lent = #value; #this.0.lend(__lent) })
            }
            Deliver::LendMut { target, is_pointer } => {
                let this = this();
                let lent = quote!(#this.0.lend_mut::<#given>(#index, __owned));
                let target = types::without_plus(self.speller.ty(target));
                if *is_pointer {
                    quote!({ let __owned = #value; &mut **#lent })
                } else {
                    quote!({ let __owned = #value; let __lent: &mut #target = #lent; __lent })
                }
            }
            Deliver::Items => quote!(__m::Iterator::map(#value, |__item| __item)),
            Deliver::BoxedItems { boxed, is_inside } => {
                let boxed = self.speller.ty(boxed);
                let rebox = |items| quote!({ let __boxed: #boxed = __m::Box::new(__m::Iterator::map(#items, |__item| __item)); __boxed });
                if !is_inside {
                    return rebox(value);
                }
                let reboxed = rebox(quote!(__items));
                quote!(#value.map(|__items| #reboxed))
            }
            Deliver::Wrap(Wrapper::Pin) => quote!(__m::Box::into_pin(#value)),
            Deliver::Wrap(Wrapper::Arc) => quote!(__m::into_arc(#value)),
            Deliver::Wrap(Wrapper::AsRef) => quote!(__m::AsRefBox(#value)),
        }
    }
}
