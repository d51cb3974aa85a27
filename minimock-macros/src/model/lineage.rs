//! All that a mock has to implement: its item, and the supertraits behind it.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{
    Attribute, GenericArgument, GenericParam, Generics, Ident, LifetimeParam, Path, PathArguments, TraitBound, Type,
    TypeParamBound, Visibility, WherePredicate, parse_quote,
};

use super::header::Header;
use super::standard::{self, Derived, Standard};
use super::substitute::{Substitution, as_argument, visit_function, without_bindings};
use super::{exports, lifetimes};
use crate::gather::Gather;
use crate::parse::{AssocConst, Declared, Findings, FixedType, Impl, Item, ItemOptions, Members, Module, Trait};
use crate::tokens::{mentions_self, text};
use crate::types::{self, EachType};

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

#[derive(Clone)]
pub enum Home {
    Trait(Path),
    Inherent,
    Module,
}

/// The members of one trait, `impl` or module, in terms of the mock's parameters.
pub struct Source {
    pub home: Home,
    pub owner: String,
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    /// Whether it was written out in `mocks!`.
    pub is_listed: bool,
    pub members: Members,
    pub predicates: Vec<WherePredicate>,
    /// What subtraits and its own options say of its associated items, nearest first.
    pub fixed: Fixed,
    pub imports: Option<Path>,
    pub has_exported_types: bool,
}

#[derive(Clone, Default)]
pub struct Fixed {
    /// The source that passes this on.
    source: usize,
    pub types: Vec<FixedType>,
    pub bounds: Vec<(Ident, Vec<TypeParamBound>)>,
    consts: Vec<(Ident, TokenStream)>,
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
            Item::Impl(item) => tracer.inherent(item),
            Item::Module(item) => tracer.module(item),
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

impl Source {
    fn new(home: Home, owner: &Ident, attrs: &[Attribute], generics: &Generics, members: Members) -> Self {
        Source {
            home,
            owner: owner.unraw().to_string(),
            attrs: attrs.to_vec(),
            is_unsafe: false,
            is_listed: false,
            members,
            predicates: as_predicates(generics),
            fixed: Fixed::default(),
            imports: None,
            has_exported_types: false,
        }
    }

