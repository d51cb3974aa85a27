//! Parses the item under `#[fixture]`, and its options.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{
    Error, Expr, Fields, Generics, Ident, ItemStruct, Pat, Path, Result, Token, Type, Visibility,
    parenthesized,
};

use super::bodies::parse_leniently;
use super::cfg;
use super::diagnostics::Diagnostics;
use super::function::Function;
use super::item_options::{TypeBinding, assignment};
use super::items::Impl;
use super::options::each_option;
use crate::runtime::crate_path;
use crate::text::listed;
use crate::types;

const OPTIONS: &[&str] = &[
    "constructor = open",
    "name = OtherFixture",
    "values(retries = 1)",
    "mocks(client = MockClient)",
    "type T = u32",
    "const N = 4",
    "crate = path",
];

#[derive(Debug, Default)]
pub struct FixtureOptions {
    pub constructor: Option<Ident>,
    pub name: Option<Ident>,
    pub values: Vec<(Ident, Expr)>,
    pub mocks: Vec<(Ident, Type)>,
    pub types: Vec<TypeBinding>,
    pub consts: Vec<(Ident, Expr)>,
    krate: Option<Path>,
}

impl FixtureOptions {
    pub fn read(tokens: TokenStream) -> Result<Self> {
        fn list<T: Parse>(input: ParseStream) -> Result<impl Iterator<Item = (Ident, T)> + use<T>> {
            let content;
            parenthesized!(content in input);
            Ok(content.parse_terminated(assignment, Token![,])?.into_iter())
        }

        let mut options = Self::default();
        each_option(tokens, OPTIONS, |option| {
            match option.key.to_string().as_str() {
                "constructor" => option.value(&mut options.constructor, Ident::parse),
                "name" => option.value(&mut options.name, Ident::parse),
                "crate" => option.value(&mut options.krate, Path::parse_mod_style),
                "values" => option
                    .parse_rest(list)
                    .map(|list| options.values.extend(list)),
                "mocks" => option
                    .parse_rest(list)
                    .map(|list| options.mocks.extend(list)),
                "type" => option.type_binding(&mut options.types),
                "const" => option.const_binding(&mut options.consts),
                _ => Err(option.unknown(&[], "")),
            }
        })?;
        Ok(options)
    }

    pub fn krate(&self) -> TokenStream {
        crate_path(self.krate.as_ref())
    }
}

/// The code under test.
#[derive(Debug)]
pub struct FixtureSubject {
    pub vis: Visibility,
    pub name: Ident,
    /// The type, with its arguments.
    pub path: Path,
    /// The generics of the `impl` block and of the constructor together.
    pub generics: Generics,
    pub params: Vec<(Ident, Type)>,
    /// `None` for a struct, whose fields are the parameters.
    pub constructor: Option<Constructor>,
}

#[derive(Debug)]
pub struct Constructor {
    pub function: Function,
    /// The trait that it belongs to.
    pub of_trait: Option<Path>,
}

impl FixtureSubject {
    pub fn parse(
        tokens: TokenStream,
        options: &FixtureOptions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        match parse_leniently(tokens, syn::parse2)? {
            syn::Item::Impl(item) => {
                let of_trait = item.trait_.clone().map(|(path, _)| path);
                Self::of_impl(Impl::without_trait(item, diagnostics)?, of_trait, options)
            }
            syn::Item::Struct(item) => Self::of_struct(item, options, diagnostics),
            other => Err(Error::new(
                other.to_token_stream().span(),
                "`#[fixture]` goes on the `impl` block that has the constructor, or on a struct \
                 with named fields",
            )),
        }
    }

    fn of_impl(item: Impl, of_trait: Option<Path>, options: &FixtureOptions) -> Result<Self> {
        let Impl {
            name,
            mut generics,
            path,
            members,
            ..
        } = item;
        let wanted = options
            .constructor
            .clone()
            .unwrap_or_else(|| Ident::new("new", name.span()));
        let mut candidates = members.functions;
        candidates
            .retain(|function| function.sig.receiver().is_none() && function.output().is_some());
        let Some(at) = candidates
            .iter()
            .position(|function| *function.name() == wanted)
        else {
            let advice = match &candidates[..] {
                [] => "put `#[fixture]` on the block that has one, or on the struct".to_owned(),
                _ => format!(
                    "write {}",
                    listed(
                        candidates
                            .iter()
                            .map(|it| format!("constructor = {}", it.name())),
                        " or "
                    )
                ),
            };
            return Err(Error::new(
                wanted.span(),
                format!("this `impl` has no constructor `{wanted}`: {advice}"),
            ));
        };
        let function = candidates.swap_remove(at);
        generics.params.extend(function.sig.generics.params.clone());
        generics
            .make_where_clause()
            .predicates
            .extend(types::predicates(&function.sig.generics).cloned());
        let params = function
            .params()
            .enumerate()
            .map(|(at, param)| match &*param.pat {
                Pat::Ident(pattern) => (pattern.ident.clone(), (*param.ty).clone()),
                _ => (format_ident!("arg{at}"), (*param.ty).clone()),
            });
        // An `impl` block does not show its type's visibility, so use the constructor's.
        let vis = if of_trait.is_some() {
            syn::parse_quote!(pub)
        } else {
            function.vis.clone()
        };
        let params = params.collect();
        Ok(FixtureSubject {
            vis,
            name,
            path,
            generics,
            params,
            constructor: Some(Constructor { function, of_trait }),
        })
    }

    fn of_struct(
        item: ItemStruct,
        options: &FixtureOptions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let ItemStruct {
            vis,
            ident: name,
            generics,
            fields,
            ..
        } = item;
        if let Some(constructor) = &options.constructor {
            let message = format!(
                "a struct has no constructor: move `#[fixture]` to the `impl` block of \
                 `{constructor}`"
            );
            return Err(Error::new(constructor.span(), message));
        }
        let Fields::Named(fields) = fields else {
            let message = "a fixture needs names for what it builds from: name these fields, \
                           or put `#[fixture]` on the `impl` block that has the constructor";
            return Err(Error::new_spanned(
                if fields.is_empty() {
                    quote!(#name)
                } else {
                    quote!(#fields)
                },
                message,
            ));
        };
        let enabled = fields
            .named
            .into_iter()
            .filter(|field| cfg::is_enabled(&field.attrs, diagnostics));
        let params = enabled
            .filter_map(|field| Some((field.ident?, field.ty)))
            .collect();
        let path = types::with_arguments(
            &name.clone().into(),
            generics.params.iter().map(types::as_argument),
        );
        Ok(FixtureSubject {
            vis,
            name,
            path,
            generics,
            params,
            constructor: None,
        })
    }
}
