//! Small tools for reading and making types.

use proc_macro2::{Ident, Span, TokenStream};
use syn::punctuated::Punctuated;
use syn::{
    AngleBracketedGenericArguments, GenericArgument, GenericParam, Generics, LifetimeParam, Path, PathArguments,
    PathSegment, Token, TraitBound, Type, TypeParamBound, TypePath, TypeTuple, WherePredicate,
};

use crate::gather::Gather;
use crate::visit::{EachType, Node, Visitor};

/// The type without parentheses, and without the invisible group around a macro's `$ty`.
pub fn ungroup(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => ungroup(&group.elem),
        Type::Paren(paren) => ungroup(&paren.elem),
        _ => ty,
    }
}

/// As [`ungroup`], and without a mark too. This is for reading: a type to print keeps its mark.
pub fn peel(ty: &Type) -> &Type {
    let ty = ungroup(ty);
    unmarked(ty).map_or(ty, peel)
}

/// The mark of a supertrait's exported type whose hidden lifetimes are elided.
pub const EXPORTED_BORROWED: &str = "__exported_borrowed";
/// The mark of one whose hidden lifetimes are `'static`.
pub const EXPORTED_STATIC: &str = "__exported_static";

/// `mark(ty, [note])`, which parses as a type and can be found again among tokens.
pub fn marked(ty: Type, mark: &str, note: TokenStream) -> Type {
    let (paren_token, mut inputs, output) = (Default::default(), Punctuated::new(), syn::ReturnType::Default);
    inputs.push(syn::NamedArg { attrs: Vec::new(), name: None, ty });
    inputs.push(syn::NamedArg { attrs: Vec::new(), name: None, ty: verbatim(code!([#note])) });
    let arguments = PathArguments::Parenthesized(syn::ParenthesizedGenericArguments { paren_token, inputs, output });
    named(PathSegment { ident: ident(mark), arguments })
}

/// What is inside a mark. No other type has a path with parentheses.
pub fn unmarked(ty: &Type) -> Option<&Type> {
    let Type::Path(ty) = ty else { return None };
    let PathArguments::Parenthesized(args) = &ty.path.segments.first()?.arguments else { return None };
    args.inputs.first().map(|input| &input.ty)
}

pub fn parenthesized(ty: Type) -> Type {
    Type::Paren(syn::TypeParen { attrs: Vec::new(), paren_token: Default::default(), elem: Box::new(ty) })
}

pub fn named(path: impl Into<Path>) -> Type {
    Type::Path(TypePath { attrs: Vec::new(), qself: None, path: path.into() })
}

/// `__m::name<arg>`, where `__m` is the runtime.
pub fn runtime(name: &str, arg: Option<Type>) -> Type {
    let mut path = Path::from(ident("__m"));
    path.segments.push(ident(name).into());
    named(with_arguments(&path, if let Some(arg) = arg { vec![GenericArgument::Type(arg)] } else { Vec::new() }))
}

pub fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

pub fn unit() -> Type {
    Type::Tuple(TypeTuple { attrs: Vec::new(), paren_token: Default::default(), elems: Punctuated::new() })
}

pub fn is_unit(ty: &Type) -> bool {
    matches!(peel(ty), Type::Tuple(tuple) if tuple.elems.is_empty())
}

pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    match peel(ty) {
        Type::Path(ty) => ty.path.segments.last(),
        _ => None,
    }
}

/// `b` of `a::b::C`.
pub fn module_of(path: &Path) -> Option<&Ident> {
    Some(&path.segments[path.segments.len().checked_sub(2)?].ident)
}

/// The type's name, if it is written as one word.
pub fn as_ident(ty: &Type) -> Option<&Ident> {
    match peel(ty) {
        Type::Path(ty) if ty.qself.is_none() => ty.path.get_ident(),
        _ => None,
    }
}

/// `Self`, as opposed to one of its associated types.
pub fn is_self(ty: &Type) -> bool {
    as_ident(ty).is_some_and(|name| name == "Self")
}

/// Whether its name ends in `Result`, which is all that a macro can know of an alias.
pub fn is_result(ty: &Type) -> bool {
    last_segment(ty).is_some_and(|last| last.ident.to_string().ends_with("Result"))
}

pub fn is_one_of(ident: &Ident, names: &[&str]) -> bool {
    names.contains(&ident.to_string().as_str())
}

pub fn arguments(segment: &PathSegment) -> Vec<&GenericArgument> {
    if let PathArguments::AngleBracketed(args) = &segment.arguments { args.args.iter().gather() } else { Vec::new() }
}

/// Those of the last segment.
pub fn path_arguments(path: &Path) -> Vec<&GenericArgument> {
    path.segments.last().map(arguments).unwrap_or_default()
}

pub fn type_arguments(segment: &PathSegment) -> Vec<&Type> {
    let mut types = Vec::new();
    for arg in arguments(segment) {
        if let GenericArgument::Type(ty) = arg {
            types.push(ty);
        }
    }
    types
}

pub fn first_type_argument(segment: &PathSegment) -> Option<&Type> {
    type_arguments(segment).first().copied()
}

/// `T` of `Name<T, ..>`, for any of the names.
pub fn inside<'a>(ty: &'a Type, names: &[&str]) -> Option<&'a Type> {
    first_type_argument(last_segment(ty).filter(|segment| is_one_of(&segment.ident, names))?)
}

/// `T` of `Trait<name = T>`.
pub fn binding<'a>(segment: &'a PathSegment, name: &str) -> Option<&'a Type> {
    for arg in arguments(segment) {
        if let GenericArgument::AssocType(assoc) = arg
            && assoc.ident == name
        {
            return Some(&assoc.ty);
        }
    }
    None
}

