//! The members of one trait, `impl` or module, before they are looked at one by one.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::{
    Attribute, GenericParam, Generics, Ident, LifetimeParam, Path, Type, TypeParamBound, Visibility, WherePredicate,
    parse_quote,
};

use super::header::Header;
use crate::gather::Gather;
use crate::parse::{AssocConst, FixedType, Impl, Members, Module};
use crate::tokens::{mentions_self, text};
use crate::types::{self, predicate};
use crate::visit::{EachType, Node, Visitor};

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
    pub source: usize,
    pub types: Vec<FixedType>,
    pub bounds: Vec<(Ident, Vec<TypeParamBound>)>,
    pub consts: Vec<(Ident, TokenStream)>,
}

impl Source {
    pub fn new(home: Home, owner: &Ident, attrs: &[Attribute], generics: &Generics, members: Members) -> Self {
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

    pub fn of_impl(item: &Impl) -> Option<Self> {
        let (real, mut members) = (item.path.as_ref()?, item.members.clone()?);
        members.functions.retain(|function| is_visible_outside(&function.vis));
        members.consts.retain(|constant| is_visible_outside(&constant.vis) && !mentions_self(&constant.ty));
        for constant in &mut members.consts {
            let name = &constant.name;
            constant.value = Some(code!(<#real>::#name));
        }
        // Where the mock replaces the real type, a constructor has to return the mock.
        let real_name = text(real);
        let mut as_self = |ty: &mut Type| {
            if matches!(ty, Type::Path(_)) && text(ty) == real_name {
                *ty = types::named(types::ident("Self"));
            }
        };
        for function in &mut members.functions {
            function.walk(&mut EachType(&mut as_self));
        }
        Some(Source::new(Home::Inherent, &real.segments.last()?.ident, &item.attrs, &item.generics, members))
    }

    pub fn of_module(item: &Module) -> Self {
        /// The mock stands one module deeper than the functions that it copies.
        struct Deeper;
        impl Visitor for Deeper {
            fn visit(&mut self, node: Node<'_>) {
                let Node::Path(path) = node else { return node.walk(self) };
                match path.segments.first() {
                    Some(first) if first.ident == "super" => path.segments.insert(0, first.clone()),
                    Some(first) if first.ident == "self" => path.segments[0].ident = types::ident("super"),
                    _ => {}
                }
                Node::Path(path).walk(self);
            }
        }
        let mut members = item.members.clone();
        members.functions.retain(|function| is_visible_outside(&function.vis));
        for function in &mut members.functions {
            function.walk(&mut Deeper);
        }
        Source::new(Home::Module, &item.name, &[], &Generics::default(), members)
    }

    /// The constants to define, each with its value if it has one. Those with a default keep it.
    pub fn constants(&self, header: &Header) -> Vec<(AssocConst, Option<TokenStream>)> {
        let mut defined = Vec::new();
        for constant in &self.members.consts {
            let is_it = |(name, _): &&(Ident, TokenStream)| *name == constant.name;
            match header.options.consts.iter().find(is_it).or(self.fixed.consts.iter().find(is_it)) {
                Some((_, value)) => defined.push((constant.clone(), Some(value.clone()))),
                None if constant.value.is_some() && !self.is_listed && matches!(self.home, Home::Trait(_)) => {}
                None => defined.push((constant.clone(), constant.value.clone())),
            }
        }
        defined
    }
}

/// The inline bounds and the `where` clause as one list, without those on `Self` and `?Sized`.
pub fn as_predicates(generics: &Generics) -> Vec<WherePredicate> {
    let mut all = Vec::new();
    for param in &generics.params {
        match param {
            GenericParam::Lifetime(LifetimeParam { lifetime, bounds, .. }) if !bounds.is_empty() => {
                all.push(parse_quote!(#lifetime: #bounds))
            }
            GenericParam::Type(param) => {
                all.push(predicate(types::named(param.ident.clone()), param.bounds.iter().cloned().gather()))
            }
            _ => {}
        }
    }
    for predicate in types::predicates(generics) {
        all.push(predicate.clone());
    }
    all.retain_mut(|predicate| {
        let WherePredicate::Type(predicate) = predicate else { return true };
        types::retain_bounds(&mut predicate.bounds, &|bound| !types::is_maybe_sized(bound));
        !predicate.bounds.is_empty() && !types::is_self(&predicate.bounded_ty)
    });
    all
}

fn is_visible_outside(vis: &Visibility) -> bool {
    match vis {
        Visibility::Inherited => false,
        Visibility::Restricted(restricted) => !restricted.path.is_ident("self"),
        Visibility::Public(_) => true,
    }
}
