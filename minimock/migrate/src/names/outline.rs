//! Records the scopes of one file, with what they declare and import.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use syn::ReceiverKind;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{
    Attribute, Block, Expr, ExprLit, Generics, Ident, ImplItem, Item, ItemExternCrate, ItemImpl,
    ItemMod, ItemType, ItemUse, Lit, LitStr, Macro, Meta, Stmt, Token, Type, Visibility,
};

use super::declarations::{Function, Impl, Shape, TypeDeclaration};
use super::scopes::{Definition, Entry, Glob, Import, Names, Scope, ScopeId, ScopeKind, Target};
use crate::project::FileId;
use crate::source::syntax::{
    last_name, name_of, nested_attributes, position_of_attribute, type_param_names, use_leaves,
};
use crate::source::{Bytes, Source, embedded_code};

/// Where a file is, and where its `mod` items are looked for.
#[derive(Clone)]
pub(super) struct Location {
    pub path: PathBuf,
    pub module_dir: PathBuf,
}

/// A file that a `mod` or an `include!` may stand for.
#[derive(Clone)]
pub(super) struct ChildFile {
    pub location: Location,
    pub parent: ScopeId,
    /// The module's name and whether it is private, or `None` for an `include!`.
    pub module: Option<(String, bool)>,
}

impl Location {
    /// For a crate's root, a `mod.rs`, or a file that `#[path]` names. Its modules are beside it.
    pub fn owning_directory(path: PathBuf) -> Self {
        Location {
            module_dir: path.parent().unwrap_or(Path::new("")).to_owned(),
            path,
        }
    }

    /// For a `name.rs`, whose modules are in the directory `name`.
    pub fn named(path: PathBuf) -> Self {
        Location {
            module_dir: path.with_extension(""),
            path,
        }
    }
}

pub(super) fn add_file(
    names: &mut Names,
    source: &Source<'_>,
    file: FileId,
    package: usize,
    location: &Location,
) -> Vec<ChildFile> {
    let root = names.scopes.len();
    let file_dir = location.path.parent().unwrap_or(Path::new(""));
    let mut outline = Outline {
        names,
        file,
        package,
        file_dir,
        module_dir: location.module_dir.clone(),
        path_dir: file_dir.to_owned(),
        scope: root,
        children: Vec::new(),
    };
    outline.add_scope(source.whole(), ScopeKind::Module, Vec::new());
    outline.visit_file(&source.file);
    let children = outline.children;
    names.files.insert(file, root..names.scopes.len());
    children
}

struct Outline<'a> {
    names: &'a mut Names,
    file: FileId,
    package: usize,
    file_dir: &'a Path,
    /// Where a `mod name;` in the current module is looked for.
    module_dir: PathBuf,
    /// What a `#[path]` in the current module is relative to.
    path_dir: PathBuf,
    scope: ScopeId,
    children: Vec<ChildFile>,
}

fn is_private(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Inherited)
}

/// The value of each `#[path]`, also inside `cfg_attr`.
fn path_attributes(attrs: &[Attribute]) -> Vec<String> {
    let mut paths = Vec::new();
    for attribute in attrs.iter().flat_map(nested_attributes) {
        let Meta::NameValue(pair) = attribute.meta else {
            continue;
        };
        if let (
            true,
            Expr::Lit(ExprLit {
                lit: Lit::Str(path),
                ..
            }),
        ) = (pair.path.is_ident("path"), &pair.value)
        {
            paths.push(path.value());
        }
    }
    paths
}

fn attribute_names(attrs: &[Attribute]) -> Vec<String> {
    let mut names = Vec::new();
    for attribute in attrs.iter().flat_map(nested_attributes) {
        match &attribute.meta {
            Meta::List(list) if list.path.is_ident("derive") => {
                let derived =
                    list.parse_args_with(Punctuated::<syn::Path, Token![,]>::parse_terminated);
                names.extend(derived.iter().flatten().map(last_name));
            }
            other => names.push(last_name(other.path())),
        }
    }
    names
}

/// The name that `#[double]` puts in place of this one.
fn doubled(name: &str) -> String {
    if name.starts_with(char::is_uppercase) {
        format!("Mock{name}")
    } else {
        format!("mock_{name}")
    }
}

fn is_doubled(attrs: &[Attribute]) -> bool {
    position_of_attribute(attrs, &["double"]).is_some()
}

