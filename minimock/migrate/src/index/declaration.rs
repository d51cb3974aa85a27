//! Parses the two ways to declare a mock in mockall: `#[automock]` and `mock!`.
//!
//! It also reads minimock's forms of them, so that a second run can finish what the first could
//! not.

use proc_macro2::TokenTree;
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, ForeignItem, Generics, Ident, ImplItem, Item, Macro, Meta, Path, Result, Token,
    TraitItem, Type, TypeParamBound, Visibility, braced, token,
};

use crate::names::FileNames;
use crate::source::syntax::{
    NestedAttribute, last_name, name_of, nested_attributes, position_of_attribute, type_name,
};
use crate::source::{Bytes, bytes_of};

/// The library whose syntax a declaration has.
#[derive(Clone, Copy, PartialEq)]
pub enum Library {
    Mockall,
    Minimock { is_oldest_first: bool },
}

impl Library {
    fn minimock(options: &impl ToTokens) -> Self {
        Library::Minimock {
            is_oldest_first: options
                .to_token_stream()
                .to_string()
                .contains("oldest_first"),
        }
    }
}

/// What both kinds of declaration have in common.
pub struct Declaration {
    pub name: String,
    pub config: String,
    pub start: usize,
    pub type_params: Vec<String>,
    pub traits: Vec<String>,
    pub supertraits: Vec<String>,
    pub is_private: bool,
    pub library: Library,
    pub methods: Vec<Method>,
}

pub struct Method {
    pub attrs: Vec<Attribute>,
    pub sig: syn::Signature,
    /// Where it starts, after its attributes.
    pub start: usize,
    pub is_inherent: bool,
    /// Whether it is a private method of a struct, which mockall mocks and minimock does not.
    pub is_private: bool,
    /// If another macro turns an `async fn` into one that returns a future before mockall sees it,
    /// whether that future is `Send`.
    pub desugared_future: Option<bool>,
    /// The body that it has in `mock!`, which mockall ignores.
    pub ignored_body: Option<Bytes>,
}

/// The `automock` attribute of an item.
pub struct Automock {
    pub attribute: NestedAttribute,
    /// Its position among the item's attributes.
    pub position: usize,
    pub library: Library,
}

pub fn attributes_of(item: &Item) -> &[Attribute] {
    match item {
        Item::Trait(it) => &it.attrs,
        Item::Impl(it) => &it.attrs,
        Item::Mod(it) => &it.attrs,
        Item::ForeignMod(it) => &it.attrs,
        Item::Fn(it) => &it.attrs,
        Item::Macro(it) => &it.attrs,
        _ => &[],
    }
}

impl Automock {
    pub fn of(item: &Item, names: FileNames<'_>) -> Option<Self> {
        for (position, attr) in attributes_of(item).iter().enumerate() {
            for attribute in nested_attributes(attr) {
                let path = attribute.meta.path();
                let library = if names.is_macro(path, "mockall", "automock") {
                    Library::Mockall
                } else if names.is_macro(path, "minimock", "mock") {
                    Library::minimock(&attribute.meta)
                } else {
                    continue;
                };
                return Some(Automock {
                    attribute,
                    position,
                    library,
                });
            }
        }
        None
    }

    /// The name that follows `keyword` in its options, as in `mod mock_ffi;` or `target = Foo`.
    pub fn option(&self, keyword: &str) -> Option<String> {
        let Meta::List(list) = &self.attribute.meta else {
            return None;
        };
        let words = list.tokens.clone().into_iter().filter_map(|it| {
            if let TokenTree::Ident(word) = it {
                Some(word)
            } else {
                None
            }
        });
        words
            .skip_while(|word| word != keyword)
            .nth(1)
            .map(|name| name_of(&name))
    }
}

impl Method {
    fn new(attrs: &[Attribute], vis: &Visibility, sig: &syn::Signature) -> Self {
        let start = if let Visibility::Inherited = vis {
            bytes_of(sig).start
        } else {
            bytes_of(vis).start
        };
        Method {
            attrs: attrs.to_vec(),
            sig: sig.clone(),
            start,
            is_inherent: false,
            is_private: false,
            desugared_future: None,
            ignored_body: None,
        }
    }

    fn inherent(attrs: &[Attribute], vis: &Visibility, sig: &syn::Signature) -> Self {
        Method {
            is_inherent: true,
            is_private: matches!(vis, Visibility::Inherited),
            ..Method::new(attrs, vis, sig)
        }
    }
}

