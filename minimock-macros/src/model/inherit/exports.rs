//! Lets a subtrait's mock name the types of a supertrait that are not imported where it stands.
//!
//! The only type that is sure to be in reach there is `dyn Supertrait`. So the supertrait's
//! `#[mock]` hangs its types on that, by number, and the subtrait's finds the same types in the same order.

use syn::visit::{self, Visit};
use syn::visit_mut::VisitMut;
use syn::{GenericArgument, GenericParam, Ident, Path, Type, parse_quote};

use super::dyn_compatible::has_dyn_members;
use crate::known::{AUTO, Known, OF_UNIT, PRELUDE};
use crate::parse::Trait;
use crate::tokens::any_ident;
use crate::types::{self, lifetimes};

#[derive(Clone)]
pub struct Exports {
    /// The trait, with the arguments of the trait object that the types hang on.
    pub host: Path,
    pub types: Vec<Type>,
}

impl Exports {
    /// `path` leads to the trait.
    pub fn of(item: &Trait, path: &Path) -> Option<Self> {
        let is_harmless = |named: types::Named<'_>| {
            named.last.arguments.is_none() && (named.has(AUTO) || named.is(&[Known::Debug, Known::Display]))
        };
        let mut search = Search { params: Vec::new(), found: Vec::new() };
        if !has_dyn_members(item) || !types::traits(&item.supertraits).all(is_harmless) {
            return None;
        }
        for function in &item.members.functions {
            search.params = types::param_names(item.generics.params.iter().chain(&function.sig.generics.params));
            for mut ty in function.types().cloned() {
                types::ungrouping().visit_type_mut(&mut ty);
                search.visit_type(&ty);
            }
        }
        let argument = |param: &GenericParam| match param {
            GenericParam::Lifetime(_) => Some(GenericArgument::Lifetime(lifetimes::lifetime("'static"))),
            GenericParam::Type(param) => {
                let bounds = types::bounds_of(&item.generics, &param.ident);
                let is_met = types::traits(&bounds).all(|named| named.has(OF_UNIT) && named.last.arguments.is_none());
                is_met.then(|| GenericArgument::Type(types::unit()))
            }
            GenericParam::Const(_) => None,
        };
        let bindings = item.members.types.iter().map(|assoc| &assoc.ident).map(|name| Some(parse_quote!(#name = ())));
        let arguments: Vec<_> = item.generics.params.iter().map(argument).chain(bindings).collect::<Option<_>>()?;
        (!search.found.is_empty())
            .then(|| Exports { host: types::with_arguments(path, arguments), types: search.found })
    }
}

struct Search {
    /// The generic parameters in scope.
    params: Vec<Ident>,
    found: Vec<Type>,
}

impl Search {
    /// Whether it means the same wherever it stands.
    fn is_closed(&self, ty: &Type) -> bool {
        !lifetimes::has_any(ty)
            && !any_ident(ty, &|name| name == "Self" || name == "impl" || self.params.contains(name))
    }
}

impl Visit<'_> for Search {
    fn visit_type(&mut self, ty: &Type) {
        if needs_import(ty) && self.is_closed(ty) && !self.found.contains(ty) {
            self.found.push(ty.clone());
        }
        match types::as_path(ty) {
            // An argument of a type of the user's may be a constant, which only its case tells.
            Some(path) if Known::of(path).is_none() => {
                let is_taken_apart = types::is_result(ty) || !self.is_closed(ty);
                for arg in path.segments.iter().flat_map(types::type_arguments).filter(|_| is_taken_apart) {
                    if types::as_ident(arg).is_none_or(is_camel_case) {
                        self.visit_type(arg);
                    }
                }
            }
            _ => visit::visit_type(self, ty),
        }
    }

    fn visit_expr(&mut self, _: &syn::Expr) {}

    fn visit_trait_bound(&mut self, bound: &syn::TraitBound) {
        if bound.lifetimes.is_none() && Known::of(&bound.path).is_some() {
            visit::visit_trait_bound(self, bound);
        }
    }
}

fn is_camel_case(name: &Ident) -> bool {
    let name = name.to_string();
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}

fn needs_import(ty: &Type) -> bool {
    let is_at_hand = |path: &Path| {
        path.leading_colon.is_some() || (path.segments.len() == 1 && Known::of(path).is_some_and(|it| it.has(PRELUDE)))
    };
    match ty {
        Type::Path(ty) => {
            let first = ty.path.segments.first();
            let is_result = first.is_some_and(|it| it.ident == "Result" && types::type_arguments(it).count() == 2);
            !is_result && !is_at_hand(&ty.path)
        }
        Type::TraitObject(object) => types::traits(&object.bounds).any(|named| !is_at_hand(&named.bound.path)),
        _ => false,
    }
}
