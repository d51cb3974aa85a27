//! Inspects types.

use syn::visit::{self, Visit};
use syn::{
    Expr, GenericArgument, Ident, Path, PathArguments, PathSegment, Type, TypeReference,
    TypeTraitObject,
};

use crate::known::{self, KnownName};

/// The type without surrounding parentheses or invisible groups.
pub fn strip_parens(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => strip_parens(&group.elem),
        Type::Paren(paren) => strip_parens(&paren.elem),
        _ => ty,
    }
}

/// The type's path, if it is a plain path type.
pub fn as_path(ty: &Type) -> Option<&Path> {
    match strip_parens(ty) {
        Type::Path(ty) if ty.qself.is_none() => Some(&ty.path),
        _ => None,
    }
}

/// The type's name, if it is written as one word.
pub fn as_ident(ty: &Type) -> Option<&Ident> {
    as_path(ty)?.get_ident()
}

pub fn as_reference(ty: &Type) -> Option<&TypeReference> {
    if let Type::Reference(reference) = strip_parens(ty) {
        Some(reference)
    } else {
        None
    }
}

pub fn as_object(ty: &Type) -> Option<&TypeTraitObject> {
    if let Type::TraitObject(object) = strip_parens(ty) {
        Some(object)
    } else {
        None
    }
}

/// What the type refers to, or the type itself.
pub fn referent(ty: &Type) -> &Type {
    as_reference(ty).map_or(ty, |reference| &reference.elem)
}

/// `T` of `&T`, but not of `&mut T`.
pub fn shared_referent(ty: &Type) -> Option<&Type> {
    as_reference(ty)
        .filter(|reference| reference.mutability.is_none())
        .map(|reference| &*reference.elem)
}

pub fn last_segment(ty: &Type) -> Option<&PathSegment> {
    if let Type::Path(ty) = strip_parens(ty) {
        ty.path.segments.last()
    } else {
        None
    }
}

pub fn known(ty: &Type) -> Option<KnownName> {
    KnownName::of(as_path(ty)?)
}

/// Whether it is a known type with any of these flags.
pub fn is_known_as(ty: &Type, flags: u32) -> bool {
    known(ty).is_some_and(|known| known.has(flags))
}

pub fn is_unit(ty: &Type) -> bool {
    matches!(strip_parens(ty), Type::Tuple(tuple) if tuple.elems.is_empty())
}

/// `Self`, as opposed to one of its associated types.
pub fn is_self(ty: &Type) -> bool {
    as_ident(ty).is_some_and(|name| name == "Self")
}

pub fn is_result(ty: &Type) -> bool {
    matches!(strip_parens(ty), Type::Path(ty) if known::is_result(&ty.path))
}

pub fn arguments(segment: &PathSegment) -> impl Iterator<Item = &GenericArgument> {
    let list = if let PathArguments::AngleBracketed(list) = &segment.arguments {
        Some(&list.args)
    } else {
        None
    };
    list.into_iter().flatten()
}

/// The generic arguments of the last segment.
pub fn path_arguments(path: &Path) -> impl Iterator<Item = &GenericArgument> {
    path.segments.last().into_iter().flat_map(arguments)
}

pub fn type_arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    arguments(segment).filter_map(|arg| {
        if let GenericArgument::Type(ty) = arg {
            Some(ty)
        } else {
            None
        }
    })
}

/// `T` of `Name<T, ..>`.
pub fn first_argument(ty: &Type) -> Option<&Type> {
    type_arguments(last_segment(ty)?).next()
}

/// `T` of `Name<T, ..>`, if `Name` is one of `names`.
pub fn argument_of<'a>(ty: &'a Type, names: &[KnownName]) -> Option<&'a Type> {
    if names.contains(&known(ty)?) {
        first_argument(ty)
    } else {
        None
    }
}

/// The type with another in place of its first type argument.
pub fn with_first_argument(ty: &Type, new: Type) -> Option<Type> {
    let Type::Path(mut path) = strip_parens(ty).clone() else {
        return None;
    };
    let PathArguments::AngleBracketed(list) = &mut path.path.segments.last_mut()?.arguments else {
        return None;
    };
    *list
        .args
        .iter_mut()
        .find(|arg| matches!(arg, GenericArgument::Type(_)))? = GenericArgument::Type(new);
    Some(Type::Path(path))
}

/// Whether `test` holds for the type or any type within it. A constant expression does not count.
pub fn any_type(ty: &Type, test: &dyn Fn(&Type) -> bool) -> bool {
    struct TypeSearch<'a>(&'a dyn Fn(&Type) -> bool, bool);

    impl Visit<'_> for TypeSearch<'_> {
        fn visit_type(&mut self, ty: &Type) {
            self.1 = self.1 || self.0(ty);
            if !self.1 {
                visit::visit_type(self, ty);
            }
        }

        fn visit_expr(&mut self, _: &Expr) {}
    }

    let mut search = TypeSearch(test, false);
    search.visit_type(ty);
    search.1
}

pub fn has_impl_trait(ty: &Type) -> bool {
    any_type(ty, &|ty| matches!(ty, Type::ImplTrait(_)))
}