    /// The constants to define, each with its value if it has one. Those with a default keep it.
    pub fn constants(&self, header: &Header) -> Vec<(AssocConst, Option<TokenStream>)> {
        let define = |constant: &AssocConst| {
            let mut given = header.options.consts.iter().chain(&self.fixed.consts);
            match given.find(|(name, _)| *name == constant.name) {
                Some((_, value)) => Some((constant.clone(), Some(value.clone()))),
                None if constant.value.is_some() && !self.is_listed && matches!(self.home, Home::Trait(_)) => None,
                None => Some((constant.clone(), constant.value.clone())),
            }
        };
        self.members.consts.iter().filter_map(define).gather()
    }
}

/// The inline bounds and the `where` clause as one list, without those on `Self` and `?Sized`.
fn as_predicates(generics: &Generics) -> Vec<WherePredicate> {
    let inline = generics.params.iter().filter_map(|param| match param {
        GenericParam::Lifetime(LifetimeParam { lifetime, bounds, .. }) if !bounds.is_empty() => {
            Some(parse_quote!(#lifetime: #bounds))
        }
        GenericParam::Type(param) => Some(predicate(types::named(param.ident.clone()), param.bounds.iter().cloned())),
        _ => None,
    });
    let mut all: Vec<WherePredicate> = inline.chain(types::predicates(generics).cloned()).gather();
    all.retain_mut(|predicate| {
        let WherePredicate::Type(predicate) = predicate else { return true };
        predicate.bounds = predicate.bounds.iter().filter(|bound| !types::is_maybe_sized(bound)).cloned().gather();
        !predicate.bounds.is_empty() && !types::is_self(&predicate.bounded_ty)
    });
    all
}

pub fn predicate(bounded_ty: Type, bounds: impl IntoIterator<Item = TypeParamBound>) -> WherePredicate {
    let (attrs, lifetimes, colon_token) = Default::default();
    WherePredicate::Type(syn::PredicateType {
        attrs,
        lifetimes,
        bounded_ty,
        colon_token,
        bounds: bounds.into_iter().gather(),
    })
}

fn supertraits(item: &Trait) -> Vec<TraitBound> {
    let in_where_clause = types::bounds_of(&item.generics, &types::ident("Self"));
    types::traits(item.supertraits.iter().chain(&in_where_clause)).map(|(bound, _)| bound.clone()).gather()
}

/// What the trait demands that `Self` outlive, which matters to a mock with lifetimes.
fn outlives(item: &Trait) -> Option<WherePredicate> {
    let own = types::ident("Self");
    let lifetime = |bound: TypeParamBound| match bound {
        TypeParamBound::Lifetime(_) => Some(bound),
        _ => types::find_trait([&bound], &["Any"]).map(|_| TypeParamBound::Lifetime(lifetimes::lifetime("'static"))),
    };
    let bounds = [item.supertraits.clone(), types::bounds_of(&item.generics, &own)].concat();
    let bounds: Vec<TypeParamBound> = bounds.into_iter().filter_map(lifetime).gather();
    (!bounds.is_empty()).then(|| predicate(types::named(own), bounds))
}

fn is_visible_outside(vis: &Visibility) -> bool {
    match vis {
        Visibility::Inherited => false,
        Visibility::Restricted(restricted) => !restricted.path.is_ident("self"),
        Visibility::Public(_) => true,
    }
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

    fn inherent(&mut self, item: &Impl) {
        let (Some(real), Some(mut members)) = (item.path.as_ref(), item.members.clone()) else { return };
        members.functions.retain(|function| is_visible_outside(&function.vis));
        members.consts.retain(|constant| is_visible_outside(&constant.vis) && !mentions_self(&constant.ty));
        for constant in &mut members.consts {
            let name = &constant.name;
            constant.value = Some(quote!(<#real>::#name));
        }
        // Where the mock replaces the real type, a constructor has to return the mock.
        let real_name = text(real);
        let mut as_self = |ty: &mut Type| {
            if matches!(ty, Type::Path(_)) && text(ty) == real_name {
                *ty = types::named(types::ident("Self"));
            }
        };
        for function in &mut members.functions {
            visit_function(&mut EachType(&mut as_self), function);
        }
        let owner = real.segments.iter().map(|segment| &segment.ident).next_back();
        self.lineage
            .sources
            .extend(owner.map(|owner| Source::new(Home::Inherent, owner, &item.attrs, &item.generics, members)));
    }

    fn module(&mut self, item: &Module) {
        /// The mock stands one module deeper than the functions that it copies.
        struct Deeper;
        impl VisitMut for Deeper {
            types::only_types!();

            fn visit_path_mut(&mut self, path: &mut Path) {
                match path.segments.first() {
                    Some(first) if first.ident == "super" => path.segments.insert(0, first.clone()),
                    Some(first) if first.ident == "self" => path.segments[0].ident = types::ident("super"),
                    _ => {}
                }
                syn::visit_mut::visit_path_mut(self, path);
            }
        }
        let mut members = item.members.clone();
        members.functions.retain(|function| is_visible_outside(&function.vis));
        for function in &mut members.functions {
            visit_function(&mut Deeper, function);
        }
        self.lineage.sources.push(Source::new(Home::Module, &item.name, &[], &Generics::default(), members));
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
            let is_the_mocks = |param: &&GenericParam| matches!(param, GenericParam::Lifetime(own) if item.generics.lifetimes().any(|l| l.lifetime == own.lifetime));
            self.declare(block.generics.params.iter().filter(|param| !is_the_mocks(param)));
            block
                .path
                .iter()
                .filter(|_| block.members.is_some())
                .map(|path| (short_name(path), 0))
                .add_to(&mut self.seen);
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
        let key = format!("{id} {}", text(&quote!(#(#args),*)));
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
        source.predicates.retain(|predicate| !matches!(predicate, WherePredicate::Lifetime(it) if it.lifetime == lifetimes::lifetime("'static")));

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
