//! How closures see a method's arguments, and what becomes of its type parameters.

use proc_macro2::Span;
use quote::{ToTokens, format_ident};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Ident, Type, TypeParam, TypeParamBound};

use super::lifetimes;
use super::view::{Setting, View, view};
use crate::gather::Gather;
use crate::parse::{Findings, Function};
use crate::tokens::{any_ident, mentions, mentions_any};
use crate::types::{self, as_ident, find_trait, is_one_of, is_static_bound, peel, ungroup};
use crate::visit::Node;

pub struct Arg {
    /// What generated code calls it.
    pub name: Ident,
    /// What closures get.
    pub ty: Type,
    /// What predicates get a reference to.
    pub target: Type,
    pub view: View,
    /// Whether the method takes it by reference.
    pub is_reference: bool,
    pub simple: Option<Simple>,
}

/// The types that the history can keep without formatting them.
#[derive(Clone, Copy)]
pub enum Simple {
    Unsigned,
    Signed,
    Bool,
    Str,
}

impl Simple {
    pub(super) fn of(ty: &Type) -> Option<Self> {
        let (target, behind) = referent(ty);
        match (as_ident(target)?.to_string().as_str(), behind) {
            ("u8" | "u16" | "u32" | "u64" | "usize", None) => Some(Simple::Unsigned),
            ("i8" | "i16" | "i32" | "i64" | "isize", None) => Some(Simple::Signed),
            ("bool", None) => Some(Simple::Bool),
            ("str", Some(false)) => Some(Simple::Str),
            _ => None,
        }
    }
}

/// A type parameter of the method, or an `impl Trait` that is a whole argument.
pub struct Generic {
    pub name: Ident,
    pub bounds: Vec<TypeParamBound>,
    arg: Option<usize>,
}

impl Generic {
    fn mentions(&self, name: &Ident) -> bool {
        self.bounds.iter().any(|bound| mentions(bound, name))
    }

    pub fn is_static(&self) -> bool {
        self.bounds.iter().any(is_static_bound) || find_trait(&self.bounds, &["Any"]).is_some()
    }
}

/// A type parameter with one set-up for each concrete type.
pub struct Key {
    pub name: Ident,
    /// As a set-up method declares it.
    pub param: GenericParam,
    /// The argument whose `impl Trait` it is.
    pub arg: Option<usize>,
}

