//! Associated types, and what `Self` means outside the trait's `impl`.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{
    Expr, GenericParam, Ident, Path, PathSegment, TraitBound, Type, TypeParam, TypeParamBound, TypePath,
    WherePredicate, parse_quote,
};

use super::header::Header;
use super::lineage::Lineage;
use super::source::Source;
use super::standard::BUILT_IN;
use super::substitute::{Substitution, as_argument, projection, visit_function, without_bindings};
use crate::gather::Gather;
use crate::parse::{AssocType, Findings, Function};
use crate::tokens::{any_ident, mentions, replace_idents};
use crate::types::{self, is_self, predicate};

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
    pub params: Vec<TypeParam>,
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
        let mut names: Vec<Ident> = header.params.iter().filter_map(types::param_name).cloned().gather();
        let (mut params, mut assocs) = (Vec::<TypeParam>::new(), Vec::new());
        for (part, source) in lineage.sources.iter().enumerate() {
            for declared in &source.members.types {
                let fixed = fixed_value(declared, header, source);
                let is_param = fixed.is_none();
                let value = fixed.unwrap_or_else(|| {
                    let mut param = TypeParam::from(fresh_name(declared, &names, lineage));
                    declared
                        .bounds
                        .iter()
                        .filter(|bound| types::is_maybe_sized(bound))
                        .cloned()
                        .add_to(&mut param.bounds);
                    names.push(param.ident.clone());
                    params.push(param.clone());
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
        let own = header
            .params
            .iter()
            .filter_map(|param| if let GenericParam::Type(param) = param { Some(param) } else { None });
        let maybe_unsized =
            own.chain(&params).filter(|param| !param.bounds.is_empty()).map(|param| param.ident.clone()).gather();
        let (mock, args, more) =
            (&header.mock, header.params.iter().map(as_argument), params.iter().map(|param| &param.ident));
        let mock = parse_quote!(#mock<#(#args,)* #(#more),*>);
        let unmocked = lineage.unmocked.first().map(|(_, path)| without_bindings(path));
        Resolver { part: 0, params, names, maybe_unsized, mock, met_own_type: false, types: assocs, unmocked, depth: 0 }
    }

    pub fn resolve(&mut self, ty: &Type) -> Type {
        let mut ty = ty.clone();
        self.visit_type_mut(&mut ty);
        ty
    }

    /// Spells out each `Self::Name` that comes from the method's own `where Self: Trait`, since only
    /// a trait can abbreviate those. Returns the bound, if there were any.
    pub fn qualify(&self, function: &mut Function) -> Option<TraitBound> {
        let own = types::ident("Self");
        let bounds = types::bounds_of(&function.generics, &own);
        let (bound, _) = types::traits(&bounds).find(|(_, last)| !types::is_one_of(&last.ident, BUILT_IN))?;
        let mut is_used = false;
        let mut qualify = |ty: &mut Type| {
            if let Type::Path(TypePath { qself: None, path, .. }) = ty
                && let (Some(first), Some(name)) = (path.segments.first(), path.segments.get(1))
                && first.ident == own
                && self.unmocked.is_none()
                && !self.types.iter().any(|assoc| assoc.declared.name == name.ident)
            {
                let bound = without_bindings(&bound.path);
                *ty = projection(&types::named(own.clone()), Some(&bound), path.segments.iter().skip(1));
                is_used = true;
            }
        };
        visit_function(&mut types::EachType(&mut qualify), function);
        is_used.then(|| bound.clone())
    }

    pub fn types_of(&mut self, part: usize) -> Vec<Assoc> {
        let own: Vec<Assoc> = self.types.iter().filter(|assoc| assoc.part == part).cloned().gather();
        own.into_iter().map(|assoc| Assoc { value: self.resolve(&assoc.value), ..assoc }).gather()
    }

    /// The bounds on the mock's parameters.
    pub fn bounds(&mut self, lineage: &Lineage) -> Vec<WherePredicate> {
        let mut all = Vec::new();
        for (part, source) in lineage.sources.iter().enumerate() {
            let mut bounds = source.predicates.clone();
            for assoc in self.types.iter().filter(|assoc| assoc.part == part) {
                let constraints = source.fixed.bounds.iter().filter(|(name, _)| *name == assoc.declared.name);
                // A fixed type meets its bounds or not, unless it depends on a parameter.
                if assoc.is_param || types::as_ident(&assoc.value).is_some_and(|name| self.names.contains(name)) {
                    assoc
                        .declared
                        .bounds
                        .iter()
                        .chain(constraints.flat_map(|(_, bounds)| bounds))
                        .filter_map(|bound| assoc.demand(bound))
                        .add_to(&mut bounds);
                }
            }
            self.part = part;
            for bound in &mut bounds {
                self.visit_where_predicate_mut(bound);
            }
            all.extend(bounds);
        }
        all
    }

    fn lookup(&mut self, owner: Option<&Ident>, segment: &PathSegment) -> Option<Type> {
        let named = self.types.iter().filter(|assoc| assoc.declared.name == segment.ident);
        let assoc =
            named.min_by_key(|assoc| (owner.is_some_and(|owner| *owner != assoc.owner), assoc.part < self.part))?;
        let mut value = assoc.value.clone();
        self.met_own_type |= !assoc.declared.generics.params.is_empty();
        Substitution::new(&assoc.declared.generics, types::arguments(segment)).visit_type_mut(&mut value);
        // Types that are defined by each other are left for the compiler to report.
        if self.depth < 8 {
            self.depth += 1;
            self.visit_type_mut(&mut value);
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
            (None, [own, name]) if own.ident == "Self" => self
                .lookup(None, name)
                .or_else(|| Some(projection(&self.mock, self.unmocked.as_ref(), [*name].into_iter()))),
            (Some(qself), [before @ .., name]) if is_self(&qself.ty) => {
                self.lookup(before.last().map(|owner| &owner.ident), name)
            }
            _ => None,
        }
    }
}

impl VisitMut for Resolver {
    types::only_types!(and_expressions);

    fn visit_type_mut(&mut self, ty: &mut Type) {
        match if let Type::Path(path) = ty { self.replacement(path) } else { None } {
            Some(replacement) => *ty = replacement,
            None => visit_mut::visit_type_mut(self, ty),
        }
    }

    /// As in `[u8; Self::SIZE]`.
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let mock = types::last_segment(&self.mock).map(|mock| mock.ident.to_token_stream());
        *expr = Expr::Verbatim(replace_idents(expr.to_token_stream(), &|name| mock.clone().filter(|_| name == "Self")));
    }
}

impl Assoc {
    /// The bound as a predicate on the mock's parameter, which serves for every lifetime of a
    /// generic associated type.
    fn demand(&self, bound: &TypeParamBound) -> Option<WherePredicate> {
        let generics = &self.declared.generics;
        let mut own_types = generics.params.iter().filter_map(types::param_name);
        let TypeParamBound::Trait(bound) = bound else { return None };
        if bound.maybe.is_some() || own_types.any(|name| mentions(bound, name)) {
            return None;
        }
        let mut bound = bound.clone();
        for param in generics.lifetimes() {
            let param = GenericParam::Lifetime(syn::LifetimeParam::new(param.lifetime.clone()));
            bound.lifetimes.get_or_insert_default().lifetimes.push(param);
        }
        Some(predicate(self.value.clone(), [TypeParamBound::Trait(bound)]))
    }
}

fn fixed_value(declared: &AssocType, header: &Header, source: &Source) -> Option<Type> {
    let mut given = header.options.types.iter().chain(&source.fixed.types);
    if let Some(fixed) = given.find(|fixed| fixed.name == declared.name) {
        let mut ty = fixed.ty.clone();
        Substitution::renaming(&fixed.generics, &declared.generics).visit_type_mut(&mut ty);
        return Some(ty);
    }
    declared.value.clone().or_else(|| boxed(declared))
}

/// No one type can borrow for every lifetime, so such an iterator or future is a boxed one.
fn boxed(declared: &AssocType) -> Option<Type> {
    let lifetime = &declared.generics.lifetimes().next()?.lifetime;
    let (_, main) = types::find_trait(&declared.bounds, &["Iterator", "Future"])?;
    let traits: Vec<_> = types::traits(&declared.bounds).gather();
    let others = traits.iter().filter(|(_, last)| !types::is_one_of(&last.ident, types::AUTO_TRAITS)).count();
    let traits = traits.iter().map(|(bound, _)| bound);
    let object = code!(__m::Box<dyn #(#traits +)* #lifetime>);
    let ty = if main.ident == "Future" { code!(::core::pin::Pin<#object>) } else { object };
    syn::parse2(ty).ok().filter(|_| others == 1 && !main.arguments.is_none())
}

/// `TItem` for `Item`, so that it hides no type called `Item`.
fn fresh_name(declared: &AssocType, taken: &[Ident], lineage: &Lineage) -> Ident {
    let stem = syn::ext::IdentExt::unraw(&declared.name);
    let mut name = quote::format_ident!("T{stem}", span = proc_macro2::Span::call_site());
    let functions = || lineage.sources.iter().flat_map(|source| &source.members.functions);
    while taken.contains(&name) || functions().any(|function| any_ident(&function.generics, &|word| *word == name)) {
        name = quote::format_ident!("T{name}");
    }
    name
}
