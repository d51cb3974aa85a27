//! Type parameters that set-ups see as JSON or as text.

use syn::{Ident, Type};

use super::generics::Generic;
use crate::known::Known;
use crate::tokens::mentions;
use crate::types;

/// The way between a type that has such a parameter inside and the one that set-ups see.
#[derive(Clone)]
pub struct Conversion {
    /// Outermost first.
    pub layers: Vec<Layer>,
    pub leaf: Leaf,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Layer {
    Reference {
        is_mutable: bool,
    },
    Option,
    Result,
    /// `Result<_, T::Err>`, which set-ups can only make an `Ok`.
    Parsed,
    Box,
    Vec,
    Slice,
}

#[derive(Clone, PartialEq)]
pub enum Leaf {
    Json,
    /// For this parameter.
    Text(Ident),
}

impl Leaf {
    fn ty(&self) -> Type {
        types::runtime(if *self == Leaf::Json { "Json" } else { "String" }, None)
    }
}

/// Takes the layers off a type.
fn core(ty: &Type, takes_aliases: bool) -> (Vec<Layer>, &Type) {
    let (layer, inner) = match (types::peel(ty), types::known(ty), types::first_argument(ty)) {
        (Type::Reference(it), ..) => (Layer::Reference { is_mutable: it.mutability.is_some() }, &*it.elem),
        (Type::Slice(slice), ..) => (Layer::Slice, &*slice.elem),
        (_, Some(Known::Option), Some(inner)) => (Layer::Option, inner),
        (_, Some(Known::Box), Some(inner)) => (Layer::Box, inner),
        (_, Some(Known::Vec), Some(inner)) => (Layer::Vec, inner),
        (_, Some(Known::Result), Some(inner)) => (Layer::Result, inner),
        (_, None, Some(inner)) if takes_aliases && types::is_result(ty) => (Layer::Result, inner),
        (core, ..) => return (Vec::new(), core),
    };
    let (mut layers, core) = core(inner, takes_aliases);
    layers.insert(0, layer);
    (layers, core)
}

impl Conversion {
    /// For an argument that is `Serialize`: what closures get, and the parameter if it has a name.
    /// `is_spare` says that nothing else needs the argument, so that a `Result` can give up its error.
    pub(super) fn of_argument<'a>(
        ty: &Type,
        generics: &'a [Generic],
        is_spare: bool,
    ) -> Option<(Self, Type, Option<&'a Ident>)> {
        let (layers, core) = core(ty, false);
        let param = generics.iter().find(|generic| Some(&generic.name) == types::as_ident(core));
        let is_serializable = match core {
            Type::ImplTrait(it) => types::find_trait(&it.bounds, &[Known::Serialize]).is_some(),
            _ => param.is_some_and(|param| param.is(&[Known::Serialize])),
        };
        let is_result = is_spare && layers.first() == Some(&Layer::Result);
        if !is_serializable || layers[usize::from(is_result)..].contains(&Layer::Result) {
            return None;
        }
        let conversion = Conversion { layers, leaf: Leaf::Json };
        let seen = conversion.argument_type();
        let seen = if is_result { types::with_first_argument(ty, seen)? } else { seen };
        Some((conversion, seen, param.map(|param| &param.name)))
    }

    pub fn is_result(&self) -> bool {
        self.layers.first() == Some(&Layer::Result)
    }

    /// The place of the one reference that closures get as such: the outermost, or the one in an `Option`.
    pub fn kept_reference(&self) -> Option<usize> {
        match self.layers[..] {
            [Layer::Reference { .. }, ..] => Some(0),
            [Layer::Option, Layer::Reference { .. }, ..] => Some(1),
            _ => None,
        }
    }

    fn argument_type(&self) -> Type {
        let kept = self.kept_reference();
        self.layers.iter().enumerate().rev().fold(self.leaf.ty(), |inner, (at, layer)| match layer {
            Layer::Reference { is_mutable } if kept == Some(at) => types::reference(inner, *is_mutable),
            Layer::Slice if at > 0 && (kept == Some(at - 1) || self.layers[at - 1] == Layer::Box) => {
                syn::parse_quote!([#inner])
            }
            Layer::Slice | Layer::Vec => types::runtime("Vec", Some(inner)),
            Layer::Option => types::runtime("Option", Some(inner)),
            Layer::Box => types::runtime("Box", Some(inner)),
            Layer::Reference { .. } | Layer::Result | Layer::Parsed => inner,
        })
    }

    /// For a return type: what set-ups give, and the parameter.
    pub(super) fn of_output<'a>(ty: &Type, generics: &'a [Generic], is_json: bool) -> Option<(Self, Type, &'a Ident)> {
        let (mut layers, core) = core(ty, is_json);
        let param = generics.iter().find(|generic| Some(&generic.name) == types::as_ident(core))?;
        let leaf = if is_json && param.is(&[Known::DeserializeOwned, Known::Deserialize]) && !borrows(param) {
            Leaf::Json
        } else if param.is(&[Known::FromStr]) && !param.is_static() {
            Leaf::Text(param.name.clone())
        } else {
            return None;
        };
        let given = replaced(ty, &mut layers, &leaf, &param.name)?;
        (!mentions(&given, &param.name)).then_some((Conversion { layers, leaf }, given, &param.name))
    }

    /// Whether the default of what set-ups give has no leaf in it, and so fits any type.
    pub fn has_default(&self) -> bool {
        let is_result = |layer: &&Layer| matches!(layer, Layer::Result | Layer::Parsed);
        matches!(self.layers.iter().find(|layer| !is_result(layer)), Some(Layer::Option | Layer::Vec))
    }
}

/// `Deserialize<'de>` for one lifetime borrows from its input, which a mock does not keep.
fn borrows(param: &Generic) -> bool {
    let owned = types::traits(&param.bounds).filter(|it| it.is(&[Known::DeserializeOwned, Known::Deserialize]));
    owned.into_iter().all(|named| named.is(&[Known::Deserialize]) && named.bound.lifetimes.is_none())
}

fn replaced(ty: &Type, layers: &mut [Layer], leaf: &Leaf, param: &Ident) -> Option<Type> {
    let Some((layer, rest)) = layers.split_first_mut() else { return Some(leaf.ty()) };
    if let Type::Slice(slice) = types::peel(ty) {
        let inner = replaced(&slice.elem, rest, leaf, param)?;
        return Some(syn::parse_quote!([#inner]));
    }
    let inner = replaced(types::first_argument(ty)?, rest, leaf, param)?;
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
