//! What is known of a mock before its supertraits are.

use proc_macro2::Span;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Ident, Path, Visibility, parse_quote};

use crate::gather::Gather;
use crate::parse::{Findings, Impl, Item, ItemOptions};
use crate::tokens::{camel_case, mentions_self, text};
use crate::types::{bounds_of, maybe_sized, param_name};

/// What is mocked.
#[derive(Clone, PartialEq)]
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
}

impl Header {
    pub fn new(item: &Item, options: ItemOptions, findings: &mut Findings) -> Self {
        let no_generics = Generics::default();
        let (subject, vis, name, generics) = match item {
            Item::Trait(item) => (Subject::Trait, item.vis.clone(), &item.name, &item.generics),
            Item::Impl(item) => {
                let name = item.path.as_ref().and_then(|path| path.segments.last());
                let name = name.map_or_else(|| unreachable!("the parser has read a type"), |last| &last.ident);
                (Subject::Impl, parse_quote!(pub), name, &item.generics)
            }
            Item::Module(item) => (Subject::Module, parse_quote!(pub), &item.name, &no_generics),
            Item::Declared(item) => (Subject::Declared, item.vis.clone(), &item.name, &item.generics),
        };
        let plain = name.unraw().to_string();
        let (mock, stem) = match subject {
            Subject::Trait | Subject::Impl => (format!("Mock{plain}"), plain),
            Subject::Module => (format!("mock_{plain}"), camel_case(&plain)),
            Subject::Declared => (
                plain.clone(),
                plain
                    .strip_prefix("Mock")
                    .filter(|rest| rest.starts_with(char::is_alphabetic))
                    .unwrap_or(&plain)
                    .to_owned(),
            ),
        };
        // At the item for the editor to jump to, and marked as generated for lints to pass over.
        let at_item = |text: &str| Ident::new(text, Span::call_site().located_at(name.span()));
        let mock = options.name.as_ref().map_or(mock, |name| name.unraw().to_string());
        // A second mock of the same type, or two declared ones, must not share their other names.
        let is_renamed_impl = subject == Subject::Impl && options.name.is_some();
        let family = if is_renamed_impl { mock.clone() } else { format!("{stem}Mock") };

        let mut params = bare_params(generics, subject == Subject::Trait);
        if let Item::Impl(Impl { path: Some(real), .. }) = item {
            params = in_order_of(real, params);
        }
        if let (Some(spy), Subject::Impl | Subject::Declared) = (&options.spy, &subject) {
            findings.error(spy, "`spy` works on traits and modules: remove it here");
        }
        if let (Some(loose), Subject::Module) = (&options.loose, &subject) {
            findings.error(loose, "`loose` works on types, and a module has only scopes: remove it here");
        }
        Header {
            vis,
            name: name.clone(),
            mock: at_item(&mock),
            config: at_item(&format!("{family}Config")),
            calls: at_item(&format!("{family}Calls")),
            spy: at_item(&format!("Spy{stem}")),
            hidden: at_item(&format!("__minimock_{mock}")),
            params,
            spare_params: None,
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

/// The mock of a trait has its lifetimes only so that they can be written. It implements the trait
/// for any others, and so its own have other names.
fn bare_params(generics: &Generics, is_trait: bool) -> Vec<GenericParam> {
    let mut params: Vec<GenericParam> = generics.params.iter().cloned().gather();
    for param in &mut params {
        match param {
            GenericParam::Lifetime(param) => {
                param.bounds.clear();
                if is_trait {
                    param.lifetime.ident = format_ident!("mock_{}", param.lifetime.ident);
                }
            }
            GenericParam::Type(param) => {
                param.bounds.clear();
                if let Some(bound) = maybe_sized(&bounds_of(generics, &param.ident)) {
                    param.bounds.push(bound.clone());
                }
                param.default.take_if(|(_, ty)| mentions_self(ty) || super::lifetimes::has_any(ty));
            }
            GenericParam::Const(_) => {}
        }
    }
    params
}

/// Gives the mock its parameters in the order of the real type's, so that one can replace the other.
fn in_order_of(real: &Path, mut params: Vec<GenericParam>) -> Vec<GenericParam> {
    let mut ordered = Vec::new();
    for arg in crate::types::path_arguments(real) {
        let arg = text(arg);
        while let Some(at) = params.iter().position(|param| param_name(param).is_none_or(|name| *name == arg)) {
            ordered.push(params.remove(at));
        }
    }
    ordered.append(&mut params);
    ordered
}
