//! The options on a trait, an `impl`, a module or a declaration in `mocks!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Generics, Ident, Path, Result, Token, Type, WherePredicate};

use super::block::Block;
use super::findings::Findings;
use super::options::{ITEM_OPTIONS, MEMBER_OPTIONS, Written, each_option, is_at_end};

/// A flag keeps its token, for errors to point at.
#[derive(Clone, Default)]
pub struct ItemOptions {
    pub name: Option<Ident>,
    pub krate: Option<Path>,
    pub local: Option<Ident>,
    pub spy: Option<Ident>,
    pub loose: Option<Ident>,
    pub plain: Option<Ident>,
    pub json: Option<Ident>,
    pub types: Vec<FixedType>,
    pub consts: Vec<(Ident, Expr)>,
    pub impls: Vec<Block>,
    pub predicates: Vec<WherePredicate>,
}

/// `type Iter<'a> = ..`
#[derive(Clone)]
pub struct FixedType {
    pub name: Ident,
    pub generics: Generics,
    pub ty: Type,
}

impl Parse for FixedType {
    fn parse(input: ParseStream) -> Result<Self> {
        let (name, generics) = (input.parse()?, input.parse()?);
        input.parse::<Token![=]>()?;
        Ok(FixedType { name, generics, ty: input.parse()? })
    }
}

/// `name = value`
pub(super) fn assignment<T: Parse>(input: ParseStream) -> Result<(Ident, T)> {
    let name = input.parse()?;
    input.parse::<Token![=]>()?;
    Ok((name, input.parse()?))
}

/// The path of minimock, which `crate = ..` may give.
pub(super) fn crate_path(given: Option<&Path>) -> TokenStream {
    given.map_or_else(|| quote!(::minimock), ToTokens::to_token_stream)
}

impl ItemOptions {
    pub fn read(tokens: TokenStream, findings: &mut Findings) -> Self {
        let mut options = Self::default();
        let read = each_option(tokens, ITEM_OPTIONS, |option| match option.key.to_string().as_str() {
            "name" => option.value(&mut options.name, Ident::parse),
            "crate" => option.value(&mut options.krate, Path::parse_mod_style),
            "local" => option.flag(&mut options.local),
            "spy" => option.flag(&mut options.spy),
            "loose" => option.flag(&mut options.loose),
            "plain" => option.flag(&mut options.plain),
            "json" => option.json(&mut options.json),
            "type" => option.in_form(FixedType::parse).map(|fixed| options.types.push(fixed)),
            "const" => option.in_form(assignment).map(|fixed| options.consts.push(fixed)),
            "impl" if !is_at_end(option.input) => {
                Block::after_keyword(option.input, findings).map(|block| options.impls.push(block))
            }
            "impl" => option.in_form(|input| Err(input.error("expected a trait"))),
            "where" => predicates(&option, &mut options.predicates),
            _ => Err(option.unknown(MEMBER_OPTIONS, "on a method, not on the whole item")),
        });
        findings.errors.extend(read.err());
        options
    }

    pub fn krate(&self) -> TokenStream {
        crate_path(self.krate.as_ref())
    }

    /// The path of the module through which generated code reaches everything.
    pub fn runtime(&self) -> TokenStream {
        let krate = self.krate();
        quote!(#krate::__private)
    }
}

fn predicates(option: &Written<'_>, found: &mut Vec<WherePredicate>) -> Result<()> {
    let input = option.input;
    found.push(option.in_form(WherePredicate::parse)?);
    while input.parse::<Option<Token![,]>>()?.is_some() && !is_at_end(input) {
        let start = input.span();
        let message = "`where` takes all that follows it: put other options before it, and write bounds as `T: Clone`";
        found.push(input.parse().map_err(|_| Error::new(start, message))?);
    }
    Ok(())
}
