//! Small tools for reading and making types.

mod bounds;
mod generics;

pub use bounds::*;
pub use generics::*;

use proc_macro2::{Ident, Span, TokenStream};
use syn::punctuated::Punctuated;
use syn::{
    AngleBracketedGenericArguments, GenericArgument, Path, PathArguments, PathSegment, Type, TypeParamBound, TypePath,
    TypeTuple,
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

pub const PRIMITIVES: &[&str] = &[
    "bool", "char", "str", "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize",
    "f32", "f64",
];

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
