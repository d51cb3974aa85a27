//! Associated types, and what `Self` means outside the trait's `impl`.

use proc_macro2::Span;
use quote::format_ident;
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{
    GenericParam, Ident, LifetimeParam, Path, TraitItemType, Type, TypeParam, TypeParamBound, WherePredicate,
    parse_quote,
};

use super::lineage::Lineage;
use super::source::{Home, Source};
use crate::known::{AUTO, Known};
use crate::model::header::Header;
use crate::parse::{Findings, FixedType};
use crate::text::listed;
use crate::tokens::{mentions, mentions_any};
use crate::types::{self, Projected, Substitution, lifetimes};

/// An associated type and what the mock makes it.
#[derive(Clone)]
pub struct Assoc {
    pub declared: TraitItemType,
    /// In terms of the declaration's own parameters.
    pub value: Type,
    /// Whether a bound on `Self` gives the value, so that `dyn Trait` does not.
    pub is_bound: bool,
    pub part: usize,
    /// Whether it is a parameter of the mock.
    pub is_param: bool,
}

/// Knows the types that `Self` and its associated types stand for.
pub struct Resolver {
    /// The parameters that stand for associated types.
    pub params: Vec<GenericParam>,
    /// Those, and the type and const parameters from the item.
    pub names: Vec<Ident>,
    /// Those of them that may be unsized.
    pub maybe_unsized: Vec<Ident>,
    pub mock: Type,
    pub types: Vec<Assoc>,
}

impl Resolver {
    pub fn new(header: &mut Header, lineage: &mut Lineage, findings: &mut Findings) -> Self {
        check_options(header, lineage, findings);
        let mut names = types::param_names(&header.params);
        let mut params = Vec::new();
        let mut assocs = Vec::new();
        for (part, source) in lineage.sources.iter().enumerate() {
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
                    let name = fresh_name(declared, &names, lineage);
                    let bounds = declared.bounds.iter().filter(|bound| types::is_maybe_sized(bound)).cloned().collect();
                    names.push(name.clone());
                    params.push(GenericParam::Type(TypeParam { bounds, ..name.clone().into() }));
                    types::named(name)
                });
                assocs.push(Assoc { declared: declared.clone(), value, is_bound, part, is_param });
            }
        }
        if let Some(spare) = header.spare_params.filter(|spare| params.len() > *spare) {
            let message = format!(
                "a mock has room for {spare} open associated types here: fix some, as in `#[mock(type Item = u32)]`"
            );
            findings.error(&header.name, message);
        }
        tie_lifetimes(header, lineage, &assocs);

        let all = header.params.iter().chain(&params);
        let maybe_unsized = all.clone().filter(|it| matches!(it, GenericParam::Type(it) if !it.bounds.is_empty()));
        let maybe_unsized = types::param_names(maybe_unsized);
        let mock = types::named(types::with_arguments(&header.mock.clone().into(), all.map(types::as_argument)));
        let mut this = Resolver { params, names, maybe_unsized, mock, types: assocs };
        let resolved = this.types.iter().map(|assoc| {
            let written_in = if assoc.is_bound { 0 } else { assoc.part };
            let value = this.substitution_with(lineage, written_in, true).applied(&assoc.value);
            Assoc { value, ..assoc.clone() }
        });
        this.types = resolved.collect();
        this
    }

    /// For the signatures of one part.
    pub fn substitution(&self, lineage: &Lineage, part: usize) -> Substitution {
        // A list of members does not show its trait's supertraits.
        self.substitution_with(lineage, part, lineage.sources[part].is_listed)
    }

    fn substitution_with(&self, lineage: &Lineage, part: usize, sees_all: bool) -> Substitution {
        let ancestors = lineage.ancestors(part);
        let distance = |assoc: &Assoc| ancestors.iter().position(|part| *part == assoc.part);
        let mut nearest_first: Vec<&Assoc> = self.types.iter().collect();
        nearest_first.sort_by_key(|assoc| distance(assoc).unwrap_or(usize::MAX));
        let projected = nearest_first.into_iter().filter_map(|assoc| {
            let Home::Trait(path) = &lineage.sources[assoc.part].home else { return None };
            Some(Projected {
                owner: path.segments.last()?.clone(),
                name: assoc.declared.ident.clone(),
                generics: assoc.declared.generics.clone(),
                value: assoc.value.clone(),
                is_in_scope: sees_all || distance(assoc).is_some(),
            })
        });
        Substitution::of_self(self.mock.clone(), projected.collect())
    }

    /// All that one part says of the mock's parameters and of the types that stand for its own.
    pub fn predicates(&self, lineage: &Lineage, part: usize) -> Vec<WherePredicate> {
        let Source { predicates, fixed, .. } = &lineage.sources[part];
        let mut predicates = predicates.clone();
        // A fixed type meets its bounds or not, unless it depends on a parameter.
        let is_open =
            |assoc: &Assoc| assoc.is_param || types::as_ident(&assoc.value).is_some_and(|it| self.names.contains(it));
        for assoc in self.types.iter().filter(|assoc| assoc.part == part && is_open(assoc)) {
            let constraints = fixed.bounds.iter().filter(|(name, _)| *name == assoc.declared.ident);
            predicates
                .extend(assoc.demand(assoc.declared.bounds.iter().chain(constraints.flat_map(|(_, bounds)| bounds))));
        }
        let mut substitution = self.substitution_with(lineage, part, true);
        for predicate in &mut predicates {
            substitution.visit_where_predicate_mut(predicate);
        }
        predicates
    }

    /// How the `where` option names one of the mock's parameters.
    pub fn as_written(&self, name: &Ident) -> String {
        let assoc = self.types.iter().find(|assoc| assoc.is_param && types::as_ident(&assoc.value) == Some(name));
        assoc.map_or(name.to_string(), |assoc| format!("Self::{}", assoc.declared.ident))
    }
}

