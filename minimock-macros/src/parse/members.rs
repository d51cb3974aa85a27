//! What stands between the braces of a trait, an `impl` or a module.

use proc_macro2::{TokenStream, TokenTree};
use quote::TokenStreamExt;
use syn::parse::ParseStream;
use syn::{Abi, Attribute, Generics, Ident, Result, Token, Type, TypeParamBound, Visibility, braced, token};

use super::options::option_lists;
use super::{Findings, Function, cfg};

#[derive(Clone, Default)]
pub struct Members {
    pub functions: Vec<Function>,
    pub types: Vec<AssocType>,
    pub consts: Vec<AssocConst>,
    /// Whether there is anything else, such as a macro call.
    pub has_others: bool,
}

#[derive(Clone)]
pub struct AssocType {
    pub name: Ident,
    pub generics: Generics,
    pub bounds: Vec<TypeParamBound>,
    pub value: Option<Type>,
}

#[derive(Clone)]
pub struct AssocConst {
    pub vis: Visibility,
    pub name: Ident,
    pub ty: Type,
    pub value: Option<TokenStream>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Within {
    TraitOrImpl,
    Module,
    ExternBlock,
}

impl Members {
    /// Parses the braces and what is in them.
    pub(super) fn parse(input: ParseStream, within: Within, findings: &mut Findings) -> Result<Self> {
        let content;
        braced!(content in input);
        content.call(Attribute::parse_inner)?;
        let mut members = Members::default();
        while !content.is_empty() {
            let attrs = content.call(Attribute::parse_outer)?;
            let mut ignored = Findings::default();
            let vis = content.parse()?;
            // The `cfg` of a module's other items is of no concern, and would cost a fork.
            let is_ours = within == Within::TraitOrImpl || Function::is_next(&content) || is_extern_block(&content);
            if is_ours && cfg::is_enabled(&attrs, findings) {
                members.parse_one(&content, attrs, vis, within, findings)?;
            } else {
                Members::default().parse_one(&content, attrs, vis, within, &mut ignored)?;
            }
        }
        Ok(members)
    }

    fn parse_one(
        &mut self,
        input: ParseStream,
        attrs: Vec<Attribute>,
        vis: Visibility,
        within: Within,
        findings: &mut Findings,
    ) -> Result<()> {
        if Function::is_next(input) {
            self.functions.push(Function::parse(input, attrs, vis, within == Within::ExternBlock, findings)?);
            return Ok(());
        }
        for list in option_lists(&attrs, findings) {
            let message = "only methods take options: move this into the `#[mock(..)]` on the whole item, \
                           as in `#[mock(type Item = u32, const SIZE = 4)]`";
            findings.error(&list, message);
        }
        match within {
            Within::TraitOrImpl if input.peek(Token![type]) => self.types.push(assoc_type(input)?),
            Within::TraitOrImpl if input.peek(Token![const]) => self.consts.push(assoc_const(input, vis)?),
            Within::Module if is_extern_block(input) => {
                extern_header(input)?;
                self.functions.append(&mut Members::parse(input, Within::ExternBlock, findings)?.functions);
            }
            _ => {
                self.has_others = true;
                skip_item(input)?;
            }
        }
        Ok(())
    }
}

fn extern_header(input: ParseStream) -> Result<Abi> {
    input.parse::<Option<Token![unsafe]>>()?;
    input.parse()
}

fn is_extern_block(input: ParseStream) -> bool {
    let ahead = input.fork();
    extern_header(&ahead).is_ok() && ahead.peek(token::Brace)
}

/// Passes a `;` or a pair of braces. Where the item goes on after that, as `const A: B = B {};`
/// does, the rest is skipped as another item.
fn skip_item(input: ParseStream) -> Result<()> {
    let ends_at_semicolon = input.peek(Token![const]) || input.peek(Token![static]) || input.peek(Token![type]);
    loop {
        let is_last = input.peek(Token![;]) || (input.peek(token::Brace) && !ends_at_semicolon);
        let is_fragment =
            matches!(input.parse()?, TokenTree::Group(group) if group.delimiter() == proc_macro2::Delimiter::None);
        let starts_item = input.peek(Token![#]) || input.peek(Token![pub]);
        if is_last || input.is_empty() || (is_fragment && starts_item) {
            return Ok(());
        }
    }
}

/// The bounds after a colon, if there is one.
pub(super) fn bounds(input: ParseStream) -> Result<Vec<TypeParamBound>> {
    let mut bounds = Vec::new();
    let mut more = input.parse::<Option<Token![:]>>()?.is_some();
    while more
        && !(input.peek(Token![where]) || input.peek(Token![=]) || input.peek(Token![;]) || input.peek(token::Brace))
    {
        bounds.push(input.parse()?);
        more = input.parse::<Option<Token![+]>>()?.is_some();
    }
    Ok(bounds)
}

fn assoc_type(input: ParseStream) -> Result<AssocType> {
    input.parse::<Token![type]>()?;
    let (name, mut generics): (Ident, Generics) = (input.parse()?, input.parse()?);
    let bounds = bounds(input)?;
    generics.where_clause = input.parse()?;
    let value = input.parse::<Option<Token![=]>>()?.map(|_| input.parse()).transpose()?;
    if input.peek(Token![where]) {
        generics.where_clause = input.parse()?;
    }
    input.parse::<Token![;]>()?;
    Ok(AssocType { name, generics, bounds, value })
}

fn assoc_const(input: ParseStream, vis: Visibility) -> Result<AssocConst> {
    input.parse::<Token![const]>()?;
    let name = input.parse()?;
    input.parse::<Token![:]>()?;
    let ty = input.parse()?;
    let mut value = input.parse::<Option<Token![=]>>()?.map(|_| TokenStream::new());
    while let Some(value) = value.as_mut().filter(|_| !input.peek(Token![;])) {
        value.append(input.parse::<TokenTree>()?);
    }
    input.parse::<Token![;]>()?;
    Ok(AssocConst { vis, name, ty, value })
}
