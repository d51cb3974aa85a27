//! Under `#[mock(erase)]`, shows each element of a slice, a `Vec` or an `Option` as a bare generic
//! argument is shown.

use syn::{Type, parse_quote};

use super::args::Arg;
use super::convert::{self, Layer};
use super::generics::TypeParamInfo;
use super::view::{ArgContext, ArgView, GenericArg};
use crate::tokens::ident;
use crate::types;

/// The view of an argument such as `&[impl AsRef<str>]`, which closures get as `&[&str]`.
pub struct Elements {
    /// The references and containers around the type parameter, outermost first.
    pub layers: Vec<Layer>,
    /// One element, in a variable called `__item`. That holds a reference, unless `access` is
    /// `Owned`.
    pub element: Box<Arg>,
    pub access: Access,
}

/// How the elements are taken from their container for a closure.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Shared,
    Mutable,
    Owned,
}

impl Elements {
    /// Also returns the type parameter, if it is named.
    pub(super) fn of<'a>(
        ty: &Type,
        generics: &'a [TypeParamInfo],
        cx: &ArgContext,
    ) -> Option<(Self, Option<&'a TypeParamInfo>)> {
        let (layers, core) = convert::split_layers(ty, &|_| None);
        let is_container =
            |layer: &Layer| matches!(layer, Layer::Slice | Layer::Vec | Layer::Option);
        let is_reference = |layer: &Layer| matches!(layer, Layer::Reference { .. });
        if !layers.iter().any(is_container)
            || !layers
                .iter()
                .all(|layer| is_container(layer) || is_reference(layer))
        {
            return None;
        }
        let named = generics
            .iter()
            .find(|generic| Some(&generic.name) == types::as_ident(core));
        let bounds = match core {
            Type::ImplTrait(opaque) => opaque.bounds.iter().cloned().collect(),
            _ => named?.bounds.clone(),
        };
        let generic = &TypeParamInfo {
            name: ident("__Item"),
            bounds,
            arg: None,
        };
        let is_owned = !layers.iter().any(is_reference);
        let is_writable = !layers.contains(&Layer::Reference { is_mutable: false });
        let (mut view, ty) = GenericArg {
            generic,
            is_owned,
            is_writable,
        }
        .view(true, cx)?;
        let access = match &mut view {
            ArgView::Into { early } => {
                *early &= !cx.has_fallback;
                Access::Owned
            }
            ArgView::Iterator | ArgView::Callback if is_owned => Access::Owned,
            ArgView::Iterator | ArgView::Callback if is_writable => Access::Mutable,
            ArgView::Borrowed {
                is_mutable: true, ..
            } => Access::Mutable,
            ArgView::Object {
                is_mutable,
                of_referent,
                ..
            } => {
                *of_referent = true;
                if *is_mutable {
                    Access::Mutable
                } else {
                    Access::Shared
                }
            }
            _ => Access::Shared,
        };
        let target = types::referent(&ty).clone();
        let element = Box::new(Arg {
            name: ident("__item"),
            ty,
            target,
            view,
            is_reference: access != Access::Owned,
        });
        Some((
            Elements {
                layers,
                element,
                access,
            },
            named,
        ))
    }

    /// Whether the elements are converted before the call is recorded.
    pub fn is_converted_early(&self) -> bool {
        matches!(self.element.view, ArgView::Into { early: true })
    }

    /// Whether predicates can see the elements without consuming or changing them.
    pub fn is_visible_to_predicates(&self) -> bool {
        matches!(
            self.element.view,
            ArgView::Borrowed {
                is_mutable: false,
                ..
            } | ArgView::Object { .. }
        )
    }

    /// Whether closures get a reference to the outermost container. Inner containers are always
    /// owned.
    pub fn is_reference(&self) -> bool {
        matches!(self.layers[0], Layer::Reference { .. })
    }

    /// Whether closures get a slice.
    pub fn is_slice(&self) -> bool {
        self.is_reference() && self.containers().next() != Some(&Layer::Option)
    }

    pub(super) fn closure_type(&self) -> Type {
        let ty = self.container_of(self.element.ty.clone());
        if self.is_reference() {
            types::reference(ty, self.access == Access::Mutable)
        } else {
            ty
        }
    }

    /// The type that predicates get a reference to.
    pub(super) fn predicate_target(&self) -> Type {
        if self.is_converted_early() {
            self.closure_type()
        } else if self.is_visible_to_predicates() {
            self.container_of(types::reference(self.element.target.clone(), false))
        } else {
            types::runtime("Placeholder", None)
        }
    }

    fn containers(&self) -> impl DoubleEndedIterator<Item = &Layer> {
        self.layers
            .iter()
            .filter(|layer| !matches!(layer, Layer::Reference { .. }))
    }

    fn container_of(&self, element: Type) -> Type {
        let wrap = |inner, layer: &Layer| {
            types::runtime(
                if *layer == Layer::Option {
                    "Option"
                } else {
                    "Vec"
                },
                Some(inner),
            )
        };
        let owned = self.containers().rev().fold(element, wrap);
        types::first_argument(&owned)
            .filter(|_| self.is_slice())
            .map_or(owned.clone(), |item| parse_quote!([#item]))
    }
}
