//! `#[double]`: imports mocks under the names of what they mock.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Error, Ident, ItemUse, Result, UseRename, UseTree};

pub fn double(options: TokenStream, item: TokenStream) -> TokenStream {
    doubled(options, item.clone()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#item #error)
    })
}

fn doubled(options: TokenStream, item: TokenStream) -> Result<TokenStream> {
    if !options.is_empty() {
        return Err(Error::new_spanned(options, "`#[double]` takes no options: remove these"));
    }
    let message = "`#[double]` goes on a `use`, as in `#[double] use http::Client;`";
    let mut item: ItemUse = syn::parse2(item).map_err(|error| Error::new(error.span(), message))?;
    swap(&mut item.tree)?;
    Ok(item.into_token_stream())
}

/// Rewrites `http::Client` to `http::MockClient as Client`.
fn swap(tree: &mut UseTree) -> Result<()> {
    let (real, rename) = match tree {
        UseTree::Path(path) => return swap(&mut path.tree),
        UseTree::Group(group) => return group.items.iter_mut().try_for_each(swap),
        UseTree::Glob(glob) => {
            return Err(Error::new_spanned(glob, "`#[double]` cannot see what a `*` imports: list the names"));
        }
        UseTree::Name(name) => (&name.ident, &name.ident),
        UseTree::Rename(it) => (&it.ident, &it.rename),
    };
    *tree = UseTree::Rename(UseRename { ident: mock_of(real)?, as_token: Default::default(), rename: rename.clone() });
    Ok(())
}

/// The name of the mock. A name that starts with a capital is taken to be a type, and any other a module.
fn mock_of(real: &Ident) -> Result<Ident> {
    match real.unraw().to_string() {
        name if name == "self" => {
            Err(Error::new(real.span(), "`#[double]` needs the module's name: give it a `use` of its own"))
        }
        name if name.starts_with(char::is_uppercase) => Ok(format_ident!("Mock{}", real)),
        _ => Ok(format_ident!("mock_{}", real)),
    }
}