fn camel_case(name: &str) -> String {
    let words = name.split('_').map(|word| {
        word.chars()
            .take(1)
            .flat_map(char::to_uppercase)
            .chain(word.chars().skip(1))
    });
    words.flatten().collect()
}

fn foreign_functions(items: &[ForeignItem]) -> Vec<Method> {
    let functions = items.iter().filter_map(|item| {
        if let ForeignItem::Fn(it) = item {
            Some(it)
        } else {
            None
        }
    });
    functions
        .map(|it| Method::new(&it.attrs, &it.vis, &it.sig))
        .collect()
}

impl Declaration {
    fn of_type(name: &str, generics: &Generics, start: usize, methods: Vec<Method>) -> Self {
        let type_params = generics
            .type_params()
            .map(|param| name_of(&param.ident))
            .collect();
        Declaration {
            name: format!("Mock{name}"),
            config: format!("{name}MockConfig"),
            start,
            type_params,
            traits: Vec::new(),
            supertraits: Vec::new(),
            is_private: false,
            library: Library::Mockall,
            methods,
        }
    }

    fn of_module(name: String, start: usize, methods: Vec<Method>) -> Self {
        let config = format!(
            "{}MockConfig",
            camel_case(name.strip_prefix("mock_").unwrap_or(&name))
        );
        Declaration {
            name,
            config,
            start,
            type_params: Vec::new(),
            traits: Vec::new(),
            supertraits: Vec::new(),
            is_private: false,
            library: Library::Mockall,
            methods,
        }
    }

    pub fn of_item(item: &Item, names: FileNames<'_>) -> Option<Self> {
        let automock = Automock::of(item, names)?;
        let start = bytes_of(&automock.attribute.meta).start;
        let mut declaration =
            match item {
                Item::Trait(it) => {
                    let methods = it.items.iter().filter_map(|item| {
                        if let TraitItem::Fn(it) = item {
                            Some(it)
                        } else {
                            None
                        }
                    });
                    let methods = methods
                        .map(|it| Method::new(&it.attrs, &Visibility::Inherited, &it.sig))
                        .collect();
                    let bounds = it.supertraits.iter().filter_map(|it| {
                        if let TypeParamBound::Trait(it) = it {
                            Some(it)
                        } else {
                            None
                        }
                    });
                    let name = automock
                        .option("target")
                        .unwrap_or_else(|| name_of(&it.ident));
                    let supertraits = bounds.map(|bound| last_name(&bound.path)).collect();
                    Declaration {
                        traits: vec![name_of(&it.ident)],
                        supertraits,
                        is_private: matches!(it.vis, Visibility::Inherited),
                        ..Self::of_type(&name, &it.generics, start, methods)
                    }
                }
                Item::Impl(it) => {
                    let method = if it.trait_.is_some() {
                        Method::new
                    } else {
                        Method::inherent
                    };
                    let methods = it.items.iter().filter_map(|item| {
                        if let ImplItem::Fn(it) = item {
                            Some(it)
                        } else {
                            None
                        }
                    });
                    let methods = methods
                        .map(|it| method(&it.attrs, &it.vis, &it.sig))
                        .collect();
                    Declaration {
                        traits: it.trait_.iter().map(|(path, _)| last_name(path)).collect(),
                        ..Self::of_type(&type_name(&it.self_ty), &it.generics, start, methods)
                    }
                }
                Item::Mod(it) => {
                    let functions = it.content.iter().flat_map(|(_, items)| items).flat_map(
                        |item| match item {
                            Item::Fn(it) => vec![Method {
                                is_private: false,
                                ..Method::inherent(&it.attrs, &it.vis, &it.sig)
                            }],
                            Item::ForeignMod(block) => foreign_functions(&block.items),
                            _ => Vec::new(),
                        },
                    );
                    Self::of_module(
                        format!("mock_{}", name_of(&it.ident)),
                        start,
                        functions.collect(),
                    )
                }
                Item::ForeignMod(it) => {
                    Self::of_module(automock.option("mod")?, start, foreign_functions(&it.items))
                }
                _ => return None,
            };
        let async_macro = position_of_attribute(attributes_of(item), &["async_trait", "make"]);
        if let Some(position) = async_macro.filter(|position| *position < automock.position) {
            let is_send = !attributes_of(item)[position]
                .to_token_stream()
                .to_string()
                .contains("? Send");
            for method in &mut declaration.methods {
                method.desugared_future = Some(is_send);
            }
        }
        declaration.library = automock.library;
        Some(declaration)
    }

