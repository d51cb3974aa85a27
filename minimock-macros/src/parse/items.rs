//! Parses the things that get a separate mock: a trait, an `impl` block, a module, and a
//! declaration in `mocks!`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::GenericParam;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{
    Attribute, Error, Generics, Ident, ItemImpl, ItemMod, ItemTrait, Path, Result, TypeParamBound,
    Visibility,
};

use super::bodies::parse_leniently;
use super::declaration::Declaration;
use super::diagnostics::Diagnostics;
use super::in_place::InPlace;
use super::listed_impl::{ListedImpl, path_of, split_pointer};
use super::members::Members;
use crate::tokens::ident;
use crate::types;
use crate::types::lifetimes;

#[derive(Debug)]
pub enum Item {
    Trait(Trait),
    Impl(Impl),
    Module(Module),
    Declaration(Declaration),
    InPlace(InPlace),
}

#[derive(Clone, Debug)]
pub struct Trait {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub is_unsafe: bool,
    pub name: Ident,
    pub generics: Generics,
    /// The bounds on `Self`, after the colon and in the `where` clause.
    pub supertraits: Vec<TypeParamBound>,
    pub members: Members,
}

/// An `impl` block.
#[derive(Debug)]
pub struct Impl {
    pub attrs: Vec<Attribute>,
    pub name: Ident,
    pub generics: Generics,
    /// The type.
    pub path: Path,
    /// The inherent members.
    pub members: Members,
    /// For `impl Trait for Type`, the same block as `mocks!` would list it.
    pub of_trait: Option<Box<ListedImpl>>,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub members: Members,
}

impl Item {
    /// Parses the item under `#[mock]`.
    pub fn attributed(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Result<Self> {
        let (keyword, instead) = match parse_leniently(tokens, syn::parse2)? {
            syn::Item::Trait(item) => return Ok(Item::Trait(Trait::new(item, diagnostics))),
            syn::Item::Impl(item) => return Impl::new(item, diagnostics).map(Item::Impl),
            syn::Item::Mod(item) => return Module::new(item, diagnostics).map(Item::Module),
            syn::Item::Struct(item) => (item.struct_token.span, ON_IMPL),
            syn::Item::Enum(item) => (item.enum_token.span, ON_IMPL),
            syn::Item::Union(item) => (item.union_token.span, ON_IMPL),

            syn::Item::ForeignMod(item) => (item.abi.extern_token.span, IN_MODULE),
            other => (other.to_token_stream().span(), ""),
        };
        Err(Error::new(
            keyword,
            format!(
                "`#[mock]` goes on a trait, a function, an `impl` block or an inline \
                 module{instead}"
            ),
        ))
    }

    /// Parses one result of `split_declarations`. The compiler never sees these bodies, so a syntax
    /// error in one is reported here.
    pub fn declared(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Result<Self> {
        let parse = |tokens, diagnostics: &mut Diagnostics| {
            (|input: ParseStream| Declaration::parse(input, diagnostics)).parse2(tokens)
        };
        let error = match parse(tokens.clone(), diagnostics) {
            Ok(item) => {
                diagnostics.errors.extend(diagnostics.malformed_cfg.take());
                return Ok(Item::Declaration(item));
            }
            Err(error) => error,
        };
        let item = parse_leniently(tokens, |tokens| parse(tokens, &mut Diagnostics::default()))?;
        diagnostics.errors.push(error);
        Ok(Item::Declaration(item))
    }

    pub fn attrs(&self) -> &[Attribute] {
        match self {
            Item::Trait(Trait { attrs, .. })
            | Item::Impl(Impl { attrs, .. })
            | Item::Module(Module { attrs, .. })
            | Item::InPlace(InPlace { attrs, .. })
            | Item::Declaration(Declaration { attrs, .. }) => attrs,
        }
    }

    /// How many associated types it declares itself.
    pub fn assoc_types(&self) -> usize {
        match self {
            Item::Trait(item) => item.members.types.len(),
            Item::Declaration(item) => item
                .impls
                .iter()
                .flat_map(|it| &it.members)
                .map(|it| it.types.len())
                .sum(),
            Item::Impl(_) | Item::Module(_) | Item::InPlace(_) => 0,
        }
    }
}

const ON_IMPL: &str = ": to mock this type's methods, put it on their `impl` block";
const IN_MODULE: &str = ": wrap this in `#[mock] mod name { .. }`";

impl Trait {
    pub fn new(item: ItemTrait, diagnostics: &mut Diagnostics) -> Self {
        let ItemTrait {
            attrs,
            vis,
            unsafety,
            ident: name,
            generics,
            supertraits,
            items,
            ..
        } = item;
        let supertraits = supertraits
            .into_iter()
            .chain(types::bounds_of(&generics, &ident("Self")))
            .collect();
        let members = Members::of_trait(
            items.into_iter().map(|item| (Visibility::Inherited, item)),
            diagnostics,
        );
        Trait {
            attrs,
            vis,
            is_unsafe: unsafety.is_some(),
            name,
            generics,
            supertraits,
            members,
        }
    }
}

impl Impl {
    fn new(mut item: ItemImpl, diagnostics: &mut Diagnostics) -> Result<Self> {
        let Some((path, _)) = item.trait_.take() else {
            return Self::without_trait(item, diagnostics);
        };
        let ((pointer, target), is_unsafe) =
            (split_pointer(&item.self_ty), item.unsafety.is_some());
        *item.self_ty = target;
        let mut item = Self::without_trait(item, diagnostics)?;
        let mut members = std::mem::take(&mut item.members);
        members
            .functions
            .iter_mut()
            .for_each(|function| function.body = None);
        let (attrs, generics) = (item.attrs.clone(), item.generics.clone());
        item.of_trait = Some(Box::new(ListedImpl {
            attrs,
            is_unsafe,
            generics,
            path: Some(path),
            pointer,
            members: Some(members),
        }));
        // A lifetime that only the trait uses is no parameter of the mock.
        let used = lifetimes::all(&types::named(item.path.clone()));
        let is_kept = |param: &GenericParam| match param {
            GenericParam::Lifetime(param) => used.contains(&param.lifetime),
            _ => true,
        };
        let params = types::params_without_bounds(&item.generics)
            .into_iter()
            .filter(is_kept)
            .collect();
        Ok(Impl {
            generics: Generics {
                params,
                ..Generics::default()
            },
            ..item
        })
    }

    /// Parses the type and the members, and ignores the trait if there is one.
    pub(super) fn without_trait(item: ItemImpl, diagnostics: &mut Diagnostics) -> Result<Self> {
        let path = path_of(&item.self_ty)?;
        let name = path
            .segments
            .last()
            .ok_or_else(|| Error::new_spanned(&path, "expected a name"))?
            .ident
            .clone();
        Ok(Impl {
            attrs: item.attrs,
            name,
            generics: item.generics,
            path,
            members: Members::of_impl(item.items, diagnostics),
            of_trait: None,
        })
    }
}

impl Module {
    fn new(
        ItemMod {
            attrs,
            vis,
            ident: name,
            content,
            ..
        }: ItemMod,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let Some((_, items)) = content else {
            let message = format!(
                "`#[mock]` cannot read a module in another file: write it inline, as \
                 `mod {name} {{ .. }}`"
            );
            return Err(Error::new(name.span(), message));
        };
        Ok(Module {
            attrs,
            vis,
            name,
            members: Members::of_module(items, diagnostics),
        })
    }
}
