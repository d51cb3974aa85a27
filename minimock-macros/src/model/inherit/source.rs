//! The input for one generated `impl` block, before its members are analysed.

use syn::ext::IdentExt;
use syn::{
    Attribute, Expr, GenericArgument, Generics, Ident, Path, Type, TypeParamBound, Visibility,
    WherePredicate, parse_quote,
};

use super::exports::Exports;
use super::real_type::RealToMock;
use crate::model::MockHeader;
use crate::parse::{AssocConst, Impl, ItemOptions, Members, Module, TypeBinding};
use crate::tokens::ident;
use crate::types::Substitution;
use crate::types::{self, Rebase};

/// Whether members go into a trait's `impl`, an inherent `impl`, or a module.
#[derive(Clone)]
pub enum ImplKind {
    Trait(Path),
    Inherent,
    Module,
}

/// The members of one trait, `impl` or module, in terms of the mock's parameters.
pub struct ImplSource {
    pub impl_kind: ImplKind,
    /// The name of the trait, type or module, for messages.
    pub owner: String,
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    /// The type that the trait is implemented for, if that is a pointer to the mock, such as
    /// `&Self`.
    pub pointer: Option<Type>,
    /// Whether the user listed the members, in `mocks!` or in an option. A listed function with a
    /// body is not mocked.
    pub is_listed: bool,
    /// Whether its own `#[mock]` says `json`.
    pub is_json: bool,
    pub members: Members,
    pub predicates: Vec<WherePredicate>,
    pub fixed: AssocConstraints,
    /// The indices of its supertraits' sources.
    pub parents: Vec<usize>,
    /// Its supertraits that the user has to implement.
    pub unmocked: Vec<Path>,
    /// A module whose names the signatures may use.
    pub imports: Option<Path>,
    pub exports: Option<Exports>,
}

/// What subtraits and options say about a trait's associated items. Entries from nearer traits come
/// first.
#[derive(Clone, Default)]
pub struct AssocConstraints {
    /// From a bound such as `Iterator<Item = u8>`.
    pub bindings: Vec<TypeBinding>,
    /// From a bound such as `Iterator<Item: Clone>`.
    pub bounds: Vec<(Ident, Vec<TypeParamBound>)>,
    pub types: Vec<TypeBinding>,
    pub consts: Vec<(Ident, Expr)>,
}

impl AssocConstraints {
    /// Adds the bindings and constraints in a supertrait bound.
    pub(super) fn with_bound(&self, path: &Path) -> Self {
        let mut fixed = self.clone();
        for arg in types::path_arguments(path) {
            match arg {
                GenericArgument::AssocType(it) => {
                    fixed.bindings.insert(
                        0,
                        TypeBinding {
                            name: it.ident.clone(),
                            generics: Generics::default(),
                            ty: it.ty.clone(),
                        },
                    );
                }
                GenericArgument::Constraint(it) => fixed
                    .bounds
                    .push((it.ident.clone(), it.bounds.iter().cloned().collect())),
                _ => {}
            }
        }
        fixed
    }

    pub(super) fn merge(&mut self, other: AssocConstraints) {
        self.bindings.extend(other.bindings);
        self.bounds.extend(other.bounds);
        self.types.extend(other.types);
        self.consts.extend(other.consts);
    }
}

impl ImplSource {
    pub(super) fn new(
        impl_kind: ImplKind,
        owner: &Ident,
        attrs: &[Attribute],
        generics: &Generics,
        members: Members,
    ) -> Self {
        ImplSource {
            impl_kind,
            owner: owner.unraw().to_string(),
            attrs: attrs.to_vec(),
            is_unsafe: false,
            pointer: None,
            is_listed: false,
            is_json: false,
            members,
            predicates: types::as_predicates(generics),
            fixed: AssocConstraints::default(),
            parents: Vec::new(),
            unmocked: Vec::new(),
            imports: None,
            exports: None,
        }
    }

    pub(super) fn of_impl(item: &Impl, header: &MockHeader) -> Self {
        let (real, mut members) = (&item.path, item.members.clone());
        members
            .functions
            .retain(|function| is_visible_outside(&function.vis));
        let mut consts = std::mem::take(&mut members.consts);
        members.visit(&mut RealToMock::new(item, header));
        // A mock cannot be built at compile time, so a constant of the type `Self` keeps the real
        // type.
        consts.retain(|constant| is_visible_outside(&constant.vis));
        for AssocConst {
            name, ty, value, ..
        } in &mut consts
        {
            *ty = Substitution::of_self(types::named(real.clone()), Vec::new()).applied(ty);
            *value = Some(parse_quote!(<#real>::#name));
        }
        members.consts = consts;
        ImplSource::new(
            ImplKind::Inherent,
            &item.name,
            &item.attrs,
            &item.generics,
            members,
        )
    }

    /// The mock is a child module of the original, so relative paths get one more `super`.
    pub(super) fn of_module(item: &Module) -> Self {
        let mut members = item.members.clone();
        members
            .functions
            .retain(|function| is_visible_outside(&function.vis));
        members.visit(&mut Rebase(&ident("super").into()));
        ImplSource::new(
            ImplKind::Module,
            &item.name,
            &[],
            &Generics::default(),
            members,
        )
    }

    /// The constants to define, each with the value that the mock gives it. A trait's default is
    /// kept.
    pub fn constants(&self, options: &ItemOptions) -> Vec<AssocConst> {
        let has_defaults = !self.is_listed && matches!(self.impl_kind, ImplKind::Trait(_));
        let defined = |constant: &AssocConst| match options
            .consts
            .iter()
            .chain(&self.fixed.consts)
            .find(|(name, _)| *name == constant.name)
        {
            Some((_, value)) => Some(AssocConst {
                value: Some(value.clone()),
                ..constant.clone()
            }),
            None if constant.value.is_some() && has_defaults => None,
            None => Some(constant.clone()),
        };
        self.members.consts.iter().filter_map(defined).collect()
    }
}

fn is_visible_outside(vis: &Visibility) -> bool {
    match vis {
        Visibility::Inherited => false,
        Visibility::Restricted(restricted) => !restricted.path.is_ident("self"),
        Visibility::Public(_) => true,
    }
}
