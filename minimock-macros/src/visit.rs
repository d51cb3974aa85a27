//! Walking through types and generics.
//!
//! syn's `VisitMut` is generic, so its hundred functions are compiled anew for each visitor, in
//! every user's first build. This walk is compiled once. It leaves out attributes and `for<..>`, and
//! goes no further than the outside of an expression or a macro.

use syn::punctuated::Punctuated;
use syn::{
    AngleBracketedGenericArguments, Expr, GenericArgument, GenericParam, Generics, Lifetime, NamedArg, Path,
    PathArguments, PathSegment, ReturnType, Token, TraitBound, Type, TypeParamBound, WherePredicate,
};

pub trait Visitor {
    /// Calls [`Node::walk`] to go on into the node.
    fn visit(&mut self, node: Node<'_>);
}

pub enum Node<'a> {
    Argument(&'a mut GenericArgument),
    Bound(&'a mut TypeParamBound),
    Expr(&'a mut Expr),
    Generics(&'a mut Generics),
    Lifetime(&'a mut Lifetime),
    Param(&'a mut GenericParam),
    Path(&'a mut Path),
    Predicate(&'a mut WherePredicate),
    Segment(&'a mut PathSegment),
    Trait(&'a mut TraitBound),
    Type(&'a mut Type),
}

impl Node<'_> {
    /// Visits each node that is directly inside this one, in the order in which they are written.
    pub fn walk(self, v: &mut dyn Visitor) {
        match self {
            Node::Argument(arg) => walk_argument(arg, v),
            Node::Bound(TypeParamBound::Trait(bound)) => v.visit(Node::Trait(bound)),
            Node::Bound(TypeParamBound::Lifetime(lifetime)) => v.visit(Node::Lifetime(lifetime)),
            Node::Generics(generics) => {
                for param in &mut generics.params {
                    v.visit(Node::Param(param));
                }
                if let Some(clause) = &mut generics.where_clause {
                    for predicate in &mut clause.predicates {
                        v.visit(Node::Predicate(predicate));
                    }
                }
            }
            Node::Param(param) => walk_param(param, v),
            Node::Path(path) => {
                for segment in &mut path.segments {
                    v.visit(Node::Segment(segment));
                }
            }
            Node::Predicate(WherePredicate::Lifetime(it)) => walk_outlives(&mut it.lifetime, &mut it.bounds, v),
            Node::Predicate(WherePredicate::Type(it)) => {
                v.visit(Node::Type(&mut it.bounded_ty));
                walk_bounds(&mut it.bounds, v);
            }
            Node::Segment(segment) => match &mut segment.arguments {
                PathArguments::None => {}
                PathArguments::AngleBracketed(args) => walk_arguments(Some(args), v),
                PathArguments::Parenthesized(args) => walk_signature(&mut args.inputs, &mut args.output, v),
            },
            Node::Trait(bound) => v.visit(Node::Path(&mut bound.path)),
            Node::Type(ty) => walk_type(ty, v),
            Node::Bound(_) | Node::Expr(_) | Node::Lifetime(_) | Node::Predicate(_) => {}
        }
    }
}

fn walk_type(ty: &mut Type, v: &mut dyn Visitor) {
    match ty {
        Type::Array(array) => {
            v.visit(Node::Type(&mut array.elem));
            v.visit(Node::Expr(&mut array.len));
        }
        Type::FnPtr(function) => walk_signature(&mut function.inputs, &mut function.output, v),
        Type::Group(group) => v.visit(Node::Type(&mut group.elem)),
        Type::ImplTrait(opaque) => walk_bounds(&mut opaque.bounds, v),
        Type::Paren(paren) => v.visit(Node::Type(&mut paren.elem)),
        Type::Path(ty) => {
            if let Some(qself) = &mut ty.qself {
                v.visit(Node::Type(&mut qself.ty));
            }
            v.visit(Node::Path(&mut ty.path));
        }
        Type::Ptr(pointer) => v.visit(Node::Type(&mut pointer.elem)),
        Type::Reference(reference) => {
            if let Some(lifetime) = &mut reference.lifetime {
                v.visit(Node::Lifetime(lifetime));
            }
            v.visit(Node::Type(&mut reference.elem));
        }
        Type::Slice(slice) => v.visit(Node::Type(&mut slice.elem)),
        Type::TraitObject(object) => walk_bounds(&mut object.bounds, v),
        Type::Tuple(tuple) => {
            for elem in &mut tuple.elems {
                v.visit(Node::Type(elem));
            }
        }
        _ => {}
    }
}

fn walk_argument(arg: &mut GenericArgument, v: &mut dyn Visitor) {
    match arg {
        GenericArgument::Lifetime(lifetime) => v.visit(Node::Lifetime(lifetime)),
        GenericArgument::Type(ty) => v.visit(Node::Type(ty)),
        GenericArgument::Const(value) => v.visit(Node::Expr(value)),
        GenericArgument::AssocType(assoc) => {
            walk_arguments(assoc.generics.as_mut(), v);
            v.visit(Node::Type(&mut assoc.ty));
        }
        GenericArgument::AssocConst(assoc) => {
            walk_arguments(assoc.generics.as_mut(), v);
            v.visit(Node::Expr(&mut assoc.value));
        }
        GenericArgument::Constraint(assoc) => {
            walk_arguments(assoc.generics.as_mut(), v);
            walk_bounds(&mut assoc.bounds, v);
        }
        _ => {}
    }
}

fn walk_param(param: &mut GenericParam, v: &mut dyn Visitor) {
    match param {
        GenericParam::Lifetime(param) => walk_outlives(&mut param.lifetime, &mut param.bounds, v),
        GenericParam::Type(param) => {
            walk_bounds(&mut param.bounds, v);
            if let Some((_, default)) = &mut param.default {
                v.visit(Node::Type(default));
            }
        }
        GenericParam::Const(param) => {
            v.visit(Node::Type(&mut param.ty));
            if let Some((_, default)) = &mut param.default {
                v.visit(Node::Expr(default));
            }
        }
    }
}

fn walk_arguments(args: Option<&mut AngleBracketedGenericArguments>, v: &mut dyn Visitor) {
    let Some(args) = args else { return };
    for arg in &mut args.args {
        v.visit(Node::Argument(arg));
    }
}

fn walk_bounds(bounds: &mut Punctuated<TypeParamBound, Token![+]>, v: &mut dyn Visitor) {
    for bound in bounds {
        v.visit(Node::Bound(bound));
    }
}

fn walk_outlives(lifetime: &mut Lifetime, bounds: &mut Punctuated<Lifetime, Token![+]>, v: &mut dyn Visitor) {
    v.visit(Node::Lifetime(lifetime));
    for bound in bounds {
        v.visit(Node::Lifetime(bound));
    }
}

fn walk_signature(inputs: &mut Punctuated<NamedArg, Token![,]>, output: &mut ReturnType, v: &mut dyn Visitor) {
    for input in inputs {
        v.visit(Node::Type(&mut input.ty));
    }
    if let ReturnType::Type(_, ty) = output {
        v.visit(Node::Type(ty));
    }
}

/// A visitor that calls a closure for each type, innermost first.
pub struct EachType<'a>(pub &'a mut dyn FnMut(&mut Type));

impl Visitor for EachType<'_> {
    fn visit(&mut self, node: Node<'_>) {
        let Node::Type(ty) = node else { return node.walk(self) };
        walk_type(ty, self);
        (self.0)(ty);
    }
}
