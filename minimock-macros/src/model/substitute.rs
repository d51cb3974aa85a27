//! Putting arguments in the place of generic parameters.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, GenericArgument, GenericParam, Generics, Ident, Lifetime, Path, Type, TypeParam};

use super::lifetimes::lifetime;
use crate::gather::Gather;
use crate::parse::{Function, Members};
use crate::tokens::replace_idents;
use crate::types::{self, as_ident};

#[derive(Clone, Default)]
pub struct Substitution {
    /// Const parameters too. The path is the parameter's first bound, where `T::Name` is sought.
    types: Vec<(Ident, Type, Option<Path>)>,
    lifetimes: Vec<(Ident, Lifetime)>,
}

impl Substitution {
    /// Pairs parameters with arguments. One that has none takes its default.
    pub fn new<'a>(generics: &Generics, args: impl Iterator<Item = &'a GenericArgument>) -> Self {
        let (mut lifetimes, mut values) = (Vec::new(), Vec::new());
        for arg in args {
            match arg {
                GenericArgument::Lifetime(lifetime) => lifetimes.push(lifetime.clone()),
                GenericArgument::Type(ty) => values.push(ty.clone()),
                GenericArgument::Const(value) => values.push(types::verbatim(value.to_token_stream())),
                _ => {}
            }
        }
        let (mut lifetimes, mut values, mut this) = (lifetimes.into_iter(), values.into_iter(), Self::default());
        for param in &generics.params {
            let (name, default) = match param {
                GenericParam::Lifetime(param) => {
                    let given = lifetimes.next().unwrap_or_else(|| lifetime("'_"));
                    this.lifetimes.push((param.lifetime.ident.clone(), given));
                    continue;
                }
                GenericParam::Type(param) => (&param.ident, param.default.clone().map(|(_, ty)| ty)),
                GenericParam::Const(param) => {
                    (&param.ident, param.default.as_ref().map(|(_, value)| types::verbatim(code!(#value))))
                }
            };
            let default = default.map(|mut ty| {
                this.visit_type_mut(&mut ty);
                ty
            });
            let bounds = types::bounds_of(generics, name);
            let mut traits =
                types::traits(&bounds).filter(|(_, last)| !types::is_one_of(&last.ident, super::standard::BUILT_IN));
            let first_bound = traits.next().map(|(bound, _)| without_bindings(&bound.path));
            this.types.extend(values.next().or(default).map(|ty| (name.clone(), ty, first_bound)));
        }
        this
    }

    /// Renames the parameters of `from` to those of `to`.
    pub fn renaming(from: &Generics, to: &Generics) -> Self {
        Self::new(from, to.params.iter().map(as_argument).gather::<Vec<_>>().iter())
    }

    /// Applies this to a supertrait's members. A member's own parameter is renamed if it has one of
    /// the names in `taken`.
    pub fn apply(&self, members: &mut Members, taken: &Generics) {
        for function in &mut members.functions {
            let mut this = self.clone();
            for param in &function.generics.params {
                let rename = |name: &Ident| Ident::new(&format!("{name}_"), name.span());
                match param {
                    GenericParam::Lifetime(own) if taken.lifetimes().any(|other| other.lifetime == own.lifetime) => {
                        let name = &own.lifetime.ident;
                        this.lifetimes.push((name.clone(), Lifetime { ident: rename(name), ..own.lifetime.clone() }));
                    }
                    GenericParam::Type(own) if taken.type_params().any(|other| other.ident == own.ident) => {
                        this.types.push((own.ident.clone(), types::named(rename(&own.ident)), None));
                    }
                    _ => {}
                }
            }
            visit_function(&mut this, function);
        }
        let mut this = self.clone();
        for assoc in &mut members.types {
            this.visit_generics_mut(&mut assoc.generics);
            for bound in &mut assoc.bounds {
                this.visit_type_param_bound_mut(bound);
            }
        }
        for constant in &mut members.consts {
            this.visit_type_mut(&mut constant.ty);
        }
    }

    fn find(&self, name: &Ident) -> Option<&(Ident, Type, Option<Path>)> {
        self.types.iter().find(|(param, ..)| param == name)
    }
}

impl VisitMut for Substitution {
    types::only_types!(and_expressions);

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if let Some((_, given)) = self.lifetimes.iter().find(|(param, _)| *param == lifetime.ident) {
            *lifetime = given.clone();
        }
    }

    fn visit_type_param_mut(&mut self, param: &mut TypeParam) {
        if let Some(renamed) = self.find(&param.ident).and_then(|(_, ty, _)| as_ident(ty)) {
            param.ident = renamed.clone();
        }
        visit_mut::visit_type_param_mut(self, param);
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        let Type::Path(path) = ty else { return };
        let first = path.path.segments.first().filter(|_| path.qself.is_none() && path.path.leading_colon.is_none());
        let Some((_, given, bound)) = first.and_then(|first| self.find(&first.ident)) else { return };
        if path.path.segments.len() == 1 {
            *ty =
                if matches!(given, Type::TraitObject(_)) { types::parenthesized(given.clone()) } else { given.clone() };
        } else if let Some(name) = as_ident(given).filter(|name| bound.is_none() || name.to_string().len() == 1) {
            path.path.segments[0].ident = name.clone();
        } else {
            *ty = projection(given, bound.as_ref(), path.path.segments.iter().skip(1));
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let given = |name: &Ident| self.find(name).map(|(_, given, _)| given.to_token_stream());
        *expr = Expr::Verbatim(replace_idents(expr.to_token_stream(), &given));
    }
}

/// `<ty as bound>::rest`
pub fn projection<'a>(ty: &Type, bound: Option<&Path>, rest: impl Iterator<Item = &'a syn::PathSegment>) -> Type {
    let empty = || Path { leading_colon: Some(Default::default()), segments: Default::default() };
    let mut path = bound.cloned().unwrap_or_else(empty);
    let (lt_token, gt_token, as_token) = (Default::default(), Default::default(), bound.map(|_| Default::default()));
    let qself = syn::QSelf { lt_token, ty: Box::new(ty.clone()), position: path.segments.len(), as_token, gt_token };
    rest.cloned().add_to(&mut path.segments);
    Type::Path(syn::TypePath { attrs: Vec::new(), qself: Some(qself), path })
}

/// `Trait<T>` of `Trait<T, Name = U>`.
pub fn without_bindings(path: &Path) -> Path {
    let is_positional = |arg: &&GenericArgument| {
        matches!(arg, GenericArgument::Lifetime(_) | GenericArgument::Type(_) | GenericArgument::Const(_))
    };
    types::with_arguments(path, types::path_arguments(path).filter(is_positional).cloned())
}

pub fn as_argument(param: &GenericParam) -> GenericArgument {
    match param {
        GenericParam::Lifetime(param) => GenericArgument::Lifetime(param.lifetime.clone()),
        GenericParam::Type(TypeParam { ident, .. }) | GenericParam::Const(syn::ConstParam { ident, .. }) => {
            GenericArgument::Type(types::named(ident.clone()))
        }
    }
}

/// Visits the generics and the types of a signature.
pub fn visit_function(visitor: &mut impl VisitMut, function: &mut Function) {
    visitor.visit_generics_mut(&mut function.generics);
    let receiver = function.receiver.iter_mut().map(|receiver| &mut receiver.ty);
    let params = function.params.iter_mut().map(|param| &mut param.ty);
    for ty in receiver.chain(params).chain(&mut function.output) {
        visitor.visit_type_mut(ty);
    }
}
