//! The signature of a method's closures.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Lifetime, Type};

use super::arg::Arg;
use super::output::BorrowedOutput;
use crate::types;
use crate::types::lifetimes::{self, lifetime};

/// The parameter types of a method's closures. Its lifetimes are renamed so that they do not clash
/// with the method's.
#[derive(Debug)]
pub struct ClosureSignature {
    pub lifetimes: Vec<Lifetime>,
    pub inputs: Vec<Type>,
    /// The parameter types of predicates and captures.
    pub predicate_inputs: Vec<Type>,
    pub borrowed: Option<BorrowedOutput>,
}

impl ClosureSignature {
    pub(super) fn new(args: &[Arg], mut borrowed: Option<BorrowedOutput>) -> Self {
        let mut inputs: Vec<Type> = args.iter().map(|arg| arg.ty.clone()).collect();
        let mut predicate_inputs: Vec<Type> = args
            .iter()
            .map(|arg| types::reference(arg.target.clone(), false))
            .collect();
        let mut outputs: Vec<&mut Type> = match &mut borrowed {
            Some(BorrowedOutput::Value(ty)) => vec![ty],
            Some(BorrowedOutput::Iterator { boxed, collected }) => [boxed]
                .into_iter()
                .chain(collected.as_deref_mut())
                .collect(),
            None => Vec::new(),
        };
        // A name that is used once, and not inside a callback's signature, can be elided.
        let (mut met, mut needed) = (Vec::new(), Vec::new());
        for ty in inputs
            .iter_mut()
            .chain(outputs.iter_mut().map(|ty| &mut **ty))
        {
            lifetimes::each(ty, &mut |it, in_function| {
                let is_needed = it.ident != "_" && (in_function || met.contains(it));
                let list = if is_needed { &mut needed } else { &mut met };
                if !list.contains(it) {
                    list.push(it.clone());
                }
            });
        }
        let renamed = |it: &Lifetime| lifetime(&format!("'_{}", it.ident.unraw()));
        for ty in inputs
            .iter_mut()
            .chain(&mut predicate_inputs)
            .chain(outputs)
        {
            lifetimes::each(ty, &mut |it, _| {
                *it = if needed.contains(it) {
                    renamed(it)
                } else {
                    lifetime("'_")
                }
            });
        }
        ClosureSignature {
            lifetimes: needed.iter().map(renamed).collect(),
            inputs,
            predicate_inputs,
            borrowed,
        }
    }
}

/// The named lifetimes of an argument that a closure's result may borrow for. One inside a
/// projection does not count, because the compiler does not treat it as constrained.
pub(super) fn returnable_lifetimes(ty: &Type) -> impl Iterator<Item = Lifetime> + use<> {
    let mut ty = ty.clone();
    let drop_projection = |ty: &mut Type| {
        if matches!(ty, Type::Path(path) if path.qself.is_some()) {
            *ty = types::unit();
        }
    };
    types::each_type(drop_projection).visit_type_mut(&mut ty);
    lifetimes::all(&ty).into_iter().filter(|it| it.ident != "_")
}
