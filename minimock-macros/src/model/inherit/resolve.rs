//! Follows an item's supertraits and listed `impl` blocks, to find every trait that the mock must
//! implement.

use syn::visit_mut::VisitMut;
use syn::{
    GenericArgument, GenericParam, Generics, Lifetime, Path, PathArguments, TraitBound,
    TypeParamBound,
};

use super::dyn_compatible::{has_dyn_members, is_dyn_compatible_supertrait};
use super::exports::ExportedTypes;
use super::hierarchy::{ExportedTrait, TraitHierarchy, TraitQuery};
use super::inherited::{InheritedTrait, visit_block};
use super::pending_impl::{PendingImpl, block_for};
use super::source::{AssocConstraints, ImplKind, ImplSource};
use crate::known::{self, AUTO, BUILT_IN, DERIVED, KnownName, NOT_DYN};
use crate::model::header::MockHeader;
use crate::parse::{Diagnostics, Item, ItemOptions, Members, Trait};
use crate::tokens::ident;
use crate::types::{self, Substitution, TraitRef, lifetimes};

pub(super) struct SupertraitResolver<'a> {
    pub hierarchy: TraitHierarchy,
    pub header: &'a MockHeader,
    pub generics: &'a Generics,
    answers: std::slice::Iter<'a, Option<ExportedTrait>>,
    /// The identity of each trait so far, and the index of its source. A trait that is reached
    /// twice is implemented once.
    pub seen: Vec<(Path, usize)>,
    pub blocks: Vec<PendingImpl>,
    pub diagnostics: &'a mut Diagnostics,
}

pub(super) type OrQuery<T = ()> = Result<T, TraitQuery>;

impl TraitHierarchy {
    /// `answers` holds the results of the queries that earlier calls for the same item returned, in
    /// order.
    pub fn resolve(
        item: &Item,
        header: &MockHeader,
        answers: &[Option<ExportedTrait>],
        diagnostics: &mut Diagnostics,
    ) -> OrQuery<Self> {
        let (source, generics) = match item {
            Item::Trait(item) => (ImplSource::of_trait(item), &item.generics),
            Item::Impl(item) => (ImplSource::of_impl(item, header), &item.generics),
            Item::Module(item) => {
                return Ok(TraitHierarchy {
                    sources: vec![ImplSource::of_module(item)],
                    ..TraitHierarchy::default()
                });
            }
            Item::InPlace(item) => {
                return Ok(TraitHierarchy {
                    sources: vec![ImplSource::of_in_place(item)],
                    ..TraitHierarchy::default()
                });
            }
            Item::Declaration(item) => (
                ImplSource::new(
                    ImplKind::Inherent,
                    &item.name,
                    &[],
                    &item.generics,
                    Members::default(),
                ),
                &item.generics,
            ),
        };
        let hierarchy = TraitHierarchy {
            sources: vec![source],
            ..TraitHierarchy::default()
        };
        let answers = answers.iter();
        let seen = Vec::new();
        let blocks = Vec::new();
        let mut resolver = SupertraitResolver {
            hierarchy,
            header,
            generics,
            answers,
            seen,
            blocks,
            diagnostics,
        };
        resolver.hierarchy.sources[0]
            .predicates
            .extend(header.options.predicates.iter().cloned());
        if let Item::Declaration(item) = item {
            resolver.add_listed_impls(&item.impls, 0);
        }
        if let Item::Impl(
            item @ crate::parse::Impl {
                of_trait: Some(block),
                ..
            },
        ) = item
        {
            let mut block = (**block).clone();
            visit_block(
                &mut block,
                &mut super::real_type::RealToMock::new(item, header),
            );
            resolver.add_listed_impls(&[block], 0);
        }
        resolver.add_listed_impls(&header.options.impls, 0);
        if let Item::Trait(item) = item {
            resolver
                .hierarchy
                .lifetimes
                .extend(generics.lifetimes().map(|param| param.lifetime.clone()));
            resolver.supertraits(item, 0, &AssocConstraints::default())?;
        }
        resolver.add_listed_sources()?;
        Ok(resolver.hierarchy)
    }
}

