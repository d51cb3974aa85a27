//! Rewrites `#[automock]`, `mock!`, `#[concretize]` and `#[double]`.

use syn::{Attribute, ForeignItem, Item, ItemForeignMod, Macro, Meta, Visibility};

use super::rewriter::Rewriter;
use super::survey::Survey;
use crate::index::MethodId;
use crate::index::declaration::{Automock, Declaration, Method, MockMacro, TraitImpl};
use crate::names::{MockId, Namespace};
use crate::source::bytes_of;
use crate::source::syntax::{last_name, nested_attributes, type_arguments, type_param_names};

/// The traits that minimock implements for every mock, and those that it implements where a
/// supertrait needs them.
const ALWAYS_IMPLEMENTED: [&str; 3] = ["Clone", "Debug", "Default"];
const IMPLEMENTED_FOR_SUPERTRAITS: [&str; 7] = [
    "Display",
    "Eq",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Read",
];

/// mockall gives every mock this function, and code that is compiled with both the mock and the
/// real type may call it.
const NEW: &str = "impl { pub fn new() -> Self { Self::default() } }";

/// `path(a, b)`, or just `path`.
fn with_options(path: &str, options: &[String]) -> String {
    if options.is_empty() {
        path.to_owned()
    } else {
        format!("{path}({})", options.join(", "))
    }
}

