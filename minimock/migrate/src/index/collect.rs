//! Finds the mocks that one file declares.

use syn::visit::{self, Visit};
use syn::{Item, Macro};

use super::conditions::Conditions;
use super::declaration::{Declaration, attributes_of};
use super::mock::Mock;
use super::signature::Signature;
use crate::names::FileNames;
use crate::source::{Source, embedded_code};

pub(super) fn mocks_in(source: &Source<'_>, names: FileNames<'_>) -> Vec<Mock> {
    let mut collector = Collector {
        source,
        names,
        conditions: Conditions::default(),
        macro_definitions: 0,
        mocks: Vec::new(),
    };
    collector.visit_file(&source.file);
    collector.mocks
}

struct Collector<'a> {
    source: &'a Source<'a>,
    names: FileNames<'a>,
    conditions: Conditions,
    /// How many `macro_rules!` are around the current code.
    macro_definitions: usize,
    mocks: Vec<Mock>,
}

impl Collector<'_> {
    fn add(&mut self, declaration: Declaration) {
        let mut methods = Vec::new();
        for method in &declaration.methods {
            methods.push(Signature::of(
                method,
                &declaration,
                &self.conditions,
                self.source,
                self.names,
            ));
        }
        self.mocks.push(Mock {
            scope: self.names.scope_at(declaration.start),
            file: self.names.file,
            start: declaration.start,
            name: declaration.name,
            config: declaration.config,
            traits: declaration.traits,
            supertraits: declaration.supertraits,
            is_private: declaration.is_private,
            library: declaration.library,
            is_in_macro: self.macro_definitions > 0,
            methods,
        });
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_item(&mut self, item: &Item) {
        let conditions = self.conditions.and(attributes_of(item), self.source);
        let outer = std::mem::replace(&mut self.conditions, conditions);
        if let Some(declaration) = Declaration::of_item(item, self.names) {
            self.add(declaration);
        }
        visit::visit_item(self, item);
        self.conditions = outer;
    }

    fn visit_macro(&mut self, call: &Macro) {
        if let Some((body, declaration)) = Declaration::of_macro(call, self.names) {
            // minimock takes the mock's whole name, which a `macro_rules!` cannot put together.
            if !self.source.text_of(&body.name).starts_with('$') {
                self.add(declaration);
            }
            return;
        }
        let outer = self.macro_definitions;
        if call.path.is_ident("macro_rules") {
            self.macro_definitions += 1;
        }
        for statement in embedded_code(&call.tokens).iter().flatten() {
            self.visit_stmt(statement);
        }
        self.macro_definitions = outer;
    }
}
