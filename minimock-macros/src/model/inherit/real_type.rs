//! Decides, wherever the signatures of a mocked `impl` block name the real type, whether they mean
//! it or the mock.

use syn::visit_mut::{self, VisitMut};
use syn::{ExprPath, Ident, Path, Type, TypePath};

use crate::model::header::MockHeader;
use crate::parse::Impl;
use crate::tokens::ident;
use crate::types;

/// A visitor that replaces the real type with the mock, so that a constructor returns the mock. The
/// exceptions are what only the real type has: constants, which may be private, and the associated
/// types of its other traits.
pub(super) struct RealToMock<'a> {
    real: Type,
    item: &'a Impl,
    header: &'a MockHeader,
}

impl<'a> RealToMock<'a> {
    pub fn new(item: &'a Impl, header: &'a MockHeader) -> Self {
        RealToMock {
            real: types::named(item.path.clone()),
            item,
            header,
        }
    }

    fn is_implemented_by_mock(&self, name: &Ident) -> bool {
        let blocks = self
            .header
            .options
            .impls
            .iter()
            .chain(self.item.of_trait.as_deref());
        blocks
            .flat_map(|block| block.path.as_ref()?.segments.last())
            .any(|last| last.ident == *name)
    }

    /// `MockRepo<U>` for `Repo<U>`, if the mock's parameters are exactly those of the real type.
    fn with_other_arguments(&self, path: &Path) -> Option<Type> {
        let params: Vec<_> = self.header.params.iter().map(types::as_argument).collect();
        let is_generic_alike = params.iter().eq(types::path_arguments(&self.item.path));
        let name = types::without_arguments(path);
        let is_real =
            name == types::without_arguments(&self.item.path) || name.is_ident(&self.item.name);
        let mock = types::with_arguments(
            &self.header.mock.clone().into(),
            types::path_arguments(path).cloned(),
        );
        let is_complete = types::path_arguments(path).count() == params.len();
        (is_generic_alike && is_real && is_complete && !params.is_empty())
            .then(|| types::named(mock))
    }
}

impl VisitMut for RealToMock<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        if let Type::Path(TypePath {
            qself: Some(qself),
            path,
            ..
        }) = ty
        {
            let of_trait = qself
                .position
                .checked_sub(1)
                .map(|at| &path.segments[at].ident);
            let is_own = types::is_self(&qself.ty) || *types::strip_parens(&qself.ty) == self.real;
            if is_own && of_trait.is_some_and(|name| !self.is_implemented_by_mock(name)) {
                *qself.ty = self.real.clone();
                return;
            }
        }
        if *types::strip_parens(ty) == self.real {
            let has_pointer = self
                .item
                .of_trait
                .as_ref()
                .is_some_and(|block| block.pointer.is_some());
            *ty = if has_pointer {
                self.header.own_type(&[])
            } else {
                types::named(ident("Self"))
            };
            return;
        }
        visit_mut::visit_type_mut(self, ty);
        if let Some(mock) = types::as_path(ty).and_then(|path| self.with_other_arguments(path)) {
            *ty = mock;
        }
    }

    fn visit_expr_path_mut(&mut self, ExprPath { qself, path, .. }: &mut ExprPath) {
        match qself {
            Some(qself) if types::is_self(&qself.ty) => *qself.ty = self.real.clone(),
            None if path.segments.len() > 1 && path.segments[0].ident == "Self" => {
                let (head, rest) = types::projection(self.real.clone(), path);
                (*qself, *path) = (Some(head), rest);
            }
            _ => {}
        }
    }
}