impl Outline<'_> {
    fn add_scope(&mut self, bytes: Bytes, kind: ScopeKind, parents: Vec<ScopeId>) -> ScopeId {
        self.names.scopes.push(Scope {
            file: self.file,
            package: self.package,
            bytes,
            kind,
            parents,
            entries: HashMap::new(),
            globs: Vec::new(),
        });
        self.names.scopes.len() - 1
    }

    fn within(&mut self, bytes: Bytes, kind: ScopeKind, visit: impl FnOnce(&mut Self)) -> ScopeId {
        let outer = self.scope;
        self.scope = self.add_scope(bytes, kind, vec![outer]);
        visit(self);
        std::mem::replace(&mut self.scope, outer)
    }

    fn declare(&mut self, name: &Ident, visibility: &Visibility, target: Target) {
        self.names
            .declare(self.scope, name_of(name), target, is_private(visibility));
    }

    fn add_type(&mut self, attrs: &[Attribute], generics: &Generics, shape: Shape) -> Target {
        let types = &mut self.names.declarations.types;
        types.push(TypeDeclaration {
            scope: self.scope,
            params: type_param_names(generics),
            shape,
            attributes: attribute_names(attrs),
        });
        Target::Type(types.len() - 1)
    }

    fn add_alias(&mut self, alias: &ItemType) -> Target {
        let mut ty = alias.ty.clone();
        if let (true, Type::Path(path)) = (is_doubled(&alias.attrs), &mut *ty) {
            if let Some(last) = path.path.segments.last_mut() {
                last.ident = Ident::new(&doubled(&name_of(&last.ident)), last.ident.span());
            }
        }
        self.add_type(&[], &alias.generics, Shape::Alias(ty))
    }

    fn add_constant(&mut self, ty: &Type) -> Target {
        let constants = &mut self.names.declarations.constants;
        constants.push((self.scope, ty.clone()));
        Target::Constant(constants.len() - 1)
    }

    fn add_function(&mut self, signature: &syn::Signature) -> Target {
        let functions = &mut self.names.declarations.functions;
        functions.push(Function {
            scope: self.scope,
            signature: signature.clone(),
        });
        Target::Function(functions.len() - 1)
    }

    fn add_impl(&mut self, block: &ItemImpl) {
        let mut functions = Vec::new();
        let mut deref_target = None;
        for item in &block.items {
            match item {
                ImplItem::Fn(it) => functions.push(Function {
                    scope: self.scope,
                    signature: it.sig.clone(),
                }),
                ImplItem::Type(it) if it.ident == "Target" => deref_target = Some(it.ty.clone()),
                _ => {}
            }
        }
        self.names.declarations.impls.push(Impl {
            scope: self.scope,
            params: type_param_names(&block.generics),
            self_type: (*block.self_ty).clone(),
            trait_name: block.trait_.as_ref().map(|(path, _)| last_name(path)),
            functions,
            deref_target,
        });
    }

    fn add_use(&mut self, item: &ItemUse) {
        let is_private = is_private(&item.vis);
        for mut leaf in use_leaves(&item.tree) {
            if let (true, Some(last)) = (is_doubled(&item.attrs), leaf.path.last_mut()) {
                *last = doubled(last);
            }
            let import = self.names.imports.len();
            self.names.imports.push(Import {
                scope: self.scope,
                path: leaf.path,
                position: leaf.position,
            });
            let scope = &mut self.names.scopes[self.scope];
            if leaf.name == "*" {
                scope.globs.push(Glob {
                    import: Some(import),
                    is_private,
                    targets: Vec::new(),
                });
            } else {
                let entry = Entry {
                    definition: Definition::Import(import),
                    is_private,
                };
                scope.entries.entry(leaf.name).or_default().push(entry);
            }
        }
    }

    fn add_extern_crate(&mut self, item: &ItemExternCrate) {
        let package = &mut self.names.packages[self.package];
        let name = item.rename.as_ref().map_or(&item.ident, |(_, name)| name);
        let targets = match package.crates.get(&name_of(&item.ident)) {
            Some(targets) => targets.clone(),
            None if item.ident == "self" => vec![Target::Module(self.scope)],
            None => return,
        };
        if position_of_attribute(&item.attrs, &["macro_use"]).is_some() {
            package.macro_crates.push(name_of(&item.ident));
        }
        package
            .crates
            .entry(name_of(name))
            .or_insert_with(|| targets.clone());
        for target in targets {
            self.declare(name, &item.vis, target);
        }
    }

    fn add_child(&mut self, location: Location, module: Option<&ItemMod>) {
        let module = module.map(|module| (name_of(&module.ident), is_private(&module.vis)));
        self.children.push(ChildFile {
            location,
            parent: self.scope,
            module,
        });
    }

    fn visit_embedded(&mut self, call: &Macro) {
        for statement in embedded_code(&call.tokens).iter().flatten() {
            self.visit_stmt(statement);
        }
    }
}

