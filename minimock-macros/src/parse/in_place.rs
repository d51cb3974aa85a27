//! Parses a function, an `impl` block or a module that is mocked in place.

use proc_macro2::{Group, TokenStream};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{
    Attribute, Error, Generics, Ident, ItemFn, ItemImpl, ItemMod, LitBool, Pat, PatIdent, Path,
    Result, Signature, Token, Type, Visibility,
};

use super::bodies::parse_leniently;
use super::cfg;
use super::diagnostics::Diagnostics;
use super::members::Members;
use crate::tokens::ident;
use crate::types;

#[derive(Debug)]
pub struct InPlace {
    pub attrs: Vec<Attribute>,
    /// The name of the function, the type or the module.
    pub name: Ident,
    pub kind: InPlaceKind,
    pub generics: Generics,
    pub members: Members,
}

#[derive(Debug)]
pub enum InPlaceKind {
    Function(Visibility),
    Impl {
        ty: Box<Type>,
        of_trait: Option<Path>,
    },
    Module,
}

/// Whether the tokens after an item's attributes are a function.
pub fn is_function(item: &TokenStream) -> bool {
    let parse = |input: ParseStream| {
        input.call(Attribute::parse_outer)?;
        input.parse::<Visibility>()?;
        input.parse::<Signature>()?;
        input.parse::<TokenStream>()
    };
    parse.parse2(item.clone()).is_ok()
}

/// Whether a member or a parameter is left after its conditions have been decided.
pub fn is_compiled(attrs: &[Attribute]) -> bool {
    cfg::is_enabled(attrs, &mut Diagnostics::default())
}

/// The variable that a parameter's pattern binds the whole argument to, by value.
pub fn whole_name(pattern: &Pat) -> Option<&Ident> {
    match pattern {
        Pat::Ident(PatIdent {
            by_ref: None,
            subpat: None,
            ident,
            ..
        }) => Some(ident),
        _ => None,
    }
}

impl InPlace {
    pub fn parse(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Result<Self> {
        match parse_leniently(tokens, syn::parse2)? {
            syn::Item::Fn(item) => Self::of_function(item, diagnostics),
            syn::Item::Impl(item) => Ok(Self::of_impl(item, diagnostics)),
            syn::Item::Mod(item) => Self::of_module(item, diagnostics),
            syn::Item::Trait(item) => Err(Error::new(
                item.trait_token.span,
                "a trait has no real code to keep: remove `in_place`, or move the attribute to \
                 an `impl` of this trait",
            )),
            other => Err(Error::new(
                other.to_token_stream().span(),
                "`#[mock(in_place)]` goes on an `impl` block or an inline module",
            )),
        }
    }

    fn of_function(item: ItemFn, diagnostics: &mut Diagnostics) -> Result<Self> {
        if let Some(constness) = &item.sig.constness {
            return Err(Error::new(
                constness.span,
                "a `const fn` cannot look for a scope: remove `const`, or remove `#[mock]`",
            ));
        }
        if let Some(receiver) = item.sig.receiver() {
            return Err(Error::new_spanned(
                receiver,
                "to mock a method, put `#[mock(in_place)]` on its `impl` block",
            ));
        }
        Ok(InPlace {
            attrs: Vec::new(),
            name: item.sig.ident.clone(),
            kind: InPlaceKind::Function(item.vis.clone()),
            generics: Generics::default(),
            members: Members::of_module(vec![syn::Item::Fn(item)], diagnostics),
        })
    }

    fn of_impl(item: ItemImpl, diagnostics: &mut Diagnostics) -> Self {
        InPlace {
            attrs: item.attrs,
            name: types::last_segment(&item.self_ty)
                .map_or_else(|| ident("Type"), |last| last.ident.clone()),
            kind: InPlaceKind::Impl {
                ty: item.self_ty,
                of_trait: item.trait_.map(|(path, _)| path),
            },
            generics: item.generics,
            members: Members::of_impl(item.items, diagnostics),
        }
    }

    fn of_module(item: ItemMod, diagnostics: &mut Diagnostics) -> Result<Self> {
        let Some((_, mut items)) = item.content else {
            return Err(Error::new(
                item.ident.span(),
                "`#[mock]` cannot read a module in another file: put `#[mock]` on each function \
                 there",
            ));
        };
        items.retain(|item| matches!(item, syn::Item::Fn(_)));
        Ok(InPlace {
            attrs: Vec::new(),
            name: item.ident,
            kind: InPlaceKind::Module,
            generics: Generics::default(),
            members: Members::of_module(items, diagnostics),
        })
    }
}

/// The arguments of the hidden attribute that inserts a check: `false (key, mut arg1) { check }`.
pub struct CheckArguments {
    pub is_async: bool,
    /// What the check calls each parameter other than `self`, and whether it changes it.
    pub params: Vec<PatIdent>,
    pub check: TokenStream,
}

impl Parse for CheckArguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let is_async = input.parse::<LitBool>()?.value;
        let content;
        syn::parenthesized!(content in input);
        let patterns =
            Punctuated::<Pat, Token![,]>::parse_terminated_with(&content, Pat::parse_single)?;
        let params = patterns.into_iter().filter_map(|pattern| {
            if let Pat::Ident(it) = pattern {
                Some(it)
            } else {
                None
            }
        });
        Ok(CheckArguments {
            is_async,
            params: params.collect(),
            check: input.parse::<Group>()?.stream(),
        })
    }
}
