//! Finds the paths that lead into mockall, other than those in its declarations.

use syn::{Attribute, Path, TypePath};

use super::facts::Reference;
use super::scanner::Scanner;
use crate::names::{MockallPath, Namespace, Target};
use crate::source::bytes_of;
use crate::source::syntax::{nested_attributes, segments};

impl Scanner<'_> {
    pub(super) fn add_reference(&mut self, path: &Path, namespace: Namespace) {
        let is_variable = namespace == Namespace::Value
            && path
                .get_ident()
                .is_some_and(|name| self.variable(&name.to_string()).is_some());
        if is_variable {
            return;
        }
        let Some(prefix) = self.names.mockall_prefix(path, namespace) else {
            return;
        };
        match &prefix.target {
            MockallPath::Sequence
            | MockallPath::TimesRange
            | MockallPath::PredicateTrait(_)
            | MockallPath::LazyStatic => {}
            target if target.is_predicate_function() => {}
            MockallPath::Mock => {
                return self.problem(
                    bytes_of(path).start,
                    "this `mock!` could not be read: write \
                    it as `minimock::mocks! { .. }`, with the mock's whole name",
                );
            }
            _ => return,
        }
        let bytes = bytes_of(path).start..bytes_of(&path.segments[prefix.len - 1].ident).end;
        self.facts.references.push(Reference {
            bytes,
            target: prefix.target,
            import: prefix.import,
        });
    }

    pub(super) fn add_double(&mut self, attr: &Attribute) {
        if nested_attributes(attr).iter().any(|it| {
            self.names
                .is_macro(it.meta.path(), "mockall_double", "double")
        }) {
            self.facts.doubles.push(attr.clone());
        }
    }

    /// Writes `minimock::Scope<a::DiceMockConfig<T>>` for `a::__mock_MockDice::__roll::Context<T>`.
    pub(super) fn add_context_type(&mut self, ty: &TypePath) {
        let [Target::Context(mock, _), ..] = self.names.resolve(&ty.path, Namespace::Type)[..]
        else {
            return;
        };
        let bytes = bytes_of(&ty.path);
        let config = &self.index.mocks[mock].config;
        let Some(mut modules) = self.modules_before_context(&ty.path) else {
            return self.problem(
                bytes.start,
                format!(
                    "write this type as \
                `minimock::Scope<{config}>`, with the path of the mock's module"
                ),
            );
        };
        let arguments = ty
            .path
            .segments
            .last()
            .filter(|last| !last.arguments.is_none())
            .map_or("", |last| self.source.text_of(&last.arguments));
        modules.push(format!("{config}{arguments}"));
        self.facts.replacements.push((
            bytes,
            format!(
                "minimock::Scope<{}>",
                modules.join("::").replace("_crate", "$crate")
            ),
        ));
    }

    /// The path of the module that has the config, which is that of the mock or the mocked module
    /// itself.
    fn modules_before_context(&self, path: &Path) -> Option<Vec<String>> {
        let mut names = segments(path);
        let scope = self.names.scope_of(path);
        if let Some(import) = self.names.import_of(&names[0], scope, Namespace::Type) {
            if self.mockall_imports.contains_key(&import.position) {
                if !self.names.are_in_one_module(import.scope, scope) {
                    return None;
                }
                names.splice(..1, import.path.iter().cloned());
            }
        }
        names.truncate(names.iter().position(|name| name.starts_with("__"))?);
        Some(names)
    }
}
