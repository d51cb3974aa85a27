//! The names and parameters of a mock, which are known before its supertraits have been looked up.

use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Ident, Visibility, parse_quote};

use super::impl_params::{DerivedParam, FixedParam, derived_params, fixed_params, in_order_of};
use super::in_place::InPlaceHeader;
use crate::known::KnownName;
use crate::parse::InPlaceKind;
use crate::parse::{Diagnostics, Item, ItemOptions};
use crate::text::camel_case;
use crate::tokens::ident_at;
use crate::types::{self};

/// The kind of item that is mocked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ItemKind {
    Trait,
    Impl,
    Module,
    Declaration,
    InPlace,
}

#[derive(Debug)]
pub struct MockHeader {
    pub kind: ItemKind,
    pub options: ItemOptions,
    pub vis: Visibility,
    /// The name of the trait, type or module.
    pub name: Ident,
    pub mock: Ident,
    pub config: Ident,
    pub calls: Ident,
    pub spy: Ident,
    /// The name of a private module for generated helper items.
    pub hidden: Ident,
    /// The parameters that the mock takes from its item, with no bounds but `?Sized`.
    pub params: Vec<GenericParam>,
    /// The parameters after those, which only the mock's struct has.
    pub fixed_params: Vec<FixedParam>,
    /// The last of `params`, where they can have defaults.
    pub derived_params: Vec<DerivedParam>,
    /// How many type parameters are reserved for associated types, if the struct is declared before
    /// the supertraits are known.
    pub reserved_params: Option<usize>,
    pub is_copy: bool,
    pub in_place: Option<InPlaceHeader>,
}

impl MockHeader {
    pub fn new(item: &Item, options: ItemOptions, diagnostics: &mut Diagnostics) -> Self {
        let (kind, vis, name, params) = match item {
            Item::Trait(item) => (
                ItemKind::Trait,
                item.vis.clone(),
                &item.name,
                params_of_trait(&item.generics),
            ),
            Item::Impl(item) => (
                ItemKind::Impl,
                parse_quote!(pub),
                &item.name,
                in_order_of(&item.path, types::params_without_bounds(&item.generics)),
            ),
            Item::Module(item) => (ItemKind::Module, parse_quote!(pub), &item.name, Vec::new()),
            Item::Declaration(item) => (
                ItemKind::Declaration,
                item.vis.clone(),
                &item.name,
                types::params_without_bounds(&item.generics),
            ),
            Item::InPlace(item) => {
                let vis = if let InPlaceKind::Function(vis) = &item.kind {
                    vis.clone()
                } else {
                    parse_quote!(pub)
                };
                (
                    ItemKind::InPlace,
                    vis,
                    &item.name,
                    types::params_without_bounds(&item.generics),
                )
            }
        };
        check_options(kind, &options, diagnostics);
        let in_place = match item {
            Item::InPlace(item) => Some(InPlaceHeader::new(item, &options, diagnostics)),
            _ => None,
        };
        let item_name = name.unraw().to_string();
        let (mock, stem) = match kind {
            ItemKind::Trait | ItemKind::Impl | ItemKind::InPlace => {
                (format!("Mock{item_name}"), item_name)
            }
            ItemKind::Module => (format!("mock_{item_name}"), camel_case(&item_name)),
            ItemKind::Declaration => {
                let stem = item_name
                    .strip_prefix("Mock")
                    .filter(|rest| rest.starts_with(char::is_alphabetic));
                (item_name.clone(), stem.unwrap_or(&item_name).to_owned())
            }
        };
        let mock = options
            .name
            .as_ref()
            .map_or(mock, |name| name.unraw().to_string());
        // A second mock of the same type must not share the first one's other names.
        let is_renamed_impl = kind == ItemKind::Impl && options.name.is_some();
        let prefix = match &in_place {
            Some(in_place) => in_place.prefix.clone(),
            None if is_renamed_impl => mock.clone(),
            None => format!("{stem}Mock"),
        };
        let (fixed_params, derived_params) = match item {
            Item::Impl(item) => (fixed_params(item, &params), derived_params(item, &params)),
            Item::Trait(_) | Item::Module(_) | Item::Declaration(_) | Item::InPlace(_) => {
                Default::default()
            }
        };
        MockHeader {
            vis,
            name: name.clone(),
            fixed_params,
            derived_params,
            mock: ident_at(&mock, name),
            config: ident_at(&format!("{prefix}Config"), name),
            calls: ident_at(&format!("{prefix}Calls"), name),
            spy: ident_at(&format!("Spy{stem}"), name),
            hidden: ident_at(&format!("__minimock_{mock}"), name),
            params,
            reserved_params: None,
            is_copy: is_copy(item, &options),
            kind,
            options,
            in_place,
        }
    }