    /// Returns `None` if the call is not one of `mock!` or `mocks!`, or cannot be parsed.
    pub fn of_macro(call: &Macro, names: FileNames<'_>) -> Option<(MockMacro, Self)> {
        let is_mockall = names.is_macro(&call.path, "mockall", "mock");
        if !is_mockall && !names.is_macro(&call.path, "minimock", "mocks") {
            return None;
        }
        let body: MockMacro = call.parse_body().ok()?;
        let inherent = methods_of(&body.members).map(|method| Method {
            is_inherent: true,
            ..method
        });
        let methods = inherent.chain(
            body.impls
                .iter()
                .flat_map(|block| methods_of(&block.members)),
        );
        let mut name = name_of(&body.name);
        let mut library = Library::Mockall;
        if !is_mockall {
            name = name.strip_prefix("Mock")?.to_owned();
            library = Library::minimock(&call.tokens);
        }
        let declaration = Declaration {
            traits: body
                .impls
                .iter()
                .map(|block| last_name(&block.path))
                .collect(),
            is_private: matches!(body.visibility, Visibility::Inherited),
            library,
            ..Self::of_type(
                &name,
                &body.generics,
                bytes_of(&call.path).start,
                methods.collect(),
            )
        };
        Some((body, declaration))
    }
}

fn methods_of(members: &Members) -> impl Iterator<Item = Method> {
    members.items.iter().filter_map(|(attrs, vis, item)| {
        let TraitItem::Fn(function) = item else {
            return None;
        };
        let ignored_body = function
            .default
            .as_ref()
            .map(|body| bytes_of(&function.sig).end..bytes_of(body).end);
        Some(Method {
            ignored_body,
            ..Method::new(attrs, vis, &function.sig)
        })
    })
}

/// The input of `mock!`.
pub struct MockMacro {
    pub attrs: Vec<Attribute>,
    /// Where it starts, after its attributes.
    pub start: usize,
    visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub members: Members,
    pub impls: Vec<TraitImpl>,
}

pub struct TraitImpl {
    pub path: Path,
    /// `mocks!` leaves this out.
    pub self_ty: Option<Type>,
    pub members: Members,
}

#[derive(Default)]
pub struct Members {
    pub braces: Bytes,
    pub items: Vec<(Vec<Attribute>, Visibility, TraitItem)>,
}

impl Parse for MockMacro {
    fn parse(input: ParseStream) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let start = input.span().byte_range().start;
        let visibility = input.parse()?;
        let (name, mut generics): (Ident, Generics) = (input.parse()?, input.parse()?);
        generics.where_clause = input.parse()?;
        let mut members = Members::default();
        if input.parse::<Option<Token![;]>>()?.is_none() {
            members = input.parse()?;
        } else if input.peek(Token![impl]) && input.peek2(token::Brace) {
            input.parse::<Token![impl]>()?;
            members = input.parse()?;
        }
        let mut impls = Vec::new();
        while !input.is_empty() {
            impls.push(input.parse()?);
        }
        Ok(MockMacro {
            attrs,
            start,
            visibility,
            name,
            generics,
            members,
            impls,
        })
    }
}

impl Parse for TraitImpl {
    fn parse(input: ParseStream) -> Result<Self> {
        input.call(Attribute::parse_outer)?;
        input.parse::<Option<Token![unsafe]>>()?;
        input.parse::<Token![impl]>()?;
        input.parse::<Generics>()?;
        let path = input.parse()?;
        let mut self_ty = None;
        if input.parse::<Option<Token![for]>>()?.is_some() {
            self_ty = Some(input.parse()?);
        }
        input.parse::<Option<syn::WhereClause>>()?;
        Ok(TraitImpl {
            path,
            self_ty,
            members: input.parse()?,
        })
    }
}

impl Parse for Members {
    fn parse(input: ParseStream) -> Result<Self> {
        let content;
        let braces: token::Brace = braced!(content in input);
        let mut items = Vec::new();
        while !content.is_empty() {
            items.push((
                content.call(Attribute::parse_outer)?,
                content.parse()?,
                content.parse()?,
            ));
        }
        Ok(Members {
            braces: braces.span.join().byte_range(),
            items,
        })
    }
}
