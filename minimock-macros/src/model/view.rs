//! The concrete types that closures see for a generic argument with a well-known bound.

use syn::{Ident, Path, PathSegment, TraitBound, Type, TypeParamBound};

use super::args::Generic;
use super::lifetimes;
use crate::types::{
    self, ITERATORS, among, as_ident, find_trait, in_parentheses, is_one_of, iterator_of, object, other_than, reference,
};

/// How the argument becomes what closures get.
pub enum View {
    Same,
    Placeholder,
    /// Through `AsRef`, `AsMut` or `Borrow`: the trait, its method, and whether that is mutable.
    Borrowed(Path, Ident, bool),
    /// `early` says that predicates and the history see it converted too.
    Into {
        early: bool,
    },
    Iterator,
    Callback,
    /// A reference to the argument, or to what it refers to, as a trait object.
    Object {
        is_mutable: bool,
        of_referent: bool,
        is_display: bool,
    },
}

/// What surrounds the arguments.
pub struct Setting {
    /// Whether the arguments may have to go on, as they are, to a default body or a real object.
    pub has_detour: bool,
    /// Whether they are held by a future that may have to be `Send`.
    pub is_lazy: bool,
}

/// The first well-known bound that can be used. `behind` tells if the argument is a reference, and
/// if so whether a mutable one.
pub fn view(generic: &Generic, behind: Option<bool>, erase: bool, setting: &Setting) -> Option<(View, Type)> {
    let (bounds, traits) = (&generic.bounds, types::traits(&generic.bounds));
    let (is_owned, is_writable) = (behind.is_none(), behind != Some(false));
    let outlives = || {
        TypeParamBound::Lifetime(lifetimes::lifetime(if is_owned && generic.is_static() { "'static" } else { "'_" }))
    };
    let as_object = |bound: &TraitBound, is_mutable: bool, of_referent: bool| {
        let is_display = bound.path.segments.last().is_some_and(|last| last.ident == "Display");
        let ty = reference(object(vec![TypeParamBound::Trait(bound.clone())]), is_mutable);
        Some((View::Object { is_mutable, of_referent, is_display }, ty))
    };
    let sole_argument = |segment: &PathSegment| types::first_type_argument(segment).cloned();

    let known =
        ["Fn", "FnMut", "FnOnce", "Into", "AsRef", "AsMut", "Borrow", "Read", "Write", "Display", "ToString", "Copy"];
    let users = other_than(&other_than(&traits, super::standard::BUILT_IN), ITERATORS);
    if erase && let Some((bound, _)) = other_than(&users, &known).first() {
        return as_object(bound, behind == Some(true), true);
    }
    let callable: &[&str] = &["Fn", "FnMut", "FnOnce"][..1 + usize::from(is_writable) + usize::from(is_owned)];
    if let Some((bound, _)) = find_trait(bounds, callable) {
        let mut bounds = if is_owned { types::to_bounds(&among(&traits, &["Send", "Sync"])) } else { Vec::new() };
        // `+` would attach to the return type of the callback.
        bounds.insert(0, in_parentheses(TypeParamBound::Trait(bound.clone())));
        bounds.push(outlives());
        return Some((View::Callback, types::runtime("Box", Some(object(bounds)))));
    }
    let iterators = other_than(&among(&traits, ITERATORS), if is_owned { &[] } else { &["IntoIterator"] });
    if is_writable && let Some(item) = types::first_binding(&iterators, "Item") {
        let anonymous = TypeParamBound::Lifetime(lifetimes::lifetime("'_"));
        return Some((View::Iterator, types::runtime("Box", Some(object(vec![iterator_of(item), anonymous])))));
    }
    if let Some(target) = find_trait(bounds, &["Into"]).filter(|_| is_owned).and_then(|(_, last)| sole_argument(last)) {
        // The converted value goes on in the argument's place, and may be held across an `.await`.
        let meets_bounds = types::without_markers(&traits).len() == 1;
        let is_send = as_ident(&target)
            .is_some_and(|name| is_one_of(name, types::PRIMITIVES) || is_one_of(name, &["String", "PathBuf"]));
        let early = (!setting.has_detour || (meets_bounds && is_send)) && (!setting.is_lazy || is_send);
        return Some((View::Into { early }, target));
    }
    let borrowing: &[&str] = &["AsRef", "Borrow", "AsMut"][..2 + usize::from(is_writable)];
    if let Some((bound, last)) = find_trait(bounds, borrowing) {
        let is_mutable = last.ident == "AsMut";
        let method = types::ident(&crate::tokens::snake_case(&last.ident.to_string()));
        return Some((
            View::Borrowed(bound.path.clone(), method, is_mutable),
            reference(sole_argument(last)?, is_mutable),
        ));
    }
    let is_from_std = |bound: &TraitBound| {
        let module = types::module_of(&bound.path);
        module.is_none_or(|module| is_one_of(module, &["io", "fmt"]))
            && bound.path.segments.iter().all(|it| it.arguments.is_none())
    };
    let objects: &[&str] = &["Read", "BufRead", "Write", "Display", "Debug"][if is_writable { 0 } else { 3 }..];
    let (bound, last) =
        objects.iter().find_map(|name| find_trait(bounds, &[name]).filter(|(bound, _)| is_from_std(bound)))?;
    let is_printable = is_one_of(&last.ident, &["Display", "Debug"]);
    as_object(bound, !is_printable, false)
}
