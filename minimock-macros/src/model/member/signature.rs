//! A signature without `Self`, and what its receiver says.

use syn::visit_mut::VisitMut;
use syn::{Lifetime, Type, TypePath};

use super::opaque::bind_constraints;
use crate::known::Known;
use crate::model::inherit::Resolver;
use crate::parse::Function;
use crate::types::lifetimes::{self, lifetime};
use crate::types::{self, Substitution};

pub struct Signature {
    /// Has no body, and names no `Self`.
    pub function: Function,
    pub passing: Passing,
    pub own_type: OwnType,
    /// The lifetime for which `self` is borrowed.
    pub borrow: Option<Lifetime>,
    /// What an elided lifetime in the return type stands for.
    pub elided: Option<Lifetime>,
}

/// How `self` is passed.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    None,
    Shared,
    Exclusive,
    Value,
    Box,
    Arc,
    /// `Pin<&mut Self>`
    Pinned,
    Other,
}

impl Passing {
    fn of(receiver: &Type) -> Self {
        let holds_self = |pointer| types::inside(receiver, &[pointer]).is_some_and(types::is_self);
        match types::as_reference(receiver) {
            Some(it) if types::is_self(&it.elem) && it.mutability.is_some() => Passing::Exclusive,
            Some(it) if types::is_self(&it.elem) => Passing::Shared,
            _ if types::is_self(receiver) => Passing::Value,
            _ if holds_self(Known::Box) => Passing::Box,
            _ if holds_self(Known::Arc) => Passing::Arc,
            _ if types::inside(receiver, &[Known::Pin]).map(Self::of) == Some(Passing::Exclusive) => Passing::Pinned,
            _ => Passing::Other,
        }
    }
}

/// Where `Self` stands in a signature. A spy and its real object disagree about what it is.
#[derive(PartialEq)]
pub enum OwnType {
    Absent,
    Returned,
    Elsewhere,
}

impl OwnType {
    fn of(written: &Function, resolved: &Function, resolver: &Resolver) -> Self {
        let is_mock = |ty: &Type| *ty == resolver.mock;
        // The two need not agree on a generic associated type either.
        let is_generic = |ty: &Type| match ty {
            Type::Path(TypePath { qself, path, .. }) if qself.is_some() || path.segments[0].ident == "Self" => {
                path.segments.last().is_some_and(|last| !last.arguments.is_none())
            }
            _ => false,
        };
        let is_own = |(written, resolved)| types::any_type(written, &is_generic) || types::any_type(resolved, &is_mock);
        let mut places = written.types().zip(resolved.types()).map(is_own);
        let is_in_params = places.by_ref().take(written.params().count()).fold(false, |any, is_own| any | is_own);
        match places.next() {
            _ if is_in_params => OwnType::Elsewhere,
            Some(true) if !written.is_async() && written.output().is_some_and(types::is_self) => OwnType::Returned,
            Some(true) => OwnType::Elsewhere,
            _ => OwnType::Absent,
        }
    }
}

impl Signature {
    pub fn new(written: &Function, resolver: &Resolver, substitution: &mut Substitution) -> Self {
        let options = written.options.clone();
        let sig = written.sig.clone();
        let erased = written.erased.clone();
        let mut function =
            Function { attrs: Vec::new(), options, vis: syn::Visibility::Inherited, sig, erased, body: None };
        substitution.visit_signature_mut(&mut function.sig);
        types::each_type(bind_constraints).visit_return_type_mut(&mut function.sig.output);
        let own_type = OwnType::of(written, &function, resolver);
        let receiver = written.receiver();
        let passing = receiver.as_ref().map_or(Passing::None, Passing::of);
        let borrow = receiver.and_then(|receiver| lifetimes::all(&receiver).into_iter().next());
        let borrow = borrow.map(|it| if it.ident == "_" { lifetime("'_self") } else { it });
        let elided = borrow.clone().or_else(|| name_sole_lifetime(&mut function));
        Signature { function, passing, own_type, borrow, elided }
    }
}

/// What an elided lifetime in the return type stands for where there is no `&self`.
fn name_sole_lifetime(function: &mut Function) -> Option<Lifetime> {
    let mut found: Vec<Lifetime> = Vec::new();
    for it in function.params().flat_map(|param| lifetimes::all(&param.ty)) {
        if it.ident == "_" || !found.contains(&it) {
            found.push(it);
        }
    }
    match &found[..] {
        [sole] if sole.ident != "_" => Some(sole.clone()),
        [_] => {
            let name = lifetime("'_arg");
            for ty in function.param_types_mut() {
                lifetimes::each(ty, &mut |it, _| *it = name.clone());
            }
            Some(name)
        }
        // The one lifetime may be hidden in an argument's type.
        [] => function.params().next().map(|_| lifetime("'_arg")),
        _ => None,
    }
}
