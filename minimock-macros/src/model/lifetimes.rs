//! The lifetimes in a type.

use proc_macro2::Span;
use syn::visit_mut::{self, VisitMut};
use syn::{BoundLifetimes, GenericArgument, GenericParam, Ident, Lifetime, PathSegment, Type, TypeParamBound};

use super::exports;
use crate::gather::Gather;
use crate::types::{self, any_type, is_one_of, last_segment, peel};

pub fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

/// Visits the lifetimes that a type takes from its surroundings, with `'_` for an elided one. The
/// flag says that it stands within a `fn(..)` or `Fn(..)`, where `'_` would mean another lifetime.
pub struct Free<'a> {
    visit: &'a mut dyn FnMut(&mut Lifetime, bool),
    bound: Vec<Ident>,
    in_function: bool,
}

impl Free<'_> {
    fn within(&mut self, binder: Option<&BoundLifetimes>, is_function: bool, visit: impl FnOnce(&mut Self)) {
        let outer = (self.bound.len(), self.in_function);
        for param in binder.iter().flat_map(|binder| &binder.lifetimes) {
            if let GenericParam::Lifetime(param) = param {
                self.bound.push(param.lifetime.ident.clone());
            }
        }
        self.in_function |= is_function;
        visit(self);
        self.bound.truncate(outer.0);
        self.in_function = outer.1;
    }
}

impl VisitMut for Free<'_> {
    types::only_types!();

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        let name = &lifetime.ident;
        if name != "static" && !self.bound.contains(name) && !(self.in_function && name == "_") {
            (self.visit)(lifetime, self.in_function);
        }
    }

    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| lifetime("'_"));
        visit_mut::visit_type_reference_mut(self, reference);
        reference.lifetime.take_if(|lifetime| lifetime.ident == "_");
    }

    fn visit_type_fn_ptr_mut(&mut self, ty: &mut syn::TypeFnPtr) {
        self.within(ty.lifetimes.clone().as_ref(), true, |this| visit_mut::visit_type_fn_ptr_mut(this, ty));
    }

    fn visit_parenthesized_generic_arguments_mut(&mut self, args: &mut syn::ParenthesizedGenericArguments) {
        self.within(None, true, |this| visit_mut::visit_parenthesized_generic_arguments_mut(this, args));
    }

    fn visit_trait_bound_mut(&mut self, bound: &mut syn::TraitBound) {
        self.within(bound.lifetimes.as_ref(), false, |this| this.visit_path_mut(&mut bound.path));
    }

    fn visit_predicate_type_mut(&mut self, predicate: &mut syn::PredicateType) {
        self.within(predicate.lifetimes.clone().as_ref(), false, |this| {
            visit_mut::visit_predicate_type_mut(this, predicate)
        });
    }

    /// `Cow<str>` hides its lifetime often enough to be written out.
    fn visit_path_segment_mut(&mut self, segment: &mut PathSegment) {
        if let syn::PathArguments::AngleBracketed(args) = &mut segment.arguments
            && segment.ident == "Cow"
            && matches!(args.args.first(), Some(GenericArgument::Type(_)))
        {
            args.args.insert(0, GenericArgument::Lifetime(lifetime("'_")));
        }
        visit_mut::visit_path_segment_mut(self, segment);
    }
}

pub fn each(ty: &mut Type, visit: &mut dyn FnMut(&mut Lifetime, bool)) {
    Free { visit, bound: Vec::new(), in_function: false }.visit_type_mut(ty);
}

/// With repeats.
pub fn all(ty: &Type) -> Vec<Lifetime> {
    let mut found = Vec::new();
    each(&mut ty.clone(), &mut |lifetime, _| found.push(lifetime.clone()));
    found
}

pub fn has_any(ty: &Type) -> bool {
    !all(ty).is_empty()
}