/// A trait among some bounds, and the last segment of its path.
pub type Named<'a> = (&'a TraitBound, &'a PathSegment);

/// Each trait among the bounds other than `?Sized`.
pub fn traits<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>) -> Vec<Named<'a>> {
    let mut traits = Vec::new();
    for bound in bounds {
        if let TypeParamBound::Trait(bound @ TraitBound { maybe: None, .. }) = bound
            && let Some(last) = bound.path.segments.last()
        {
            traits.push((bound, last));
        }
    }
    traits
}

/// Those that have one of these names.
pub fn among<'a>(traits: &[Named<'a>], names: &[&str]) -> Vec<Named<'a>> {
    by_name(traits, names, true)
}

/// Those that have none of these names.
pub fn other_than<'a>(traits: &[Named<'a>], names: &[&str]) -> Vec<Named<'a>> {
    by_name(traits, names, false)
}

fn by_name<'a>(traits: &[Named<'a>], names: &[&str], is_wanted: bool) -> Vec<Named<'a>> {
    let mut found = Vec::new();
    for named in traits {
        if is_one_of(&named.1.ident, names) == is_wanted {
            found.push(*named);
        }
    }
    found
}

/// The first of the bounds that is a trait with one of these names.
pub fn find_trait<'a>(bounds: impl IntoIterator<Item = &'a TypeParamBound>, names: &[&str]) -> Option<Named<'a>> {
    among(&traits(bounds), names).first().copied()
}

/// What is bound to `name` by the first of the traits that binds it.
pub fn first_binding<'a>(traits: &[Named<'a>], name: &str) -> Option<&'a Type> {
    traits.iter().find_map(|(_, last)| binding(last, name))
}

/// Each as a bound again.
pub fn to_bounds(traits: &[Named<'_>]) -> Vec<TypeParamBound> {
    traits.iter().map(|(bound, _)| TypeParamBound::Trait((*bound).clone())).gather()
}

pub const AUTO_TRAITS: &[&str] = &["Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"];

pub const PRIMITIVES: &[&str] = &[
    "bool", "char", "str", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
    "f32", "f64",
];

pub fn is_static_bound(bound: &TypeParamBound) -> bool {
    matches!(bound, TypeParamBound::Lifetime(lifetime) if lifetime.ident == "static")
}

pub fn is_maybe_sized(bound: &TypeParamBound) -> bool {
    matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some())
}

/// The `?Sized` among the bounds.
pub fn maybe_sized(bounds: &[TypeParamBound]) -> Option<&TypeParamBound> {
    bounds.iter().find(|bound| is_maybe_sized(bound))
}

pub fn retain(bounds: &mut Punctuated<TypeParamBound, Token![+]>, keep: &dyn Fn(&TypeParamBound) -> bool) {
    for bound in &std::mem::take(bounds) {
        if keep(bound) {
            bounds.push(bound.clone());
        }
    }
}

pub fn predicates(generics: &Generics) -> Vec<&WherePredicate> {
    if let Some(clause) = &generics.where_clause { clause.predicates.iter().gather() } else { Vec::new() }
}

/// The bounds of a type parameter or of `Self`, inline and from the `where` clause.
pub fn bounds_of(generics: &Generics, name: &Ident) -> Vec<TypeParamBound> {
    let mut bounds = Vec::new();
    for param in generics.type_params() {
        if param.ident == *name {
            param.bounds.iter().cloned().add_to(&mut bounds);
        }
    }
    for predicate in predicates(generics) {
        if let WherePredicate::Type(predicate) = predicate
            && as_ident(&predicate.bounded_ty) == Some(name)
        {
            for bound in &predicate.bounds {
                let mut bound = bound.clone();
                if let TypeParamBound::Trait(bound @ TraitBound { lifetimes: None, .. }) = &mut bound {
                    bound.lifetimes.clone_from(&predicate.lifetimes);
                }
                bounds.push(bound);
            }
        }
    }
    bounds
}

/// The name of a type or const parameter.
pub fn param_name(param: &GenericParam) -> Option<&Ident> {
    match param {
        GenericParam::Type(param) => Some(&param.ident),
        GenericParam::Const(param) => Some(&param.ident),
        GenericParam::Lifetime(_) => None,
    }
}

