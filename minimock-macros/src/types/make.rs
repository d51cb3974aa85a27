//! Builds types.

use syn::punctuated::Punctuated;
use syn::{
    AngleBracketedGenericArguments, GenericArgument, Path, PathArguments, PathSegment, QSelf, Type,
    TypeGroup, TypeParamBound, TypeParen, TypePath, TypeReference, TypeTraitObject, TypeTuple,
    parse_quote,
};

use super::read::{known, path_arguments, strip_parens};
use crate::known::KnownName;
use crate::tokens::ident;

pub fn named(path: impl Into<Path>) -> Type {
    Type::Path(TypePath {
        attrs: Vec::new(),
        qself: None,
        path: path.into(),
    })
}

/// `__m::name<arg>`, where `__m` is the runtime.
pub fn runtime(name: &str, arg: Option<Type>) -> Type {
    let path = Path {
        leading_colon: None,
        segments: [crate::runtime::ALIAS, name]
            .map(|it| PathSegment::from(ident(it)))
            .into_iter()
            .collect(),
    };
    named(with_arguments(&path, arg.map(GenericArgument::Type)))
}

pub fn unit() -> Type {
    tuple([])
}

pub fn tuple(elems: impl IntoIterator<Item = Type>) -> Type {
    Type::Tuple(TypeTuple {
        attrs: Vec::new(),
        paren_token: Default::default(),
        elems: elems.into_iter().collect(),
    })
}

/// The type in a form that can follow `&` or `->`.
pub fn without_plus(ty: Type) -> Type {
    match ty {
        Type::TraitObject(_) => Type::Paren(TypeParen {
            attrs: Vec::new(),
            paren_token: Default::default(),
            elem: Box::new(ty),
        }),
        other => other,
    }
}

/// Wraps the type in an invisible group, as `macro_rules!` does with a `$ty`.
pub fn grouped(ty: Type) -> Type {
    Type::Group(TypeGroup {
        attrs: Vec::new(),
        group_token: Default::default(),
        elem: Box::new(without_plus(ty)),
    })
}

pub fn reference(elem: Type, is_mutable: bool) -> Type {
    Type::Reference(TypeReference {
        attrs: Vec::new(),
        and_token: Default::default(),
        lifetime: None,
        mutability: is_mutable.then(Default::default),
        elem: Box::new(without_plus(elem)),
    })
}

/// `Box<dyn A + B>`
pub fn boxed_object(bounds: impl IntoIterator<Item = TypeParamBound>) -> Type {
    runtime("Box", Some(object(bounds)))
}

pub fn object(bounds: impl IntoIterator<Item = TypeParamBound>) -> Type {
    let bounds = bounds.into_iter().collect();
    Type::TraitObject(TypeTraitObject {
        attrs: Vec::new(),
        dyn_token: Some(Default::default()),
        bounds,
    })
}

/// `<ty>::rest`, where `path` is `First::rest`.
pub fn projection(ty: Type, path: &Path) -> (QSelf, Path) {
    let (lt_token, gt_token) = Default::default();
    let qself = QSelf {
        lt_token,
        ty: Box::new(ty),
        position: 0,
        as_token: None,
        gt_token,
    };
    (
        qself,
        Path {
            leading_colon: Some(Default::default()),
            segments: path.segments.iter().skip(1).cloned().collect(),
        },
    )
}

/// The path with other generic arguments on its last segment.
pub fn with_arguments(path: &Path, args: impl IntoIterator<Item = GenericArgument>) -> Path {
    let mut path = path.clone();
    let args = Punctuated::from_iter(args);
    if let Some(last) = path.segments.last_mut() {
        let (colon2_token, lt_token, gt_token) = Default::default();
        last.arguments = if args.is_empty() {
            PathArguments::None
        } else {
            PathArguments::AngleBracketed(AngleBracketedGenericArguments {
                colon2_token,
                lt_token,
                args,
                gt_token,
            })
        };
    }
    path
}

pub fn without_arguments(path: &Path) -> Path {
    with_arguments(path, [])
}

/// `Trait<T>` of `Trait<T, Name = U>`.
pub fn without_bindings(path: &Path) -> Path {
    let is_positional = |arg: &&GenericArgument| {
        matches!(
            arg,
            GenericArgument::Lifetime(_) | GenericArgument::Type(_) | GenericArgument::Const(_)
        )
    };
    with_arguments(path, path_arguments(path).filter(is_positional).cloned())
}

/// `a::b` of `a::b::Trait`.
pub fn parent_module(path: &Path) -> Option<Path> {
    let segments: Punctuated<_, _> = path
        .segments
        .iter()
        .take(path.segments.len().checked_sub(1)?)
        .cloned()
        .collect();
    let module = Path {
        leading_colon: path.leading_colon,
        segments,
    };
    (!module.segments.is_empty() && !module.is_ident("self")).then_some(module)
}

/// The owned form of what a reference points to: `String` for `str`, and `T` for a sized `T`.
pub fn owned(target: &Type) -> Type {
    match (strip_parens(target), known(target)) {
        (Type::Slice(slice), _) => runtime("Vec", Some((*slice.elem).clone())),
        (Type::TraitObject(_), _) => runtime("Box", Some(target.clone())),
        (_, Some(KnownName::Str)) => runtime("String", None),
        (_, Some(name)) if name.owned().is_some() => {
            parse_quote!(<#target as __m::HasOwnedForm>::Owned)
        }
        _ => target.clone(),
    }
}
