//! The lifetimes in a type.

use proc_macro2::Span;
use syn::{
    GenericArgument, GenericParam, Ident, Lifetime, PathArguments, PathSegment, Type, TypeParamBound, WherePredicate,
};

use super::exports;
use crate::types::{self, any_type, is_one_of, last_segment, peel};
use crate::visit::{Node, Visitor};

pub fn lifetime(name: &str) -> Lifetime {
    Lifetime::new(name, Span::call_site())
}

/// Visits the lifetimes that a type takes from its surroundings, with `'_` for an elided one. The
/// flag says that it stands within a `fn(..)` or `Fn(..)`, where `'_` would mean another lifetime.
struct Free<'a> {
    found: &'a mut dyn FnMut(&mut Lifetime, bool),
    bound: Vec<Ident>,
    in_function: bool,
}

impl Free<'_> {
    /// Takes note of the `for<..>` or the function that the node opens.
    fn open(&mut self, node: &Node<'_>) {
        let (binder, is_function) = match node {
            Node::Type(Type::FnPtr(function)) => (&function.lifetimes, true),
            Node::Segment(PathSegment { arguments: PathArguments::Parenthesized(_), .. }) => (&None, true),
            Node::Trait(bound) => (&bound.lifetimes, false),
            Node::Predicate(WherePredicate::Type(predicate)) => (&predicate.lifetimes, false),
            _ => return,
        };
        self.in_function |= is_function;
        let Some(binder) = binder else { return };
        for param in &binder.lifetimes {
            if let GenericParam::Lifetime(param) = param {
                self.bound.push(param.lifetime.ident.clone());
            }
        }
    }
}

impl Visitor for Free<'_> {
    fn visit(&mut self, mut node: Node<'_>) {
        match &mut node {
            Node::Lifetime(lifetime) => {
                let name = &lifetime.ident;
                if name != "static" && !self.bound.contains(name) && !(self.in_function && name == "_") {
                    (self.found)(lifetime, self.in_function);
                }
            }
            Node::Type(Type::Reference(reference)) => {
                self.visit(Node::Lifetime(reference.lifetime.get_or_insert_with(|| lifetime("'_"))));
                reference.lifetime.take_if(|lifetime| lifetime.ident == "_");
                return self.visit(Node::Type(&mut reference.elem));
            }
            // `Cow<str>` hides its lifetime often enough to be written out.
            Node::Segment(PathSegment { ident, arguments: PathArguments::AngleBracketed(args) })
                if ident == "Cow" && matches!(args.args.first(), Some(GenericArgument::Type(_))) =>
            {
                args.args.insert(0, GenericArgument::Lifetime(lifetime("'_")));
            }
            _ => {}
        }
        let outer = (self.bound.len(), self.in_function);
        self.open(&node);
        node.walk(self);
        self.bound.truncate(outer.0);
        self.in_function = outer.1;
    }
}

pub fn each(ty: &mut Type, found: &mut dyn FnMut(&mut Lifetime, bool)) {
    Free { found, bound: Vec::new(), in_function: false }.visit(Node::Type(ty));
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

pub fn in_type_arguments(segment: &PathSegment) -> bool {
    types::type_arguments(segment).iter().any(|ty| has_any(ty))
}

pub fn make_static(node: Node<'_>) {
    let found = &mut |found: &mut Lifetime, _| *found = lifetime("'static");
    Free { found, bound: Vec::new(), in_function: false }.visit(node);
}

pub fn to_static(ty: &Type) -> Type {
    let mut ty = ty.clone();
    make_static(Node::Type(&mut ty));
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
    let shows_lifetime = types::arguments(last).iter().any(|arg| matches!(arg, GenericArgument::Lifetime(_)));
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
            types::retain_bounds(&mut traits.bounds, &|bound| matches!(bound, TypeParamBound::Trait(_)));
            has_any(&Type::TraitObject(traits))
        }
        Type::Path(path) => {
            let is_projection =
                path.qself.is_some() || path.path.segments.first().is_some_and(|first| params.contains(&first.ident));
            last_segment(ty).is_some_and(|last| {
                let in_cell = is_one_of(&last.ident, CELLS) && in_type_arguments(last);
                in_cell || ((is_projection || last.ident == "Formatter") && has_any(ty))
            })
        }
        _ => false,
    })
}
