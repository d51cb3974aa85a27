//! Lets a subtrait's mock name the types of a supertrait that are not imported where it stands.
//!
//! The only type that is sure to be in reach there is `dyn Supertrait`. So the supertrait's
//! `#[mock]` hangs its types on that, by number, and the subtrait's finds the same types in the same
//! order and marks them. A marked type keeps its syntax for the model to read, and is swapped for
//! its number when it is printed.

use proc_macro2::TokenStream;
use syn::{GenericParam, Ident, Path, Type, TypeParamBound, WherePredicate, parse_quote};

use super::lifetimes;
use super::signature::Passing;
use crate::gather::Gather;
use crate::parse::{Function, Trait};
use crate::tokens::{any_ident, mentions_self, text};
use crate::types::{self, AUTO_TRAITS, EXPORTED_BORROWED, EXPORTED_STATIC, is_one_of, peel};
use crate::visit::{EachType, Node, Visitor};

pub struct Exports {
    /// The generic arguments of the trait object that the types hang on.
    pub arguments: TokenStream,
    pub types: Vec<Type>,
}

impl Exports {
    pub fn of(item: &Trait) -> Option<Self> {
        let (mut found, mut names) = (Vec::new(), Vec::new());
        for function in &item.members.functions {
            let mut params = types::param_names(&item.generics.params);
            params.append(&mut types::param_names(&function.generics.params));
            let mut collect = |ty: &mut Type| {
                if needs_import(ty) && is_closed(ty, &params) {
                    let name = text(ty);
                    if !names.contains(&name) {
                        names.push(name);
                        found.push(ty.clone());
                    }
                }
            };
            for ty in function.types() {
                EachType(&mut collect).visit(Node::Type(&mut ty.clone()));
            }
        }
        if found.is_empty() || !is_surely_dyn_compatible(item) {
            return None;
        }
        let params = item.generics.params.iter().map(|param| match param {
            GenericParam::Lifetime(_) => code!('static),
            _ => code!(()),
        });
        let assoc = item.members.types.iter().map(|assoc| &assoc.name);
        let arguments = code!(<#(#params,)* #(#assoc = ()),*>);
        Some(Exports { arguments, types: found })
    }
}

fn needs_import(ty: &Type) -> bool {
    let is_foreign = |path: &Path, prelude: &[&str]| {
        path.leading_colon.is_none() && (path.segments.len() > 1 || !is_one_of(&path.segments[0].ident, prelude))
    };
    match ty {
        Type::Path(ty) => match ty.path.segments.first() {
            Some(first) if first.ident == "Result" && types::type_arguments(first).len() == 2 => false,
            Some(_) => {
                is_foreign(&ty.path, types::PRIMITIVES) && is_foreign(&ty.path, &["String", "Vec", "Option", "Box"])
            }
            None => false,
        },
        Type::TraitObject(object) => types::traits(&object.bounds).iter().any(|(bound, _)| {
            is_foreign(&bound.path, &["Fn", "FnMut", "FnOnce", "Iterator", "Future", "Send", "Sync"])
        }),
        _ => false,
    }
}

/// Whether it means the same wherever it stands.
fn is_closed(ty: &Type, params: &[Ident]) -> bool {
    !lifetimes::has_any(ty) && !any_ident(ty, &|name| name == "Self" || name == "impl" || params.contains(name))
}

/// A wrong yes would be a compile error on a trait that is fine, so any doubt is a no.
fn is_surely_dyn_compatible(item: &Trait) -> bool {
    let are_all = |bounds: &[TypeParamBound], names: &[&str]| {
        types::traits(bounds).iter().all(|(_, last)| {
            last.arguments.is_none() && (is_one_of(&last.ident, AUTO_TRAITS) || is_one_of(&last.ident, names))
        })
    };
    let unit_can_be = |param: &GenericParam| match param {
        GenericParam::Type(param) => {
            let of_unit =
                ["Sized", "Clone", "Copy", "Debug", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
            are_all(&types::bounds_of(&item.generics, &param.ident), &of_unit)
        }
        GenericParam::Lifetime(_) => true,
        GenericParam::Const(_) => false,
    };
    let is_on_param = |predicate: &&WherePredicate| match predicate {
        WherePredicate::Type(it) => types::as_ident(&it.bounded_ty).is_some_and(|name| name != "Self"),
        _ => true,
    };
    let members = &item.members;
    item.generics.params.iter().all(unit_can_be)
        && types::predicates(&item.generics).iter().all(is_on_param)
        && are_all(&item.supertraits, &["Debug", "Display"])
        && !members.has_others
        && members.consts.is_empty()
        && members.types.iter().all(|assoc| {
            let is_plain = assoc.generics.params.is_empty() && assoc.generics.where_clause.is_none();
            is_plain && !assoc.bounds.iter().any(|bound| mentions_self(bound))
        })
        && members.functions.iter().all(fits_dyn)
}

fn fits_dyn(function: &Function) -> bool {
    let own_bounds = types::bounds_of(&function.generics, &types::ident("Self"));
    let is_plain = |ty: &&Type| {
        !types::any_type(ty, &|ty| matches!(ty, Type::ImplTrait(_) | Type::Macro(_)) || types::is_self(ty))
    };
    let is_harmless = |predicate: &&WherePredicate| match predicate {
        WherePredicate::Type(it) if mentions_self(it) => {
            types::other_than(&types::traits(&it.bounds), AUTO_TRAITS).is_empty()
        }
        _ => true,
    };
    let is_dispatchable = function.receiver.as_ref().is_some_and(|it| Passing::of(&it.ty) != Passing::Other)
        && !function.is_async
        && types::param_names(&function.generics.params).is_empty()
        && types::predicates(&function.generics).iter().all(is_harmless)
        && function.types().iter().all(is_plain);
    is_dispatchable || types::find_trait(&own_bounds, &["Sized"]).is_some()
}

/// Marks the exported types in the signatures of the trait at `path`. True if there are any.
pub fn mark(item: &mut Trait, path: &Path) -> bool {
    let Some(Exports { arguments, types: exported }) = Exports::of(item) else { return false };
    let names: Vec<String> = exported.iter().map(|ty| text(ty)).gather();
    let mark = |ty: &mut Type, may_elide: bool| {
        let mut wrap = |ty: &mut Type| {
            let is_object = matches!(ty, Type::TraitObject(_));
            // Behind a reference, a trait object lives as long as that, which its export does not.
            if let Type::Reference(reference) = ty
                && let object @ Type::TraitObject(_) = peel(&reference.elem)
            {
                *reference.elem = types::parenthesized(object.clone());
            }
            let name = if is_object || matches!(ty, Type::Path(_)) { text(ty) } else { return };
            if let Some(number) = names.iter().position(|known| *known == name) {
                let kind = if may_elide && !is_object { EXPORTED_BORROWED } else { EXPORTED_STATIC };
                *ty = types::marked(ty.clone(), kind, code!((dyn #path #arguments + 'static) #number));
            }
        };
        EachType(&mut wrap).visit(Node::Type(ty));
    };
    for function in &mut item.members.functions {
        // Without `&self`, another elided lifetime would confuse that of the return type.
        let may_elide = function.receiver.as_ref().is_some_and(|receiver| lifetimes::has_any(&receiver.ty));
        for param in &mut function.params {
            mark(&mut param.ty, may_elide);
        }
        if let Some(ty) = &mut function.output {
            mark(ty, false);
        }
    }
    true
}

pub fn make_static(ty: &mut Type) {
    let mut rename = |ty: &mut Type| {
        if let (true, Type::Path(mark)) = (types::unmarked(ty).is_some(), ty) {
            mark.path.segments[0].ident = types::ident(EXPORTED_STATIC);
        }
    };
    EachType(&mut rename).visit(Node::Type(ty));
}

/// No trait can be exported, but two that often bound a supertrait's types can be told by name.
pub fn qualify_std_traits(item: &mut Trait) {
    struct Qualify;
    impl Visitor for Qualify {
        fn visit(&mut self, node: Node<'_>) {
            let Node::Trait(bound) = node else { return node.walk(self) };
            Node::Trait(bound).walk(self);
            let mut qualified: Path = match bound.path.segments.first() {
                Some(first) if first.ident == "Debug" => parse_quote!(__m::std::fmt),
                Some(first) if first.ident == "Future" => parse_quote!(__m::std::future),
                _ => return,
            };
            bound.path.segments.iter().cloned().add_to(&mut qualified.segments);
            bound.path = qualified;
        }
    }
    Qualify.visit(Node::Generics(&mut item.generics));
    for function in &mut item.members.functions {
        function.walk(&mut Qualify);
    }
    for assoc in &mut item.members.types {
        for bound in &mut assoc.bounds {
            Qualify.visit(Node::Bound(bound));
        }
    }
}