impl Rewriter<'_> {
    /// Returns how many mocks were rewritten.
    pub(super) fn rewrite_declarations(&mut self, survey: &Survey) -> usize {
        let facts = self.facts;
        facts
            .doubles
            .iter()
            .for_each(|attr| self.rewrite_double(attr));
        let automocks = facts
            .automocks
            .iter()
            .filter_map(|item| self.rewrite_automock(item, survey))
            .count();
        automocks
            + facts
                .mock_macros
                .iter()
                .filter_map(|call| self.rewrite_mock_macro(call, survey))
                .count()
    }

    /// mockall_double switches only in tests, and minimock's attribute always does.
    fn rewrite_double(&mut self, attr: &Attribute) {
        let Some(double) = nested_attributes(attr).into_iter().next_back() else {
            return;
        };
        let condition = match &double.condition {
            Some((condition, _)) if !condition.path().is_ident("test") => {
                format!("all(test, {})", self.text_of(condition))
            }
            _ => "test".to_owned(),
        };
        match double.condition {
            Some((_, 2..)) => {
                self.replace(bytes_of(&double.meta), "cfg_attr(test, minimock::double)")
            }
            _ => self.replace(
                bytes_of(attr),
                format!("#[cfg_attr({condition}, minimock::double)]"),
            ),
        }
    }

    fn rewrite_automock(&mut self, item: &Item, survey: &Survey) -> Option<()> {
        let automock = Automock::of(item, self.names)?;
        let declaration = Declaration::of_item(item, self.names)?;
        let mock = self
            .index
            .mock_declared_at(self.facts.file, declaration.start)?;
        let meta = &automock.attribute.meta;
        let import = self
            .names
            .mockall_prefix(meta.path(), Namespace::Macro)
            .and_then(|it| it.import);
        let mut options = self.type_options(meta);
        options.extend(self.item_options(mock, survey));
        if survey.needing_new.contains(&mock) {
            options.push(NEW.to_owned());
        }
        let condition = automock
            .attribute
            .condition
            .as_ref()
            .map(|(condition, _)| self.text_of(condition));
        self.rewrite_methods(&declaration, mock, condition.as_deref(), survey);
        if let Item::ForeignMod(block) = item {
            self.wrap_in_module(
                block,
                &automock,
                &declaration.name,
                options,
                condition.as_deref(),
            );
        } else {
            let path = self.spell(import, "minimock::mock");
            self.replace(bytes_of(meta), with_options(&path, &options));
        }
        Some(())
    }

    /// `type Item = u32` for each such option. mockall ends them with semicolons.
    fn type_options(&self, meta: &Meta) -> Vec<String> {
        let Meta::List(list) = meta else {
            return Vec::new();
        };
        let parse = |input: syn::parse::ParseStream| {
            let mut types = Vec::new();
            while input.peek(syn::Token![type]) {
                types.push(input.parse::<syn::TraitItemType>()?);
            }
            input.parse::<proc_macro2::TokenStream>().map(|_| types)
        };
        let types = list.parse_args_with(parse).unwrap_or_default();
        types
            .iter()
            .map(|it| self.text_of(it).trim_end_matches(';').trim_end().to_owned())
            .collect()
    }

    fn item_options(&self, mock: MockId, survey: &Survey) -> Vec<String> {
        let mut options = Vec::new();
        if survey.overlapping.contains(&mock) {
            options.push("oldest_first".to_owned());
        }
        options.extend(self.manual_option(mock));
        options
    }

    /// `manual(Clone)` for the traits that the user implements, and that minimock would implement
    /// too.
    fn manual_option(&self, mock: MockId) -> Option<String> {
        let supertraits = &self.index.mocks[mock].supertraits;
        let has_supertraits = supertraits
            .iter()
            .any(|name| !["Send", "Sync", "Sized", "Unpin", "Debug"].contains(&&name[..]));
        let mut names = self.index.traits_implemented_by_hand(mock);
        names.retain(|name| {
            ALWAYS_IMPLEMENTED.contains(name)
                || supertraits.iter().any(|it| it == name)
                || (has_supertraits && IMPLEMENTED_FOR_SUPERTRAITS.contains(name))
        });
        names.dedup();
        if names.is_empty() {
            None
        } else {
            Some(format!("manual({})", names.join(", ")))
        }
    }

    fn rewrite_methods(
        &mut self,
        declaration: &Declaration,
        mock: MockId,
        condition: Option<&str>,
        survey: &Survey,
    ) {
        for (index, method) in declaration.methods.iter().enumerate() {
            self.rewrite_method(method, MethodId { mock, index }, condition, survey);
        }
    }

    /// Removes `#[concretize]`, and adds the options that the method needs, under the mock's own
    /// `cfg_attr` condition. A private method that a test uses becomes `pub(crate)`, so that
    /// minimock mocks it.
    fn rewrite_method(
        &mut self,
        method: &Method,
        id: MethodId,
        condition: Option<&str>,
        survey: &Survey,
    ) {
        let signature = self.index.signature(id);
        if let Some(body) = &method.ignored_body {
            self.replace(body.clone(), ";");
        }
        for end in &signature.implied_static {
            self.edits.insert(*end, " + 'static");
        }
        let mut options = signature.options.clone();
        if survey.local.contains(&id) {
            options.push("local".to_owned());
        }
        for attr in &method.attrs {
            if nested_attributes(attr)
                .iter()
                .any(|it| last_name(it.meta.path()) == "concretize")
            {
                self.replace(self.source.removal(&bytes_of(attr)), "");
            }
        }
        if !options.is_empty() {
            let meta = format!("mock({})", options.join(", "));
            let meta = condition.map_or(meta.clone(), |condition| {
                format!("cfg_attr({condition}, {meta})")
            });
            let starts_line = self.source.text[self.source.line_start(method.start)..method.start]
                .trim()
                .is_empty();
            let separator = if starts_line {
                format!("\n{}", self.source.indentation(method.start))
            } else {
                " ".to_owned()
            };
            self.edits
                .insert(method.start, &format!("#[{meta}]{separator}"));
        }
        if method.is_private && survey.used.contains(&id) {
            self.edits.insert(method.start, "pub(crate) ");
        }
    }

    /// minimock mocks an `extern` block only inside a module, so this adds one and re-exports the
    /// functions.
    fn wrap_in_module(
        &mut self,
        block: &ItemForeignMod,
        automock: &Automock,
        mock: &str,
        mut options: Vec<String>,
        condition: Option<&str>,
    ) {
        for item in &block.items {
            if let ForeignItem::Fn(syn::ForeignItemFn {
                vis: Visibility::Inherited,
                sig,
                ..
            }) = item
            {
                self.edits.insert(bytes_of(sig).start, "pub(super) ");
            }
        }
        let (bytes, module) = (
            bytes_of(block),
            mock.strip_prefix("mock_")
                .filter(|it| !self.source.mentions(&self.source.whole(), it)),
        );
        if module.is_none() {
            options.insert(0, format!("name = {mock}"));
        }
        let meta = with_options("minimock::mock", &options);
        let meta = condition.map_or(meta.clone(), |condition| {
            format!("cfg_attr({condition}, {meta})")
        });
        let module = module.map_or_else(|| format!("{mock}_functions"), str::to_owned);
        let attribute = bytes_of(&block.attrs[automock.position]);
        let after = self.source.text[attribute.end..].len()
            - self.source.text[attribute.end..].trim_start().len();
        self.replace(attribute.start..attribute.end + after, "");
        let (outer, step) = (self.source.indentation(bytes.start), self.step());
        let inner = self.edits.text(&bytes).replace('\n', &format!("\n{step}"));
        let imports = "#[allow(unused_imports)]";
        let text = format!(
            "#[{meta}]\n{outer}mod {module} {{\n{outer}{step}{imports}\n{outer}{step}use \
             super::*;\n\n{outer}{step}{inner}\n{outer}}}\n\
             {outer}{imports}\n{outer}pub use {module}::*;"
        );
        self.replace(bytes, text);
    }

    /// `mock! { pub Foo { .. } impl T for Foo { .. } }` becomes
    /// `mocks! { pub MockFoo; impl { .. } impl T { .. } }`.
    fn rewrite_mock_macro(&mut self, call: &Macro, survey: &Survey) -> Option<()> {
        let (body, declaration) = Declaration::of_macro(call, self.names)?;
        let mock = self
            .index
            .mock_declared_at(self.facts.file, declaration.start)?;
        let import = self
            .names
            .mockall_prefix(&call.path, Namespace::Macro)
            .and_then(|it| it.import);
        let path = self.spell(import, "minimock::mocks");
        self.replace(bytes_of(&call.path), path);
        // Every minimock mock is `Debug`, which is the only trait that mockall can derive.
        for attr in body
            .attrs
            .iter()
            .filter(|attr| attr.path().is_ident("derive"))
        {
            self.replace(self.source.removal(&bytes_of(attr)), "");
        }
        let name = bytes_of(&body.name);
        let indentation = self.source.indentation(name.start);
        let is_multiline = self.source.text[bytes_of(&call.path).start..name.start].contains('\n');
        let separator = if is_multiline {
            format!("\n{indentation}")
        } else {
            " ".to_owned()
        };
        let options = self.item_options(mock, survey);
        if !options.is_empty() {
            self.edits.insert(
                body.start,
                &format!("#[{}]{separator}", with_options("mock", &options)),
            );
        }
        self.replace(name.clone(), declaration.name.clone());
        let braces = &body.members.braces;
        let header = self.source.tokens_in(&(name.start..braces.start));
        let header_end = match header.last() {
            Some(comma) if &self.source.text[comma.clone()] == "," => comma.start,
            Some(last) => last.end,
            None => name.end,
        };
        let end = if survey.needing_new.contains(&mock) {
            format!(";{separator}{NEW}")
        } else {
            ";".to_owned()
        };
        if body.members.items.is_empty() && self.source.comments_in(braces).is_empty() {
            self.replace(header_end..braces.end, end);
        } else {
            self.replace(header_end..braces.start, format!("{end}{separator}impl "));
        }
        self.rewrite_methods(&declaration, mock, None, survey);
        body.impls
            .iter()
            .for_each(|block| self.rewrite_trait_impl(block, &body));
        Some(())
    }

    /// Removes ` for Foo`, unless the `impl` is only for some of the mock's type arguments.
    fn rewrite_trait_impl(&mut self, block: &TraitImpl, body: &MockMacro) {
        let Some(self_ty) = &block.self_ty else {
            return;
        };
        let own = type_param_names(&body.generics);
        let given: Vec<&str> = type_arguments(self_ty)
            .into_iter()
            .map(|ty| self.source.text_of(ty))
            .collect();
        if !given.is_empty() && given != own {
            let problem = format!(
                "minimock implements a trait for all of a mock's type arguments: write this with \
                 `{}`",
                own.join(", ")
            );
            self.add_note(bytes_of(&block.path).start, &problem);
        }
        self.replace(bytes_of(&block.path).end..bytes_of(self_ty).end, "");
    }
}
