//! Replaces generic parameters, `Self` and `Self`'s associated types with other types.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{
    CapturedParam, ConstParam, Expr, GenericArgument, GenericParam, Generics, Ident, Lifetime,
    Macro, Path, PathSegment, Type, TypeParam, TypePath,
};

use super::generics::{as_argument, default_of, param_name};
use super::lifetimes::lifetime;
use super::make::{grouped, projection, without_plus};
use super::read::{arguments, as_ident, is_self, strip_parens};
use crate::tokens::{ident, replace_idents};

/// A visitor that makes all its replacements in one pass, so an inserted type is not rewritten
/// again.
///
/// Each inserted type is wrapped in an invisible group. `T::Name` becomes `<Given>::Name`, which is
/// not valid for a concrete type. `emit/rewrite_types.rs` turns it into something that is.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// The replacements for type parameters, const parameters and `Self`.
    types: Vec<(Ident, Type)>,
    lifetimes: Vec<(Ident, Lifetime)>,
    /// The associated types, starting with those of the nearest trait.
    projected: Vec<Projected>,
    /// How deeply associated types are currently nested in each other's values.
    depth: usize,
}

/// The value of one associated type of `Self`.
#[derive(Clone, Debug)]
pub struct Projected {
    /// The last segment of its trait's path.
    pub owner: PathSegment,
    pub name: Ident,
    pub generics: Generics,
    pub value: Type,
    /// Whether `Self::Name` finds it, and not only `<Self as Owner>::Name`.
    pub is_in_scope: bool,
}

impl Substitution {
    /// Pairs parameters with arguments. One that has none takes its default.
    pub fn new<'a>(
        generics: &Generics,
        args: impl IntoIterator<Item = &'a GenericArgument>,
    ) -> Self {
        let (mut lifetimes, mut values) = (Vec::new(), Vec::new());
        for arg in args {
            match arg {
                GenericArgument::Lifetime(lifetime) => lifetimes.push(lifetime.clone()),
                GenericArgument::Type(ty) => values.push(ty.clone()),
                GenericArgument::Const(value) => {
                    values.push(Type::Verbatim(value.to_token_stream()))
                }
                _ => {}
            }
        }
        let mut lifetimes = lifetimes.into_iter();
        let mut values = values.into_iter();
        let mut this = Self::default();
        for param in &generics.params {
            if let GenericParam::Lifetime(param) = param {
                let given = lifetimes.next().unwrap_or_else(|| lifetime("'_"));
                this.put_lifetime(&param.lifetime, given);
            } else if let Some(name) = param_name(param) {
                // A default may mention the parameters before it.
                if let Some(ty) = values
                    .next()
                    .or_else(|| Some(this.applied(&default_of(param)?)))
                {
                    this.put(name, ty);
                }
            }
        }
        this
    }

    /// Renames the parameters of `from` to those of `to`.
    pub fn renaming(from: &Generics, to: &Generics) -> Self {
        Self::new(from, &to.params.iter().map(as_argument).collect::<Vec<_>>())
    }

    pub fn of_self(own: Type, projected: Vec<Projected>) -> Self {
        Substitution {
            types: vec![(ident("Self"), own)],
            projected,
            ..Self::default()
        }
    }

    pub fn put(&mut self, name: &Ident, ty: Type) {
        self.types.push((name.clone(), ty));
    }

    /// Replaces a lifetime. Its declaration in a `for<..>` or on a method is renamed too.
    pub fn put_lifetime(&mut self, name: &Lifetime, given: Lifetime) {
        self.lifetimes.push((name.ident.clone(), given));
    }

    pub fn applied(&mut self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visit_type_mut(&mut ty);
        ty
    }

    fn find(&self, name: &Ident) -> Option<&Type> {
        self.types
            .iter()
            .find(|(param, _)| param == name)
            .map(|(_, ty)| ty)
    }

    /// The replacement for the first segment of a path.
    fn head(&self, path: &Path) -> Option<&Type> {
        if path.leading_colon.is_some() {
            return None;
        }
        self.find(&path.segments.first()?.ident)
    }

    fn rename(&self, name: &mut Ident) {
        if let Some(renamed) = self.find(name).and_then(as_ident) {
            *name = renamed.clone();
        }
    }

    /// The value of `Self::Name<..>` or `<Self as Owner>::Name<..>`.
    fn project(&mut self, TypePath { qself, path, .. }: &TypePath) -> Option<Type> {
        let segments: Vec<&PathSegment> = path.segments.iter().collect();
        let (owner, name) = match (qself, &segments[..]) {
            (None, [own, name]) if own.ident == "Self" => (None, *name),
            (Some(qself), [before @ .., name])
                if is_self(&qself.ty) && qself.position == before.len() =>
            {
                (before.last().copied(), *name)
            }
            _ => return None,
        };
        let mut named = self.projected.iter().filter(|it| it.name == name.ident);
        let found = match owner {
            None => named.find(|it| it.is_in_scope),
            Some(owner) => named
                .clone()
                .find(|it| it.owner == *owner)
                .or_else(|| named.find(|it| it.owner.ident == owner.ident)),
        }?;
        // Associated types that are defined in terms of each other would recurse forever. The
        // compiler reports them.
        if self.depth > 8 {
            return None;
        }
        let value = Substitution::new(&found.generics, arguments(name)).applied(&found.value);
        self.depth += 1;
        let value = self.applied(&value);
        self.depth -= 1;
        Some(value)
    }
}

