//! A method or a function. Its patterns and its body stay tokens.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{
    Abi, Attribute, Generics, Ident, Lifetime, Result, Token, Type, TypeParamBound, TypeReference, Visibility, braced,
    parenthesized, token,
};

use super::{Findings, MemberOptions, cfg};
use crate::tokens::{is_punct, replace_idents};
use crate::visit::{Node, Visitor};

/// Without its `full` feature syn rejects the bound `use<..>`, so it is read as a trait of this name.
pub const CAPTURES: &str = "__use";

#[derive(Clone)]
pub struct Function {
    pub attrs: Vec<Attribute>,
    pub options: MemberOptions,
    pub vis: Visibility,
    pub is_async: bool,
    pub is_unsafe: bool,
    pub abi: Option<Abi>,
    pub name: Ident,
    pub generics: Generics,
    pub receiver: Option<Receiver>,
    pub params: Vec<Param>,
    pub variadic: Option<Token![...]>,
    pub output: Option<Type>,
    pub body: Option<Group>,
}

#[derive(Clone)]
pub struct Receiver {
    pub mutability: Option<Token![mut]>,
    pub token: Token![self],
    /// `&Self` for `&self`.
    pub ty: Type,
}

#[derive(Clone)]
pub struct Param {
    pub pattern: TokenStream,
    pub erase: Option<Ident>,
    pub ty: Type,
}

impl Param {
    /// The name that the pattern binds the whole argument to.
    pub fn name(&self) -> Option<Ident> {
        let mut binding = TokenStream::new();
        for token in self.pattern.clone() {
            match &token {
                TokenTree::Ident(word) if word == "mut" || word == "ref" => {}
                _ if is_punct(&token, '@') => break,
                _ => binding.append(token),
            }
        }
        syn::parse2(binding).ok()
    }
}

struct Qualifiers {
    is_async: bool,
    is_unsafe: bool,
    is_safe: bool,
    abi: Option<Abi>,
}

fn qualifiers(input: ParseStream) -> Result<Qualifiers> {
    syn::custom_keyword!(safe);
    input.parse::<Option<Token![const]>>()?;
    let is_async = input.parse::<Option<Token![async]>>()?.is_some();
    let is_unsafe = input.parse::<Option<Token![unsafe]>>()?.is_some();
    let is_safe = input.parse::<Option<safe>>()?.is_some();
    let abi = input.parse()?;
    input.parse::<Token![fn]>()?;
    Ok(Qualifiers { is_async, is_unsafe, is_safe, abi })
}

impl Function {
    /// The types of its parameters, then its return type.
    pub fn types(&self) -> Vec<&Type> {
        let mut types = Vec::new();
        for param in &self.params {
            types.push(&param.ty);
        }
        if let Some(ty) = &self.output {
            types.push(ty);
        }
        types
    }

    /// Visits the generics and the types of the signature.
    pub fn walk(&mut self, visitor: &mut dyn Visitor) {
        visitor.visit(Node::Generics(&mut self.generics));
        if let Some(receiver) = &mut self.receiver {
            visitor.visit(Node::Type(&mut receiver.ty));
        }
        for param in &mut self.params {
            visitor.visit(Node::Type(&mut param.ty));
        }
        if let Some(ty) = &mut self.output {
            visitor.visit(Node::Type(ty));
        }
    }

    pub(super) fn is_next(input: ParseStream) -> bool {
        input.peek(Token![fn]) || qualifiers(&input.fork()).is_ok()
    }

    /// `is_foreign` says that it stands in an `extern` block, where a function is unsafe by default.
    pub(super) fn parse(
        input: ParseStream,
        attrs: Vec<Attribute>,
        vis: Visibility,
        is_foreign: bool,
        findings: &mut Findings,
    ) -> Result<Self> {
        let Qualifiers { is_async, is_unsafe, is_safe, abi } = qualifiers(input)?;
        let mut function = Function {
            options: MemberOptions::read(&attrs, findings),
            attrs,
            vis,
            is_async,
            is_unsafe: is_unsafe || (is_foreign && !is_safe),
            abi,
            name: input.parse()?,
            generics: input.parse()?,
            receiver: None,
            params: Vec::new(),
            variadic: None,
            output: None,
            body: None,
        };
        let content;
        parenthesized!(content in input);
        while !content.is_empty() {
            function.parse_input(&content, findings)?;
            if !content.is_empty() {
                content.parse::<Token![,]>()?;
            }
        }
        if input.parse::<Option<Token![->]>>()?.is_some() {
            function.output = Some(return_type(input)?);
        }
        function.generics.where_clause = input.parse()?;
        if input.peek(token::Brace) {
            let content;
            let span = braced!(content in input).span.join();
            let body = function.body.insert(Group::new(Delimiter::Brace, content.parse()?));
            body.set_span(span);
        } else {
            input.parse::<Token![;]>()?;
        }
        Ok(function)
    }