impl Visit<'_> for Outline<'_> {
    fn visit_item(&mut self, item: &Item) {
        let declared = match item {
            Item::Struct(it) => {
                let fields = it.fields.iter().enumerate().map(|(position, field)| {
                    (
                        field
                            .ident
                            .as_ref()
                            .map_or_else(|| position.to_string(), name_of),
                        field.ty.clone(),
                    )
                });
                Some((
                    &it.ident,
                    &it.vis,
                    self.add_type(&it.attrs, &it.generics, Shape::Struct(fields.collect())),
                ))
            }
            Item::Enum(it) => {
                let fields = it.variants.iter().flat_map(|variant| &variant.fields);
                let shape = Shape::Enum(fields.map(|field| field.ty.clone()).collect());
                Some((
                    &it.ident,
                    &it.vis,
                    self.add_type(&it.attrs, &it.generics, shape),
                ))
            }
            Item::Type(it) => Some((&it.ident, &it.vis, self.add_alias(it))),
            Item::Trait(it) => Some((&it.ident, &it.vis, Target::Trait)),
            Item::Fn(it) => Some((&it.sig.ident, &it.vis, self.add_function(&it.sig))),
            Item::Const(it) => Some((&it.ident, &it.vis, self.add_constant(&it.ty))),
            Item::Static(it) => Some((&it.ident, &it.vis, self.add_constant(&it.ty))),
            _ => None,
        };
        if let Some((name, visibility, target)) = declared {
            self.declare(name, visibility, target);
        }
        match item {
            Item::Impl(it) => self.add_impl(it),
            Item::Use(it) => self.add_use(it),
            Item::ExternCrate(it) => self.add_extern_crate(it),
            Item::Macro(syn::ItemMacro {
                ident: Some(name), ..
            }) => self.declare(name, &Visibility::Inherited, Target::Macro),
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_item_mod(&mut self, module: &ItemMod) {
        let name = name_of(&module.ident);
        let paths = path_attributes(&module.attrs);
        let Some((braces, _)) = &module.content else {
            for path in &paths {
                self.add_child(
                    Location::owning_directory(self.path_dir.join(path)),
                    Some(module),
                );
            }
            // A `path` inside `cfg_attr` leaves the usual files as the other choice.
            if !module.attrs.iter().any(|attr| attr.path().is_ident("path")) {
                self.add_child(
                    Location::named(self.module_dir.join(format!("{name}.rs"))),
                    Some(module),
                );
                self.add_child(
                    Location::owning_directory(self.module_dir.join(name).join("mod.rs")),
                    Some(module),
                );
            }
            return;
        };
        let dir = paths.first().map_or_else(
            || self.module_dir.join(name),
            |path| self.path_dir.join(path),
        );
        let outer_module_dir = std::mem::replace(&mut self.module_dir, dir.clone());
        let outer_path_dir = std::mem::replace(&mut self.path_dir, dir);
        let scope = self.within(braces.span.join().byte_range(), ScopeKind::Module, |this| {
            visit::visit_item_mod(this, module)
        });
        self.module_dir = outer_module_dir;
        self.path_dir = outer_path_dir;
        self.declare(&module.ident, &module.vis, Target::Module(scope));
    }

    fn visit_block(&mut self, block: &Block) {
        if block
            .stmts
            .iter()
            .any(|statement| matches!(statement, Stmt::Item(_) | Stmt::Macro(_)))
        {
            self.within(
                block.brace_token.span.join().byte_range(),
                ScopeKind::Block,
                |this| visit::visit_block(this, block),
            );
        } else {
            visit::visit_block(self, block);
        }
    }

    fn visit_signature(&mut self, signature: &syn::Signature) {
        if let Some(receiver) = signature.receiver() {
            let changes_self = self
                .names
                .declarations
                .methods
                .entry(name_of(&signature.ident))
                .or_default();
            *changes_self |= matches!(
                receiver.kind,
                ReceiverKind::Reference(_, _, Some(_)) | ReceiverKind::Typed(..)
            );
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        match last_name(&call.path).as_str() {
            "include" => {
                if let Ok(path) = call.parse_body::<LitStr>() {
                    self.add_child(
                        Location::owning_directory(self.file_dir.join(path.value())),
                        None,
                    );
                }
            }
            "macro_rules" => {
                self.within(
                    call.delimiter.span().join().byte_range(),
                    ScopeKind::Block,
                    |this| this.visit_embedded(call),
                );
            }
            // The items in `cfg_if!`, `cfg_select!` and their like belong to the scope around the
            // call.
            _ => self.visit_embedded(call),
        }
    }
}
