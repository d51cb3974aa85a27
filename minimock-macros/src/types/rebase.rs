//! Rewrites relative paths for use in another module.

use syn::visit_mut::{self, VisitMut};
use syn::{ExprPath, Path, QSelf, TypePath};

use super::make::parent_module;
use crate::tokens::ident;

/// A visitor that rewrites the paths which start with `self` or `super`. It holds the path from the
/// new module to the old one.
pub struct Rebase<'a>(pub &'a Path);

impl Rebase<'_> {
    fn rebased(&self, path: &Path) -> Option<Path> {
        let steps = path
            .segments
            .iter()
            .take_while(|it| it.ident == "self" || it.ident == "super")
            .count();
        if steps == 0 || steps == path.segments.len() {
            return None;
        }
        let mut base = self.0.clone();
        for step in path
            .segments
            .iter()
            .take(steps)
            .filter(|step| step.ident == "super")
        {
            match &base.segments.last()?.ident {
                last if last == "super" => base.segments.push(step.clone()),
                last if last == "crate" || last == "$crate" => return None,
                last if last == "self" => base = step.ident.clone().into(),
                _ => base = parent_module(&base).unwrap_or_else(|| ident("self").into()),
            }
        }
        base.segments
            .extend(path.segments.iter().skip(steps).cloned());
        Some(base)
    }

    /// Rewrites the path, and returns the change in its number of segments.
    fn rebase(&self, path: &mut Path) -> isize {
        let before = path.segments.len() as isize;
        if let Some(rebased) = self.rebased(path) {
            *path = rebased;
        }
        path.segments.len() as isize - before
    }

    fn rebase_qualified(&mut self, qself: &mut Option<QSelf>, path: &mut Path) {
        let added = self.rebase(path);
        visit_mut::visit_path_mut(self, path);
        if let Some(qself) = qself {
            qself.position = qself.position.saturating_add_signed(added);
            self.visit_qself_mut(qself);
        }
    }
}

impl VisitMut for Rebase<'_> {
    fn visit_path_mut(&mut self, path: &mut Path) {
        self.rebase_qualified(&mut None, path);
    }

    fn visit_type_path_mut(&mut self, ty: &mut TypePath) {
        self.rebase_qualified(&mut ty.qself, &mut ty.path);
    }

    fn visit_expr_path_mut(&mut self, expr: &mut ExprPath) {
        self.rebase_qualified(&mut expr.qself, &mut expr.path);
    }
}
