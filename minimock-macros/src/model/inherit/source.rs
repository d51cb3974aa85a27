//! The members of one trait, `impl` or module, before they are looked at one by one.

use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Attribute, Expr, ExprPath, GenericArgument, Generics, Ident, Path, Type, TypeParamBound, Visibility,
    WherePredicate, parse_quote,
};

use super::exports::Exports;
use crate::parse::{AssocConst, FixedType, Impl, ItemOptions, Members, Module};
use crate::tokens::{ident, mentions_self};
use crate::types::{self, Rebase};

#[derive(Clone)]
pub enum Home {
    Trait(Path),
    Inherent,
    Module,
}

/// The members of one trait, `impl` or module, in terms of the mock's parameters.
pub struct Source {
    pub home: Home,
    /// The name that messages give it.
    pub owner: String,
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    /// Whether it is a list of members to mock, among which a function with a body keeps that.
    pub is_listed: bool,
    /// Whether its own `#[mock]` says `json`.
    pub is_json: bool,
    pub members: Members,
    pub predicates: Vec<WherePredicate>,
    pub fixed: Fixed,
    /// The sources of its supertraits.
    pub parents: Vec<usize>,
    /// Its supertraits that the user has to implement.
    pub unmocked: Vec<Path>,
    /// A module whose names the signatures may use.
    pub imports: Option<Path>,
    pub exports: Option<Exports>,
}

/// What subtraits and options say of a trait's associated items, nearest first.
#[derive(Clone, Default)]
pub struct Fixed {
    /// From a bound such as `Iterator<Item = u8>`.
    pub bindings: Vec<FixedType>,
    /// From a bound such as `Iterator<Item: Clone>`.
    pub bounds: Vec<(Ident, Vec<TypeParamBound>)>,
    pub types: Vec<FixedType>,
    pub consts: Vec<(Ident, Expr)>,
}

impl Fixed {
    /// Adds what the arguments of a bound on `Self` say.
    pub(super) fn with_bound(&self, path: &Path) -> Self {
        let mut fixed = self.clone();
        for arg in types::path_arguments(path) {
            match arg {
                GenericArgument::AssocType(it) => {
                    fixed.bindings.insert(
                        0,
                        FixedType { name: it.ident.clone(), generics: Generics::default(), ty: it.ty.clone() },
                    );
                }
                GenericArgument::Constraint(it) => {
                    fixed.bounds.push((it.ident.clone(), it.bounds.iter().cloned().collect()))
                }
                _ => {}
            }
        }
        fixed
    }

    pub(super) fn merge(&mut self, other: Fixed) {
        self.bindings.extend(other.bindings);
        self.bounds.extend(other.bounds);
        self.types.extend(other.types);
        self.consts.extend(other.consts);
    }
}

impl Source {
    pub(super) fn new(home: Home, owner: &Ident, attrs: &[Attribute], generics: &Generics, members: Members) -> Self {
        Source {
            home,
            owner: owner.unraw().to_string(),
            attrs: attrs.to_vec(),
            is_unsafe: false,
            is_listed: false,
            is_json: false,
            members,
            predicates: types::as_predicates(generics),
            fixed: Fixed::default(),
            parents: Vec::new(),
            unmocked: Vec::new(),
            imports: None,
            exports: None,
        }
    }

    pub(super) fn of_impl(item: &Impl) -> Self {
        let (real, mut members) = (&item.path, item.members.clone());
        members.functions.retain(|function| is_visible_outside(&function.vis));
        members.consts.retain(|constant| is_visible_outside(&constant.vis) && !mentions_self(&constant.ty));
        for AssocConst { name, value, .. } in &mut members.consts {
            *value = Some(parse_quote!(<#real>::#name));
        }
        members.visit(&mut InPlaceOf(types::named(real.clone())));
        Source::new(Home::Inherent, &item.name, &item.attrs, &item.generics, members)
    }

    /// The mock stands one module deeper than the functions that it copies.
    pub(super) fn of_module(item: &Module) -> Self {
        let mut members = item.members.clone();
        members.functions.retain(|function| is_visible_outside(&function.vis));
        members.visit(&mut Rebase(&ident("super").into()));
        Source::new(Home::Module, &item.name, &[], &Generics::default(), members)
    }

    /// The constants to define, each with the value that the mock gives it. A trait's default is kept.
    pub fn constants(&self, options: &ItemOptions) -> Vec<AssocConst> {
        let has_defaults = !self.is_listed && matches!(self.home, Home::Trait(_));
        let defined = |constant: &AssocConst| match options
            .consts
            .iter()
            .chain(&self.fixed.consts)
            .find(|(name, _)| *name == constant.name)
        {
            Some((_, value)) => Some(AssocConst { value: Some(value.clone()), ..constant.clone() }),
            None if constant.value.is_some() && has_defaults => None,
            None => Some(constant.clone()),
        };
        self.members.consts.iter().filter_map(defined).collect()
    }
}

/// Where the mock replaces this type, a constructor has to return the mock. Its constants, which may
/// be private, stay the real type's.
struct InPlaceOf(Type);

impl VisitMut for InPlaceOf {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if *types::peel(ty) == self.0 {
            *ty = types::named(ident("Self"));
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_expr_path_mut(&mut self, ExprPath { qself, path, .. }: &mut ExprPath) {
        match qself {
            Some(qself) if types::is_self(&qself.ty) => *qself.ty = self.0.clone(),
            None if path.segments.len() > 1 && path.segments[0].ident == "Self" => {
                let (head, rest) = types::projection(self.0.clone(), path);
                (*qself, *path) = (Some(head), rest);
            }
            _ => {}
        }
    }
}

fn is_visible_outside(vis: &Visibility) -> bool {
    match vis {
        Visibility::Inherited => false,
        Visibility::Restricted(restricted) => !restricted.path.is_ident("self"),
        Visibility::Public(_) => true,
    }
}
