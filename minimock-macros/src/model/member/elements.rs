//! Under `#[mock(erase)]`, shows each element of a slice, a `Vec` or an `Option` as a bare generic
//! argument is shown.

use syn::Type;

use super::arg::{Access, Arg, ArgView, Elements};
use super::convert::{self, Layer};
use super::generics::TypeParamInfo;
use super::view::{ArgContext, GenericArg};
use crate::tokens::ident;
use crate::types;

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
}
