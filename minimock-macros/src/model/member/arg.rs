//! One argument of a method, and the form in which closures and predicates get it.

use syn::{Ident, Path, Type, parse_quote};

use super::convert::{Conversion, Layer};
use crate::types;

#[derive(Debug)]
pub struct Arg {
    /// Its name in generated code.
    pub name: Ident,
    /// The type that closures get.
    pub ty: Type,
    /// The type that predicates get a reference to.
    pub target: Type,
    pub view: ArgView,
    /// Whether the method takes it by reference.
    pub is_reference: bool,
}

/// How an argument is converted to the value that closures get.
#[derive(Debug)]
pub enum ArgView {
    Same,
    Placeholder,
    /// Through a method of `AsRef`, `AsMut` or `Borrow`.
    Borrowed {
        path: Path,
        method: Ident,
        is_mutable: bool,
    },
    /// Through `Into`. If `early` is set it is converted first, so predicates and the history see
    /// the result too.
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
    Json(Conversion),
    Elements(Elements),
}

/// The view of an argument such as `&[impl AsRef<str>]`, which closures get as `&[&str]`.
#[derive(Debug)]
pub struct Elements {
    /// The references and containers around the type parameter, outermost first.
    pub layers: Vec<Layer>,
    /// One element, in a variable called `__item`. That holds a reference, unless `access` is
    /// `Owned`.
    pub element: Box<Arg>,
    pub access: Access,
}

/// How the elements are taken from their container for a closure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Access {
    Shared,
    Mutable,
    Owned,
}

impl Elements {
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
        match types::first_argument(&owned) {
            Some(item) if self.is_slice() => parse_quote!([#item]),
            _ => owned,
        }
    }
}
