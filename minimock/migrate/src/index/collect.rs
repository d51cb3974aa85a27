//! Adds one file's declarations to the index.

use syn::visit::{self, Visit};
use syn::{
    Attribute, Block, Field, Ident, Item, ItemImpl, ItemMod, Macro, ReturnType, Type, UseTree,
};

use super::declaration::{Declaration, MockMacro, attributes_of};
use super::{
    Conditions, FileId, Imports, Index, MethodId, Mock, MockallPath, Place, Receiver, Signature,
    Table, TypeDefinition,
};
use crate::source::syntax::{last_name, name_of, position_of_attribute, type_name};
use crate::source::{Bytes, Source, bytes_of, embedded_code};

pub(super) struct Collector<'a> {
    index: &'a mut Index,
    source: &'a Source<'a>,
    imports: Imports,
    place: Place,
    conditions: Conditions,
}

fn add<T>(table: &mut Table<T>, name: String, place: &Place, value: T) {
    table.entry(name).or_default().push((place.clone(), value));
}

impl<'a> Collector<'a> {
    pub fn new(
        index: &'a mut Index,
        file: FileId,
        source: &'a Source<'a>,
        imports: Imports,
    ) -> Self {
        Collector {
            index,
            source,
            imports,
            place: Place {
                file,
                scope: source.whole(),
            },
            conditions: Conditions::default(),
        }
    }

    fn within(&mut self, scope: Bytes, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.place.scope, scope);
        visit(self);
        self.place.scope = outer;
    }

    fn words(&self, ty: &Type) -> Vec<String> {
        let words = self
            .source
            .words_in(&bytes_of(ty))
            .filter(|word| word.starts_with(|c: char| c.is_alphabetic() || c == '_'));
        words.map(str::to_owned).collect()
    }

    /// Reads tokens, because the statics of `lazy_static!` are not valid syntax.
    pub fn add_statics(&mut self) {
        let mut words = self.source.words_in(&self.source.whole());
        let mut previous = "";
        while let Some(word) = words.next() {
            if word == "static" && previous != "'" {
                let declaration = words.by_ref().take_while(|word| !["=", ";"].contains(word));
                let mut declaration = declaration
                    .filter(|word| !["ref", "mut"].contains(word))
                    .map(str::to_owned);
                let name = declaration.next().unwrap_or_default();
                add(
                    &mut self.index.statics,
                    name,
                    &self.place,
                    declaration.collect(),
                );
            }
            previous = word;
        }
    }

    fn add_mock(&mut self, declaration: &Declaration) {
        let id = self.index.mocks.len();
        let methods: Vec<Signature> = declaration
            .methods
            .iter()
            .map(|method| Signature::of(method, declaration, &self.conditions, self.source))
            .collect();
        for (index, method) in methods.iter().enumerate() {
            self.index
                .methods
                .entry(method.name.clone())
                .or_default()
                .push(MethodId { mock: id, index });
        }
        // The parser sees `$name` as `_name`.
        self.index
            .named_by_macros
            .extend(declaration.name.starts_with("Mock_").then_some(id));
        add(
            &mut self.index.types,
            declaration.name.clone(),
            &self.place,
            TypeDefinition::Mock(id),
        );
        self.index.mocks.push(Mock {
            name: declaration.name.clone(),
            config: declaration.config.clone(),
            methods,
            supertraits: declaration.supertraits.clone(),
            start: (self.place.file, declaration.start),
        });
    }

    fn add_alias(&mut self, name: &Ident, words: Vec<String>) {
        if words.iter().any(|word| {
            word.starts_with("Mock") || word.starts_with("mock_") || word.starts_with("__mock_")
        }) {
            self.index.aliases.insert(name_of(name));
            add(
                &mut self.index.types,
                name_of(name),
                &self.place,
                TypeDefinition::Alias(words),
            );
        }
    }

    /// Adds each `MockFoo` of a `use other_crate::..`.
    fn add_foreign_imports(&mut self, tree: &UseTree) {
        let UseTree::Path(path) = tree else { return };
        if self
            .index
            .package(self.place.file)
            .foreign_crates
            .contains(&name_of(&path.ident))
        {
            for name in self
                .source
                .words_in(&bytes_of(tree))
                .filter(|word| word.starts_with("Mock"))
            {
                add(
                    &mut self.index.foreign_imports,
                    name.to_owned(),
                    &self.place,
                    (),
                );
            }
        }
    }

    /// Adds `use MockFoo as Foo`, and each name that `#[double]` imports.
    fn add_imported_aliases(&mut self, tree: &UseTree, is_doubled: bool) {
        let (real, name) = match tree {
            UseTree::Path(path) => return self.add_imported_aliases(&path.tree, is_doubled),
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.add_imported_aliases(tree, is_doubled));
            }
            UseTree::Name(name) if is_doubled => (name_of(&name.ident), &name.ident),
            UseTree::Rename(it) => (name_of(&it.ident), &it.rename),
            UseTree::Name(_) | UseTree::Glob(_) => return,
        };
        self.add_alias(
            name,
            vec![if is_doubled {
                doubled_name(&real)
            } else {
                real
            }],
        );
    }
}

