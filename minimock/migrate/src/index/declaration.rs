//! Parses the two ways to declare a mock in mockall: `#[automock]` and `mock!`.

use proc_macro2::TokenTree;
use syn::parse::{Parse, ParseStream};
use syn::{
    Attribute, ForeignItem, Generics, Ident, ImplItem, Item, Macro, Meta, Path, Result, Token,
    TraitItem, Type, TypeParamBound, Visibility, braced, token,
};

use super::{Imports, MockallPath};
use crate::source::syntax::{
    NestedAttribute, last_name, name_of, nested_attributes, position_of_attribute, type_name,
};
use crate::source::{Bytes, bytes_of};

/// What both kinds of declaration have in common.
pub struct Declaration {
    pub name: String,
    pub config: String,
    pub start: usize,
    pub type_params: Vec<String>,
    pub supertraits: Vec<String>,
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
    /// Whether another macro turns an `async fn` into one that returns a future before mockall sees
    /// it.
    pub is_desugared: bool,
}

/// The `automock` attribute of an item.
pub struct Automock {
    pub attribute: NestedAttribute,
    /// Its position among the item's attributes.
    pub position: usize,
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
    pub fn of(item: &Item, imports: &Imports) -> Option<Self> {
        let attributes = attributes_of(item).iter().enumerate();
        let mut all = attributes.flat_map(|(position, attr)| {
            nested_attributes(attr)
                .into_iter()
                .map(move |attribute| Automock {
                    attribute,
                    position,
                })
        });
        all.find(|it| {
            last_name(it.attribute.meta.path()) == "automock"
                || imports.is(it.attribute.meta.path(), &MockallPath::Automock)
        })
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
            is_desugared: false,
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
            supertraits: Vec::new(),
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
            supertraits: Vec::new(),
            methods,
        }
    }

    pub fn of_item(item: &Item, imports: &Imports) -> Option<Self> {
        let automock = Automock::of(item, imports)?;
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
                        supertraits,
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
                    Self::of_type(&type_name(&it.self_ty), &it.generics, start, methods)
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
        for method in &mut declaration.methods {
            method.is_desugared = async_macro.is_some_and(|position| position < automock.position);
        }
        Some(declaration)
    }

    pub fn of_macro(body: &MockMacro, call: &Macro) -> Self {
        let inherent = methods_of(&body.members).map(|method| Method {
            is_inherent: true,
            ..method
        });
        let methods = inherent.chain(
            body.impls
                .iter()
                .flat_map(|block| methods_of(&block.members)),
        );
        Self::of_type(
            &name_of(&body.name),
            &body.generics,
            bytes_of(&call.path).start,
            methods.collect(),
        )
    }
}

fn methods_of(members: &Members) -> impl Iterator<Item = Method> {
    members.items.iter().filter_map(|(attrs, vis, item)| {
        if let TraitItem::Fn(it) = item {
            Some(Method::new(attrs, vis, &it.sig))
        } else {
            None
        }
    })
}

/// The input of `mock!`.
pub struct MockMacro {
    pub attrs: Vec<Attribute>,
    /// Where it starts, after its attributes.
    pub start: usize,
    pub name: Ident,
    pub generics: Generics,
    pub members: Members,
    pub impls: Vec<TraitImpl>,
}

pub struct TraitImpl {
    pub path: Path,
    pub self_ty: Type,
    pub members: Members,
}

pub struct Members {
    pub braces: Bytes,
    pub items: Vec<(Vec<Attribute>, Visibility, TraitItem)>,
}

impl Parse for MockMacro {
    fn parse(input: ParseStream) -> Result<Self> {
        let attrs = input.call(Attribute::parse_outer)?;
        let start = input.span().byte_range().start;
        input.parse::<Visibility>()?;
        let (name, mut generics): (Ident, Generics) = (input.parse()?, input.parse()?);
        generics.where_clause = input.parse()?;
        let (members, mut impls) = (input.parse()?, Vec::new());
        while !input.is_empty() {
            impls.push(input.parse()?);
        }
        Ok(MockMacro {
            attrs,
            start,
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
        input.parse::<Token![for]>()?;
        let self_ty = input.parse()?;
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
