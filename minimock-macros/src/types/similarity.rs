//! Compares and names types loosely: module paths are ignored, and `str` counts as `String`.

use syn::visit_mut::VisitMut;
use syn::{Path, Type};

use super::lifetimes::to_static;
use super::make::{named, runtime, with_arguments};
use super::read::{as_path, known, path_arguments, strip_parens};
use super::substitute::each_type;
use crate::known::KnownName;
use crate::text::text;
use crate::tokens::ident;

/// Whether the two appear to be the same type, or a type and its owned form.
pub fn is_similar(a: &Type, b: &Type) -> bool {
    let [a, b] = [a, b].map(|ty| {
        let mut ty = to_static(ty);
        each_type(|ty| *ty = normalized(ty)).visit_type_mut(&mut ty);
        ty
    });
    a == b
}

fn normalized(ty: &Type) -> Type {
    match (
        strip_parens(ty),
        as_path(ty).and_then(|path| Some((path, path.segments.last()?))),
    ) {
        (Type::Slice(slice), _) => normalized(&runtime("Vec", Some((*slice.elem).clone()))),
        (_, Some((path, last))) => {
            let name = known(ty)
                .and_then(KnownName::owned)
                .map_or_else(|| last.ident.clone(), ident);
            named(with_arguments(
                &Path::from(name),
                path_arguments(path).cloned(),
            ))
        }
        (other, None) => other.clone(),
    }
}

/// The type as text. `<Path as HasOwnedForm>::Owned` is shown as `PathBuf`.
pub fn display_name(ty: &Type) -> String {
    let owned = if let Type::Path(path) = ty {
        path.qself.as_ref().and_then(|it| known(&it.ty)?.owned())
    } else {
        None
    };
    owned.map_or_else(|| text(ty), str::to_owned)
}