impl SupertraitResolver<'_> {
    /// A new lifetime parameter for the generated `impl` blocks.
    pub(super) fn fresh_lifetime(&mut self) -> Lifetime {
        let fresh = lifetimes::lifetime(&format!("'__any{}", self.hierarchy.lifetimes.len()));
        self.hierarchy.lifetimes.push(fresh.clone());
        fresh
    }

    /// Implements a well-known trait of another crate.
    pub(super) fn add_foreign_trait(
        &mut self,
        path: &Path,
        fixed: &AssocConstraints,
    ) -> OrQuery<Option<usize>> {
        let Some(item) = known::foreign_trait(path) else {
            return Ok(None);
        };
        let item = Trait::new(item, &mut Diagnostics::default());
        let source = self.add_trait(
            &types::without_arguments(path),
            path,
            item,
            None,
            fixed.clone(),
            None,
        )?;
        self.hierarchy.sources[source].target.is_declared_by_user = true;
        Ok(Some(source))
    }

    fn supertraits(&mut self, item: &Trait, child: usize, fixed: &AssocConstraints) -> OrQuery {
        self.hierarchy.may_lack_dyn |= !has_dyn_members(item);
        // A bound such as `Self: 'static` constrains the mock's lifetime parameters.
        let mut outlives: Vec<TypeParamBound> = item
            .supertraits
            .iter()
            .filter(|bound| matches!(bound, TypeParamBound::Lifetime(_)))
            .cloned()
            .collect();
        if types::find_trait(&item.supertraits, &[KnownName::Any]).is_some() {
            outlives.push(TypeParamBound::Lifetime(lifetimes::lifetime("'static")));
        }
        if !outlives.is_empty() {
            self.hierarchy.sources[child]
                .predicates
                .push(types::predicate(types::named(ident("Self")), outlives));
        }
        for named in types::traits(&item.supertraits) {
            self.supertrait(named, child, fixed)?;
        }
        Ok(())
    }

    fn supertrait(
        &mut self,
        named: TraitRef<'_>,
        child: usize,
        fixed: &AssocConstraints,
    ) -> OrQuery {
        let path = &self.instantiate_binder(named.bound);
        let fixed = fixed.with_bound(path);
        let sources = self.hierarchy.sources.len();
        if let Some(at) = block_for(&self.blocks, path) {
            let listed = &mut self.blocks[at];
            if let Some(own) = listed
                .block
                .path
                .as_mut()
                .filter(|own| types::path_arguments(own).next().is_none())
            {
                *own = types::with_arguments(own, types::path_arguments(path).cloned());
            }
            listed.children.push(child);
            listed.fixed.merge(fixed);
            self.hierarchy.may_lack_dyn |=
                named.known.is_none_or(|known| !known.has(known::NEEDS_PIN));
            return Ok(());
        }
        if self.header.options.manual.contains(&named.last.ident) {
            self.hierarchy.sources[child]
                .target
                .unmocked
                .push(path.clone());
            self.hierarchy.may_lack_dyn = true;
            return Ok(());
        }
        let child_kind = &self.hierarchy.sources[child].target.kind;
        let is_of_foreign =
            matches!(child_kind, ImplKind::Trait(it) if known::foreign_trait(it).is_some());
        if is_of_foreign && self.add_foreign_trait(path, &fixed)?.is_some() {
            return Ok(());
        }
        let may_guess = self.header.options.plain.is_none();
        let is_implemented = self.resolve_trait(path, child, &fixed, may_guess)?;
        if !is_implemented {
            self.hierarchy.sources[child]
                .target
                .unmocked
                .push(path.clone());
        }
        let is_dyn_compatible = is_dyn_compatible_supertrait(&named)
            || (known::is_rooted_in_std(path) && !named.has(NOT_DYN));
        self.hierarchy.may_lack_dyn |= !is_implemented
            || (named.known.is_some() && !is_dyn_compatible && !self.is_from_mocked_trait(sources));
        Ok(())
    }

    /// Whether the source at this index came from a trait with `#[mock]`.
    fn is_from_mocked_trait(&self, source: usize) -> bool {
        self.hierarchy.sources.get(source).is_some_and(
            |it| matches!(&it.target.kind, ImplKind::Trait(path) if !known::is_rooted_in_std(path)),
        )
    }

    /// The path of a bound, with each `for<'a>` lifetime replaced by a new lifetime parameter.
    fn instantiate_binder(&mut self, bound: &TraitBound) -> Path {
        let mut path = bound.path.clone();
        let mut renaming = Substitution::default();
        for param in bound.lifetimes.iter().flat_map(|binder| &binder.lifetimes) {
            if let GenericParam::Lifetime(param) = param {
                renaming.put_lifetime(&param.lifetime, self.fresh_lifetime());
            }
        }
        renaming.visit_path_mut(&mut path);
        path
    }

    /// Adds the trait if it has `#[mock]` or is a known one from std, and returns whether it did.
    pub(super) fn resolve_trait(
        &mut self,
        path: &Path,
        child: usize,
        fixed: &AssocConstraints,
        may_guess: bool,
    ) -> OrQuery<bool> {
        let is_rooted = known::is_rooted_in_std(path);
        let known = KnownName::of(path).filter(|known| {
            is_rooted || may_guess || known.has(AUTO) || *known == KnownName::Sized
        });
        let is_callable = path
            .segments
            .iter()
            .any(|it| matches!(it.arguments, PathArguments::Parenthesized(_)));
        let is_assumed_std = match known::module_of(path) {
            Some(module) => is_rooted || (may_guess && module == "fmt"),
            // Each query costs an expansion, so the most common supertraits are not looked up.
            None => known.is_some_and(|known| {
                known.has(AUTO)
                    || matches!(
                        known,
                        KnownName::Sized | KnownName::Debug | KnownName::Clone | KnownName::Copy
                    )
            }),
        };
        let imports = match path.leading_colon {
            Some(_) => None,
            None => self.hierarchy.sources[child].target.imports.clone(),
        };
        if !is_callable && !is_assumed_std {
            let query = || TraitQuery {
                path: types::without_arguments(path),
                imports: imports.clone(),
            };
            if let Some(ExportedTrait { id, options, item }) =
                self.answers.next().ok_or_else(query)?
            {
                let parent = self.add_trait(
                    &id.clone().into(),
                    path,
                    item.clone(),
                    Some(options),
                    fixed.clone(),
                    imports,
                )?;
                self.hierarchy.sources[child].parents.push(parent);
                return Ok(true);
            }
        }
        let has_arguments = path
            .segments
            .iter()
            .flat_map(types::type_arguments)
            .any(|arg| !types::is_self(arg));
        let (Some(known), false) = (known, has_arguments) else {
            return Ok(false);
        };
        if known.has(BUILT_IN | DERIVED) || (known == KnownName::Copy && self.header.is_copy) {
            self.hierarchy.std_supertraits.push(known);
            return Ok(true);
        }
        let traits = known::std_traits(path);
        let is_known = !traits.is_empty();
        for (path, item) in traits {
            let parent = self.add_trait(
                &path,
                &path,
                Trait::new(item, &mut Diagnostics::default()),
                None,
                fixed.clone(),
                None,
            )?;
            self.hierarchy.sources[child].parents.push(parent);
        }
        Ok(is_known)
    }

    /// Adds the trait at `path` unless it has been added already, and returns the index of its
    /// source. `options` is `Some` if the trait has `#[mock]`.
    fn add_trait(
        &mut self,
        id: &Path,
        path: &Path,
        item: Trait,
        options: Option<&ItemOptions>,
        mut fixed: AssocConstraints,
        imports: Option<Path>,
    ) -> OrQuery<usize> {
        let mut args: Vec<GenericArgument> = types::path_arguments(path).cloned().collect();
        if !matches!(args.first(), Some(GenericArgument::Lifetime(_))) {
            args.extend(
                item.generics
                    .lifetimes()
                    .map(|_| GenericArgument::Lifetime(self.fresh_lifetime())),
            );
        }
        let module = options.and_then(|_| types::parent_module(path));
        let mut inherited = InheritedTrait {
            exports: options.and_then(|_| ExportedTypes::of(&item, path)),
            options: options.cloned().unwrap_or_default(),
            predicates: types::as_predicates(&item.generics),
            item,
        };
        let args = inherited.adapt(&args, self.generics, module.as_ref());
        let InheritedTrait {
            item,
            options,
            exports,
            mut predicates,
        } = inherited;

        let mut key = types::with_arguments(id, args.clone());
        types::ungrouping().visit_path_mut(&mut key);
        if let Some(&(_, source)) = self.seen.iter().find(|(seen, _)| *seen == key) {
            self.hierarchy.sources[source].fixed.merge(fixed);
            return Ok(source);
        }
        let at = self.hierarchy.sources.len();
        self.seen.push((key, at));
        fixed.types.extend(options.types);
        fixed.consts.extend(options.consts);
        predicates.extend(options.predicates);
        let impl_kind = ImplKind::Trait(types::with_arguments(path, args));
        let mut source = ImplSource::new(
            impl_kind,
            &item.name,
            &[],
            &Generics::default(),
            item.members.clone(),
        );
        source.target.is_unsafe = item.is_unsafe;
        source.target.imports = module.or(imports);
        source.target.exports = exports;
        source.is_json = options.json.is_some();
        source.predicates = predicates;
        source.fixed = fixed.clone();
        self.hierarchy.sources.push(source);
        self.add_listed_impls(&options.impls, at);
        fixed.bindings.retain(|binding| {
            item.members
                .types
                .iter()
                .all(|assoc| assoc.ident != binding.name)
        });
        self.supertraits(&item, at, &fixed)?;
        Ok(at)
    }
}
