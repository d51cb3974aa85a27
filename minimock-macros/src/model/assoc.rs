//! Associated types, and what `Self` means outside the trait's `impl`.

use quote::ToTokens;
use syn::{
    Expr, GenericParam, Ident, Path, PathSegment, TraitBound, Type, TypeParam, TypeParamBound, TypePath, WherePredicate,
};

use super::header::Header;
use super::lineage::Lineage;
use super::source::Source;
use super::standard::BUILT_IN;
use super::substitute::{Substitution, as_arguments, projection, without_bindings};
use crate::gather::Gather;
use crate::parse::{AssocType, Findings, FixedType, Function};
use crate::tokens::{any_ident, mentions_any, replace_idents};
use crate::types::{self, is_self, predicate};
use crate::visit::{EachType, Node, Visitor};

/// An associated type and what the mock makes it.
#[derive(Clone)]
pub struct Assoc {
    pub declared: AssocType,
    /// In terms of the declaration's own parameters.
    pub value: Type,
    part: usize,
    owner: String,
    is_param: bool,
}

/// Replaces `Self` and its associated types with the types that they stand for.
pub struct Resolver {
    /// The part whose types are being resolved, which is searched first.
    pub part: usize,
    /// The parameters that stand for associated types.
    pub params: Vec<GenericParam>,
    /// Those, and the type and const parameters from the item.
    pub names: Vec<Ident>,
    /// Those of them that may be unsized.
    pub maybe_unsized: Vec<Ident>,
    pub mock: Type,
    /// Whether `Self` itself, or a generic associated type, was met since this was cleared.
    pub met_own_type: bool,
    types: Vec<Assoc>,
    /// Where an associated type that no mocked trait declares is sought.
    unmocked: Option<Path>,
    depth: usize,
}

impl Resolver {
    pub fn new(header: &Header, lineage: &Lineage, findings: &mut Findings) -> Self {
        let (mut names, mut maybe_unsized) = (types::param_names(&header.params), Vec::new());
        for param in &header.params {
            if let GenericParam::Type(param) = param
                && !param.bounds.is_empty()
            {
                maybe_unsized.push(param.ident.clone());
            }
        }
        let (mut params, mut assocs) = (Vec::new(), Vec::new());
        for (part, source) in lineage.sources.iter().enumerate() {
            for declared in &source.members.types {
                let fixed = fixed_value(declared, header, source);
                let is_param = fixed.is_none();
                let value = fixed.unwrap_or_else(|| {
                    let mut param = TypeParam::from(fresh_name(declared, &names, lineage));
                    if let Some(bound) = types::maybe_sized(&declared.bounds) {
                        param.bounds.push(bound.clone());
                        maybe_unsized.push(param.ident.clone());
                    }
                    names.push(param.ident.clone());
                    params.push(GenericParam::Type(param.clone()));
                    types::named(param.ident)
                });
                assocs.push(Assoc { declared: declared.clone(), value, part, owner: source.owner.clone(), is_param });
            }
        }
        if let Some(spare) = header.spare_params.filter(|spare| params.len() > *spare) {
            let message = format!(
                "a mock has room for {spare} open associated types here: fix some, as in `#[mock(type Item = u32)]`"
            );
            findings.error(&header.name, message);
        }

        let mut args = as_arguments(&header.params);
        args.append(&mut as_arguments(&params));
        let mock = types::named(types::with_arguments(&header.mock.clone().into(), args));
        let unmocked = lineage.unmocked.first().map(|(_, path)| without_bindings(path));
        Resolver { part: 0, params, names, maybe_unsized, mock, met_own_type: false, types: assocs, unmocked, depth: 0 }
    }

    pub fn resolve(&mut self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visit(Node::Type(&mut ty));
        ty
    }

    /// Spells out each `Self::Name` that comes from the method's own `where Self: Trait`, since only
    /// a trait can abbreviate those. Returns the bound, if there were any.
    pub fn qualify(&self, function: &mut Function) -> Option<TraitBound> {
        let own = types::ident("Self");
        let bounds = types::bounds_of(&function.generics, &own);
        let (bound, _) = *types::other_than(&types::traits(&bounds), BUILT_IN).first()?;
        let mut is_used = false;
        let mut qualify = |ty: &mut Type| {
            if let Type::Path(TypePath { qself: None, path, .. }) = ty
                && let (Some(first), Some(name)) = (path.segments.first(), path.segments.get(1))
                && first.ident == own
                && self.unmocked.is_none()
                && !self.types.iter().any(|assoc| assoc.declared.name == name.ident)
            {
                let bound = without_bindings(&bound.path);
                *ty = projection(&types::named(own.clone()), Some(&bound), path);
                is_used = true;
            }
        };
        function.walk(&mut EachType(&mut qualify));
        is_used.then(|| bound.clone())
    }

    pub fn types_of(&mut self, part: usize) -> Vec<Assoc> {
        let mut own = Vec::new();
        for assoc in &self.types.clone() {
            if assoc.part == part {
                own.push(Assoc { value: self.resolve(&assoc.value), ..assoc.clone() });
            }
        }
        own
    }

    /// The bounds on the mock's parameters.
    pub fn bounds(&mut self, lineage: &Lineage) -> Vec<WherePredicate> {
        let mut all = Vec::new();
        for (part, source) in lineage.sources.iter().enumerate() {
            let mut bounds = source.predicates.clone();
            for assoc in &self.types {
                // A fixed type meets its bounds or not, unless it depends on a parameter.
                let is_open =
                    assoc.is_param || types::as_ident(&assoc.value).is_some_and(|name| self.names.contains(name));
                if assoc.part == part && is_open {
                    assoc.demand(&assoc.declared.bounds, &mut bounds);
                    for (name, constraint) in &source.fixed.bounds {
                        if *name == assoc.declared.name {
                            assoc.demand(constraint, &mut bounds);
                        }
                    }
                }
            }
            self.part = part;
            for bound in &mut bounds {
                self.visit(Node::Predicate(bound));
            }
            all.append(&mut bounds);
        }
        all
    }

