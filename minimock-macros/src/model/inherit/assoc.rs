//! Chooses a type for each associated type, and resolves `Self` in signatures that are used outside
//! the trait's `impl`.

use proc_macro2::Span;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{
    GenericParam, Ident, LifetimeParam, Path, TraitItemType, Type, TypeParam, TypeParamBound,
    WherePredicate, parse_quote,
};

use super::hierarchy::TraitHierarchy;
use super::source::{ImplKind, ImplSource};
use crate::known::{AUTO, KnownName};
use crate::model::header::MockHeader;
use crate::parse::{Diagnostics, TypeBinding};
use crate::text::listed;
use crate::tokens::{mentions, mentions_any};
use crate::types::{self, Projected, Substitution, lifetimes};

/// An associated type, and the type that the mock gives it.
#[derive(Clone, Debug)]
pub struct ResolvedAssoc {
    pub declared: TraitItemType,
    /// The mock's type for it, which may use the associated type's own generic parameters.
    pub value: Type,
    /// Whether a supertrait bound such as `Iterator<Item = u8>` fixes the value, so that
    /// `dyn Trait` must not repeat it.
    pub is_bound: bool,
    /// The index of the `impl` block that it belongs to.
    pub block: usize,
    /// Whether it is a parameter of the mock.
    pub is_param: bool,
}

/// Knows the types that `Self` and its associated types stand for.
#[derive(Debug)]
pub struct AssocResolver {
    /// The mock's type parameters that stand for associated types.
    pub params: Vec<GenericParam>,
    /// The names of all the mock's type and const parameters.
    pub names: Vec<Ident>,
    /// The names of those that are `?Sized`.
    pub maybe_unsized: Vec<Ident>,
    pub mock: Type,
    pub types: Vec<ResolvedAssoc>,
}

impl AssocResolver {
    pub fn new(
        header: &mut MockHeader,
        hierarchy: &mut TraitHierarchy,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        check_options(header, hierarchy, diagnostics);
        let mut names = types::param_names(&header.params);
        let mut params = Vec::new();
        let mut assocs = Vec::new();
        for (block, source) in hierarchy.sources.iter().enumerate() {
            for declared in &source.members.types {
                let bound = find_fixed(declared, &source.fixed.bindings);
                let is_bound = bound.is_some();
                let fixed = find_fixed(declared, &header.options.types)
                    .or(bound)
                    .or_else(|| find_fixed(declared, &source.fixed.types))
                    .or_else(|| declared.default.as_ref().map(|(_, ty)| ty.clone()))
                    .or_else(|| boxed(declared));
                let is_param = fixed.is_none();
                let value = fixed.unwrap_or_else(|| {
                    let name = fresh_name(declared, &names, hierarchy);
                    let bounds = declared
                        .bounds
                        .iter()
                        .filter(|bound| types::is_maybe_sized(bound))
                        .cloned()
                        .collect();
                    names.push(name.clone());
                    params.push(GenericParam::Type(TypeParam {
                        bounds,
                        ..name.clone().into()
                    }));
                    types::named(name)
                });
                assocs.push(ResolvedAssoc {
                    declared: declared.clone(),
                    value,
                    is_bound,
                    block,
                    is_param,
                });
            }
        }
        if let Some(reserved) = header
            .reserved_params
            .filter(|reserved| params.len() > *reserved)
        {
            let message = format!(
                "a mock has room for {reserved} open associated types here: fix some, as in \
                 `#[mock(type Item = u32)]`"
            );
            diagnostics.error(&header.name, message);
        }
        share_lifetimes_with_mock(header, hierarchy, &assocs);

        if !params.is_empty() && header.reserved_params.is_none() {
            header.fixed_params.clear();
        }
        let maybe_unsized = header
            .params
            .iter()
            .chain(&params)
            .filter(|it| matches!(it, GenericParam::Type(it) if !it.bounds.is_empty()));
        let maybe_unsized = types::param_names(maybe_unsized);
        let mock = header.own_type(&params);
        let mut this = AssocResolver {
            params,
            names,
            maybe_unsized,
            mock,
            types: assocs,
        };
        let resolved = this.types.iter().map(|assoc| {
            let written_in = if assoc.is_bound { 0 } else { assoc.block };
            let value = this
                .substitution_with(hierarchy, written_in, true)
                .applied(&assoc.value);
            ResolvedAssoc {
                value,
                ..assoc.clone()
            }
        });
        this.types = resolved.collect();
        this
    }

