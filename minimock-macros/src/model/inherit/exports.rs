//! Lets a subtrait's mock name the types in a supertrait's signatures, even if they are not
//! imported in its module.
//!
//! The one type that the subtrait's module can always name is `dyn Supertrait`. So the supertrait's
//! `#[mock]` implements `ExportsType<N>` on it for its Nth type, and the subtrait's `#[mock]` finds
//! the same types in the same order.

use syn::visit::{self, Visit};
use syn::visit_mut::VisitMut;
use syn::{GenericArgument, GenericParam, Ident, Path, Type, parse_quote};

use super::dyn_compatible::has_dyn_members;
use crate::known::{AUTO, IMPL_UNIT, KnownName, PRELUDE};
use crate::parse::Trait;
use crate::tokens::any_ident;
use crate::types::{self, lifetimes};

#[derive(Clone, Debug)]
pub struct ExportedTypes {
    /// The trait, with the generic arguments of the trait object that `ExportsType` is implemented
    /// on.
    pub host: Path,
    pub types: Vec<Type>,
}

impl ExportedTypes {
    /// Finds the types to export. `path` is the path of the trait.
    pub fn of(item: &Trait, path: &Path) -> Option<Self> {
        let is_harmless = |named: types::TraitRef<'_>| {
            named.last.arguments.is_none()
                && (named.has(AUTO) || named.is(&[KnownName::Debug, KnownName::Display]))
        };
        let mut finder = ExportFinder {
            params: Vec::new(),
            found: Vec::new(),
        };
        if !has_dyn_members(item) || !types::traits(&item.supertraits).all(is_harmless) {
            return None;
        }
        for function in &item.members.functions {
            finder.params = types::param_names(
                item.generics
                    .params
                    .iter()
                    .chain(&function.sig.generics.params),
            );
            for mut ty in function.types().cloned() {
                types::ungrouping().visit_type_mut(&mut ty);
                finder.visit_type(&ty);
            }
        }
        let argument = |param: &GenericParam| match param {
            GenericParam::Lifetime(_) => {
                Some(GenericArgument::Lifetime(lifetimes::lifetime("'static")))
            }
            GenericParam::Type(param) => {
                let bounds = types::bounds_of(&item.generics, &param.ident);
                let is_met = types::traits(&bounds)
                    .all(|named| named.has(IMPL_UNIT) && named.last.arguments.is_none());
                is_met.then(|| GenericArgument::Type(types::unit()))
            }
            GenericParam::Const(_) => None,
        };
        let bindings = item
            .members
            .types
            .iter()
            .map(|assoc| &assoc.ident)
            .map(|name| Some(parse_quote!(#name = ())));
        let arguments: Vec<_> = item
            .generics
            .params
            .iter()
            .map(argument)
            .chain(bindings)
            .collect::<Option<_>>()?;
        (!finder.found.is_empty()).then(|| ExportedTypes {
            host: types::with_arguments(path, arguments),
            types: finder.found,
        })
    }
}

struct ExportFinder {
    /// The generic parameters in scope.
    params: Vec<Ident>,
    found: Vec<Type>,
}

impl ExportFinder {
    /// Whether the type has no lifetimes, generic parameters, `Self` or `impl Trait`.
    fn is_context_free(&self, ty: &Type) -> bool {
        !lifetimes::has_any(ty)
            && !any_ident(ty, &|name| {
                name == "Self" || name == "impl" || self.params.contains(name)
            })
    }
}

impl Visit<'_> for ExportFinder {
    fn visit_type(&mut self, ty: &Type) {
        if needs_import(ty) && self.is_context_free(ty) && !self.found.contains(ty) {
            self.found.push(ty.clone());
        }
        match types::as_path(ty) {
            // A generic argument of the user's type may be a constant. Only its capitalisation
            // tells the two apart.
            Some(path) if KnownName::of(path).is_none() => {
                // A type that is exported whole needs no export of its parts. `m_throws` does name
                // the parts of a `Result`.
                if self.is_context_free(ty) && !types::is_result(ty) {
                    return;
                }
                for arg in path.segments.iter().flat_map(types::type_arguments) {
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
        if bound.lifetimes.is_none() && KnownName::of(&bound.path).is_some() {
            visit::visit_trait_bound(self, bound);
        }
    }
}

fn is_camel_case(name: &Ident) -> bool {
    let name = name.to_string();
    name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}

fn needs_import(ty: &Type) -> bool {
    let needs_no_import = |path: &Path| {
        path.leading_colon.is_some()
            || (path.segments.len() == 1 && KnownName::of(path).is_some_and(|it| it.has(PRELUDE)))
    };
    match ty {
        Type::Path(ty) => {
            let first = ty.path.segments.first();
            let is_result = first
                .is_some_and(|it| it.ident == "Result" && types::type_arguments(it).count() == 2);
            !is_result && !needs_no_import(&ty.path)
        }
        Type::TraitObject(object) => {
            types::traits(&object.bounds).any(|named| !needs_no_import(&named.bound.path))
        }
        _ => false,
    }
}