impl VisitMut for Substitution {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Some(value) = if let Type::Path(path) = ty {
            self.project(path)
        } else {
            None
        } {
            *ty = grouped(value);
            return;
        }
        visit_mut::visit_type_mut(self, ty);
        let Type::Path(TypePath {
            qself: qself @ None,
            path,
            ..
        }) = ty
        else {
            return;
        };
        match self.head(path).cloned() {
            Some(given) if path.segments.len() == 1 => *ty = grouped(given),
            Some(given) => {
                let (head, rest) = projection(grouped(given), path);
                (*qself, *path) = (Some(head), rest);
            }
            None => {}
        }
    }

    /// As in `[u8; N]` and `[u8; Self::SIZE]`.
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        let Expr::Path(syn::ExprPath {
            qself: qself @ None,
            path,
            ..
        }) = expr
        else {
            return;
        };
        match self.head(path).cloned() {
            Some(given) if path.segments.len() == 1 => {
                *expr = Expr::Verbatim(strip_parens(&given).to_token_stream())
            }
            Some(given) => {
                let (head, rest) = projection(given, path);
                (*qself, *path) = (Some(head), rest);
            }
            None => {}
        }
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        call.tokens = replace_idents(call.tokens.clone(), &|name, _| {
            self.find(name).map(ToTokens::to_token_stream)
        });
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if let Some((_, given)) = self
            .lifetimes
            .iter()
            .find(|(name, _)| *name == lifetime.ident)
        {
            *lifetime = given.clone();
        }
    }

    fn visit_type_param_mut(&mut self, param: &mut TypeParam) {
        self.rename(&mut param.ident);
        visit_mut::visit_type_param_mut(self, param);
    }

    fn visit_const_param_mut(&mut self, param: &mut ConstParam) {
        self.rename(&mut param.ident);
        visit_mut::visit_const_param_mut(self, param);
    }

    fn visit_captured_param_mut(&mut self, param: &mut CapturedParam) {
        match param {
            CapturedParam::Ident(name) => self.rename(name),
            other => visit_mut::visit_captured_param_mut(self, other),
        }
    }
}

/// A visitor that calls `rewrite` on each type, innermost first.
pub fn each_type<'a>(rewrite: impl FnMut(&mut Type) + 'a) -> EachType<'a> {
    EachType(Box::new(rewrite))
}

/// The closure is boxed because all of syn's traversal code is compiled again for each visitor
/// type.
pub struct EachType<'a>(Box<dyn FnMut(&mut Type) + 'a>);

impl VisitMut for EachType<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        self.0(ty);
    }
}

/// Replaces each `impl Trait` that is not inside another.
pub fn replace_impl_traits(
    ty: &Type,
    replacement: &mut dyn FnMut(&syn::TypeImplTrait) -> Type,
) -> Type {
    struct Replace<'a>(&'a mut dyn FnMut(&syn::TypeImplTrait) -> Type);
    impl VisitMut for Replace<'_> {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            match ty {
                Type::ImplTrait(opaque) => *ty = self.0(opaque),
                _ => visit_mut::visit_type_mut(self, ty),
            }
        }

        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }
    let mut ty = ty.clone();
    Replace(replacement).visit_type_mut(&mut ty);
    ty
}

/// A visitor that removes the invisible groups which `macro_rules!` puts around types.
pub fn ungrouping() -> EachType<'static> {
    each_type(|ty| {
        if let Type::Group(group) = ty {
            *ty = without_plus((*group.elem).clone());
        }
    })
}
