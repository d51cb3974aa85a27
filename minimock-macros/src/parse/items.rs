//! The four things that can be mocked.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Generics, Ident, Path, Result, Token, Type, TypeParamBound, Visibility, token};

use super::members::{Within, bounds};
use super::{Findings, Members, cfg};
use crate::gather::Gather;
use crate::tokens::is_punct;

pub enum Item {
    Trait(Trait),
    Impl(Impl),
    Module(Module),
    Declared(Declared),
}

#[derive(Clone)]
pub struct Trait {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub is_unsafe: bool,
    pub name: Ident,
    pub generics: Generics,
    pub supertraits: Vec<TypeParamBound>,
    pub members: Members,
}

pub struct Impl {
    pub attrs: Vec<Attribute>,
    pub is_unsafe: bool,
    pub generics: Generics,
    /// The type under `#[mock]`. In `mocks!` it is the trait, and absent for inherent methods.
    pub path: Option<Path>,
    /// Absent for `impl Trait;`.
    pub members: Option<Members>,
}

pub struct Module {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub members: Members,
}

/// One mock in `mocks!`.
pub struct Declared {
    pub attrs: Vec<Attribute>,
    pub vis: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub impls: Vec<Impl>,
}

const DECLARATION: &str =
    "a mock starts with its name and a semicolon, as in `pub MockSocket;`, and `impl Trait { .. }` blocks follow";