impl Assoc {
    /// Each trait as a predicate on the mock's parameter, which serves for every lifetime of a generic
    /// associated type.
    fn demand<'a>(&self, bounds: impl Iterator<Item = &'a TypeParamBound>) -> Vec<WherePredicate> {
        let generics = &self.declared.generics;
        let own_params = types::param_names(&generics.params);
        let demand = |named: types::Named<'_>| {
            let mut bound = named.bound.clone();
            for param in generics.lifetimes() {
                let param = GenericParam::Lifetime(LifetimeParam::new(param.lifetime.clone()));
                bound.lifetimes.get_or_insert_default().lifetimes.push(param);
            }
            types::predicate(self.value.clone(), [TypeParamBound::Trait(bound)])
        };
        types::traits(bounds).filter(|named| !mentions_any(named.bound, &own_params)).map(demand).collect()
    }
}

/// `Trait<T, Name = Value>`
pub fn with_bindings<'a>(path: &Path, types: impl Iterator<Item = &'a Assoc>) -> Path {
    let bindings =
        types.map(|Assoc { declared: TraitItemType { ident, .. }, value, .. }| parse_quote!(#ident = #value));
    types::with_arguments(path, types::path_arguments(path).cloned().chain(bindings))
}

fn find_fixed(declared: &TraitItemType, among: &[FixedType]) -> Option<Type> {
    let fixed = among.iter().find(|fixed| fixed.name == declared.ident)?;
    Some(Substitution::renaming(&fixed.generics, &declared.generics).applied(&fixed.ty))
}

/// No one type can borrow for every lifetime, so such an iterator or future is a boxed one.
pub fn boxed(declared: &TraitItemType) -> Option<Type> {
    let lifetime = TypeParamBound::Lifetime(declared.generics.lifetimes().next()?.lifetime.clone());
    let main = types::find_trait(&declared.bounds, &[Known::Iterator, Known::Future])?;
    let is_alone = types::traits(&declared.bounds).filter(|named| !named.has(AUTO)).count() == 1;
    let boxed = types::boxed_object(types::traits(&declared.bounds).map(types::Named::to_bound).chain([lifetime]));
    let ty = if main.is(&[Known::Future]) { types::runtime("Pin", Some(boxed)) } else { boxed };
    (is_alone && !main.last.arguments.is_none()).then_some(ty)
}

/// `TItem` for `Item`, so that it hides no type called `Item`.
fn fresh_name(declared: &TraitItemType, taken: &[Ident], lineage: &Lineage) -> Ident {
    let mut name = format_ident!("T{}", declared.ident.unraw(), span = Span::call_site());
    let functions = || lineage.sources.iter().flat_map(|source| &source.members.functions);
    while taken.contains(&name) || functions().any(|function| mentions(&function.sig, &name)) {
        name = format_ident!("T{name}");
    }
    name
}

/// In `Lexer<'a>: Iterator<Item = &'a str>`, only the mock's own lifetime can say what `Item` is.
fn tie_lifetimes(header: &mut Header, lineage: &mut Lineage, assocs: &[Assoc]) {
    for assoc in assocs {
        let Home::Trait(path) = &lineage.sources[assoc.part].home else { continue };
        let given = lifetimes::all(&types::named(path.clone()));
        for loose in lifetimes::all(&assoc.value).into_iter().filter(|it| !given.contains(it)) {
            for param in &mut header.params {
                let GenericParam::Lifetime(param) = param else { continue };
                if param.lifetime.ident == format!("mock_{}", loose.ident) {
                    param.lifetime = loose.clone();
                    lineage.lifetimes.retain(|it| *it != loose);
                }
            }
        }
    }
}

/// Reports each `type` or `const` option that names nothing.
fn check_options(header: &Header, lineage: &Lineage, findings: &mut Findings) {
    let members = || lineage.sources.iter().map(|source| &source.members);
    let mut check = |what: &str, name: &Ident, known: Vec<&Ident>| {
        if !known.contains(&name) {
            let cure = if known.is_empty() {
                "remove this option".to_owned()
            } else {
                format!("write {}", listed(known, " or "))
            };
            findings.error(name, format!("`{}` has no associated {what} `{name}`: {cure}", header.name));
        }
    };
    for fixed in &header.options.types {
        check("type", &fixed.name, members().flat_map(|it| &it.types).map(|assoc| &assoc.ident).collect());
    }
    for (name, _) in &header.options.consts {
        check("const", name, members().flat_map(|it| &it.consts).map(|constant| &constant.name).collect());
    }
}