    fn parse_input(&mut self, input: ParseStream, findings: &mut Findings) -> Result<()> {
        let attrs = input.call(Attribute::parse_outer)?;
        let is_enabled = cfg::is_enabled(&attrs, findings);
        let ahead = input.fork();
        if self.receiver.is_none()
            && self.params.is_empty()
            && let Ok(receiver) = receiver(&ahead)
        {
            input.advance_to(&ahead);
            self.receiver = is_enabled.then_some(receiver);
            return Ok(());
        }
        let pattern = if input.peek(Token![...]) { TokenStream::new() } else { pattern(input)? };
        if input.peek(Token![...]) {
            self.variadic = Some(input.parse()?);
            return Ok(());
        }
        let param = Param { pattern, erase: param_option(&attrs, findings), ty: input.parse()? };
        if is_enabled {
            self.params.push(param);
        }
        Ok(())
    }
}

fn param_option(attrs: &[Attribute], findings: &mut Findings) -> Option<Ident> {
    let list = super::options::option_lists(attrs, findings).pop()?;
    let erase = syn::parse2::<Ident>(list.clone()).ok().filter(|option| option == "erase");
    if erase.is_none() {
        findings.error(&list, "only `erase` goes on a parameter: put this option on the method");
    }
    erase
}

fn receiver(input: ParseStream) -> Result<Receiver> {
    let ampersand: Option<Token![&]> = input.parse()?;
    let lifetime: Option<Lifetime> = input.parse()?;
    let mutability: Option<Token![mut]> = input.parse()?;
    let token: Token![self] = input.parse()?;
    let own = crate::types::named(Ident::new("Self", token.span));
    match ampersand {
        _ if input.peek(Token![::]) => Err(input.error("expected a receiver")),
        Some(and_token) => {
            let reference = TypeReference { attrs: Vec::new(), and_token, lifetime, mutability, elem: Box::new(own) };
            Ok(Receiver { mutability: None, token, ty: Type::Reference(reference) })
        }
        None if input.parse::<Option<Token![:]>>()?.is_some() => Ok(Receiver { mutability, token, ty: input.parse()? }),
        None => Ok(Receiver { mutability, token, ty: own }),
    }
}

/// The tokens before the colon, which is consumed too.
fn pattern(input: ParseStream) -> Result<TokenStream> {
    let mut pattern = TokenStream::new();
    loop {
        if input.peek(Token![::]) {
            input.parse::<Token![::]>()?.to_tokens(&mut pattern);
        } else if input.parse::<Option<Token![:]>>()?.is_some() {
            return Ok(pattern);
        } else if input.is_empty() {
            return Err(syn::Error::new_spanned(pattern, "write this parameter as `name: Type`"));
        } else {
            input.parse::<TokenTree>()?.to_tokens(&mut pattern);
        }
    }
}

fn return_type(input: ParseStream) -> Result<Type> {
    let ahead = input.fork();
    // Another crate may have switched `full` on, and the outcome must not depend on that.
    let is_capture = |bound: &TypeParamBound| matches!(bound, TypeParamBound::PreciseCapture(_));
    let captures = |ty: &Type| matches!(ty, Type::ImplTrait(it) if it.bounds.iter().any(is_capture));
    if let Some(ty) = ahead.parse().ok().filter(|ty| !crate::types::any_type(ty, &captures)) {
        input.advance_to(&ahead);
        return Ok(ty);
    }
    let mut tokens = TokenStream::new();
    let at_end = || input.is_empty() || input.peek(Token![where]) || input.peek(Token![;]);
    let at_body = || input.peek(token::Brace) && !input.peek2(Token![>]) && !input.peek2(Token![,]);
    while !at_end() && !at_body() {
        input.parse::<TokenTree>()?.to_tokens(&mut tokens);
    }
    let disguise = |word: &Ident| (word == "use").then(|| Ident::new(CAPTURES, word.span()).into_token_stream());
    syn::parse2(replace_idents(tokens, &disguise))
}