fn doubled_name(real: &str) -> String {
    if real.starts_with(char::is_uppercase) {
        format!("Mock{real}")
    } else {
        format!("mock_{real}")
    }
}

fn is_doubled(attrs: &[Attribute]) -> bool {
    position_of_attribute(attrs, &["double"]).is_some()
}

/// Finds the `A` and `B` of each `Fn(A, B)`.
struct CallbackInputs<'a>(Vec<&'a Type>);

impl<'a> Visit<'a> for CallbackInputs<'a> {
    fn visit_parenthesized_generic_arguments(
        &mut self,
        arguments: &'a syn::ParenthesizedGenericArguments,
    ) {
        self.0
            .extend(arguments.inputs.iter().map(|input| &input.ty));
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_item(&mut self, item: &Item) {
        let conditions = self.conditions.and(attributes_of(item), self.source);
        let outer = std::mem::replace(&mut self.conditions, conditions);
        if let Some(declaration) = Declaration::of_item(item, &self.imports) {
            self.add_mock(&declaration);
        }
        match item {
            Item::Struct(it) => add(
                &mut self.index.types,
                name_of(&it.ident),
                &self.place,
                TypeDefinition::Other,
            ),
            Item::Enum(it) => add(
                &mut self.index.types,
                name_of(&it.ident),
                &self.place,
                TypeDefinition::Other,
            ),
            Item::Type(it) if is_doubled(&it.attrs) => {
                self.add_alias(&it.ident, vec![doubled_name(&type_name(&it.ty))])
            }
            Item::Type(it) => self.add_alias(&it.ident, self.words(&it.ty)),
            Item::Use(it) => {
                self.add_imported_aliases(&it.tree, is_doubled(&it.attrs));
                self.add_foreign_imports(&it.tree);
            }
            _ => {}
        }
        visit::visit_item(self, item);
        self.conditions = outer;
    }

    fn visit_item_impl(&mut self, item: &ItemImpl) {
        let name = type_name(&item.self_ty);
        if let Some((path, _)) = item.trait_.as_ref().filter(|_| name.starts_with("Mock")) {
            add(
                &mut self.index.implemented_traits,
                name,
                &self.place,
                last_name(path),
            );
        }
        visit::visit_item_impl(self, item);
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        let scope = item
            .content
            .as_ref()
            .map_or(0..0, |(braces, _)| braces.span.join().byte_range());
        self.within(scope, |this| visit::visit_item_mod(this, item));
    }

    fn visit_block(&mut self, block: &Block) {
        self.within(block.brace_token.span.join().byte_range(), |this| {
            visit::visit_block(this, block)
        });
    }

    fn visit_field(&mut self, field: &Field) {
        if let Some(name) = &field.ident {
            let words = self.words(&field.ty);
            add(&mut self.index.fields, name_of(name), &self.place, words);
        }
    }

    fn visit_signature(&mut self, signature: &syn::Signature) {
        let words = if let ReturnType::Type(_, ty) = &signature.output {
            self.words(ty)
        } else {
            Vec::new()
        };
        add(
            &mut self.index.functions,
            name_of(&signature.ident),
            &self.place,
            words,
        );
        let mut callbacks = CallbackInputs(Vec::new());
        callbacks.visit_signature(signature);
        let words = callbacks
            .0
            .into_iter()
            .flat_map(|ty| self.words(ty))
            .collect();
        add(
            &mut self.index.callbacks,
            name_of(&signature.ident),
            &self.place,
            words,
        );
        *self
            .index
            .changes_self
            .entry(name_of(&signature.ident))
            .or_default() |= Receiver::of(signature, self.source) == Receiver::Mutable;
    }

    fn visit_macro(&mut self, call: &Macro) {
        let may_be_mock =
            last_name(&call.path) == "mock" || self.imports.is(&call.path, &MockallPath::Mock);
        match syn::parse2::<MockMacro>(call.tokens.clone())
            .ok()
            .filter(|_| may_be_mock)
        {
            // minimock takes the mock's whole name, which a `macro_rules!` cannot put together.
            Some(body) if self.source.text_of(&body.name).starts_with('$') => {}
            Some(body) => self.add_mock(&Declaration::of_macro(&body, call)),
            None => embedded_code(&call.tokens)
                .iter()
                .flatten()
                .for_each(|statement| self.visit_stmt(statement)),
        }
    }
}
