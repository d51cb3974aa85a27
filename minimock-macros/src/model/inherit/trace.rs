//! Following an item's supertraits and `impl` blocks to all that the mock has to implement.

use syn::visit_mut::VisitMut;
use syn::{GenericArgument, GenericParam, Generics, Lifetime, Path, PathArguments, TraitBound, TypeParamBound};

use super::dyn_compatible::{has_dyn_members, keeps_dyn};
use super::exports::Exports;
use super::lineage::{Carried, Lineage, Question};
use super::listed::{Listed, block_for};
use super::source::{Fixed, Home, Source};
use super::transplant::{Transplant, visit_block};
use crate::known::{self, AUTO, BUILT_IN, DERIVED, Known, NOT_DYN, UNMISTAKABLE};
use crate::model::header::Header;
use crate::parse::{Block, Findings, Item, ItemOptions, Members, Trait};
use crate::text::text;
use crate::tokens::ident;
use crate::types::{self, Named, Substitution, lifetimes};

struct Tracer<'a> {
    lineage: Lineage,
    header: &'a Header,
    generics: &'a Generics,
    answers: std::slice::Iter<'a, Option<Carried>>,
    /// What tells each trait from the others, and its source. A trait reached twice is implemented once.
    seen: Vec<(Path, usize)>,
    blocks: Vec<Listed>,
    findings: &'a mut Findings,
}

type Traced<T = ()> = Result<T, Question>;

impl Lineage {
    /// `answers` are to the questions that earlier calls for the same item returned, in order.
    pub fn trace(item: &Item, header: &Header, answers: &[Option<Carried>], findings: &mut Findings) -> Traced<Self> {
        let (source, generics) = match item {
            Item::Trait(item) => {
                let path = types::with_arguments(
                    &item.name.clone().into(),
                    item.generics.params.iter().map(types::as_argument),
                );
                let source =
                    Source::new(Home::Trait(path), &item.name, &item.attrs, &item.generics, item.members.clone());
                (Source { is_unsafe: item.is_unsafe, ..source }, &item.generics)
            }
            Item::Impl(item) => (Source::of_impl(item), &item.generics),
            Item::Module(item) => return Ok(Lineage { sources: vec![Source::of_module(item)], ..Lineage::default() }),
            Item::Declared(item) => {
                (Source::new(Home::Inherent, &item.name, &[], &item.generics, Members::default()), &item.generics)
            }
        };
        let lineage = Lineage { sources: vec![source], ..Lineage::default() };
        let answers = answers.iter();
        let seen = Vec::new();
        let blocks = Vec::new();
        let mut tracer = Tracer { lineage, header, generics, answers, seen, blocks, findings };
        tracer.lineage.sources[0].predicates.extend(header.options.predicates.iter().cloned());
        if let Item::Declared(item) = item {
            tracer.list(&item.impls, 0);
        }
        tracer.list(&header.options.impls, 0);
        if let Item::Trait(item) = item {
            tracer.lineage.lifetimes.extend(generics.lifetimes().map(|param| param.lifetime.clone()));
            tracer.supertraits(item, 0, &Fixed::default())?;
        }
        tracer.implement_blocks()?;
        Ok(tracer.lineage)
    }
}

