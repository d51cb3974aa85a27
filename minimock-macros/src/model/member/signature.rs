//! Replaces `Self` in a signature, and classifies its receiver.

use syn::visit_mut::VisitMut;
use syn::{Lifetime, Type, TypePath};

use super::opaque::bind_constraints;
use crate::known::Known;
use crate::model::inherit::AssocResolver;
use crate::parse::Function;
use crate::types::lifetimes::{self, lifetime};
use crate::types::{self, Substitution};

pub struct ResolvedSignature {
    /// The function without its body, and with the mock's type in place of `Self`.
    pub function: Function,
    pub self_info: SelfInfo,
    /// The lifetime for which `self` is borrowed.
    pub borrow: Option<Lifetime>,
    /// What an elided lifetime in the return type stands for.
    pub elided: Option<Lifetime>,
}

/// How a method uses `self` and `Self`.
pub struct SelfInfo {
    pub kind: SelfKind,
    pub usage: SelfUsage,
}

/// How `self` is passed.
#[derive(Clone, Copy, PartialEq)]
pub enum SelfKind {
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

impl SelfKind {
    fn of(receiver: &Type) -> Self {
        let holds_self = |pointer| types::inside(receiver, &[pointer]).is_some_and(types::is_self);
        match types::as_reference(receiver) {
            Some(it) if types::is_self(&it.elem) && it.mutability.is_some() => SelfKind::Exclusive,
            Some(it) if types::is_self(&it.elem) => SelfKind::Shared,
            _ if types::is_self(receiver) => SelfKind::Value,
            _ if holds_self(Known::Box) => SelfKind::Box,
            _ if holds_self(Known::Arc) => SelfKind::Arc,
            _ if types::inside(receiver, &[Known::Pin]).map(Self::of)
                == Some(SelfKind::Exclusive) =>
            {
                SelfKind::Pinned
            }
            _ => SelfKind::Other,
        }
    }
}

/// Where `Self` occurs in a signature, apart from the receiver. It matters to a spy, whose real
/// object is a different type.
#[derive(PartialEq)]
pub enum SelfUsage {
    Absent,
    Returned,
    Elsewhere,
}

impl SelfUsage {
    fn of(written: &Function, resolved: &Function, resolver: &AssocResolver) -> Self {
        let is_mock = |ty: &Type| *ty == resolver.mock;
        // A spy and its real object may also have different generic associated types.
        let is_generic = |ty: &Type| match ty {
            Type::Path(TypePath { qself, path, .. })
                if qself.is_some() || path.segments[0].ident == "Self" =>
            {
                path.segments
                    .last()
                    .is_some_and(|last| !last.arguments.is_none())
            }
            _ => false,
        };
        let is_own = |(written, resolved)| {
            types::any_type(written, &is_generic) || types::any_type(resolved, &is_mock)
        };
        let mut places = written.types().zip(resolved.types()).map(is_own);
        let is_in_params = places
            .by_ref()
            .take(written.params().count())
            .fold(false, |any, is_own| any | is_own);
        match places.next() {
            _ if is_in_params => SelfUsage::Elsewhere,
            Some(true) if !written.is_async() && written.output().is_some_and(types::is_self) => {
                SelfUsage::Returned
            }
            Some(true) => SelfUsage::Elsewhere,
            _ => SelfUsage::Absent,
        }
    }
}

impl ResolvedSignature {
    pub fn new(
        written: &Function,
        resolver: &AssocResolver,
        substitution: &mut Substitution,
    ) -> Self {
        let mut options = written.options.clone();
        options.returns = options.returns.map(|ty| substitution.applied(&ty));
        let sig = written.sig.clone();
        let erased = written.erased.clone();
        let mut function = Function {
            attrs: Vec::new(),
            options,
            vis: syn::Visibility::Inherited,
            sig,
            erased,
            body: None,
        };
        substitution.visit_signature_mut(&mut function.sig);
        types::each_type(bind_constraints).visit_return_type_mut(&mut function.sig.output);
        let self_usage = SelfUsage::of(written, &function, resolver);
        let receiver = written.receiver();
        let self_kind = receiver.as_ref().map_or(SelfKind::None, SelfKind::of);
        let borrow = receiver.and_then(|receiver| lifetimes::all(&receiver).into_iter().next());
        let borrow = borrow.map(|it| {
            if it.ident == "_" {
                lifetime("'_self")
            } else {
                it
            }
        });
        let elided = borrow.clone().or_else(|| name_sole_lifetime(&mut function));
        ResolvedSignature {
            function,
            self_info: SelfInfo {
                kind: self_kind,
                usage: self_usage,
            },
            borrow,
            elided,
        }
    }
}

/// What an elided lifetime in the return type stands for where there is no `&self`.
fn name_sole_lifetime(function: &mut Function) -> Option<Lifetime> {
    let mut found: Vec<Lifetime> = Vec::new();
    for it in function
        .params()
        .flat_map(|param| lifetimes::all(&param.ty))
    {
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
        // The lifetime may be elided in an argument's path, as in `Formatter`.
        [] => function.params().next().map(|_| lifetime("'_arg")),
        _ => None,
    }
}
