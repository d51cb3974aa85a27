//! All that a mock has to implement: its item, and the supertraits behind it.

use syn::visit_mut::VisitMut;
use syn::{
    GenericArgument, GenericParam, Generics, Ident, LifetimeParam, Path, PathArguments, TraitBound, TypeParamBound,
    WherePredicate, parse_quote,
};

use super::header::Header;
use super::source::{Fixed, Home, Source, as_predicates};
use super::standard::{self, Derived, Standard};
use super::substitute::{Substitution, as_argument, without_bindings};
use super::{exports, lifetimes};
use crate::gather::Gather;
use crate::parse::{Declared, Findings, FixedType, Item, ItemOptions, Members, Trait};
use crate::tokens::text;
use crate::types::{self, predicate};

/// A trait with `#[mock]`, as the macro that it left behind tells of it.
pub struct Carried {
    pub id: String,
    pub options: ItemOptions,
    pub item: Trait,
}

/// A supertrait that may carry `#[mock]`. Only the compiler can tell.
pub struct Question {
    pub path: Path,
    /// A module in which the path is to be sought too.
    pub imports: Option<Path>,
}

#[derive(Default)]
pub struct Lineage {
    pub sources: Vec<Source>,
    pub lifetimes: Vec<LifetimeParam>,
    pub derived: Vec<Derived>,
    pub unmocked: Vec<(usize, Path)>,
    pub is_send: bool,
    pub is_sync: bool,
}

struct Tracer<'a> {
    lineage: Lineage,
    answers: std::slice::Iter<'a, Option<Carried>>,
    /// What tells each trait from the others, and its source. A trait reached twice is implemented once.
    seen: Vec<(String, usize)>,
    generics: Generics,
    findings: &'a mut Findings,
}

impl Lineage {
    /// `answers` are to the questions that earlier calls for the same item returned, in order.
    pub fn trace(item: &Item, answers: &[Option<Carried>], findings: &mut Findings) -> Result<Self, Question> {
        let (lineage, generics) = Default::default();
        let mut tracer = Tracer { lineage, answers: answers.iter(), seen: Vec::new(), generics, findings };
        match item {
            Item::Trait(item) => tracer.own_trait(item)?,
            Item::Impl(item) => tracer.lineage.sources.extend(Source::of_impl(item)),
            Item::Module(item) => tracer.lineage.sources.push(Source::of_module(item)),
            Item::Declared(item) => tracer.declared(item)?,
        }
        Ok(tracer.lineage)
    }

    /// Reports each `type` or `const` option that names nothing.
    pub fn check_options(&self, header: &Header, findings: &mut Findings) {
        let members = || self.sources.iter().map(|source| &source.members);
        let mut check = |what: &str, name: &Ident, known: Vec<&Ident>| {
            if !known.contains(&name) {
                let known: Vec<String> = known.iter().map(|name| format!("`{name}`")).gather();
                let cure = if known.is_empty() {
                    "remove this option".to_owned()
                } else {
                    format!("write {}", known.join(" or "))
                };
                findings.error(name, format!("`{}` has no associated {what} `{name}`: {cure}", header.name));
            }
        };
        for fixed in &header.options.types {
            check("type", &fixed.name, members().flat_map(|m| &m.types).map(|assoc| &assoc.name).gather());
        }
        for (name, _) in &header.options.consts {
            check("const", name, members().flat_map(|m| &m.consts).map(|constant| &constant.name).gather());
        }
    }
}

/// The bounds on `Self`, after the colon and in the `where` clause.
fn own_bounds(item: &Trait) -> Vec<TypeParamBound> {
    [item.supertraits.clone(), types::bounds_of(&item.generics, &types::ident("Self"))].concat()
}

fn supertraits(item: &Trait) -> Vec<TraitBound> {
    types::traits(&own_bounds(item)).map(|(bound, _)| bound.clone()).gather()
}

/// What the trait demands that `Self` outlive, which matters to a mock with lifetimes.
fn outlives(item: &Trait) -> Option<WherePredicate> {
    let lifetime = |bound: TypeParamBound| match bound {
        TypeParamBound::Lifetime(_) => Some(bound),
        _ => types::find_trait([&bound], &["Any"]).map(|_| TypeParamBound::Lifetime(lifetimes::lifetime("'static"))),
    };
    let bounds: Vec<TypeParamBound> = own_bounds(item).into_iter().filter_map(lifetime).gather();
    (!bounds.is_empty()).then(|| predicate(types::named(types::ident("Self")), bounds))
}