    /// The substitution that resolves `Self` in the signatures of one `impl` block.
    pub fn substitution(&self, hierarchy: &TraitHierarchy, block: usize) -> Substitution {
        // A listed `impl` does not declare its supertraits, so all associated types are taken to be
        // in scope.
        self.substitution_with(
            hierarchy,
            block,
            hierarchy.sources[block].target.is_declared_by_user,
        )
    }

    fn substitution_with(
        &self,
        hierarchy: &TraitHierarchy,
        block: usize,
        sees_all: bool,
    ) -> Substitution {
        let ancestors = hierarchy.ancestors(block);
        let distance =
            |assoc: &ResolvedAssoc| ancestors.iter().position(|block| *block == assoc.block);
        let mut nearest_first: Vec<&ResolvedAssoc> = self.types.iter().collect();
        nearest_first.sort_by_key(|assoc| distance(assoc).unwrap_or(usize::MAX));
        let projected = nearest_first.into_iter().filter_map(|assoc| {
            let ImplKind::Trait(path) = &hierarchy.sources[assoc.block].target.kind else {
                return None;
            };
            Some(Projected {
                owner: path.segments.last()?.clone(),
                name: assoc.declared.ident.clone(),
                generics: assoc.declared.generics.clone(),
                value: assoc.value.clone(),
                is_in_scope: sees_all || distance(assoc).is_some(),
            })
        });
        Substitution::of_self(
            self.self_type(&hierarchy.sources[block]),
            projected.collect(),
        )
    }

    /// What `Self` is in an `impl` block: the mock, or a pointer to it.
    pub fn self_type(&self, source: &ImplSource) -> Type {
        let of_mock =
            |pointer| Substitution::of_self(self.mock.clone(), Vec::new()).applied(pointer);
        source
            .target
            .pointer
            .as_ref()
            .map_or_else(|| self.mock.clone(), of_mock)
    }

    /// The bounds that one `impl` block puts on the mock's parameters, including those of its
    /// associated types.
    pub fn predicates(&self, hierarchy: &TraitHierarchy, block: usize) -> Vec<WherePredicate> {
        let ImplSource {
            predicates, fixed, ..
        } = &hierarchy.sources[block];
        let mut predicates = predicates.clone();
        // A fixed type needs no predicate, unless it is one of the mock's parameters.
        let is_generic = |assoc: &ResolvedAssoc| {
            assoc.is_param
                || types::as_ident(&assoc.value).is_some_and(|it| self.names.contains(it))
        };
        for assoc in self
            .types
            .iter()
            .filter(|assoc| assoc.block == block && is_generic(assoc))
        {
            let constraints = fixed
                .bounds
                .iter()
                .filter(|(name, _)| *name == assoc.declared.ident);
            predicates.extend(
                assoc.predicates(
                    assoc
                        .declared
                        .bounds
                        .iter()
                        .chain(constraints.flat_map(|(_, bounds)| bounds)),
                ),
            );
        }
        let mut substitution = self.substitution_with(hierarchy, block, true);
        for predicate in &mut predicates {
            substitution.visit_where_predicate_mut(predicate);
        }
        predicates
    }
}

impl ResolvedAssoc {
    /// Turns each trait bound into a predicate on the mock's parameter. For a generic associated
    /// type it holds for every lifetime.
    fn predicates<'a>(
        &self,
        bounds: impl Iterator<Item = &'a TypeParamBound>,
    ) -> Vec<WherePredicate> {
        let generics = &self.declared.generics;
        let own_params = types::param_names(&generics.params);
        let predicates = |named: types::TraitRef<'_>| {
            let mut bound = named.bound.clone();
            for param in generics.lifetimes() {
                let param = GenericParam::Lifetime(LifetimeParam::new(param.lifetime.clone()));
                bound
                    .lifetimes
                    .get_or_insert_default()
                    .lifetimes
                    .push(param);
            }
            types::predicate(self.value.clone(), [TypeParamBound::Trait(bound)])
        };
        types::traits(bounds)
            .filter(|named| !mentions_any(named.bound, &own_params))
            .map(predicates)
            .collect()
    }
}

