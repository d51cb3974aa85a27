//! A signature without `Self`, and what its receiver says.

use syn::{Lifetime, Type};

use super::assoc::Resolver;
use super::lifetimes::{self, lifetime};
use crate::parse::Function;
use crate::types::{self, peel};
use crate::visit::{Node, Visitor};

pub struct Signature {
    /// Has no receiver and no body, and names no `Self`.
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
    pub(super) fn of(receiver: &Type) -> Self {
        let holds_self = |pointer: &str| types::inside(receiver, &[pointer]).is_some_and(types::is_self);
        match peel(receiver) {
            Type::Reference(it) if types::is_self(&it.elem) && it.mutability.is_some() => Passing::Exclusive,
            Type::Reference(it) if types::is_self(&it.elem) => Passing::Shared,
            _ if types::is_self(receiver) => Passing::Value,
            _ if holds_self("Box") => Passing::Box,
            _ if holds_self("Arc") => Passing::Arc,
            _ if types::inside(receiver, &["Pin"]).is_some_and(|it| Self::of(it) == Passing::Exclusive) => {
                Passing::Pinned
            }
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

impl Signature {
    pub fn new(written: &Function, resolver: &mut Resolver) -> Self {
        let mut function = Function { body: None, attrs: Vec::new(), ..written.clone() };
        let receiver = function.receiver.take();
        resolver.visit(Node::Generics(&mut function.generics));
        resolver.met_own_type = false;
        for param in &mut function.params {
            resolver.visit(Node::Type(&mut param.ty));
        }
        let returns_self =
            !resolver.met_own_type && !written.is_async && written.output.as_ref().is_some_and(types::is_self);
        if let Some(ty) = &mut function.output {
            resolver.visit(Node::Type(ty));
        }
        let own_type = match (returns_self, resolver.met_own_type) {
            (true, _) => OwnType::Returned,
            (false, true) => OwnType::Elsewhere,
            (false, false) => OwnType::Absent,
        };
        let passing = receiver.as_ref().map_or(Passing::None, |receiver| Passing::of(&receiver.ty));
        let borrow = receiver.and_then(|receiver| lifetimes::all(&receiver.ty).into_iter().next());
        let borrow = borrow.map(|it| if it.ident == "_" { lifetime("'_self") } else { it });
        let elided = borrow.clone().or_else(|| name_sole_lifetime(&mut function));
        Signature { function, passing, own_type, borrow, elided }
    }
}

/// What an elided lifetime in the return type stands for where there is no `&self`.
fn name_sole_lifetime(function: &mut Function) -> Option<Lifetime> {
    let mut found: Vec<Lifetime> = Vec::new();
    for param in &function.params {
        for it in lifetimes::all(&param.ty) {
            if it.ident == "_" || !found.contains(&it) {
                found.push(it);
            }
        }
    }
    match &found[..] {
        [sole] if sole.ident != "_" => Some(sole.clone()),
        [_] => {
            let name = lifetime("'_arg");
            for param in &mut function.params {
                lifetimes::each(&mut param.ty, &mut |it, _| *it = name.clone());
            }
            Some(name)
        }
        // The one lifetime may be hidden in an argument's type.
        [] if !function.params.is_empty() => Some(lifetime("'_arg")),
        _ => None,
    }
}