/// `Name<A, B>` however the path leads there.
fn short_name(path: &Path) -> String {
    without_bindings(path).segments.last().map(|last| text(last)).unwrap_or_default()
}

impl Tracer<'_> {
    fn own_trait(&mut self, item: &Trait) -> Result<(), Question> {
        let path = types::with_arguments(&item.name.clone().into(), item.generics.params.iter().map(as_argument));
        let source = Source::new(Home::Trait(path), &item.name, &item.attrs, &item.generics, item.members.clone());
        self.lineage.sources.push(Source { is_unsafe: item.is_unsafe, ..source });
        self.generics = item.generics.clone();
        self.declare(item.generics.params.iter());
        self.lineage.sources[0].predicates.extend(outlives(item));
        supertraits(item).iter().try_for_each(|bound| self.supertrait(bound, &Fixed::default(), None))
    }

    fn declared(&mut self, item: &Declared) -> Result<(), Question> {
        self.generics = item.generics.clone();
        // An empty first source carries the bounds of the declaration itself.
        self.lineage.sources.push(Source::new(Home::Inherent, &item.name, &[], &item.generics, Members::default()));
        for block in &item.impls {
            let is_declared =
                |name: &Ident| item.generics.params.iter().any(|param| types::param_name(param) == Some(name));
            for name in block.generics.params.iter().filter_map(types::param_name).filter(|name| !is_declared(name)) {
                self.findings
                    .error(name, format!("declare this parameter on the mock, as in `{}<{name}>;`", item.name));
            }
            let is_the_mocks = |param: &&GenericParam| match param {
                GenericParam::Lifetime(own) => item.generics.lifetimes().any(|it| it.lifetime == own.lifetime),
                _ => false,
            };
            self.declare(block.generics.params.iter().filter(|param| !is_the_mocks(param)));
            if let (Some(path), Some(_)) = (&block.path, &block.members) {
                self.seen.push((short_name(path), 0));
            }
        }
        for block in &item.impls {
            let last = block.path.as_ref().and_then(|path| path.segments.last());
            let owner = last.map_or(&item.name, |last| &last.ident);
            match (&block.members, &block.path) {
                (Some(members), path) => {
                    let home = path.clone().map_or(Home::Inherent, Home::Trait);
                    let source = Source::new(home, owner, &block.attrs, &block.generics, members.clone());
                    self.lineage.sources.push(Source { is_unsafe: block.is_unsafe, is_listed: true, ..source });
                }
                (None, Some(path)) => {
                    let known = self.lineage.unmocked.len();
                    self.lineage.sources[0].predicates.extend(as_predicates(&block.generics));
                    let sources = self.lineage.sources.len();
                    self.supertrait(&parse_quote!(#path), &Fixed::default(), None)?;
                    if self.lineage.unmocked.len() > known && self.lineage.sources.len() == sources {
                        self.lineage.unmocked.pop();
                        let name = text(path);
                        self.findings.error(
                            path,
                            format!(
                                "`{name}` does not carry `#[mock]`: list its members, as in `impl {name} {{ fn ..; }}`"
                            ),
                        );
                    }
                }
                (None, None) => {}
            }
        }
        Ok(())
    }

    fn declare<'p>(&mut self, params: impl Iterator<Item = &'p GenericParam>) {
        for param in params {
            if let GenericParam::Lifetime(param) = param
                && !self.lineage.lifetimes.iter().any(|known| known.lifetime == param.lifetime)
            {
                self.lineage.lifetimes.push(LifetimeParam::new(param.lifetime.clone()));
            }
        }
    }

    fn supertrait(&mut self, bound: &TraitBound, inherited: &Fixed, imports: Option<&Path>) -> Result<(), Question> {
        let path = &bound.path;
        if self.seen.iter().any(|(key, _)| *key == short_name(path)) {
            return Ok(());
        }
        self.declare(bound.lifetimes.iter().flat_map(|binder| &binder.lifetimes));
        self.lineage.is_send |= short_name(path) == "Send";
        self.lineage.is_sync |= short_name(path) == "Sync";
        let mut fixed = inherited.clone();
        for arg in types::path_arguments(path) {
            match arg {
                GenericArgument::AssocType(assoc) => {
                    fixed.types.insert(
                        0,
                        FixedType { name: assoc.ident.clone(), generics: Generics::default(), ty: assoc.ty.clone() },
                    );
                }
                GenericArgument::Constraint(assoc) => {
                    fixed.bounds.push((assoc.ident.clone(), assoc.bounds.iter().cloned().gather()))
                }
                _ => {}
            }
        }
        let is_callable =
            path.segments.last().is_some_and(|last| matches!(last.arguments, PathArguments::Parenthesized(_)));
        let question = || Question { path: types::bare(path), imports: imports.cloned() };
        let carried = if is_callable || standard::is_unmistakable(path) {
            &None
        } else {
            self.answers.next().ok_or_else(question)?
        };
        match (carried, standard::find(path)) {
            (Some(carried), _) => {
                carried.options.types.iter().cloned().add_to(&mut fixed.types);
                carried.options.consts.iter().cloned().add_to(&mut fixed.consts);
                self.inherit(&carried.id, path, &carried.item, fixed, imports)?;
            }
            (None, Some(Standard::Strict(traits))) => {
                for (path, item) in traits {
                    self.inherit(&text(&path), &path, &item, fixed.clone(), None)?;
                }
            }
            (None, Some(Standard::Derived(traits))) => {
                let new: Vec<Derived> = traits.iter().copied().filter(|it| !self.lineage.derived.contains(it)).gather();
                self.lineage.derived.extend(new);
            }
            (None, None) => self.lineage.unmocked.push((inherited.source, path.clone())),
        }
        Ok(())
    }

    fn inherit(
        &mut self,
        id: &str,
        path: &Path,
        item: &Trait,
        mut fixed: Fixed,
        imports: Option<&Path>,
    ) -> Result<(), Question> {
        let mut substitution = Substitution::new(&item.generics, types::path_arguments(path));
        let mut args: Vec<GenericArgument> = item.generics.params.iter().map(as_argument).gather();
        for arg in &mut args {
            substitution.visit_generic_argument_mut(arg);
        }
        let shown = &args;
        let key = format!("{id} {}", text(&code!(#(#shown),*)));
        if let Some((_, source)) = self.seen.iter().find(|(seen, _)| *seen == key) {
            let known = &mut self.lineage.sources[*source].fixed;
            known.types.extend(fixed.types);
            known.bounds.extend(fixed.bounds);
            return Ok(());
        }
        fixed.source = self.lineage.sources.len();
        self.seen.push((key, fixed.source));

        let mut item = item.clone();
        let is_builtin =
            path.segments.first().is_some_and(|first| first.ident == "__m") || standard::is_rooted_in_std(path);
        let has_exported_types = !is_builtin && exports::mark(&mut item, &types::bare(path));
        exports::qualify_std_traits(&mut item);
        substitution.apply(&mut item.members, &self.generics);
        for fixed in &mut fixed.types {
            substitution.visit_type_mut(&mut fixed.ty);
        }
        let mut source = Source::new(
            Home::Trait(types::with_arguments(path, args)),
            &item.name,
            &[],
            &item.generics,
            item.members.clone(),
        );
        source.predicates.extend(outlives(&item));
        for predicate in &mut source.predicates {
            substitution.visit_where_predicate_mut(predicate);
        }
        // What is left of a bound on a lifetime that the subtrait made `'static` says nothing.
        source.predicates.retain(|it| !matches!(it, WherePredicate::Lifetime(it) if it.lifetime.ident == "static"));

        let module = parent_module(path).filter(|_| !is_builtin);
        let imports = module.or_else(|| imports.cloned());
        let source = Source {
            is_unsafe: item.is_unsafe,
            fixed: fixed.clone(),
            imports: imports.clone(),
            has_exported_types,
            ..source
        };
        self.lineage.sources.push(source);
        for mut bound in supertraits(&item) {
            substitution.visit_trait_bound_mut(&mut bound);
            self.supertrait(&bound, &fixed, imports.as_ref().filter(|_| bound.path.leading_colon.is_none()))?;
        }
        Ok(())
    }
}

/// `a::b` of `a::b::Trait`.
fn parent_module(path: &Path) -> Option<Path> {
    let segments: syn::punctuated::Punctuated<_, _> =
        path.segments.iter().take(path.segments.len() - 1).cloned().gather();
    let module = Path { leading_colon: path.leading_colon, segments };
    (!module.segments.is_empty() && !module.is_ident("self")).then_some(module)
}
