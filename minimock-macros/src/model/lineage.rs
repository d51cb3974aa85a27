//! All that a mock has to implement: its item, and the supertraits behind it.

use syn::{
    GenericArgument, GenericParam, Generics, Ident, LifetimeParam, Path, PathArguments, TraitBound, TypeParamBound,
    WherePredicate, parse_quote,
};

use super::header::Header;
use super::source::{Fixed, Home, Source, as_predicates};
use super::standard::{self, Derived, Standard};
use super::substitute::{Substitution, as_arguments, without_bindings};
use super::{exports, lifetimes};
use crate::gather::Gather;
use crate::parse::{Declared, Findings, FixedType, Item, ItemOptions, Members, Trait};
use crate::tokens::{join, text};
use crate::types::{self, predicate};
use crate::visit::{Node, Visitor};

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
            Item::Impl(item) => {
                if let Some(source) = Source::of_impl(item) {
                    tracer.lineage.sources.push(source);
                }
            }
            Item::Module(item) => tracer.lineage.sources.push(Source::of_module(item)),
            Item::Declared(item) => tracer.declared(item)?,
        }
        Ok(tracer.lineage)
    }

    /// Reports each `type` or `const` option that names nothing.
    pub fn check_options(&self, header: &Header, findings: &mut Findings) {
        let (mut types, mut consts) = (Vec::new(), Vec::new());
        for Source { members, .. } in &self.sources {
            members.types.iter().map(|assoc| &assoc.name).add_to(&mut types);
            members.consts.iter().map(|constant| &constant.name).add_to(&mut consts);
        }
        let mut check = |what: &str, name: &Ident, known: &[&Ident]| {
            if !known.contains(&name) {
                let known: Vec<String> = known.iter().map(|name| format!("`{name}`")).gather();
                let cure = if known.is_empty() {
                    "remove this option".to_owned()
                } else {
                    format!("write {}", join(&known, " or "))
                };
                findings.error(name, format!("`{}` has no associated {what} `{name}`: {cure}", header.name));
            }
        };
        for fixed in &header.options.types {
            check("type", &fixed.name, &types);
        }
        for (name, _) in &header.options.consts {
            check("const", name, &consts);
        }
    }
}

/// The bounds on `Self`, after the colon and in the `where` clause.
fn own_bounds(item: &Trait) -> Vec<TypeParamBound> {
    let mut bounds = item.supertraits.clone();
    bounds.append(&mut types::bounds_of(&item.generics, &types::ident("Self")));
    bounds
}

/// Adds what the trait demands that `Self` outlive, which matters to a mock with lifetimes.
fn add_outlives(item: &Trait, predicates: &mut Vec<WherePredicate>) {
    let mut bounds = Vec::new();
    for bound in own_bounds(item) {
        if matches!(bound, TypeParamBound::Lifetime(_)) {
            bounds.push(bound);
        } else if types::find_trait([&bound], &["Any"]).is_some() {
            bounds.push(TypeParamBound::Lifetime(lifetimes::lifetime("'static")));
        }
    }
    if !bounds.is_empty() {
        predicates.push(predicate(types::named(types::ident("Self")), bounds));
    }
}

/// `Name<A, B>` however the path leads there.
fn short_name(path: &Path) -> String {
    without_bindings(path).segments.last().map(|last| text(last)).unwrap_or_default()
}

impl Tracer<'_> {
    fn own_trait(&mut self, item: &Trait) -> Result<(), Question> {
        let path = types::with_arguments(&item.name.clone().into(), as_arguments(&item.generics.params));
        let source = Source::new(Home::Trait(path), &item.name, &item.attrs, &item.generics, item.members.clone());
        self.lineage.sources.push(Source { is_unsafe: item.is_unsafe, ..source });
        self.generics = item.generics.clone();
        for param in &item.generics.params {
            self.declare(param);
        }
        add_outlives(item, &mut self.lineage.sources[0].predicates);
        for (bound, _) in types::traits(&own_bounds(item)) {
            self.supertrait(bound, &Fixed::default(), None)?;
        }
        Ok(())
    }

    fn declared(&mut self, item: &Declared) -> Result<(), Question> {
        self.generics = item.generics.clone();
        // An empty first source carries the bounds of the declaration itself.
        self.lineage.sources.push(Source::new(Home::Inherent, &item.name, &[], &item.generics, Members::default()));
        for block in &item.impls {
            for param in &block.generics.params {
                match (param, types::param_name(param)) {
                    (_, Some(name)) if !types::param_names(&item.generics.params).contains(name) => {
                        let message = format!("declare this parameter on the mock, as in `{}<{name}>;`", item.name);
                        self.findings.error(name, message);
                    }
                    (GenericParam::Lifetime(own), _) if types::has_lifetime(&item.generics, own) => {}
                    _ => self.declare(param),
                }
            }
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
                    self.lineage.sources[0].predicates.append(&mut as_predicates(&block.generics));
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

    fn declare(&mut self, param: &GenericParam) {
        if let GenericParam::Lifetime(param) = param
            && !self.lineage.lifetimes.iter().any(|known| known.lifetime == param.lifetime)
        {
            self.lineage.lifetimes.push(LifetimeParam::new(param.lifetime.clone()));
        }
    }

    fn supertrait(&mut self, bound: &TraitBound, inherited: &Fixed, imports: Option<&Path>) -> Result<(), Question> {
        let path = &bound.path;
        if self.seen.iter().any(|(key, _)| *key == short_name(path)) {
            return Ok(());
        }
        if let Some(binder) = &bound.lifetimes {
            for param in &binder.lifetimes {
                self.declare(param);
            }
        }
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
                for derived in traits {
                    if !self.lineage.derived.contains(derived) {
                        self.lineage.derived.push(*derived);
                    }
                }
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
        let mut substitution = Substitution::new(&item.generics, &types::path_arguments(path));
        let mut args: Vec<GenericArgument> = as_arguments(&item.generics.params);
        for arg in &mut args {
            substitution.visit(Node::Argument(arg));
        }
        let shown = &args;
        let key = format!("{id} {}", text(&code!(#(#shown),*)));
        if let Some((_, source)) = self.seen.iter().find(|(seen, _)| *seen == key) {
            let known = &mut self.lineage.sources[*source].fixed;
            known.types.append(&mut fixed.types);
            known.bounds.append(&mut fixed.bounds);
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
            substitution.visit(Node::Type(&mut fixed.ty));
        }
        let mut source = Source::new(
            Home::Trait(types::with_arguments(path, args)),
            &item.name,
            &[],
            &item.generics,
            item.members.clone(),
        );
        add_outlives(&item, &mut source.predicates);
        for predicate in &mut source.predicates {
            substitution.visit(Node::Predicate(predicate));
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
        for (bound, _) in types::traits(&own_bounds(&item)) {
            let mut bound = bound.clone();
            substitution.visit(Node::Trait(&mut bound));
            self.supertrait(&bound, &fixed, imports.as_ref().filter(|_| bound.path.leading_colon.is_none()))?;
        }
        Ok(())
    }
}

/// `a::b` of `a::b::Trait`.
fn parent_module(path: &Path) -> Option<Path> {
    let mut module = path.clone();
    module.segments.pop();
    module.segments.pop_punct();
    (!module.segments.is_empty() && !module.is_ident("self")).then_some(module)
}
