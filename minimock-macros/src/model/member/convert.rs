//! Type parameters that set-ups see as JSON or as text.

use syn::{Ident, Type};

use super::generics::TypeParamInfo;
use crate::known::KnownName;
use crate::tokens::mentions;
use crate::types;

/// Describes a type such as `Option<Vec<T>>`, for converting it to and from `Option<Vec<Json>>`.
#[derive(Clone, Debug)]
pub struct Conversion {
    /// The containers around the type parameter, outermost first.
    pub layers: Vec<Layer>,
    pub encoding: Encoding,
    /// For a return type, what set-ups give and what the method returns, at each layer and inside
    /// the last.
    pub types: Vec<(Type, Type)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layer {
    Reference {
        is_mutable: bool,
    },
    Option,
    Result,
    /// A type whose name ends in `Result`. Only the compiler knows whether it is one.
    ResultAlias,
    /// `Result<_, T::Err>`. Set-ups can give only an `Ok` for it.
    Parsed,
    Box,
    Vec,
    Slice,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Encoding {
    Json,
    /// Text that is parsed as this type parameter.
    Text(Ident),
}

impl Encoding {
    fn ty(&self) -> Type {
        types::runtime(
            if *self == Encoding::Json {
                "Json"
            } else {
                "String"
            },
            None,
        )
    }
}

/// Splits a type into its containers and the type inside them. `alias` gives the layer for a type
/// that is not known.
pub(super) fn split_layers<'a>(
    ty: &'a Type,
    alias: &dyn Fn(&Type) -> Option<Layer>,
) -> (Vec<Layer>, &'a Type) {
    let (layer, inner) = match (
        types::strip_parens(ty),
        types::known(ty),
        types::first_argument(ty),
    ) {
        (Type::Reference(it), ..) => (
            Layer::Reference {
                is_mutable: it.mutability.is_some(),
            },
            &*it.elem,
        ),
        (Type::Slice(slice), ..) => (Layer::Slice, &*slice.elem),
        (_, Some(KnownName::Option), Some(inner)) => (Layer::Option, inner),
        (_, Some(KnownName::Box), Some(inner)) => (Layer::Box, inner),
        (_, Some(KnownName::Vec), Some(inner)) => (Layer::Vec, inner),
        (_, Some(KnownName::Result), Some(inner)) => (Layer::Result, inner),
        (core, None, Some(inner)) => match alias(ty) {
            Some(layer) => (layer, inner),
            None => return (Vec::new(), core),
        },
        (core, ..) => return (Vec::new(), core),
    };
    let (mut layers, core) = split_layers(inner, alias);
    layers.insert(0, layer);
    (layers, core)
}

impl Conversion {
    /// For an argument that is `Serialize`, returns the conversion, the type that closures get, and
    /// the type parameter if it is named. `is_spare` says that the argument is not passed on, so
    /// that the error can be moved out of a `Result`.
    pub(super) fn of_argument<'a>(
        ty: &Type,
        generics: &'a [TypeParamInfo],
        is_spare: bool,
    ) -> Option<(Self, Type, Option<&'a Ident>)> {
        let (layers, core) = split_layers(ty, &|_| None);
        let param = generics
            .iter()
            .find(|generic| Some(&generic.name) == types::as_ident(core));
        let is_serializable = match core {
            Type::ImplTrait(it) => types::find_trait(&it.bounds, &[KnownName::Serialize]).is_some(),
            _ => param.is_some_and(|param| param.is(&[KnownName::Serialize])),
        };
        let is_result = is_spare && layers.first() == Some(&Layer::Result);
        let inner_layers = if is_result { &layers[1..] } else { &layers[..] };
        if !is_serializable || inner_layers.contains(&Layer::Result) {
            return None;
        }
        let conversion = Conversion {
            layers,
            encoding: Encoding::Json,
            types: Vec::new(),
        };
        let seen = conversion.argument_type();
        let seen = if is_result {
            types::with_first_argument(ty, seen)?
        } else {
            seen
        };
        Some((conversion, seen, param.map(|param| &param.name)))
    }

    pub fn is_result(&self) -> bool {
        self.layers.first() == Some(&Layer::Result)
    }

    /// The index of the one reference layer that closures still get as a reference: the outermost,
    /// or the one in an `Option`.
    pub fn kept_reference(&self) -> Option<usize> {
        match self.layers[..] {
            [Layer::Reference { .. }, ..] => Some(0),
            [Layer::Option, Layer::Reference { .. }, ..] => Some(1),
            _ => None,
        }
    }

