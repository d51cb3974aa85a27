//! The signature of a method's closures.

use syn::ext::IdentExt;
use syn::{Lifetime, Type};

use super::args::Arg;
use super::lifetimes::{self, lifetime};
use super::output::Output;
use super::scope::Scope;
use crate::types;
use crate::visit::{EachType, Node, Visitor};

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
        let (mut inputs, mut targets, mut is_lifetime_free) = (Vec::new(), Vec::new(), true);
        for arg in args {
            inputs.push(arg.ty.clone());
            targets.push(arg.target.clone());
            is_lifetime_free &= lifetimes::is_free_of_all(&arg.target, &scope.all);
        }
        let (mut output, mut named) = (output.closure.clone(), Vec::new());
        // A name that is used once, and not inside a callback's signature, can be elided.
        let (mut seen, mut needed) = (Vec::new(), Vec::new());
        let mut count = |it: &mut Lifetime, in_function| {
            let is_needed = it.ident != "_" && (in_function || seen.contains(it));
            if is_needed { &mut needed } else { &mut seen }.push(it.clone());
        };
        each_in(&mut inputs, &mut count);
        each_in(output.as_mut_slice(), &mut count);
        let mut rename = |it: &mut Lifetime, _| {
            let is_needed = needed.contains(it);
            *it = lifetime(&if is_needed { format!("'_{}", it.ident.unraw()) } else { "'_".to_owned() });
            if is_needed && !named.contains(it) {
                named.push(it.clone());
            }
        };
        if !seen.is_empty() || !needed.is_empty() {
            each_in(&mut inputs, &mut rename);
            each_in(&mut targets, &mut rename);
            each_in(output.as_mut_slice(), &mut rename);
        }
        Closure { lifetimes: named, inputs, targets, output, is_lifetime_free }
    }
}

fn each_in(types: &mut [Type], found: &mut dyn FnMut(&mut Lifetime, bool)) {
    for ty in types {
        lifetimes::each(ty, found);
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
    EachType(&mut drop_projection).visit(Node::Type(&mut ty));
    let mut named = Vec::new();
    lifetimes::each(&mut ty, &mut |it, _| {
        if it.ident != "_" {
            named.push(it.clone());
        }
    });
    named
}