/// Makes each lifetime `'static` in whatever `visit` visits.
pub fn make_static(visit: impl FnOnce(&mut Free<'_>)) {
    let to_static = &mut |found: &mut Lifetime, _| *found = lifetime("'static");
    visit(&mut Free { visit: to_static, bound: Vec::new(), in_function: false });
}

pub fn to_static(ty: &Type) -> Type {
    let mut ty = ty.clone();
    make_static(|free| free.visit_type_mut(&mut ty));
    exports::make_static(&mut ty);
    ty
}

/// Names a type with `'static` for every lifetime, even one that it hides, as `-> Iter` may.
/// `params` are the generic parameters in scope.
pub fn fully_static(ty: &Type, params: &[Ident], is_sized: bool) -> Type {
    let ty = to_static(ty);
    match (any_type(&ty, &|ty| may_hide_lifetime(ty, params)), is_sized) {
        (false, _) => ty,
        (true, true) => types::verbatim(code!(<fn(&'static ()) -> #ty as __m::Output>::Type)),
        (true, false) => types::verbatim(code!(<fn(&'static ()) -> *const (#ty) as __m::Pointee>::Type)),
    }
}

/// Whether the syntax shows that the type has no lifetime, not even that of a trait object.
pub fn is_free_of_all(ty: &Type, params: &[Ident]) -> bool {
    let is_doubtful = |ty: &Type| match ty {
        Type::Path(_) => may_hide_lifetime(ty, params),
        _ => !matches!(ty, Type::Slice(_) | Type::Tuple(_)),
    };
    !any_type(ty, &is_doubtful) && !has_any(ty)
}

/// Names from std that are known to have no lifetime parameter.
pub const OWNED_NAMES: &[&str] = &[
    "String",
    "Vec",
    "Option",
    "Result",
    "Box",
    "Arc",
    "Rc",
    "Pin",
    "Poll",
    "HashMap",
    "HashSet",
    "BTreeMap",
    "BTreeSet",
    "VecDeque",
    "Duration",
    "Instant",
    "SystemTime",
    "Path",
    "PathBuf",
];

fn may_hide_lifetime(ty: &Type, params: &[Ident]) -> bool {
    let Type::Path(path) = ty else { return false };
    let (Some(first), Some(last)) = (path.path.segments.first(), path.path.segments.last()) else { return false };
    let shows_lifetime = types::arguments(last).any(|arg| matches!(arg, GenericArgument::Lifetime(_)));
    let is_known =
        is_one_of(&last.ident, types::PRIMITIVES) || is_one_of(&last.ident, OWNED_NAMES) || first.ident == "__m";
    !(shows_lifetime || is_known || path.qself.is_some() || params.contains(&first.ident))
}

/// Whether the syntax shows that the `'static` form of the type cannot stand in for it. A type of
/// the user's is taken to be covariant.
pub fn is_invariant(ty: &Type, params: &[Ident]) -> bool {
    const CELLS: &[&str] = &[
        "Cell",
        "RefCell",
        "UnsafeCell",
        "OnceCell",
        "OnceLock",
        "Mutex",
        "RwLock",
        "RefMut",
        "MutexGuard",
        "RwLockWriteGuard",
        "Sender",
        "Receiver",
        "IterMut",
        "BoxStream",
        "LocalBoxStream",
        "BoxFuture",
        "LocalBoxFuture",
    ];
    let has_implied_bound =
        |ty: &Type| matches!(peel(ty), Type::TraitObject(object) if !object.bounds.iter().any(types::is_static_bound));
    any_type(ty, &|ty| match ty {
        Type::Reference(reference) if reference.mutability.is_some() => {
            has_any(&reference.elem) || (has_implied_bound(&reference.elem) && has_any(ty))
        }
        Type::Ptr(pointer) => matches!(pointer.mutability, syn::PointerMutability::Mut(_)) && has_any(ty),
        Type::FnPtr(_) => has_any(ty),
        Type::TraitObject(object) => {
            let mut traits = object.clone();
            traits.bounds =
                object.bounds.iter().filter(|bound| matches!(bound, TypeParamBound::Trait(_))).cloned().gather();
            has_any(&Type::TraitObject(traits))
        }
        Type::Path(path) => {
            let is_projection =
                path.qself.is_some() || path.path.segments.first().is_some_and(|first| params.contains(&first.ident));
            last_segment(ty).is_some_and(|last| {
                let in_cell = is_one_of(&last.ident, CELLS) && types::type_arguments(last).any(has_any);
                in_cell || ((is_projection || last.ident == "Formatter") && has_any(ty))
            })
        }
        _ => false,
    })
}