/// `Trait<T, Name = Value>`
pub fn with_bindings<'a>(path: &Path, types: impl Iterator<Item = &'a ResolvedAssoc>) -> Path {
    let bindings = types.map(
        |ResolvedAssoc {
             declared: TraitItemType { ident, .. },
             value,
             ..
         }| parse_quote!(#ident = #value),
    );
    types::with_arguments(path, types::path_arguments(path).cloned().chain(bindings))
}

fn find_fixed(declared: &TraitItemType, among: &[TypeBinding]) -> Option<Type> {
    let fixed = among.iter().find(|fixed| fixed.name == declared.ident)?;
    Some(Substitution::renaming(&fixed.generics, &declared.generics).applied(&fixed.ty))
}

/// The boxed type for a generic associated iterator or future, such as
/// `type Iter<'a>: Iterator<..>`. A single type parameter of the mock could not borrow for every
/// lifetime.
pub fn boxed(declared: &TraitItemType) -> Option<Type> {
    let lifetime = TypeParamBound::Lifetime(declared.generics.lifetimes().next()?.lifetime.clone());
    let main = types::find_trait(&declared.bounds, &[KnownName::Iterator, KnownName::Future])?;
    let is_alone = types::traits(&declared.bounds)
        .filter(|named| !named.has(AUTO))
        .count()
        == 1;
    let boxed = types::boxed_object(
        types::traits(&declared.bounds)
            .map(types::TraitRef::to_bound)
            .chain([lifetime]),
    );
    let ty = if main.is(&[KnownName::Future]) {
        types::runtime("Pin", Some(boxed))
    } else {
        boxed
    };
    (is_alone && !main.last.arguments.is_none()).then_some(ty)
}

/// `TItem` for `Item`, so that the parameter does not shadow a type named `Item`.
fn fresh_name(declared: &TraitItemType, taken: &[Ident], hierarchy: &TraitHierarchy) -> Ident {
    let mut name = format_ident!("T{}", declared.ident.unraw(), span = Span::call_site());
    let functions = || {
        hierarchy
            .sources
            .iter()
            .flat_map(|source| &source.members.functions)
    };
    while taken.contains(&name) || functions().any(|function| mentions(&function.sig, &name)) {
        name = format_ident!("T{name}");
    }
    name
}

/// For a trait such as `Lexer<'a>: Iterator<Item = &'a str>`, uses the mock's own lifetime
/// parameter as `'a`. Otherwise the `Iterator` impl would have an unconstrained lifetime.
fn share_lifetimes_with_mock(
    header: &mut MockHeader,
    hierarchy: &mut TraitHierarchy,
    assocs: &[ResolvedAssoc],
) {
    for assoc in assocs {
        let ImplKind::Trait(path) = &hierarchy.sources[assoc.block].target.kind else {
            continue;
        };
        let given = lifetimes::all(&types::named(path.clone()));
        for free in lifetimes::all(&assoc.value)
            .into_iter()
            .filter(|it| !given.contains(it))
        {
            for param in &mut header.params {
                let GenericParam::Lifetime(param) = param else {
                    continue;
                };
                if param.lifetime.ident == format!("mock_{}", free.ident) {
                    param.lifetime = free.clone();
                    hierarchy.lifetimes.retain(|it| *it != free);
                }
            }
        }
    }
}

/// Reports each `type` or `const` option that names no associated item.
fn check_options(header: &MockHeader, hierarchy: &TraitHierarchy, diagnostics: &mut Diagnostics) {
    let members = || hierarchy.sources.iter().map(|source| &source.members);
    let mut check = |what: &str, name: &Ident, known: Vec<&Ident>| {
        if !known.contains(&name) {
            let advice = if known.is_empty() {
                "remove this option".to_owned()
            } else {
                format!("write {}", listed(known, " or "))
            };
            diagnostics.error(
                name,
                format!(
                    "`{}` has no associated {what} `{name}`: {advice}",
                    header.name
                ),
            );
        }
    };
    for fixed in &header.options.types {
        check(
            "type",
            &fixed.name,
            members()
                .flat_map(|it| &it.types)
                .map(|assoc| &assoc.ident)
                .collect(),
        );
    }
    for (name, _) in &header.options.consts {
        check(
            "const",
            name,
            members()
                .flat_map(|it| &it.consts)
                .map(|constant| &constant.name)
                .collect(),
        );
    }
}