    fn lookup(&mut self, owner: Option<&Ident>, segment: &PathSegment) -> Option<Type> {
        let distance = |assoc: &Assoc| {
            2 * u8::from(owner.is_some_and(|owner| *owner != assoc.owner)) + u8::from(assoc.part < self.part)
        };
        let mut nearest = None;
        for assoc in &self.types {
            if assoc.declared.name == segment.ident && nearest.is_none_or(|other| distance(assoc) < distance(other)) {
                nearest = Some(assoc);
            }
        }
        let assoc = nearest?;
        let mut value = assoc.value.clone();
        self.met_own_type |= !assoc.declared.generics.params.is_empty();
        Substitution::new(&assoc.declared.generics, &types::arguments(segment)).visit(Node::Type(&mut value));
        // Types that are defined by each other are left for the compiler to report.
        if self.depth < 8 {
            self.depth += 1;
            self.visit(Node::Type(&mut value));
            self.depth -= 1;
        }
        Some(value)
    }

    fn replacement(&mut self, TypePath { qself, path, .. }: &TypePath) -> Option<Type> {
        let segments: Vec<&PathSegment> = path.segments.iter().gather();
        match (qself, &segments[..]) {
            (None, [own]) if own.ident == "Self" => {
                self.met_own_type = true;
                Some(self.mock.clone())
            }
            (None, [own, name]) if own.ident == "Self" => {
                self.lookup(None, name).or_else(|| Some(projection(&self.mock, self.unmocked.as_ref(), path)))
            }
            (Some(qself), [before @ .., name]) if is_self(&qself.ty) => {
                self.lookup(before.last().map(|owner| &owner.ident), name)
            }
            _ => None,
        }
    }
}

impl Visitor for Resolver {
    fn visit(&mut self, node: Node<'_>) {
        match node {
            Node::Type(ty) => match if let Type::Path(path) = ty { self.replacement(path) } else { None } {
                Some(replacement) => *ty = replacement,
                None => Node::Type(ty).walk(self),
            },
            // As in `[u8; Self::SIZE]`.
            Node::Expr(expr) => {
                let mock = types::last_segment(&self.mock).map(|mock| mock.ident.to_token_stream());
                let replace = |name: &Ident| if name == "Self" { mock.clone() } else { None };
                *expr = Expr::Verbatim(replace_idents(expr.to_token_stream(), &replace));
            }
            other => other.walk(self),
        }
    }
}

impl Assoc {
    /// Adds each trait as a predicate on the mock's parameter, which serves for every lifetime of a
    /// generic associated type.
    fn demand(&self, bounds: &[TypeParamBound], predicates: &mut Vec<WherePredicate>) {
        let generics = &self.declared.generics;
        for (bound, _) in types::traits(bounds) {
            if mentions_any(bound, &types::param_names(&generics.params)) {
                continue;
            }
            let mut bound = bound.clone();
            for param in generics.lifetimes() {
                let param = GenericParam::Lifetime(syn::LifetimeParam::new(param.lifetime.clone()));
                bound.lifetimes.get_or_insert_default().lifetimes.push(param);
            }
            predicates.push(predicate(self.value.clone(), vec![TypeParamBound::Trait(bound)]));
        }
    }
}

fn fixed_value(declared: &AssocType, header: &Header, source: &Source) -> Option<Type> {
    let is_it = |fixed: &&FixedType| fixed.name == declared.name;
    if let Some(fixed) = header.options.types.iter().find(is_it).or(source.fixed.types.iter().find(is_it)) {
        let mut ty = fixed.ty.clone();
        Substitution::renaming(&fixed.generics, &declared.generics).visit(Node::Type(&mut ty));
        return Some(ty);
    }
    declared.value.clone().or_else(|| boxed(declared))
}

/// No one type can borrow for every lifetime, so such an iterator or future is a boxed one.
fn boxed(declared: &AssocType) -> Option<Type> {
    let lifetime = &declared.generics.lifetimes().next()?.lifetime;
    let (_, main) = types::find_trait(&declared.bounds, &["Iterator", "Future"])?;
    let traits = types::traits(&declared.bounds);
    let (others, traits) = (types::other_than(&traits, types::AUTO_TRAITS).len(), types::to_bounds(&traits));
    let object = code!(__m::Box<dyn #(#traits +)* #lifetime>);
    let ty = if main.ident == "Future" { code!(::core::pin::Pin<#object>) } else { object };
    syn::parse2(ty).ok().filter(|_| others == 1 && !main.arguments.is_none())
}

/// `TItem` for `Item`, so that it hides no type called `Item`.
fn fresh_name(declared: &AssocType, taken: &[Ident], lineage: &Lineage) -> Ident {
    let stem = syn::ext::IdentExt::unraw(&declared.name);
    let mut name = quote::format_ident!("T{stem}", span = proc_macro2::Span::call_site());
    let has_param = |function: &Function, name: &Ident| any_ident(&function.generics, &|word| word == name);
    while taken.contains(&name)
        || lineage.sources.iter().any(|source| source.members.functions.iter().any(|it| has_param(it, &name)))
    {
        name = quote::format_ident!("T{name}");
    }
    name
}
