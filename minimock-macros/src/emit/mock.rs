//! A whole mock.

use proc_macro2::TokenStream;
use quote::quote;

use super::frame::Frame;
use super::lints::allow;
use super::spell::{Helpers, Speller};
use super::{own, part, shape, spy, structs};
use crate::model::{Mock, Subject};
use crate::parse::Item;

pub fn mock(mock: &Mock, item: &Item) -> TokenStream {
    let (frame, header) = (&Frame::new(mock), &mock.header);
    let types = header.spare_params.is_none().then(|| structs::types(mock, item));
    let runtime = header.options.runtime();
    let shape = shape::shape(frame);
    let config = own::of_config(frame);
    let parts = (0..mock.parts.len()).map(|index| part::part(frame, index));
    let items = quote! {
        #[allow(unused_imports)]
        use #runtime::{self as __m, FnMut, Ready as _, SendUnlessMarkedMockLocal as __Send, ShowType as _};
        #shape
        #config
        #(#parts)*
    };
    if header.subject == Subject::Module {
        // Functions cannot hide in a block, and the module is the mock's own.
        let openers = own::openers(frame, header.has_spy());
        return quote!(#types #items #openers);
    }
    let helpers = Helpers::default();
    let speller = Speller { mock, part: &mock.parts[0], method: None, helpers: &helpers };
    let own = own::of_mock(frame);
    let spy = spy::spy(frame, speller);
    let link = own::link(frame, speller);
    let (allow, helpers) = (allow(item.attrs()), helpers.items());
    quote! {
        #types
        #allow
        const _: () = { #items #helpers #own #spy #link };
    }
}
