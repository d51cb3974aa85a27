//! Finds the paths that lead into mockall, other than those in its declarations.

use syn::{Attribute, Path};

use super::Reference;
use super::walk::Scanner;
use crate::index::MockallPath;
use crate::source::bytes_of;
use crate::source::syntax::{last_name, nested_attributes, segments};

/// The functions in the modules of `predicate`. Those modules have common names, such as `str` and
/// `path`.
const NESTED_PREDICATES: &str = "contains diff ends_with eq_file exists is_close is_dir is_empty \
    is_file is_match is_symlink missing starts_with";

impl Scanner<'_> {
    pub(super) fn add_reference(&mut self, path: &Path, is_called: bool) {
        let is_variable = path
            .get_ident()
            .is_some_and(|name| self.variable(&name.to_string()).is_some());
        let Some(resolved) = self.facts.imports.resolve(path).filter(|_| !is_variable) else {
            return;
        };
        let is_wanted = match &resolved.target {
            MockallPath::Sequence | MockallPath::TimesRange | MockallPath::PredicateTrait(_) => {
                true
            }
            MockallPath::Predicate(names) => match &names[..] {
                // Without an import in this file, a bare `eq(..)` is more likely something else.
                [_] => {
                    is_called
                        && (resolved.leaf.is_some()
                            || path.segments.len() > 1
                            || self.source.text.contains(".with("))
                }
                [_, function] => is_called && NESTED_PREDICATES.split(' ').any(|it| it == function),
                _ => false,
            },
            _ => false,
        };
        if is_wanted {
            let bytes = bytes_of(path).start..bytes_of(&path.segments[resolved.len - 1].ident).end;
            self.facts.references.push(Reference {
                bytes,
                target: resolved.target,
                leaf: resolved.leaf,
            });
        }
    }

    pub(super) fn add_macro_reference(&mut self, path: &Path) {
        match self.facts.imports.resolve(path) {
            Some(it) if it.target == MockallPath::LazyStatic => {
                self.facts.references.push(Reference {
                    bytes: bytes_of(path),
                    target: it.target,
                    leaf: it.leaf,
                });
            }
            Some(it) if it.target == MockallPath::Mock => {
                self.problem(
                    bytes_of(path).start,
                    "this `mock!` could not be read: write it as `minimock::mocks! { .. }`, with \
                     the mock's whole name",
                );
            }
            _ => {}
        }
    }

    pub(super) fn add_double(&mut self, attr: &Attribute) {
        let is_double = |path: &Path| {
            let is_imported_elsewhere =
                path.is_ident("double") && !self.source.text.contains("minimock::");
            self.facts.imports.is(path, &MockallPath::Double)
                || (last_name(path) == "double" && is_imported_elsewhere)
        };
        if !attr.path().is_ident("doc")
            && nested_attributes(attr)
                .iter()
                .any(|it| is_double(it.meta.path()))
        {
            self.facts.doubles.push(attr.clone());
        }
    }

    pub(super) fn add_context_type(&mut self, path: &Path) {
        let names = segments(path);
        let Some(first) = names.len().checked_sub(3) else {
            return;
        };
        let start = bytes_of(&path.segments[first].ident).start;
        if let Some((mock, _)) = self
            .index
            .context_type(&names[first..], self.position(start))
        {
            self.facts.context_types.push((bytes_of(path), mock));
        }
    }
}