    /// The mock's type, or the real one if that is mocked in place. `assoc_params` are its
    /// parameters for associated types.
    pub fn own_type(&self, assoc_params: &[GenericParam]) -> syn::Type {
        if let Some(real) = self.in_place.as_ref().and_then(|it| it.real_type.as_ref()) {
            return real.clone();
        }
        let fixed = self.fixed_params.iter().map(|it| it.argument.clone());
        let args = self
            .params
            .iter()
            .map(types::as_argument)
            .chain(fixed)
            .chain(assoc_params.iter().map(types::as_argument));
        types::named(types::with_arguments(&self.mock.clone().into(), args))
    }

    /// How messages refer to the mock.
    pub fn title(&self) -> String {
        self.in_place
            .as_ref()
            .map_or_else(|| self.mock.to_string(), |it| it.title.clone())
    }

    pub fn is_local(&self) -> bool {
        self.options.local.is_some()
    }

    pub fn has_spy(&self) -> bool {
        self.options.spy.is_some() && matches!(self.kind, ItemKind::Trait | ItemKind::Module)
    }
}

fn check_options(kind: ItemKind, options: &ItemOptions, diagnostics: &mut Diagnostics) {
    if let (Some(spy), ItemKind::Impl | ItemKind::Declaration) = (&options.spy, kind) {
        diagnostics.error(spy, "`spy` works on traits and modules: remove it here");
    }
    if kind != ItemKind::Module {
        return;
    }
    if let Some(loose) = &options.loose {
        diagnostics.error(
            loose,
            "`loose` works on types, and a module has only scopes: remove it here",
        );
    }
    for block in &options.impls {
        diagnostics.error(
            &block.path,
            "a module implements no trait: remove this `impl`",
        );
    }
    for predicate in &options.predicates {
        diagnostics.error(
            predicate,
            "a module has no parameters to bound: remove this `where`",
        );
    }
}

fn is_copy(item: &Item, options: &ItemOptions) -> bool {
    let blocks = options
        .impls
        .iter()
        .chain(if let Item::Declaration(item) = item {
            &item.impls[..]
        } else {
            &[]
        });
    let is_declared_by_user = blocks
        .flat_map(|block| &block.path)
        .any(|path| KnownName::of(path) == Some(KnownName::Copy));
    let is_demanded = match item {
        Item::Trait(item) => types::find_trait(&item.supertraits, &[KnownName::Copy]).is_some(),
        _ => false,
    };
    is_declared_by_user || (is_demanded && options.plain.is_none())
}

/// The parameters of a trait's mock. It implements the trait for every lifetime, so its own
/// lifetime parameters are renamed to keep them apart from those of the `impl`.
fn params_of_trait(generics: &Generics) -> Vec<GenericParam> {
    let mut params = types::params_without_bounds(generics);
    for param in &mut params {
        if let GenericParam::Lifetime(param) = param {
            param.lifetime.ident = ident_at(
                &format!("mock_{}", param.lifetime.ident.unraw()),
                &param.lifetime.ident,
            );
            param.lifetime.apostrophe = param.lifetime.ident.span();
        }
    }
    params
}
