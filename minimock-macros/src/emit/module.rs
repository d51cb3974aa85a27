//! The mock of a module.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;

use super::lints::allow;
use crate::model::MockHeader;
use crate::parse::{Module, unlinked_in_tests};
use crate::tokens::regroup;

/// Puts the mock inside the user's module, where it sees that module's imports, and re-exports it:
///
/// ```text
/// mod clock { /* the user's items */ pub mod mock_clock { .. } }
/// use clock::mock_clock::{self, __types::*};
/// ```
///
/// The config and the calls are imported by a glob, so that those of a trait `Clock` take
/// precedence.
pub fn module(
    original: TokenStream,
    module: &Module,
    header: &MockHeader,
    contents: TokenStream,
) -> TokenStream {
    let MockHeader {
        name,
        mock,
        config,
        calls,
        ..
    } = header;
    let mut head: Vec<TokenTree> = original.clone().into_iter().collect();
    let Some(TokenTree::Group(body)) = head.pop() else {
        return original;
    };
    if body.delimiter() == Delimiter::None {
        return self::module(body.stream(), module, header, contents);
    }
    let items = if header.has_spy() {
        body.stream()
    } else {
        unlinked_in_tests(body.stream())
    };
    let doc = format!(
        "A strict mock of the functions of `{name}`. Set them up with `{mock}::statics(|c| ..)`."
    );

    let allow = allow(
        module
            .members
            .functions
            .iter()
            .flat_map(|function| &function.attrs),
    );
    let items = quote! {
        #items
        #[doc = #doc]
        #allow
        pub mod #mock {
            pub use super::*;
            #[doc(hidden)]
            pub mod __types { pub use super::{#config, #calls}; }
            #contents
        }
    };
    let vis = &module.vis;
    let body = regroup(&body, items);
    quote! {
        #(#head)* #body
        #vis use #name::#mock::{self, __types::*};
    }
}
