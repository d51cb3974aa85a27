//! The concrete types that closures see for a generic argument with a well-known bound.

use syn::{Ident, Path, PathSegment, TraitBound, Type, TypeParamBound};

use super::args::Generic;
use super::lifetimes;
use crate::types::{
    self, AUTO_TRAITS, ITERATORS, as_ident, find_trait, in_parentheses, is_one_of, iterator_of, object, reference,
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
    let bounds = &generic.bounds;
    let (is_owned, is_writable) = (behind.is_none(), behind != Some(false));
    let outlives = || {
        TypeParamBound::Lifetime(lifetimes::lifetime(if is_owned && generic.is_static() { "'static" } else { "'_" }))
    };
    let as_object = |bound: &TraitBound, is_mutable: bool, of_referent: bool| {
        let is_display = bound.path.segments.last().is_some_and(|last| last.ident == "Display");
        let ty = reference(object([TypeParamBound::Trait(bound.clone())]), is_mutable);
        Some((View::Object { is_mutable, of_referent, is_display }, ty))
    };
    let sole_argument = |segment: &PathSegment| types::type_arguments(segment).next().cloned();
    let is_marker = |segment: &PathSegment| is_one_of(&segment.ident, AUTO_TRAITS) || segment.ident == "Sized";

    let known = ["Fn", "FnMut", "FnOnce", "Into", "AsRef", "AsMut", "Borrow", "Read", "Write", "Display", "ToString"];
    let is_the_users = |last: &PathSegment| {
        ![super::standard::BUILT_IN, ITERATORS, &known, &["Copy"]].iter().any(|names| is_one_of(&last.ident, names))
    };
    if let Some((bound, _)) = types::traits(bounds).find(|(_, last)| erase && is_the_users(last)) {
        return as_object(bound, behind == Some(true), true);
    }
    let callable: &[&str] = &["Fn", "FnMut", "FnOnce"][..1 + usize::from(is_writable) + usize::from(is_owned)];
    if let Some((bound, _)) = find_trait(bounds, callable) {
        let markers = types::traits(bounds).filter(|(_, last)| is_owned && is_one_of(&last.ident, &["Send", "Sync"]));
        let traits = [bound].into_iter().chain(markers.map(|(marker, _)| marker)).cloned().map(TypeParamBound::Trait);
        // `+` would attach to the return type of the callback.
        let traits = traits.enumerate().map(|(at, bound)| if at == 0 { in_parentheses(bound) } else { bound });
        return Some((View::Callback, types::runtime("Box", [object(traits.chain([outlives()]))])));
    }
    let iterator = types::traits(bounds).filter(|(_, last)| {
        is_one_of(&last.ident, ITERATORS) && (is_owned || (is_writable && last.ident != "IntoIterator"))
    });
    if let Some(item) = iterator.into_iter().find_map(|(_, last)| types::binding(last, "Item")) {
        let anonymous = TypeParamBound::Lifetime(lifetimes::lifetime("'_"));
        return Some((View::Iterator, types::runtime("Box", [object([iterator_of(item), anonymous])])));
    }
    if let Some(target) = find_trait(bounds, &["Into"]).filter(|_| is_owned).and_then(|(_, last)| sole_argument(last)) {
        // The converted value goes on in the argument's place, and may be held across an `.await`.
        let meets_bounds = types::traits(bounds).filter(|(_, last)| !is_marker(last)).count() == 1;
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
        let module = bound.path.segments.iter().nth_back(1);
        module.is_none_or(|module| is_one_of(&module.ident, &["io", "fmt"]))
            && bound.path.segments.iter().all(|it| it.arguments.is_none())
    };
    let objects: &[&str] = &["Read", "BufRead", "Write", "Display", "Debug"][if is_writable { 0 } else { 3 }..];
    let (bound, last) =
        objects.iter().find_map(|name| find_trait(bounds, &[name]).filter(|(bound, _)| is_from_std(bound)))?;
    let is_printable = is_one_of(&last.ident, &["Display", "Debug"]);
    as_object(bound, !is_printable, false)
}
