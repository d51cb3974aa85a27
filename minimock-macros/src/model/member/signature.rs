//! Replaces `Self` in a signature, and classifies its receiver.

use syn::visit_mut::VisitMut;
use syn::{Lifetime, Type, TypePath};

use super::constraints::bind_constraints;
use crate::known::KnownName;
use crate::model::inherit::AssocResolver;
use crate::parse::Function;
use crate::types::lifetimes::{self, lifetime};
use crate::types::{self, Substitution};

#[derive(Debug)]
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
#[derive(Debug)]
pub struct SelfInfo {
    pub kind: SelfKind,
    pub usage: SelfUsage,
}

/// How `self` is passed.
#[derive(Clone, Copy, Debug, PartialEq)]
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
        let holds_self =
            |pointer| types::argument_of(receiver, &[pointer]).is_some_and(types::is_self);
        match types::as_reference(receiver) {
            Some(it) if types::is_self(&it.elem) && it.mutability.is_some() => SelfKind::Exclusive,
            Some(it) if types::is_self(&it.elem) => SelfKind::Shared,
            _ if types::is_self(receiver) => SelfKind::Value,
            _ if holds_self(KnownName::Box) => SelfKind::Box,
            _ if holds_self(KnownName::Arc) => SelfKind::Arc,
            _ if types::argument_of(receiver, &[KnownName::Pin]).map(Self::of)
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
#[derive(Debug, PartialEq)]
pub enum SelfUsage {
    Absent,
    Returned,
    Elsewhere,
}

impl SelfUsage {
    fn of(original: &Function, resolved: &Function, resolver: &AssocResolver) -> Self {
        let differs_for_spy = |original: &Type, resolved: &Type| {
            types::any_type(original, &is_generic_projection)
                || types::any_type(resolved, &|ty| *ty == resolver.mock)
        };
        let mut params = original.params().zip(resolved.params());
        if params.any(|(original, resolved)| differs_for_spy(&original.ty, &resolved.ty)) {
            return SelfUsage::Elsewhere;
        }
        match original.output().zip(resolved.output()) {
            Some((output, resolved)) if differs_for_spy(output, resolved) => {
                if types::is_self(output) && !original.is_async() {
                    SelfUsage::Returned
                } else {
                    SelfUsage::Elsewhere
                }
            }
            _ => SelfUsage::Absent,
        }
    }
}

impl ResolvedSignature {
    pub fn new(
        original: &Function,
        resolver: &AssocResolver,
        substitution: &mut Substitution,
    ) -> Self {
        let mut options = original.options.clone();
        options.returns = options.returns.map(|ty| substitution.applied(&ty));
        let sig = original.sig.clone();
        let erased = original.erased.clone();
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
        let self_usage = SelfUsage::of(original, &function, resolver);
        let receiver = original.receiver();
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

/// Whether it is a type such as `Self::Iter<'a>`, which a spy and its real object may define
/// differently.
fn is_generic_projection(ty: &Type) -> bool {
    let Type::Path(TypePath { qself, path, .. }) = ty else {
        return false;
    };
    let is_projection = qself.is_some() || path.segments[0].ident == "Self";
    is_projection
        && path
            .segments
            .last()
            .is_some_and(|last| !last.arguments.is_none())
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
