//! A method's type parameters, and which of them set-ups can name.

use quote::format_ident;
use syn::visit_mut::VisitMut;
use syn::{GenericParam, Generics, Ident, Type, TypeParam, TypeParamBound, parse_quote};

use crate::known::{KnownName, NOT_ALIAS};
use crate::parse::Function;
use crate::tokens::{any_ident, mentions};
use crate::types::{self, lifetimes};

/// A type parameter of the method, or an `impl Trait` that is a whole argument.
#[derive(Debug)]
pub struct TypeParamInfo {
    pub name: Ident,
    pub bounds: Vec<TypeParamBound>,
    /// The index of the argument, for an `impl Trait`.
    pub arg: Option<usize>,
}

impl TypeParamInfo {
    pub fn all(function: &Function) -> Vec<Self> {
        let generics = &function.sig.generics;
        let named = generics
            .type_params()
            .map(|TypeParam { ident, .. }| TypeParamInfo {
                name: ident.clone(),
                bounds: types::bounds_of(generics, ident),
                arg: None,
            });
        let anonymous = function.params().enumerate().filter_map(|(at, param)| {
            let Type::ImplTrait(ty) = types::strip_parens(types::referent(&param.ty)) else {
                return None;
            };
            Some(TypeParamInfo {
                name: format_ident!("__T{at}"),
                bounds: ty.bounds.iter().cloned().collect(),
                arg: Some(at),
            })
        });
        named.chain(anonymous).collect()
    }

    pub fn mentions(&self, name: &Ident) -> bool {
        self.bounds.iter().any(|bound| mentions(bound, name))
    }

    pub fn is(&self, traits: &[KnownName]) -> bool {
        types::find_trait(&self.bounds, traits).is_some()
    }

    pub fn is_static(&self) -> bool {
        self.bounds.iter().any(types::is_static_bound) || self.is(&[KnownName::Any])
    }
}

/// A type or const parameter of a method that has a separate set-up for each concrete type or
/// value.
#[derive(Debug)]
pub struct DispatchParam {
    pub name: Ident,
    /// The parameter as a set-up method declares it.
    pub param: GenericParam,
    /// The index of the argument, for an `impl Trait`.
    pub arg: Option<usize>,
}

impl DispatchParam {
    /// Returns them in the method's order, so that the same turbofish works for the method and its
    /// set-ups.
    pub(super) fn all(
        generics: &Generics,
        dispatched: &[&TypeParamInfo],
        unnameable: &[Ident],
    ) -> Vec<Self> {
        let named = generics.params.iter().filter_map(|param| match param {
            GenericParam::Type(param) => dispatched
                .iter()
                .find(|it| it.name == param.ident)
                .map(|it| DispatchParam::of(it, unnameable)),
            GenericParam::Const(it) if !unnameable.contains(&it.ident) => Some(DispatchParam {
                name: it.ident.clone(),
                param: param.clone(),
                arg: None,
            }),
            _ => None,
        });
        named
            .chain(
                dispatched
                    .iter()
                    .filter(|it| it.arg.is_some())
                    .map(|it| DispatchParam::of(it, unnameable)),
            )
            .collect()
    }

    fn of(generic: &TypeParamInfo, unnameable: &[Ident]) -> Self {
        let can_repeat = |bound: &&TypeParamBound| {
            matches!(bound, TypeParamBound::Trait(_))
                && !any_ident(bound, &|name| name == "impl" || unnameable.contains(name))
        };
        let outlives = TypeParamBound::Lifetime(lifetimes::lifetime("'static"));
        let bounds = std::iter::once(outlives)
            .chain(generic.bounds.iter().filter(can_repeat).cloned())
            .collect();
        let mut param = GenericParam::Type(TypeParam {
            bounds,
            ..generic.name.clone().into()
        });
        lifetimes::making_static().visit_generic_param_mut(&mut param);
        DispatchParam {
            name: generic.name.clone(),
            param,
            arg: generic.arg,
        }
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
        let GenericParam::Type(param) = &self.param else {
            return false;
        };
        param.bounds.iter().any(types::is_maybe_sized)
    }
}

/// What a method's set-ups need to know about its generics.
#[derive(Debug)]
pub struct MethodGenerics {
    pub dispatch_params: Vec<DispatchParam>,
    pub scope: GenericScope,
    /// The predicates that the set-ups repeat, because the types in the signature may depend on
    /// them.
    pub bounds: Vec<syn::WherePredicate>,
    /// The method's `where Self: ..` bounds, if its signature uses an associated type that they
    /// bring in.
    pub self_bounds: Vec<TypeParamBound>,
}

/// The generic parameters that a method's types may mention.
#[derive(Debug)]
pub struct GenericScope {
    /// All parameters of the mock and of the method.
    pub all: Vec<Ident>,
    pub maybe_unsized: Vec<Ident>,
    /// The method's parameters that have one set-up for each concrete type.
    pub dispatch_params: Vec<Ident>,
    /// The method's parameters that set-ups cannot name, because they are not `'static`.
    pub unnameable: Vec<Ident>,
}

/// Whether the type may be well-formed only because of the bounds on the parameter `name`, as
/// `T::Id` is.
pub fn depends_on_bounds(ty: &Type, name: &Ident) -> bool {
    types::any_type(ty, &|ty| {
        let Type::Path(path) = ty else { return false };
        let has_no_bounds = types::is_known_as(ty, NOT_ALIAS) || types::is_result(ty);
        let is_projection = path.qself.is_some() || path.path.segments[0].ident == *name;
        types::as_ident(ty).is_none() && (is_projection || !has_no_bounds) && mentions(ty, name)
    })
}