impl Tracer<'_> {
    /// A lifetime for the `impl`s to declare, which no signature has.
    fn fresh_lifetime(&mut self) -> Lifetime {
        let fresh = lifetimes::lifetime(&format!("'__any{}", self.lineage.lifetimes.len()));
        self.lineage.lifetimes.push(fresh.clone());
        fresh
    }

    fn list(&mut self, blocks: &[Block], origin: usize) {
        for mut block in blocks.iter().cloned() {
            if origin > 0 && block.path.as_ref().is_some_and(|path| block_for(&self.blocks, path).is_some()) {
                continue;
            }
            let mut renaming = Substitution::default();
            for param in &block.generics.params {
                match (param, types::param_name(param)) {
                    (GenericParam::Lifetime(own), _)
                        if !self.generics.lifetimes().any(|it| it.lifetime == own.lifetime) =>
                    {
                        renaming.put_lifetime(&own.lifetime, self.fresh_lifetime());
                    }
                    (_, Some(name)) if origin == 0 && !types::param_names(&self.generics.params).contains(name) => {
                        let message =
                            format!("declare this parameter on the mock, as in `{}<{name}>;`", self.header.name);
                        self.findings.error(name, message);
                    }
                    _ => {}
                }
            }
            visit_block(&mut block, &mut renaming);
            self.blocks.push(Listed { block, origin, children: Vec::new(), fixed: Fixed::default(), source: None });
        }
    }

    fn implement_blocks(&mut self) -> Traced {
        // A trait that is implemented may bring more blocks.
        let mut at = 0;
        while let Some(Listed { block, origin, fixed, .. }) = self.blocks.get(at) {
            let block = block.clone();
            let origin = *origin;
            let fixed = fixed.clone();
            self.blocks[at].source = self.implement(block, origin, fixed)?;
            at += 1;
        }
        for Listed { children, fixed, source, .. } in std::mem::take(&mut self.blocks) {
            let Some(source) = source else { continue };
            self.lineage.sources[source].fixed.merge(fixed);
            for child in children {
                self.lineage.sources[child].parents.push(source);
            }
        }
        Ok(())
    }

    fn implement(&mut self, block: Block, origin: usize, fixed: Fixed) -> Traced<Option<usize>> {
        let Block { attrs, is_unsafe, generics, path, members } = block;
        let fixed = path.as_ref().map_or(fixed.clone(), |path| fixed.with_bound(path));
        if let Some(members) = members {
            let owner =
                path.as_ref().and_then(|path| path.segments.last()).map_or(&self.header.name, |last| &last.ident);
            let home = path.as_ref().map_or(Home::Inherent, |path| Home::Trait(types::without_bindings(path)));
            let source = Source::new(home, owner, &attrs, &generics, members);
            let imports = self.lineage.sources[origin].imports.clone();
            let is_json = self.lineage.sources[origin].is_json;
            self.lineage.sources.push(Source { is_unsafe, is_listed: true, fixed, imports, is_json, ..source });
            return Ok(Some(self.lineage.sources.len() - 1));
        }
        let Some(path) = path else { return Ok(None) };
        self.lineage.sources[0].predicates.extend(types::as_predicates(&generics));
        if let Some(source) = self.foreign(&path, &fixed)? {
            return Ok(Some(source));
        }
        if !self.follow(&path, origin, &fixed, true)? {
            let name = text(&path);
            let message = match known::suggested_path(&path) {
                Some(full) => {
                    format!("`{name}` does not carry `#[mock]`: if it is `{full}`, start the path at that crate")
                }
                None => {
                    format!("`{name}` does not carry `#[mock]`: list its members, as in `impl {name} {{ fn ..; }}`")
                }
            };
            self.findings.error(&path, message);
        }
        Ok(None)
    }

    /// Implements a well-known trait of another crate.
    fn foreign(&mut self, path: &Path, fixed: &Fixed) -> Traced<Option<usize>> {
        let Some(item) = known::foreign_trait(path) else { return Ok(None) };
        let item = Trait::new(item, &mut Findings::default());
        let source = self.inherit(&types::bare(path), path, item, None, fixed.clone(), None)?;
        self.lineage.sources[source].is_listed = true;
        Ok(Some(source))
    }

    fn supertraits(&mut self, item: &Trait, child: usize, fixed: &Fixed) -> Traced {
        self.lineage.may_lack_dyn |= !has_dyn_members(item);
        // What `Self` has to outlive matters to a mock with lifetimes.
        let mut outlives: Vec<TypeParamBound> =
            item.supertraits.iter().filter(|bound| matches!(bound, TypeParamBound::Lifetime(_))).cloned().collect();
        if types::find_trait(&item.supertraits, &[Known::Any]).is_some() {
            outlives.push(TypeParamBound::Lifetime(lifetimes::lifetime("'static")));
        }
        if !outlives.is_empty() {
            self.lineage.sources[child].predicates.push(types::predicate(types::named(ident("Self")), outlives));
        }
        for named in types::traits(&item.supertraits) {
            self.supertrait(named, child, fixed)?;
        }
        Ok(())
    }

    fn supertrait(&mut self, named: Named<'_>, child: usize, fixed: &Fixed) -> Traced {
        let path = &self.unbound(named.bound);
        let fixed = fixed.with_bound(path);
        let sources = self.lineage.sources.len();
        if let Some(at) = block_for(&self.blocks, path) {
            let listed = &mut self.blocks[at];
            if let Some(own) = listed.block.path.as_mut().filter(|own| types::path_arguments(own).next().is_none()) {
                *own = types::with_arguments(own, types::path_arguments(path).cloned());
            }
            listed.children.push(child);
            listed.fixed.merge(fixed);
            self.lineage.may_lack_dyn |= named.known.is_none_or(|known| !known.has(known::PINNED));
            return Ok(());
        }
        let is_of_foreign =
            matches!(&self.lineage.sources[child].home, Home::Trait(it) if known::foreign_trait(it).is_some());
        if is_of_foreign && self.foreign(path, &fixed)?.is_some() {
            return Ok(());
        }
        let may_guess = self.header.options.plain.is_none();
        let is_served = self.follow(path, child, &fixed, may_guess)?;
        if !is_served {
            self.lineage.sources[child].unmocked.push(path.clone());
        }
        let is_sure = keeps_dyn(&named) || (known::is_rooted_in_std(path) && !named.has(NOT_DYN));
        self.lineage.may_lack_dyn |= !is_served || (named.known.is_some() && !is_sure && !self.was_carried(sources));
        Ok(())
    }

    /// Whether the source at this place came from a trait with `#[mock]`.
    fn was_carried(&self, source: usize) -> bool {
        self.lineage
            .sources
            .get(source)
            .is_some_and(|it| matches!(&it.home, Home::Trait(path) if !known::is_rooted_in_std(path)))
    }

    /// The path of a bound, with a lifetime of the `impl`s for each that `for<..>` declares.
    fn unbound(&mut self, bound: &TraitBound) -> Path {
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

    /// Implements a trait that carries `#[mock]` or is std's. False if it is neither.
    fn follow(&mut self, path: &Path, child: usize, fixed: &Fixed, may_guess: bool) -> Traced<bool> {
        let is_rooted = known::is_rooted_in_std(path);
        let known = Known::of(path).filter(|known| is_rooted || may_guess || known.has(AUTO) || *known == Known::Sized);
        let is_callable = path.segments.iter().any(|it| matches!(it.arguments, PathArguments::Parenthesized(_)));
        let is_unmistakable = match known::module_of(path) {
            Some(module) => is_rooted || (may_guess && module == "fmt"),
            None => known.is_some_and(|known| known.has(UNMISTAKABLE)),
        };
        let imports = self.lineage.sources[child].imports.clone().filter(|_| path.leading_colon.is_none());
        if !is_callable && !is_unmistakable {
            let question = || Question { path: types::bare(path), imports: imports.clone() };
            if let Some(Carried { id, options, item }) = self.answers.next().ok_or_else(question)? {
                let parent =
                    self.inherit(&id.clone().into(), path, item.clone(), Some(options), fixed.clone(), imports)?;
                self.lineage.sources[child].parents.push(parent);
                return Ok(true);
            }
        }
        let has_arguments = path.segments.iter().flat_map(types::type_arguments).any(|arg| !types::is_self(arg));
        let Some(known) = known.filter(|_| !has_arguments) else { return Ok(false) };
        if known.has(BUILT_IN | DERIVED) || (known == Known::Copy && self.header.is_copy) {
            self.lineage.demanded.push(known);
            return Ok(true);
        }
        let traits = known::std_traits(path);
        let is_known = !traits.is_empty();
        for (path, item) in traits {
            let parent =
                self.inherit(&path, &path, Trait::new(item, &mut Findings::default()), None, fixed.clone(), None)?;
            self.lineage.sources[child].parents.push(parent);
        }
        Ok(is_known)
    }

    /// Adds the trait at `path`, unless it is there, and returns its source. It has `options` if it
    /// carries `#[mock]`.
    fn inherit(
        &mut self,
        id: &Path,
        path: &Path,
        item: Trait,
        options: Option<&ItemOptions>,
        mut fixed: Fixed,
        imports: Option<Path>,
    ) -> Traced<usize> {
        let mut args: Vec<GenericArgument> = types::path_arguments(path).cloned().collect();
        if !matches!(args.first(), Some(GenericArgument::Lifetime(_))) {
            args.extend(item.generics.lifetimes().map(|_| GenericArgument::Lifetime(self.fresh_lifetime())));
        }
        let module = options.and_then(|_| types::parent_module(path));
        let mut moved = Transplant {
            exports: options.and_then(|_| Exports::of(&item, path)),
            options: options.cloned().unwrap_or_default(),
            predicates: types::as_predicates(&item.generics),
            item,
        };
        let args = moved.settle(&args, self.generics, module.as_ref());
        let Transplant { item, options, exports, mut predicates } = moved;

        let mut key = types::with_arguments(id, args.clone());
        types::ungrouping().visit_path_mut(&mut key);
        if let Some(&(_, source)) = self.seen.iter().find(|(seen, _)| *seen == key) {
            self.lineage.sources[source].fixed.merge(fixed);
            return Ok(source);
        }
        let at = self.lineage.sources.len();
        self.seen.push((key, at));
        fixed.types.extend(options.types);
        fixed.consts.extend(options.consts);
        predicates.extend(options.predicates);
        let home = Home::Trait(types::with_arguments(path, args));
        self.lineage.sources.push(Source {
            is_unsafe: item.is_unsafe,
            is_json: options.json.is_some(),
            predicates,
            fixed: fixed.clone(),
            imports: module.or(imports),
            exports,
            ..Source::new(home, &item.name, &[], &Generics::default(), item.members.clone())
        });
        self.list(&options.impls, at);
        fixed.bindings.retain(|binding| item.members.types.iter().all(|assoc| assoc.ident != binding.name));
        self.supertraits(&item, at, &fixed)?;
        Ok(at)
    }
}