impl Key {
    /// The type whose `TypeId` stands for the parameter.
    pub fn identity(&self) -> proc_macro2::TokenStream {
        let name = &self.name;
        if matches!(self.param, GenericParam::Const(_)) { code!([(); #name]) } else { name.to_token_stream() }
    }
}

pub struct Args {
    pub list: Vec<Arg>,
    pub keys: Vec<Key>,
    /// The method's parameters that no set-up can name.
    pub unnamed: Vec<Ident>,
}

fn referent(ty: &Type) -> (&Type, Option<bool>) {
    match ungroup(ty) {
        Type::Reference(reference) => (ungroup(&reference.elem), Some(reference.mutability.is_some())),
        other => (other, None),
    }
}

/// Whether the type may be well-formed only thanks to the bounds of the parameter `name`.
pub fn leans_on_bounds(ty: &Type, name: &Ident) -> bool {
    types::any_type(ty, &|ty| {
        let (Type::Path(path), Some(last)) = (ty, types::last_segment(ty)) else { return false };
        let is_plain = is_one_of(&last.ident, lifetimes::OWNED_NAMES) || types::is_result(ty);
        let is_projection = path.qself.is_some() || path.path.segments[0].ident == *name;
        as_ident(ty).is_none() && (is_projection || !is_plain) && mentions(ty, name)
    })
}

impl Args {
    /// `function` has been resolved.
    pub fn new(function: &Function, setting: &Setting, findings: &mut Findings) -> Self {
        let generics = find_generics(function);
        let generic_of = |at: usize| {
            let name = as_ident(referent(&function.params[at].ty).0);
            generics.iter().find(|generic| generic.arg == Some(at) || Some(&generic.name) == name)
        };
        // A `'static` parameter that other types depend on has to keep its identity.
        let is_needed = |generic: &Generic| {
            let is_in_type = |at: usize| generic_of(at).is_none() && mentions(&function.params[at].ty, &generic.name);
            let is_in_bounds = |other: &Generic| other.name != generic.name && other.mentions(&generic.name);
            mentions(&function.output, &generic.name)
                || (0..function.params.len()).any(is_in_type)
                || generics.iter().any(is_in_bounds)
        };
        let is_repeated = |at: usize| {
            let name = |at: usize| generic_of(at).map(|generic| &generic.name);
            (0..function.params.len()).any(|other| other != at && name(other) == name(at))
        };
        let view_of = |at: usize| {
            let (generic, param) = (generic_of(at)?, &function.params[at]);
            let erase = param.erase.is_some() || function.options.erase.is_some();
            match (view(generic, referent(&param.ty).1, erase, setting)?, is_needed(generic)) {
                (_, true) if generic.is_static() => None,
                // The other types would not agree with the converted argument.
                ((View::Into { .. }, ty), is_needed) if setting.has_detour && (is_needed || is_repeated(at)) => {
                    Some((View::Into { early: false }, ty))
                }
                (view, _) => Some(view),
            }
        };
        let mut views: Vec<_> = (0..function.params.len()).map(view_of).gather();
        let (mut keyed, mut unkeyed) = (Vec::new(), Vec::new());
        for generic in &generics {
            let (mut is_used, mut is_viewed) = (false, true);
            for (at, view) in views.iter().enumerate() {
                if generic_of(at).is_some_and(|it| it.name == generic.name) {
                    (is_used, is_viewed) = (true, is_viewed && view.is_some());
                }
            }
            if generic.is_static() && !(is_used && is_viewed) { &mut keyed } else { &mut unkeyed }.push(generic);
        }
        // A set-up cannot repeat a bound that names one of the others.
        let loses_needed_bound = |generic: &Generic, unkeyed: &[&Generic]| {
            unkeyed.iter().any(|other| generic.mentions(&other.name))
                && function.types().iter().any(|ty| leans_on_bounds(ty, &generic.name))
        };
        while let Some(at) = keyed.iter().position(|generic| loses_needed_bound(generic, &unkeyed)) {
            unkeyed.push(keyed.remove(at));
        }
        let mut unnamed: Vec<Ident> = unkeyed.iter().map(|generic| generic.name.clone()).gather();
        for param in function.generics.const_params() {
            if as_ident(&param.ty).is_none_or(|ty| ty != "usize") {
                unnamed.push(param.ident.clone());
            }
        }
        let keys = keys(&function.generics, &keyed, &unnamed);

        let is_nameable = |ty: &Type| !mentions_any(ty, &unnamed) && !types::has_impl_trait(ty);
        let (mut list, mut erase) = (Vec::new(), function.options.erase.as_ref());
        for (at, param) in function.params.iter().enumerate() {
            erase = erase.or(param.erase.as_ref());
            let mut ty = param.ty.clone();
            if let Some(generic) = generic_of(at).filter(|generic| generic.arg.is_some()) {
                replace_referent(&mut ty, types::named(generic.name.clone()));
            }
            let (view, ty) = match views[at].take().unwrap_or((View::Same, ty)) {
                (view, ty) if is_nameable(&ty) => (view, ty),
                _ => (View::Placeholder, types::runtime("Placeholder", None)),
            };
            let target = match view {
                View::Into { early: false } | View::Iterator | View::Callback => types::runtime("Placeholder", None),
                _ => referent(&ty).0.clone(),
            };
            list.push(Arg {
                name: name_of(function, at),
                simple: Simple::of(&param.ty),
                ty,
                target,
                view,
                is_reference: referent(&param.ty).1.is_some(),
            });
        }

        if let Some(erase) = erase.filter(|_| !list.iter().any(|arg| matches!(arg.view, View::Object { .. }))) {
            findings.error(
                erase,
                "there is nothing to erase: this needs an argument such as `impl Trait` or `&T` with `T: Trait`",
            );
        }
        Args { list, keys, unnamed }
    }
}

fn replace_referent(ty: &mut Type, new: Type) {
    match peel(ty).clone() {
        Type::Reference(reference) => *ty = Type::Reference(syn::TypeReference { elem: Box::new(new), ..reference }),
        _ => *ty = new,
    }
}

/// The parameter's own name where it has one, but hygienic.
fn name_of(function: &Function, at: usize) -> Ident {
    let names: Vec<Option<Ident>> = function.params.iter().map(|param| param.name()).gather();
    let mut name = names[at].clone().unwrap_or_else(|| format_ident!("arg{at}"));
    let is_taken = |name: &Ident| {
        let rivals = if names[at].as_ref() == Some(name) { &names[..at] } else { &names };
        rivals.iter().any(|it| it.as_ref() == Some(name))
    };
    // The hygienic span has our edition, where `gen` is a keyword.
    while is_taken(&name) || name == "gen" {
        name = format_ident!("{}_", name.unraw());
    }
    name.set_span(Span::mixed_site());
    name
}

fn find_generics(function: &Function) -> Vec<Generic> {
    let mut generics = Vec::new();
    for TypeParam { ident, .. } in function.generics.type_params() {
        generics.push(Generic { name: ident.clone(), bounds: types::bounds_of(&function.generics, ident), arg: None });
    }
    for (at, param) in function.params.iter().enumerate() {
        if let Type::ImplTrait(ty) = referent(&param.ty).0 {
            let bounds = ty.bounds.iter().cloned().gather();
            generics.push(Generic { name: format_ident!("__T{at}"), bounds, arg: Some(at) });
        }
    }
    generics
}

/// In the order of the method's own parameters, so that the same turbofish serves.
fn keys(generics: &Generics, keyed: &[&Generic], unnamed: &[Ident]) -> Vec<Key> {
    let key = |generic: &Generic| {
        let mut param = TypeParam::from(generic.name.clone());
        for bound in &generic.bounds {
            if matches!(bound, TypeParamBound::Trait(_))
                && !any_ident(bound, &|name| name == "impl" || unnamed.contains(name))
            {
                param.bounds.push(bound.clone());
            }
        }
        param.bounds.push(TypeParamBound::Lifetime(lifetimes::lifetime("'static")));
        let mut param = GenericParam::Type(param);
        lifetimes::make_static(Node::Param(&mut param));
        Key { name: generic.name.clone(), param, arg: generic.arg }
    };
    let mut keys = Vec::new();
    for param in &generics.params {
        match param {
            GenericParam::Type(param) => {
                if let Some(generic) = keyed.iter().find(|generic| generic.name == param.ident) {
                    keys.push(key(generic));
                }
            }
            GenericParam::Const(it) if !unnamed.contains(&it.ident) => {
                keys.push(Key { name: it.ident.clone(), param: param.clone(), arg: None })
            }
            _ => {}
        }
    }
    for generic in keyed {
        if generic.arg.is_some() {
            keys.push(key(generic));
        }
    }
    keys
}