impl Item {
    /// Parses what `#[mock]` stands on.
    pub fn attributed(tokens: TokenStream, findings: &mut Findings) -> Result<Self> {
        let parser = |input: ParseStream| {
            let (attrs, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
            let is_unsafe = input.parse::<Option<Token![unsafe]>>()?.is_some();
            if input.peek(Token![trait]) {
                parse_trait(input, attrs, vis, is_unsafe, findings).map(Item::Trait)
            } else if input.peek(Token![impl]) {
                inherent_impl(input, attrs, findings).map(Item::Impl)
            } else if input.peek(Token![mod]) {
                module(input, attrs, vis, findings).map(Item::Module)
            } else {
                Err(unsupported(input))
            }
        };
        parser.parse2(tokens)
    }

    pub fn attrs(&self) -> &[Attribute] {
        match self {
            Item::Trait(Trait { attrs, .. })
            | Item::Impl(Impl { attrs, .. })
            | Item::Module(Module { attrs, .. })
            | Item::Declared(Declared { attrs, .. }) => attrs,
        }
    }

    /// How many associated types it declares itself.
    pub fn assoc_types(&self) -> usize {
        match self {
            Item::Trait(item) => item.members.types.len(),
            Item::Declared(item) => {
                let mut count = 0;
                for block in &item.impls {
                    count += block.members.as_ref().map_or(0, |members| members.types.len());
                }
                count
            }
            Item::Impl(_) | Item::Module(_) => 0,
        }
    }

    /// Parses one piece from [`split_declarations`].
    pub fn declared(tokens: TokenStream, findings: &mut Findings) -> Result<Self> {
        let parser = |input: ParseStream| {
            let (attrs, vis) = (input.call(Attribute::parse_outer)?, input.parse()?);
            let explain = |error: Error| Error::new(error.span(), DECLARATION);
            input.parse::<Option<Token![struct]>>()?;
            let (name, mut generics): (Ident, Generics) = (input.parse().map_err(explain)?, input.parse()?);
            generics.where_clause = input.parse()?;
            if input.is_empty() {
                return Err(Error::new(name.span(), DECLARATION));
            }
            input.parse::<Token![;]>().map_err(explain)?;
            let mut impls = Vec::new();
            while !input.is_empty() {
                let block = declared_impl(input, findings)?;
                if cfg::is_enabled(&block.attrs, findings) {
                    impls.push(block);
                }
            }
            Ok(Item::Declared(Declared { attrs, vis, name, generics, impls }))
        };
        parser.parse2(tokens)
    }
}

fn unsupported(input: ParseStream) -> Error {
    let instead = if input.peek(Token![struct]) || input.peek(Token![enum]) || input.peek(Token![union]) {
        ": to mock this type's methods, put it on their `impl` block"
    } else if input.peek(Token![extern]) || super::Function::is_next(input) {
        ": wrap this in `#[mock] mod name { .. }`"
    } else {
        ""
    };
    input.error(format!("`#[mock]` goes on a trait, an inherent `impl` or an inline module{instead}"))
}

fn parse_trait(
    input: ParseStream,
    attrs: Vec<Attribute>,
    vis: Visibility,
    is_unsafe: bool,
    findings: &mut Findings,
) -> Result<Trait> {
    input.parse::<Token![trait]>()?;
    let (name, mut generics): (Ident, Generics) = (input.parse()?, input.parse()?);
    let supertraits = bounds(input)?;
    generics.where_clause = input.parse()?;
    let members = Members::parse(input, Within::TraitOrImpl, findings)?;
    Ok(Trait { attrs, vis, is_unsafe, name, generics, supertraits, members })
}

fn type_path(input: ParseStream) -> Result<Path> {
    let ty: Type = input.parse()?;
    match crate::types::peel(&ty) {
        Type::Path(ty) if ty.qself.is_none() => Ok(ty.path.clone()),
        _ => Err(Error::new_spanned(ty, "expected the name of a type or a trait")),
    }
}

fn inherent_impl(input: ParseStream, attrs: Vec<Attribute>, findings: &mut Findings) -> Result<Impl> {
    input.parse::<Token![impl]>()?;
    let mut generics: Generics = input.parse()?;
    let path = type_path(input)?;
    if input.peek(Token![for]) {
        let name = crate::tokens::text(&path);
        let message = format!(
            "`#[mock]` does not go on a trait's `impl`: put it on the trait, or for someone else's trait write \
             `minimock::mocks! {{ pub MockName; impl {name} {{ .. }} }}`"
        );
        return Err(Error::new_spanned(path, message));
    }
    generics.where_clause = input.parse()?;
    let members = Members::parse(input, Within::TraitOrImpl, findings)?;
    Ok(Impl { attrs, is_unsafe: false, generics, path: Some(path), members: Some(members) })
}

fn module(input: ParseStream, attrs: Vec<Attribute>, vis: Visibility, findings: &mut Findings) -> Result<Module> {
    input.parse::<Token![mod]>()?;
    let name: Ident = input.parse()?;
    if input.peek(Token![;]) {
        let message =
            format!("`#[mock]` cannot read a module in another file: write it inline, as `mod {name} {{ .. }}`");
        return Err(Error::new(name.span(), message));
    }
    Ok(Module { attrs, vis, name, members: Members::parse(input, Within::Module, findings)? })
}

fn declared_impl(input: ParseStream, findings: &mut Findings) -> Result<Impl> {
    let attrs = input.call(Attribute::parse_outer)?;
    let is_unsafe = input.parse::<Option<Token![unsafe]>>()?.is_some();
    input.parse::<Token![impl]>()?;
    let mut generics: Generics = input.parse()?;
    let path = if input.peek(token::Brace) { None } else { Some(type_path(input)?) };
    if input.parse::<Option<Token![for]>>()?.is_some() {
        input.parse::<Type>()?;
    }
    generics.where_clause = input.parse()?;
    let members = if input.peek(token::Brace) {
        Some(Members::parse(input, Within::TraitOrImpl, findings)?)
    } else if input.parse::<Option<Token![;]>>()?.is_some() {
        None
    } else {
        return Err(Error::new_spanned(
            path,
            "list this trait's members in `{ .. }`, or write `;` after it if it carries `#[mock]`",
        ));
    };
    Ok(Impl { attrs, is_unsafe, generics, path, members })
}

/// Splits the input of `mocks!` into the tokens of each mock.
pub fn split_declarations(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().gather();
    let ends_statement = |at: usize| match &tokens[at] {
        TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::Brace => {
            !tokens.get(at + 1).is_some_and(|next| is_punct(next, '>') || is_punct(next, ','))
        }
        token => is_punct(token, ';'),
    };
    let (mut mocks, mut start) = (Vec::<TokenStream>::new(), 0);
    for end in 0..tokens.len() {
        if !ends_statement(end) && end + 1 < tokens.len() {
            continue;
        }
        let statement = &tokens[start..=end];
        let first_word = statement.iter().find(|token| matches!(token, TokenTree::Ident(_)));
        let is_impl = matches!(first_word, Some(TokenTree::Ident(word)) if word == "impl" || word == "unsafe");
        match mocks.last_mut() {
            Some(mock) if is_impl => statement.iter().add_to(mock),
            _ => mocks.push(statement.iter().gather()),
        }
        start = end + 1;
    }
    mocks
}
