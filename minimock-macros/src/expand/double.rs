//! `#[double]`: makes a `use` or a type alias refer to mocks, under the names of what they mock.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{Error, Ident, Item, Result, Type, UseName, UsePath, UseRename, UseTree, parse_quote};

pub fn double(options: TokenStream, item: TokenStream) -> TokenStream {
    doubled(options, item.clone()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#item #error)
    })
}

fn doubled(options: TokenStream, tokens: TokenStream) -> Result<TokenStream> {
    if !options.is_empty() {
        return Err(Error::new_spanned(
            options,
            "`#[double]` takes no options: remove these",
        ));
    }
    let mut item = syn::parse2(tokens)?;
    match &mut item {
        Item::Use(item) => swap_import(&mut item.tree)?,
        Item::Type(item) => swap_type(&mut item.ty)?,
        other => {
            let message =
                "`#[double]` goes on a `use` or a type alias, as in `#[double] use http::Client;`";
            return Err(Error::new_spanned(other, message));
        }
    }
    Ok(item.into_token_stream())
}

/// Rewrites `http::Client<T>` to `http::MockClient<T>`.
fn swap_type(ty: &mut Type) -> Result<()> {
    let last = match ty {
        Type::Group(group) => return swap_type(&mut group.elem),
        Type::Path(ty) if ty.qself.is_none() => ty.path.segments.last_mut(),
        _ => None,
    };
    let Some(last) = last else {
        return Err(Error::new_spanned(
            ty,
            "`#[double]` needs the name of the mocked type here, such as `http::Client`",
        ));
    };
    last.ident = mock_of(&last.ident);
    Ok(())
}

/// Rewrites `http::Client` to `http::MockClient as Client`.
fn swap_import(tree: &mut UseTree) -> Result<()> {
    let (real, rename) = match tree {
        UseTree::Path(path) if imports_self(&path.tree) => {
            *tree = with_module(path)?;
            return Ok(());
        }
        UseTree::Path(path) => return swap_import(&mut path.tree),
        UseTree::Group(group) => return group.items.iter_mut().try_for_each(swap_import),
        UseTree::Glob(glob) => {
            return Err(Error::new_spanned(
                glob,
                "`#[double]` cannot see what a `*` imports: list the names",
            ));
        }
        UseTree::Name(name) => (&name.ident, &name.ident),
        UseTree::Rename(it) => (&it.ident, &it.rename),
    };
    *tree = UseTree::Rename(UseRename {
        ident: mock_of(real),
        as_token: Default::default(),
        rename: rename.clone(),
    });
    Ok(())
}

fn imported_name(tree: &UseTree) -> Option<&Ident> {
    match tree {
        UseTree::Name(UseName { ident }) | UseTree::Rename(UseRename { ident, .. }) => Some(ident),
        UseTree::Path(_) | UseTree::Glob(_) | UseTree::Group(_) => None,
    }
}

fn imports_self(tree: &UseTree) -> bool {
    let UseTree::Group(group) = tree else {
        return false;
    };
    group
        .items
        .iter()
        .flat_map(imported_name)
        .any(|name| name == "self")
}

/// Rewrites `clock::{self, now, Zone}` to `{mock_clock as clock, mock_clock::now, clock::MockZone
/// as Zone}`.
fn with_module(
    UsePath {
        ident: module,
        tree,
        ..
    }: &UsePath,
) -> Result<UseTree> {
    let mock = mock_of(module);
    let items = if let UseTree::Group(group) = &**tree {
        group.items.iter().cloned().collect()
    } else {
        Vec::new()
    };
    let swap = |mut item: UseTree| {
        Ok(match (&item, imported_name(&item)) {
            (UseTree::Rename(it), _) if it.ident == "self" => {
                let rename = &it.rename;
                quote!(#mock as #rename)
            }
            (_, Some(name)) if name == "self" => quote!(#mock as #module),
            (_, Some(name)) if !is_type(name) => quote!(#mock::#item),
            _ => swap_import(&mut item).map(|()| quote!(#module::#item))?,
        })
    };
    let items = items.into_iter().map(swap).collect::<Result<Vec<_>>>()?;
    Ok(parse_quote!({ #(#items),* }))
}

fn is_type(name: &Ident) -> bool {
    name.unraw().to_string().starts_with(char::is_uppercase)
}

fn mock_of(real: &Ident) -> Ident {
    if is_type(real) {
        format_ident!("Mock{}", real)
    } else {
        format_ident!("mock_{}", real)
    }
}
