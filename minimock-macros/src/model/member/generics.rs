//! A method's type parameters, and which of them set-ups can name.

use quote::format_ident;
use syn::visit_mut::VisitMut;
use syn::{GenericParam, Generics, Ident, Type, TypeParam, TypeParamBound, parse_quote};

use crate::known::{Known, OWNED};
use crate::parse::Function;
use crate::tokens::{any_ident, mentions};
use crate::types::{self, lifetimes};

/// A type parameter of the method, or an `impl Trait` that is a whole argument.
pub struct Generic {
    pub name: Ident,
    pub bounds: Vec<TypeParamBound>,
    /// The argument whose `impl Trait` it is.
    pub arg: Option<usize>,
}

impl Generic {
    pub fn all(function: &Function) -> Vec<Self> {
        let generics = &function.sig.generics;
        let named = generics.type_params().map(|TypeParam { ident, .. }| Generic {
            name: ident.clone(),
            bounds: types::bounds_of(generics, ident),
            arg: None,
        });
        let anonymous = function.params().enumerate().filter_map(|(at, param)| {
            let Type::ImplTrait(ty) = types::peel(types::referent(&param.ty)) else { return None };
            Some(Generic { name: format_ident!("__T{at}"), bounds: ty.bounds.iter().cloned().collect(), arg: Some(at) })
        });
        named.chain(anonymous).collect()
    }

    pub fn mentions(&self, name: &Ident) -> bool {
        self.bounds.iter().any(|bound| mentions(bound, name))
    }

    pub fn is(&self, traits: &[Known]) -> bool {
        types::find_trait(&self.bounds, traits).is_some()
    }

    pub fn is_static(&self) -> bool {
        self.bounds.iter().any(types::is_static_bound) || self.is(&[Known::Any])
    }
}

/// A parameter with one set-up for each concrete type.
pub struct Key {
    pub name: Ident,
    /// As a set-up method declares it.
    pub param: GenericParam,
    /// The argument whose `impl Trait` it is.
    pub arg: Option<usize>,
}

impl Key {
    /// In the order of the method's own parameters, so that the same turbofish serves.
    pub(super) fn all(generics: &Generics, keyed: &[&Generic], unnamed: &[Ident]) -> Vec<Self> {
        let named = generics.params.iter().filter_map(|param| match param {
            GenericParam::Type(param) => keyed.iter().find(|it| it.name == param.ident).map(|it| Key::of(it, unnamed)),
            GenericParam::Const(it) if !unnamed.contains(&it.ident) => {
                Some(Key { name: it.ident.clone(), param: param.clone(), arg: None })
            }
            _ => None,
        });
        named.chain(keyed.iter().filter(|it| it.arg.is_some()).map(|it| Key::of(it, unnamed))).collect()
    }

    fn of(generic: &Generic, unnamed: &[Ident]) -> Self {
        let can_repeat = |bound: &&TypeParamBound| {
            matches!(bound, TypeParamBound::Trait(_))
                && !any_ident(bound, &|name| name == "impl" || unnamed.contains(name))
        };
        let outlives = TypeParamBound::Lifetime(lifetimes::lifetime("'static"));
        let bounds = std::iter::once(outlives).chain(generic.bounds.iter().filter(can_repeat).cloned()).collect();
        let mut param = GenericParam::Type(TypeParam { bounds, ..generic.name.clone().into() });
        lifetimes::making_static().visit_generic_param_mut(&mut param);
        Key { name: generic.name.clone(), param, arg: generic.arg }
    }

    /// The type whose `TypeId` stands for the parameter.
    pub fn identity(&self) -> Type {
        let name = &self.name;
        if matches!(self.param, GenericParam::Const(_)) {
            parse_quote!([(); #name])
        } else {
            types::named(name.clone())
        }
    }

    pub(super) fn is_maybe_unsized(&self) -> bool {
        matches!(&self.param, GenericParam::Type(param) if param.bounds.iter().any(types::is_maybe_sized))
    }
}

/// The generic parameters that a method's types may mention.
pub struct Scope {
    /// The mock's and the method's.
    pub all: Vec<Ident>,
    pub maybe_unsized: Vec<Ident>,
    /// The method's that have a set-up for each concrete type.
    pub keys: Vec<Ident>,
    /// The method's that no set-up can name.
    pub unnamed: Vec<Ident>,
}

/// Whether the type may be well-formed only thanks to the bounds of the parameter `name`.
pub fn leans_on_bounds(ty: &Type, name: &Ident) -> bool {
    types::any_type(ty, &|ty| {
        let Type::Path(path) = ty else { return false };
        let is_plain = types::is_known_as(ty, OWNED) || types::is_result(ty);
        let is_projection = path.qself.is_some() || path.path.segments[0].ident == *name;
        types::as_ident(ty).is_none() && (is_projection || !is_plain) && mentions(ty, name)
    })
}