/// The names of the type and const parameters.
pub fn param_names<'a>(params: impl IntoIterator<Item = &'a GenericParam>) -> Vec<Ident> {
    let mut names = Vec::new();
    for param in params {
        if let Some(name) = param_name(param) {
            names.push(name.clone());
        }
    }
    names
}

/// Whether one of the parameters has the same name.
pub fn has_lifetime(generics: &Generics, param: &LifetimeParam) -> bool {
    generics.lifetimes().any(|other| other.lifetime == param.lifetime)
}

/// The lifetime parameters, and the others.
pub fn lifetimes_apart(params: Vec<GenericParam>) -> (Vec<GenericParam>, Vec<GenericParam>) {
    let (mut lifetimes, mut others) = (Vec::new(), Vec::new());
    for param in params {
        if param_name(&param).is_none() { &mut lifetimes } else { &mut others }.push(param);
    }
    (lifetimes, others)
}

/// The path with other generic arguments on its last segment.
pub fn with_arguments(path: &Path, args: Vec<GenericArgument>) -> Path {
    let (mut path, args): (Path, Punctuated<_, _>) = (path.clone(), args.into_iter().gather());
    if let Some(last) = path.segments.last_mut() {
        let (colon2_token, lt_token, gt_token) = Default::default();
        last.arguments = match args.is_empty() {
            true => PathArguments::None,
            false => {
                PathArguments::AngleBracketed(AngleBracketedGenericArguments { colon2_token, lt_token, args, gt_token })
            }
        };
    }
    path
}

pub fn bare(path: &Path) -> Path {
    with_arguments(path, Vec::new())
}

/// A type that is only ever printed.
pub fn verbatim(tokens: TokenStream) -> Type {
    Type::Verbatim(tokens)
}

/// Whether `test` holds for the type or any type within it.
pub fn any_type(ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
    let mut found = false;
    EachType(&mut |ty| found = found || test(ty)).visit(Node::Type(&mut ty.clone()));
    found
}

pub fn has_impl_trait(ty: &Type) -> bool {
    any_type(ty, &|ty| matches!(ty, Type::ImplTrait(_)))
}

/// The owned form of what a reference points to: `String` for `str`, and `T` for a sized `T`.
pub fn owned(target: &Type) -> Type {
    let name = last_segment(target).map(|segment| segment.ident.to_string());
    match (peel(target), name.as_deref()) {
        (Type::Slice(slice), _) => runtime("Vec", Some((*slice.elem).clone())),
        (Type::TraitObject(_), _) => runtime("Box", Some(ungroup(target).clone())),
        (_, Some("str")) => runtime("String", None),
        (_, Some("Path" | "OsStr" | "CStr")) => verbatim(code!(<#target as __m::ToOwned>::Owned)),
        _ => target.clone(),
    }
}

pub fn reference(elem: Type, is_mutable: bool) -> Type {
    let elem = Box::new(match elem {
        Type::TraitObject(_) => parenthesized(elem),
        other => other,
    });
    let (attrs, and_token, lifetime) = Default::default();
    Type::Reference(syn::TypeReference {
        attrs,
        and_token,
        lifetime,
        mutability: is_mutable.then(Default::default),
        elem,
    })
}

pub fn object(bounds: Vec<TypeParamBound>) -> Type {
    Type::TraitObject(syn::TypeTraitObject {
        attrs: Vec::new(),
        dyn_token: Some(Default::default()),
        bounds: bounds.into_iter().gather(),
    })
}

/// `Iterator<Item = item>`
pub fn iterator_of(item: &Type) -> TypeParamBound {
    let mut bound: TraitBound = syn::parse_quote!(__m::Iterator<Item = ()>);
    EachType(&mut |ty| *ty = item.clone()).visit(Node::Trait(&mut bound));
    TypeParamBound::Trait(bound)
}

pub const ITERATORS: &[&str] =
    &["Iterator", "IntoIterator", "DoubleEndedIterator", "ExactSizeIterator", "FusedIterator"];

/// Keeps a `+` that follows from attaching to the return type of `Fn() -> &T`.
pub fn in_parentheses(mut bound: TypeParamBound) -> TypeParamBound {
    if let TypeParamBound::Trait(bound) = &mut bound
        && let Some(PathArguments::Parenthesized(args)) = bound.path.segments.last().map(|last| &last.arguments)
        && matches!(&args.output, syn::ReturnType::Type(_, ty) if !matches!(**ty, Type::Path(_) | Type::Tuple(_)))
    {
        bound.paren_token.get_or_insert_default();
    }
    bound
}

pub fn predicate(bounded_ty: Type, bounds: Vec<TypeParamBound>) -> WherePredicate {
    let (attrs, lifetimes, colon_token) = Default::default();
    WherePredicate::Type(syn::PredicateType {
        attrs,
        lifetimes,
        bounded_ty,
        colon_token,
        bounds: bounds.into_iter().gather(),
    })
}
