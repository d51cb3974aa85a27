//! A trait, an `impl`, a module and `mocks!` all become a [`Mock`].

use syn::{Attribute, GenericParam, Ident, Lifetime, Path, Type, WherePredicate};

use super::names;
use crate::known::Known;
use crate::model::header::{Header, Subject};
use crate::model::inherit::{Assoc, Exports, Home, Lineage, Resolver};
use crate::model::member::{Advice, Context, Method, Store, advise, find_stores, implied_bounds, link_tokens};
use crate::parse::{AssocConst, Findings, Function};
use crate::tokens::{ident, mentions, mentions_any};
use crate::types::lifetimes;

pub struct Mock {
    pub header: Header,
    /// The mock type, with its parameters.
    pub ty: Type,
    /// The type parameters that stand for associated types.
    pub assoc_params: Vec<GenericParam>,
    /// The lifetimes of the traits, which the mock itself does not have.
    pub lifetimes: Vec<Lifetime>,
    /// What the traits demand of the mock's parameters.
    pub bounds: Vec<WherePredicate>,
    pub parts: Vec<Part>,
    /// Those of all parts. The runtime knows a method by its index here.
    pub methods: Vec<Method>,
    /// By method.
    pub advice: Vec<Vec<Advice>>,
    pub stores: Vec<Store>,
    /// The supertraits from std that have no members to set up.
    pub demanded: Vec<Known>,
    /// Whether `dyn Trait` can be written, and so can lead to the mock.
    pub has_dyn: bool,
}

/// One trait to implement, or one set of inherent methods or functions.
pub struct Part {
    pub home: Home,
    /// The name that messages give it.
    pub owner: String,
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    /// Whether its members were listed, in `mocks!` or in an option.
    pub is_listed: bool,
    /// A module whose names the signatures may use.
    pub imports: Option<Path>,
    pub exports: Option<Exports>,
    /// All that it says of its parameters, also where those have become concrete types.
    pub predicates: Vec<WherePredicate>,
    /// Its supertraits that the user has to implement.
    pub unmocked: Vec<Path>,
    pub types: Vec<Assoc>,
    pub consts: Vec<AssocConst>,
    /// The listed functions that have a body.
    pub written: Vec<Function>,
}

impl Mock {
    pub fn new(mut header: Header, mut lineage: Lineage, findings: &mut Findings) -> Self {
        let resolver = Resolver::new(&mut header, &mut lineage, findings);
        let (mut parts, mut methods) = (Vec::new(), Vec::new());
        for part in 0..lineage.sources.len() {
            let functions = std::mem::take(&mut lineage.sources[part].members.functions);
            let source = &lineage.sources[part];
            let substitution = resolver.substitution(&lineage, part);
            let (written, mocked): (Vec<_>, Vec<_>) =
                functions.into_iter().partition(|it| source.is_listed && it.body.is_some());
            let mut context = Context { header: &header, source, part, resolver: &resolver, substitution };
            methods.extend(mocked.into_iter().filter_map(|function| Method::new(function, &mut context, findings)));
            parts.push(Part {
                home: source.home.clone(),
                owner: source.owner.clone(),
                attrs: source.attrs.clone(),
                is_unsafe: source.is_unsafe,
                is_listed: source.is_listed,
                imports: source.imports.clone(),
                exports: source.exports.clone(),
                predicates: resolver.predicates(&lineage, part),
                unmocked: source.unmocked.clone(),
                types: resolver.types.iter().filter(|assoc| assoc.part == part).cloned().collect(),
                consts: source.constants(&header.options),
                written,
            });
        }
        names::settle(&mut methods, &lineage.sources, findings);
        let stores = find_stores(&mut methods, findings);
        link_tokens(&mut methods, findings);
        let advice = (0..methods.len()).map(|index| advise(index, &methods, &stores, &resolver)).collect();

        // What a supertrait says of a concrete type holds already, and may name what is not imported here.
        let is_open = |predicate: &&WherePredicate| {
            mentions_any(predicate, &resolver.names)
                || mentions(predicate, &header.mock)
                || !lifetimes::in_predicate(predicate).is_empty()
        };
        let inherited = parts[1..].iter().flat_map(|part| &part.predicates).filter(is_open);
        let mut bounds: Vec<WherePredicate> = parts[0].predicates.iter().chain(inherited).cloned().collect();
        bounds.extend(methods.iter().flat_map(|method| implied_bounds(method, &resolver)));

        let has_dyn =
            header.subject == Subject::Trait && header.options.plain.is_none() && has_dyn(&lineage, &resolver.types);
        let Lineage { lifetimes, demanded, .. } = lineage;
        let Resolver { params: assoc_params, mock: ty, .. } = resolver;
        Mock { header, ty, assoc_params, lifetimes, bounds, parts, methods, advice, stores, demanded, has_dyn }
    }

    /// The name of one of the mock's own methods, which gives way to a member's.
    pub fn own_name(&self, name: &str) -> Ident {
        let is_function = !matches!(name, "config" | "calls" | "history" | "verify");
        // A trait's member can share its name with an inherent function, which has no `self`.
        let clashes = |part: &Part| !is_function || !matches!(part.home, Home::Trait(_));
        let by_method = self.methods.iter().any(|it| it.function.name() == name && clashes(&self.parts[it.part]));
        let by_written = self.parts.iter().any(|part| clashes(part) && part.written.iter().any(|it| it.name() == name));
        ident(&if by_method || by_written { format!("{name}_mock") } else { name.to_owned() })
    }

    /// `Trait::method`, for docs.
    pub fn path_of(&self, method: &Method) -> String {
        format!("{}::{}", self.parts[method.part].owner, method.function.name())
    }

    /// How a message refers to a method.
    pub fn title_of(&self, method: &Method) -> String {
        format!("{} in '{}'", method.title, self.parts[method.part].owner)
    }
}

/// Whether `dyn Trait<Name = ..>` can be written with all of these associated types.
fn has_dyn(lineage: &Lineage, types: &[Assoc]) -> bool {
    let ancestors = lineage.ancestors(0);
    let can_be_bound = |(at, assoc): (usize, &Assoc)| {
        ancestors.contains(&assoc.part) && types[..at].iter().all(|other| other.declared.ident != assoc.declared.ident)
    };
    !lineage.may_lack_dyn && types.iter().enumerate().all(can_be_bound)
}
