//! Putting arguments in the place of generic parameters.

use quote::ToTokens;
use syn::{Expr, GenericArgument, GenericParam, Generics, Ident, Lifetime, Path, Type, TypeParam};

use super::lifetimes::lifetime;
use crate::gather::Gather;
use crate::parse::Members;
use crate::tokens::replace_idents;
use crate::types::{self, as_ident};
use crate::visit::{Node, Visitor};

#[derive(Clone, Default)]
pub struct Substitution {
    /// Const parameters too. The path is the parameter's first bound, where `T::Name` is sought.
    types: Vec<(Ident, Type, Option<Path>)>,
    lifetimes: Vec<(Ident, Lifetime)>,
}

impl Substitution {
    /// Pairs parameters with arguments. One that has none takes its default.
    pub fn new(generics: &Generics, args: &[&GenericArgument]) -> Self {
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
                this.visit(Node::Type(&mut ty));
                ty
            });
            let bounds = types::bounds_of(generics, name);
            let traits = types::other_than(&types::traits(&bounds), super::standard::BUILT_IN);
            if let Some(ty) = values.next().or(default) {
                this.types.push((name.clone(), ty, traits.first().map(|(bound, _)| without_bindings(&bound.path))));
            }
        }
        this
    }

    /// Renames the parameters of `from` to those of `to`.
    pub fn renaming(from: &Generics, to: &Generics) -> Self {
        Self::new(from, &as_arguments(&to.params).iter().gather::<Vec<_>>())
    }

    /// Applies this to a supertrait's members. A member's own parameter is renamed if it has one of
    /// the names in `taken`.
    pub fn apply(&self, members: &mut Members, taken: &Generics) {
        for function in &mut members.functions {
            let mut this = self.clone();
            for param in &function.generics.params {
                let rename = |name: &Ident| Ident::new(&format!("{name}_"), name.span());
                match param {
                    GenericParam::Lifetime(own) if types::has_lifetime(taken, own) => {
                        let name = &own.lifetime.ident;
                        this.lifetimes.push((name.clone(), Lifetime { ident: rename(name), ..own.lifetime.clone() }));
                    }
                    GenericParam::Type(own) if types::param_names(&taken.params).contains(&own.ident) => {
                        this.types.push((own.ident.clone(), types::named(rename(&own.ident)), None));
                    }
                    _ => {}
                }
            }
            function.walk(&mut this);
        }
        let mut this = self.clone();
        for assoc in &mut members.types {
            this.visit(Node::Generics(&mut assoc.generics));
            for bound in &mut assoc.bounds {
                this.visit(Node::Bound(bound));
            }
        }
        for constant in &mut members.consts {
            this.visit(Node::Type(&mut constant.ty));
        }
    }

    fn find(&self, name: &Ident) -> Option<&(Ident, Type, Option<Path>)> {
        self.types.iter().find(|(param, ..)| param == name)
    }

    /// Replaces a parameter, or a path that starts with one.
    fn replace(&self, ty: &mut Type) {
        let Type::Path(path) = ty else { return };
        let first = path.path.segments.first().filter(|_| path.qself.is_none() && path.path.leading_colon.is_none());
        let Some((_, given, bound)) = first.and_then(|first| self.find(&first.ident)) else { return };
        if path.path.segments.len() == 1 {
            *ty =
                if matches!(given, Type::TraitObject(_)) { types::parenthesized(given.clone()) } else { given.clone() };
        } else if let Some(name) = as_ident(given).filter(|name| bound.is_none() || name.to_string().len() == 1) {
            path.path.segments[0].ident = name.clone();
        } else {
            *ty = projection(given, bound.as_ref(), &path.path);
        }
    }
}

impl Visitor for Substitution {
    fn visit(&mut self, node: Node<'_>) {
        match node {
            Node::Lifetime(lifetime) => {
                if let Some((_, given)) = self.lifetimes.iter().find(|(param, _)| *param == lifetime.ident) {
                    *lifetime = given.clone();
                }
            }
            Node::Param(param) => {
                if let GenericParam::Type(param) = param
                    && let Some((_, given, _)) = self.find(&param.ident)
                    && let Some(renamed) = as_ident(given)
                {
                    param.ident = renamed.clone();
                }
                Node::Param(param).walk(self);
            }
            Node::Type(ty) => {
                Node::Type(ty).walk(self);
                self.replace(ty);
            }
            Node::Expr(expr) => {
                let given = |name: &Ident| self.find(name).map(|(_, given, _)| given.to_token_stream());
                *expr = Expr::Verbatim(replace_idents(expr.to_token_stream(), &given));
            }
            other => other.walk(self),
        }
    }
}

/// `<ty as bound>::rest`, where `written` is `First::rest`.
pub fn projection(ty: &Type, bound: Option<&Path>, written: &Path) -> Type {
    let empty = || Path { leading_colon: Some(Default::default()), segments: Default::default() };
    let mut path = bound.cloned().unwrap_or_else(empty);
    let (lt_token, gt_token, as_token) = (Default::default(), Default::default(), bound.map(|_| Default::default()));
    let qself = syn::QSelf { lt_token, ty: Box::new(ty.clone()), position: path.segments.len(), as_token, gt_token };
    let mut rest = written.segments.iter();
    rest.next();
    rest.cloned().add_to(&mut path.segments);
    Type::Path(syn::TypePath { attrs: Vec::new(), qself: Some(qself), path })
}

/// `Trait<T>` of `Trait<T, Name = U>`.
pub fn without_bindings(path: &Path) -> Path {
    let mut positional = Vec::new();
    for arg in types::path_arguments(path) {
        if matches!(arg, GenericArgument::Lifetime(_) | GenericArgument::Type(_) | GenericArgument::Const(_)) {
            positional.push(arg.clone());
        }
    }
    types::with_arguments(path, positional)
}

pub fn as_arguments<'a>(params: impl IntoIterator<Item = &'a GenericParam>) -> Vec<GenericArgument> {
    params.into_iter().map(as_argument).gather()
}

pub fn as_argument(param: &GenericParam) -> GenericArgument {
    match param {
        GenericParam::Lifetime(param) => GenericArgument::Lifetime(param.lifetime.clone()),
        GenericParam::Type(TypeParam { ident, .. }) | GenericParam::Const(syn::ConstParam { ident, .. }) => {
            GenericArgument::Type(types::named(ident.clone()))
        }
    }
}
