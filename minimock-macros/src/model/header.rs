//! What is known of a mock before its supertraits are.

use quote::format_ident;
use syn::ext::IdentExt;
use syn::{GenericArgument, GenericParam, Generics, Ident, Path, Visibility, parse_quote};

use crate::known::Known;
use crate::parse::{Findings, Item, ItemOptions};
use crate::text::camel_case;
use crate::tokens::{ident_at, mentions_self};
use crate::types::{self, lifetimes};

/// What is mocked.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Trait,
    Impl,
    Module,
    Declared,
}

pub struct Header {
    pub subject: Subject,
    pub options: ItemOptions,
    pub vis: Visibility,
    /// The name of the trait, type or module.
    pub name: Ident,
    pub mock: Ident,
    pub config: Ident,
    pub calls: Ident,
    pub spy: Ident,
    /// A module for what has to be nameable but is nobody's business.
    pub hidden: Ident,
    /// The parameters that the mock takes from its item, with no bounds but `?Sized`.
    pub params: Vec<GenericParam>,
    /// How many parameters are set aside for associated types that are not known yet.
    pub spare_params: Option<usize>,
    pub is_copy: bool,
}

impl Header {
    pub fn new(item: &Item, options: ItemOptions, findings: &mut Findings) -> Self {
        let (subject, vis, name, params) = match item {
            Item::Trait(item) => (Subject::Trait, item.vis.clone(), &item.name, params_of_trait(&item.generics)),
            Item::Impl(item) => {
                (Subject::Impl, parse_quote!(pub), &item.name, in_order_of(&item.path, bare_params(&item.generics)))
            }
            Item::Module(item) => (Subject::Module, parse_quote!(pub), &item.name, Vec::new()),
            Item::Declared(item) => (Subject::Declared, item.vis.clone(), &item.name, bare_params(&item.generics)),
        };
        check_options(subject, &options, findings);
        let written = name.unraw().to_string();
        let (mock, stem) = match subject {
            Subject::Trait | Subject::Impl => (format!("Mock{written}"), written),
            Subject::Module => (format!("mock_{written}"), camel_case(&written)),
            Subject::Declared => {
                let stem = written.strip_prefix("Mock").filter(|rest| rest.starts_with(char::is_alphabetic));
                (written.clone(), stem.unwrap_or(&written).to_owned())
            }
        };
        let mock = options.name.as_ref().map_or(mock, |name| name.unraw().to_string());
        // A second mock of the same type must not share the first one's other names.
        let is_renamed_impl = subject == Subject::Impl && options.name.is_some();
        let family = if is_renamed_impl { mock.clone() } else { format!("{stem}Mock") };
        Header {
            vis,
            name: name.clone(),
            mock: ident_at(&mock, name),
            config: ident_at(&format!("{family}Config"), name),
            calls: ident_at(&format!("{family}Calls"), name),
            spy: ident_at(&format!("Spy{stem}"), name),
            hidden: ident_at(&format!("__minimock_{mock}"), name),
            params,
            spare_params: None,
            is_copy: is_copy(item, &options),
            subject,
            options,
        }
    }

    pub fn is_local(&self) -> bool {
        self.options.local.is_some()
    }

    pub fn has_spy(&self) -> bool {
        self.options.spy.is_some() && matches!(self.subject, Subject::Trait | Subject::Module)
    }
}

fn check_options(subject: Subject, options: &ItemOptions, findings: &mut Findings) {
    if let (Some(spy), Subject::Impl | Subject::Declared) = (&options.spy, subject) {
        findings.error(spy, "`spy` works on traits and modules: remove it here");
    }
    if subject != Subject::Module {
        return;
    }
    if let Some(loose) = &options.loose {
        findings.error(loose, "`loose` works on types, and a module has only scopes: remove it here");
    }
    for block in &options.impls {
        findings.error(&block.path, "a module implements no trait: remove this `impl`");
    }
    for predicate in &options.predicates {
        findings.error(predicate, "a module has no parameters to bound: remove this `where`");
    }
}

fn is_copy(item: &Item, options: &ItemOptions) -> bool {
    let blocks = options.impls.iter().chain(if let Item::Declared(item) = item { &item.impls[..] } else { &[] });
    let is_listed = blocks.flat_map(|block| &block.path).any(|path| Known::of(path) == Some(Known::Copy));
    let is_demanded = matches!(item, Item::Trait(it) if types::find_trait(&it.supertraits, &[Known::Copy]).is_some());
    is_listed || (is_demanded && options.plain.is_none())
}

/// The mock of a trait has its lifetimes only so that they can be written. It implements the trait
/// for any others, and so its own have other names.
fn params_of_trait(generics: &Generics) -> Vec<GenericParam> {
    let mut params = bare_params(generics);
    for param in &mut params {
        if let GenericParam::Lifetime(param) = param {
            param.lifetime.ident = format_ident!("mock_{}", param.lifetime.ident);
        }
    }
    params
}

/// The parameters with no bounds but `?Sized`.
pub(super) fn bare_params(generics: &Generics) -> Vec<GenericParam> {
    let mut params: Vec<GenericParam> = generics.params.iter().cloned().collect();
    for param in &mut params {
        match param {
            GenericParam::Lifetime(param) => param.bounds.clear(),
            GenericParam::Type(param) => {
                param.bounds =
                    types::bounds_of(generics, &param.ident).into_iter().filter(types::is_maybe_sized).collect();
                param.default.take_if(|(_, ty)| mentions_self(ty) || lifetimes::has_any(ty));
            }
            GenericParam::Const(_) => {}
        }
    }
    params
}

/// Gives the mock its parameters in the order of the real type's, so that one can replace the other.
fn in_order_of(real: &Path, mut params: Vec<GenericParam>) -> Vec<GenericParam> {
    let args: Vec<&GenericArgument> = types::path_arguments(real).collect();
    params.sort_by_key(|param| {
        let place = args.iter().position(|arg| **arg == types::as_argument(param));
        (types::param_name(param).is_some(), place.unwrap_or(args.len()))
    });
    params
}
