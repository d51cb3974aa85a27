//! The input for one generated `impl` block, before its members are analysed.

use syn::ext::IdentExt;
use syn::{
    Attribute, Expr, GenericArgument, Generics, Ident, Path, Type, TypeParamBound, Visibility,
    WherePredicate, parse_quote,
};

use super::exports::ExportedTypes;
use super::real_type::RealToMock;
use crate::model::header::MockHeader;
use crate::parse::{AssocConst, Impl, ItemOptions, Members, Module, Trait, TypeBinding};
use crate::parse::{InPlace, InPlaceKind};
use crate::tokens::ident;
use crate::types::Substitution;
use crate::types::{self, Rebase};

/// Whether members go into a trait's `impl`, an inherent `impl`, or a module.
#[derive(Clone, Debug)]
pub enum ImplKind {
    Trait(Path),
    Inherent,
    Module,
}

/// What the members of one generated `impl` block belong to.
#[derive(Clone, Debug)]
pub struct ImplTarget {
    pub kind: ImplKind,
    /// The name of the trait, type or module, for messages.
    pub owner: String,
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    /// The type that the trait is implemented for, if that is a pointer to the mock, such as
    /// `&Self`.
    pub pointer: Option<Type>,
    /// Whether the user declared the members, in `mocks!` or in an option. Such a function is not
    /// mocked if it has a body.
    pub is_declared_by_user: bool,
    /// The trait's supertraits that the user has to implement.
    pub unmocked: Vec<Path>,
    /// A module whose names the signatures may use.
    pub imports: Option<Path>,
    pub exports: Option<ExportedTypes>,
}

/// The members of one trait, `impl` or module, in terms of the mock's parameters.
#[derive(Debug)]
pub struct ImplSource {
    pub target: ImplTarget,
    /// Whether its own `#[mock]` says `json`.
    pub is_json: bool,
    pub members: Members,
    pub predicates: Vec<WherePredicate>,
    pub fixed: AssocConstraints,
    /// The indices of its supertraits' sources.
    pub parents: Vec<usize>,
}

/// What subtraits and options say about a trait's associated items. Entries from nearer traits come
/// first.
#[derive(Clone, Debug, Default)]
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
        kind: ImplKind,
        owner: &Ident,
        attrs: &[Attribute],
        generics: &Generics,
        members: Members,
    ) -> Self {
        let target = ImplTarget {
            kind,
            owner: owner.unraw().to_string(),
            attrs: attrs.to_vec(),
            is_unsafe: false,
            pointer: None,
            is_declared_by_user: false,
            unmocked: Vec::new(),
            imports: None,
            exports: None,
        };
        ImplSource {
            target,
            is_json: false,
            members,
            predicates: types::as_predicates(generics),
            fixed: AssocConstraints::default(),
            parents: Vec::new(),
        }
    }

    pub(super) fn of_trait(item: &Trait) -> Self {
        let args = item.generics.params.iter().map(types::as_argument);
        let kind = ImplKind::Trait(types::with_arguments(&item.name.clone().into(), args));
        let mut source = ImplSource::new(
            kind,
            &item.name,
            &item.attrs,
            &item.generics,
            item.members.clone(),
        );
        source.target.is_unsafe = item.is_unsafe;
        source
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

    /// The functions that a scope can answer. The others stay real.
    pub(super) fn of_in_place(item: &InPlace) -> Self {
        let (kind, mocks_private) = match &item.kind {
            InPlaceKind::Impl {
                of_trait: Some(path),
                ..
            } => (ImplKind::Trait(path.clone()), true),
            InPlaceKind::Impl { .. } => (ImplKind::Inherent, false),
            InPlaceKind::Module => (ImplKind::Module, false),
            InPlaceKind::Function(_) => (ImplKind::Module, true),
        };
        let mut members = item.members.clone();
        members.consts.clear();
        members.functions.retain(|function| {
            (mocks_private || is_visible_outside(&function.vis))
                && function.sig.constness.is_none()
                && function.options.skip.is_none()
        });
        // A body would be taken for a trait's default.
        members
            .functions
            .iter_mut()
            .for_each(|function| function.body = None);
        ImplSource::new(kind, &item.name, &item.attrs, &item.generics, members)
    }

    /// The constants to define, each with the value that the mock gives it. A trait's default is
    /// kept.
    pub fn constants(&self, options: &ItemOptions) -> Vec<AssocConst> {
        let has_defaults =
            !self.target.is_declared_by_user && matches!(self.target.kind, ImplKind::Trait(_));
        let mut defined = Vec::new();
        for constant in &self.members.consts {
            let mut given = options.consts.iter().chain(&self.fixed.consts);
            match given.find(|(name, _)| *name == constant.name) {
                Some((_, value)) => defined.push(AssocConst {
                    value: Some(value.clone()),
                    ..constant.clone()
                }),
                None if constant.value.is_some() && has_defaults => {}
                None => defined.push(constant.clone()),
            }
        }
        defined
    }
}

fn is_visible_outside(vis: &Visibility) -> bool {
    match vis {
        Visibility::Inherited => false,
        Visibility::Restricted(restricted) => !restricted.path.is_ident("self"),
        Visibility::Public(_) => true,
    }
}
