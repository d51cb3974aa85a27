//! The mock of a module.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::quote;
use syn::Visibility;

use super::lints::allow;
use crate::model::MockHeader;
use crate::parse::unlinked_in_tests;
use crate::tokens::regroup;

/// Puts the mock inside the user's module, where it sees that module's imports, and re-exports it:
///
/// ```text
/// mod clock { /* the user's items */ pub mod mock_clock { .. } }
/// use clock::mock_clock::{self, ClockMockConfig, ClockMockCalls};
/// ```
pub fn module(written: TokenStream, vis: &Visibility, header: &MockHeader, contents: TokenStream) -> TokenStream {
    let MockHeader { name, mock, config, calls, .. } = header;
    let mut head: Vec<TokenTree> = written.clone().into_iter().collect();
    let Some(TokenTree::Group(body)) = head.pop() else { return written };
    if body.delimiter() == Delimiter::None {
        return module(body.stream(), vis, header, contents);
    }
    let items = if header.has_spy() { body.stream() } else { unlinked_in_tests(body.stream()) };
    let doc = format!("A strict mock of the functions of `{name}`. Set them up with `{mock}::statics(|c| ..)`.");
    let allow = allow(&[]);
    let items = quote! {
        #items
        #[doc = #doc]
        #allow
        #[allow(unreachable_pub, hidden_glob_reexports)]
        pub mod #mock {
            #[allow(unused_imports)]
            pub use super::*;
            #contents
        }
    };
    let body = regroup(&body, items);
    quote! {
        #(#head)* #body
        #[allow(unused_imports, unreachable_pub)]
        #vis use #name::#mock::{self, #config, #calls};
    }
}
