//! The mock of a module.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::Visibility;

use super::allow;
use crate::gather::Gather;
use crate::model::Header;
use crate::tokens::{regroup, rewrite_attributes};

/// The user's module with the mock inside it, where it sees the module's imports, and the names
/// that bring the mock out again.
pub fn module(written: TokenStream, vis: &Visibility, header: &Header, contents: TokenStream) -> TokenStream {
    let Header { name, mock, config, calls, .. } = header;
    let mut tokens: Vec<TokenTree> = written.into_iter().gather();
    let Some(TokenTree::Group(body)) = tokens.pop() else { return tokens.into_iter().gather() };
    if body.delimiter() == Delimiter::None {
        return module(body.stream(), vis, header, contents);
    }
    let items = if header.has_spy() { body.stream() } else { unlinked_in_tests(body.stream()) };
    let (doc, allow) = (
        format!("A strict mock of the functions of `{name}`. Set them up with `{mock}::statics(|c| ..)`."),
        allow(&[]),
    );
    tokens.push(regroup(
        &body,
        code! {
            #items
            #[doc = #doc]
            #allow
            #[allow(unreachable_pub, hidden_glob_reexports)]
            pub mod #mock {
                #[allow(unused_imports)]
                pub use super::*;
                #contents
            }
        },
    ));
    code! {
        #(#tokens)*
        #[allow(unused_imports, unreachable_pub)]
        #vis use #name::#mock::{self, #config, #calls};
    }
}

/// A test that calls only the mock should link on a machine that lacks the library.
fn unlinked_in_tests(items: TokenStream) -> TokenStream {
    let rewrite = |attr: &Group, _: &[TokenTree]| {
        let meta = attr.stream();
        matches!(meta.clone().into_iter().next(), Some(TokenTree::Ident(name)) if name == "link")
            .then(|| code!(#[cfg_attr(not(test), #meta)]))
    };
    rewrite_attributes(items, &rewrite, &|group, _| group.stream())
}
