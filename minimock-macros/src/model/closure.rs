//! The signature of a method's closures.

use syn::ext::IdentExt;
use syn::visit_mut::VisitMut;
use syn::{Lifetime, Type};

use super::args::Arg;
use super::lifetimes::{self, lifetime};
use super::output::Output;
use super::scope::Scope;
use crate::gather::Gather;
use crate::types;

/// Its lifetimes clash with none of the method's.
pub struct Closure {
    pub lifetimes: Vec<Lifetime>,
    pub inputs: Vec<Type>,
    /// What predicates get references to.
    pub targets: Vec<Type>,
    pub output: Option<Type>,
    /// Whether no target has a lifetime, even a hidden one.
    pub is_lifetime_free: bool,
}

impl Closure {
    pub fn new(args: &[Arg], output: &Output, scope: &Scope) -> Self {
        let mut closure = Closure {
            lifetimes: Vec::new(),
            inputs: args.iter().map(|arg| arg.ty.clone()).gather(),
            targets: args.iter().map(|arg| arg.target.clone()).gather(),
            output: output.closure.clone(),
            is_lifetime_free: args.iter().all(|arg| lifetimes::is_free_of_all(&arg.target, &scope.all)),
        };
        // A name that is used once, and not inside a callback's signature, can be elided.
        let mut uses: Vec<Lifetime> = Vec::new();
        for ty in closure.inputs.iter_mut().chain(&mut closure.output) {
            lifetimes::each(ty, &mut |it, in_function| uses.extend(vec![it.clone(); 1 + usize::from(in_function)]));
        }
        let mut rename = |it: &mut Lifetime, _| {
            let is_needed = it.ident != "_" && uses.iter().filter(|other| *other == it).count() > 1;
            *it = lifetime(&if is_needed { format!("'_{}", it.ident.unraw()) } else { "'_".to_owned() });
            if is_needed && !closure.lifetimes.contains(it) {
                closure.lifetimes.push(it.clone());
            }
        };
        if !uses.is_empty() {
            for ty in closure.inputs.iter_mut().chain(&mut closure.targets).chain(&mut closure.output) {
                lifetimes::each(ty, &mut rename);
            }
        }
        closure
    }
}

/// The named lifetimes of an argument, but not those in a projection, which pin nothing down.
pub fn returnable_lifetimes(ty: &Type) -> Vec<Lifetime> {
    let mut ty = ty.clone();
    let mut drop_projection = |ty: &mut Type| {
        if matches!(ty, Type::Path(path) if path.qself.is_some()) {
            *ty = types::unit();
        }
    };
    types::EachType(&mut drop_projection).visit_type_mut(&mut ty);
    lifetimes::all(&ty).into_iter().filter(|it| it.ident != "_").gather()
}