    fn argument_type(&self) -> Type {
        let kept = self.kept_reference();
        self.layers
            .iter()
            .enumerate()
            .rev()
            .fold(self.encoding.ty(), |inner, (at, layer)| match layer {
                Layer::Reference { is_mutable } if kept == Some(at) => {
                    types::reference(inner, *is_mutable)
                }
                Layer::Slice
                    if at > 0 && (kept == Some(at - 1) || self.layers[at - 1] == Layer::Box) =>
                {
                    syn::parse_quote!([#inner])
                }
                Layer::Slice | Layer::Vec => types::runtime("Vec", Some(inner)),
                Layer::Option => types::runtime("Option", Some(inner)),
                Layer::Box => types::runtime("Box", Some(inner)),
                Layer::Reference { .. } | Layer::Result | Layer::ResultAlias | Layer::Parsed => {
                    inner
                }
            })
    }

    /// For a return type, returns the conversion, the type that set-ups give, and the type
    /// parameter.
    pub(super) fn of_output<'a>(
        ty: &Type,
        generics: &'a [TypeParamInfo],
        is_json: bool,
        is_marked_result: bool,
    ) -> Option<(Self, Type, &'a Ident)> {
        let is_alias =
            |it: &Type| is_json && (types::is_result(it) || (is_marked_result && it == ty));
        let (mut layers, core) = split_layers(ty, &|it| is_alias(it).then_some(Layer::ResultAlias));
        let param = generics
            .iter()
            .find(|generic| Some(&generic.name) == types::as_ident(core))?;
        let encoding = if is_json
            && param.is(&[KnownName::DeserializeOwned, KnownName::Deserialize])
            && !borrows(param)
        {
            Encoding::Json
        } else if param.is(&[KnownName::FromStr]) && !param.is_static() {
            Encoding::Text(param.name.clone())
        } else {
            return None;
        };
        let given = replaced(ty, &mut layers, &encoding, &param.name)?;
        let inside = |ty: &Type| match types::strip_parens(ty) {
            Type::Slice(slice) => Some((*slice.elem).clone()),
            other => types::first_argument(other).cloned(),
        };
        let outermost = Some((given.clone(), ty.clone()));
        let types = std::iter::successors(outermost, |(given, declared)| {
            inside(given).zip(inside(declared))
        })
        .collect();
        (!mentions(&given, &param.name)).then_some((
            Conversion {
                layers,
                encoding,
                types,
            },
            given,
            &param.name,
        ))
    }

    /// Whether the default value is an empty container, which converts to any type.
    pub fn has_default(&self) -> bool {
        let is_result =
            |layer: &&Layer| matches!(layer, Layer::Result | Layer::ResultAlias | Layer::Parsed);
        matches!(
            self.layers.iter().find(|layer| !is_result(layer)),
            Some(Layer::Option | Layer::Vec)
        )
    }
}

/// `Deserialize<'de>` for one lifetime borrows from its input, which a mock does not keep.
fn borrows(param: &TypeParamInfo) -> bool {
    let owned = types::traits(&param.bounds)
        .filter(|it| it.is(&[KnownName::DeserializeOwned, KnownName::Deserialize]));
    owned
        .into_iter()
        .all(|named| named.is(&[KnownName::Deserialize]) && named.bound.lifetimes.is_none())
}

fn replaced(ty: &Type, layers: &mut [Layer], encoding: &Encoding, param: &Ident) -> Option<Type> {
    let Some((layer, rest)) = layers.split_first_mut() else {
        return Some(encoding.ty());
    };
    if let Type::Slice(slice) = types::strip_parens(ty) {
        let inner = replaced(&slice.elem, rest, encoding, param)?;
        return Some(syn::parse_quote!([#inner]));
    }
    let inner = replaced(types::first_argument(ty)?, rest, encoding, param)?;
    let error = types::last_segment(ty).and_then(|last| types::type_arguments(last).nth(1));
    if *layer == Layer::Result && error.is_some_and(|error| is_parse_error(error, param)) {
        *layer = Layer::Parsed;
        return Some(syn::parse_quote!(__m::Result<#inner, __m::Infallible>));
    }
    types::with_first_argument(ty, inner)
}

/// `T::Err` or `<T as FromStr>::Err`
fn is_parse_error(ty: &Type, param: &Ident) -> bool {
    types::last_segment(ty).is_some_and(|last| last.ident == "Err") && mentions(ty, param)
}
