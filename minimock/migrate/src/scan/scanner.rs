//! The state of the walk over one file: the variables and the type parameters that are in scope.

use std::collections::HashMap;

use syn::visit::Visit;
use syn::{Pat, PatIdent, Type};

use super::facts::{Binding, BindingId, Facts};
use crate::index::{Conditions, Index, Ty, TypeArguments};
use crate::names::{FileNames, MockallPath};
use crate::source::syntax::{name_of, segments};
use crate::source::{Bytes, Source, bytes_of};

pub(super) struct Scanner<'a> {
    pub source: &'a Source<'a>,
    pub index: &'a Index,
    pub names: FileNames<'a>,
    /// What each import of mockall's items stands for, by its position.
    pub mockall_imports: HashMap<usize, MockallPath>,
    pub facts: Facts,
    /// The variables in scope, innermost last.
    pub visible: Vec<BindingId>,
    /// How many loops and closures are around the current code.
    pub loops: usize,
    pub type_arguments: TypeArguments,
    pub conditions: Conditions,
    /// The body of the current function.
    pub function: Bytes,
}

impl Scanner<'_> {
    pub fn problem(&mut self, at: usize, text: impl Into<String>) {
        self.facts.problems.push((at, text.into()));
    }

    pub fn variable(&self, name: &str) -> Option<BindingId> {
        self.visible
            .iter()
            .rev()
            .copied()
            .find(|id| self.facts.bindings[*id].name == name)
    }

    /// The variable that an expression starts with.
    pub fn root_of(&self, bytes: &Bytes) -> Option<BindingId> {
        let first = self
            .source
            .words_in(bytes)
            .find(|word| !["(", "*", "&", "mut"].contains(word))?;
        self.variable(first.trim_start_matches("r#"))
    }

    pub fn resolve_type(&self, ty: &Type) -> Ty {
        self.index.resolve_type(
            ty,
            self.names.scope_at(bytes_of(ty).start),
            &self.type_arguments,
        )
    }

    /// The type that the first `len` segments of a path name.
    pub fn resolve_prefix(&self, path: &syn::Path, len: usize) -> Ty {
        self.index.resolve_path(
            &segments(path)[..len],
            Vec::new(),
            self.names.scope_of(path),
            &self.type_arguments,
        )
    }

    pub fn add_binding(
        &mut self,
        name: &syn::Ident,
        mutability: Option<syn::Token![mut]>,
        ty: Ty,
        scope: &Bytes,
    ) {
        if let Some(id) = self.variable(&name_of(name)) {
            let shadowed = &mut self.facts.bindings[id].scope;
            if shadowed.end == scope.end && shadowed.start < scope.start {
                shadowed.end = scope.start;
            }
        }
        self.visible.push(self.facts.bindings.len());
        self.facts.bindings.push(Binding {
            name: name_of(name),
            name_bytes: bytes_of(name),
            mutability: mutability.map(|keyword| bytes_of(&keyword)),
            scope: scope.clone(),
            ty,
            annotation: None,
            declaration: None,
            loops: self.loops,
        });
    }

    /// Adds the variables of a pattern that matches a value of the type `ty`.
    pub fn bind(&mut self, pattern: &Pat, ty: Ty, scope: &Bytes) {
        match pattern {
            Pat::Ident(it) if it.subpat.is_none() => {
                let mutability = if it.by_ref.is_some() {
                    None
                } else {
                    it.mutability
                };
                self.add_binding(&it.ident, mutability, ty, scope);
            }
            Pat::Type(it) => self.bind_typed(it, ty, scope),
            Pat::Reference(it) => self.bind(&it.pat, ty, scope),
            Pat::Paren(it) => self.bind(&it.pat, ty, scope),
            Pat::Slice(it) => it
                .elems
                .iter()
                .for_each(|element| self.bind(element, ty.clone(), scope)),
            Pat::TupleStruct(it) if it.path.is_ident("Some") || it.path.is_ident("Ok") => {
                it.elems
                    .iter()
                    .for_each(|element| self.bind(element, ty.clone(), scope));
            }
            Pat::Tuple(syn::PatTuple { elems, .. })
            | Pat::TupleStruct(syn::PatTupleStruct { elems, .. }) => {
                let mut ty = ty;
                for (position, element) in elems.iter().enumerate() {
                    if let Pat::Rest(_) = element {
                        ty = Ty::Unknown;
                    }
                    self.bind(element, self.index.field(&ty, &position.to_string()), scope);
                }
            }
            Pat::Struct(it) => {
                let named = self.resolve_prefix(&it.path, it.path.segments.len());
                let ty = if ty == Ty::Unknown { named } else { ty };
                for field in &it.fields {
                    let name = self.source.text_of(&field.member).trim_start_matches("r#");
                    self.bind(&field.pat, self.index.field(&ty, name), scope);
                }
            }
            _ => {
                let mut names = PatternNames(Vec::new());
                names.visit_pat(pattern);
                names
                    .0
                    .into_iter()
                    .for_each(|name| self.add_binding(name, None, Ty::Unknown, scope));
            }
        }
    }

    pub fn bind_typed(&mut self, pattern: &syn::PatType, inferred: Ty, scope: &Bytes) {
        let has_gaps = self.source.mentions(&bytes_of(&pattern.ty), "_");
        let ty = if has_gaps {
            inferred
        } else {
            self.resolve_type(&pattern.ty)
        };
        self.bind(&pattern.pat, ty, scope);
        if let (Pat::Ident(_), Some(binding)) = (&*pattern.pat, self.facts.bindings.last_mut()) {
            binding.annotation = Some((*pattern.ty).clone());
        }
    }
}

struct PatternNames<'a>(Vec<&'a syn::Ident>);

impl<'a> Visit<'a> for PatternNames<'a> {
    fn visit_pat_ident(&mut self, pattern: &'a PatIdent) {
        self.0.push(&pattern.ident);
        syn::visit::visit_pat_ident(self, pattern);
    }

    fn visit_expr(&mut self, _: &'a syn::Expr) {}
}
