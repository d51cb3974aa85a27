//! Parses the entries of `args!`, and the patterns of `like!`.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{
    Error, Expr, ExprClosure, ExprPath, Macro, Member, Result, Token, braced, bracketed,
    parenthesized, token,
};

use crate::tokens::is_punct;

/// An entry of `args!`, or a part of a `like!`.
#[derive(Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub tokens: TokenStream,
}

#[derive(Debug)]
pub enum PatternKind {
    Any,
    /// `[]`, for any collection.
    Empty,
    Closure(ExprClosure),
    Value(Expr),
    /// A value that is written as a reference, and is kept as an owned copy.
    Borrowed(Expr),
    Range(Expr),
    Alternatives(Vec<Pattern>),
    /// A unit struct or a unit variant.
    Unit(ExprPath),
    /// The flag says whether it ends in `..`.
    Struct(ExprPath, Vec<(Member, Pattern)>, bool),
    /// A tuple, a tuple struct or a tuple variant.
    Tuple(Option<ExprPath>, Vec<Element>),
    Slice(Vec<Element>),
}

/// `None` stands for `..`.
pub type Element = Option<Pattern>;

/// The methods that lend their receiver's contents.
const BORROWING_METHODS: [&str; 6] = [
    "as_bytes",
    "as_c_str",
    "as_os_str",
    "as_path",
    "as_slice",
    "as_str",
];

pub fn entries(tokens: TokenStream) -> Result<Vec<Pattern>> {
    let parse =
        |input: ParseStream| Punctuated::<Pattern, Token![,]>::parse_terminated_with(input, entry);
    Ok(parse.parse2(tokens)?.into_iter().collect())
}

fn entry(input: ParseStream) -> Result<Pattern> {
    let expr: Expr = input.parse()?;
    if let Some(part) = pattern_syntax_in(&expr) {
        return Err(Error::new_spanned(
            part,
            "an entry of `args!` is a whole value: to match a part of one, put the entry in \
             `like!(..)`",
        ));
    }
    leaf(expr)
}

/// The `..` or the `_` that shows that an expression was meant as a pattern.
fn pattern_syntax_in(expr: &Expr) -> Option<&dyn ToTokens> {
    let mut parts: Vec<&Expr> = Vec::new();
    match expr {
        Expr::Struct(it) if it.dot2_token.is_some() && it.rest.is_none() => {
            return Some(&it.dot2_token);
        }
        Expr::Struct(it) => parts.extend(it.fields.iter().map(|field| &field.expr)),
        Expr::Call(it) => parts.extend(&it.args),
        Expr::Tuple(it) => parts.extend(&it.elems),
        Expr::Array(it) => parts.extend(&it.elems),
        Expr::Reference(it) => parts.push(&it.expr),
        _ => {}
    }
    parts.into_iter().find_map(|part| match part {
        Expr::Infer(_) => Some(part as &dyn ToTokens),
        _ => pattern_syntax_in(part),
    })
}

fn leaf(expr: Expr) -> Result<Pattern> {
    let tokens = expr.to_token_stream();
    let kind = match expr {
        Expr::Macro(it) if it.mac.path.is_ident("like") => return like(&it.mac),
        Expr::Infer(_) => PatternKind::Any,
        Expr::Closure(closure) => PatternKind::Closure(ExprClosure {
            capture: None,
            ..closure
        }),
        // In a `let`, the user's parentheses would cause a warning.
        Expr::Paren(it) if matches!(*it.expr, Expr::Binary(_)) => PatternKind::Value(*it.expr),
        _ if is_empty_list(&expr) => PatternKind::Empty,
        _ if is_borrowed(&expr) => PatternKind::Borrowed(expr),
        _ => PatternKind::Value(expr),
    };
    Ok(Pattern { kind, tokens })
}

fn is_empty_list(expr: &Expr) -> bool {
    match expr {
        Expr::Reference(it) => is_empty_list(&it.expr),
        Expr::Array(it) => it.elems.is_empty(),
        Expr::Macro(it) => it.mac.path.is_ident("vec") && it.mac.tokens.is_empty(),
        _ => false,
    }
}

fn is_borrowed(expr: &Expr) -> bool {
    match expr {
        Expr::Group(it) => is_borrowed(&it.expr),
        Expr::Reference(it) => it.mutability.is_none() && !may_be_constant(&it.expr),
        Expr::MethodCall(it) => {
            it.args.is_empty() && BORROWING_METHODS.iter().any(|name| it.method == name)
        }
        _ => false,
    }
}

/// A reference to a constant needs no copy. Its type may also still be unknown, as that of `&None`
/// is, and then it cannot be probed.
fn may_be_constant(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(_) => true,
        Expr::Path(it) => starts_uppercase(it),
        Expr::Call(it) => {
            matches!(&*it.func, Expr::Path(path) if starts_uppercase(path))
                && it.args.iter().all(may_be_constant)
        }
        Expr::Array(it) => it.elems.iter().all(may_be_constant),
        Expr::Tuple(it) => it.elems.iter().all(may_be_constant),
        _ => false,
    }
}

fn last_name(path: &ExprPath) -> String {
    path.path
        .segments
        .last()
        .map(|last| last.ident.to_string())
        .unwrap_or_default()
}

fn starts_uppercase(path: &ExprPath) -> bool {
    last_name(path).starts_with(char::is_uppercase)
}

/// `Placed` and `V4` are, and `MAX` and `GET` are not.
fn is_upper_camel_case(path: &ExprPath) -> bool {
    let name = last_name(path);
    starts_uppercase(path)
        && (name.contains(char::is_lowercase) || name.matches(char::is_alphabetic).count() == 1)
}

fn like(call: &Macro) -> Result<Pattern> {
    if call.tokens.is_empty() {
        return Err(Error::new_spanned(
            call,
            "write a pattern here, as in `like!(Order { id: 7, .. })`",
        ));
    }
    call.parse_body_with(|input: ParseStream| {
        let pattern = alternatives(input)?;
        input.parse::<Option<Token![,]>>()?;
        if !input.is_empty() {
            return Err(input.error(
                "`like!` takes one pattern: write one for each argument, or `(a, b)` for a tuple",
            ));
        }
        Ok(pattern)
    })
}

/// The tokens that have been parsed since `start` was forked.
fn tokens_since(start: ParseStream, now: ParseStream) -> Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !start.is_empty() && start.cursor() < now.cursor() {
        tokens.extend([start.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

fn alternatives(input: ParseStream) -> Result<Pattern> {
    let start = input.fork();
    let mut all = vec![alternative(input)?];
    while input.parse::<Option<Token![|]>>()?.is_some() {
        all.push(alternative(input)?);
    }
    if all.len() == 1 {
        return Ok(all.remove(0));
    }
    Ok(Pattern {
        kind: PatternKind::Alternatives(all),
        tokens: tokens_since(&start, input)?,
    })
}

fn is_at_separator(input: ParseStream) -> bool {
    input.is_empty() || input.peek(Token![,]) || (input.peek(Token![|]) && !input.peek(Token![||]))
}

fn alternative(input: ParseStream) -> Result<Pattern> {
    if input.peek(Token![|]) || input.peek(Token![move]) {
        return leaf(input.parse()?);
    }
    if input.peek(Token![ref]) || input.peek(Token![mut]) || input.peek2(Token![@]) {
        return Err(
            input.error("`like!` binds no names: write `_`, a value to compare with, or a closure")
        );
    }
    if starts_shape(&input.fork()).unwrap_or(false) {
        let start = input.fork();
        let kind = shape(input)?;
        return Ok(Pattern {
            kind,
            tokens: tokens_since(&start, input)?,
        });
    }
    match expression(input)? {
        range @ Expr::Range(_) => Ok(Pattern {
            tokens: range.to_token_stream(),
            kind: PatternKind::Range(range),
        }),
        other => leaf(other),
    }
}

/// Whether all up to the next separator is a shape, and not an expression that starts like one.
fn starts_shape(input: ParseStream) -> Result<bool> {
    input.parse::<Option<Token![&]>>()?;
    let is_shape = if input.peek(token::Paren) || input.peek(token::Bracket) {
        let TokenTree::Group(group) = input.parse()? else {
            return Ok(false);
        };
        let has = |wanted: char| group.stream().into_iter().any(|it| is_punct(&it, wanted));
        match group.delimiter() {
            Delimiter::Bracket => !has(';'),
            _ => {
                group.stream().is_empty()
                    || has(',')
                    || syn::parse2::<Token![..]>(group.stream()).is_ok()
            }
        }
    } else {
        let path: ExprPath = input.parse()?;
        if input.peek(token::Brace) || (input.peek(token::Paren) && starts_uppercase(&path)) {
            input.parse::<TokenTree>().is_ok()
        } else {
            is_upper_camel_case(&path)
        }
    };
    Ok(is_shape && (is_at_separator(input) || input.peek(Token![if])))
}

fn shape(input: ParseStream) -> Result<PatternKind> {
    input.parse::<Option<Token![&]>>()?;
    let content;
    let kind = if input.peek(token::Bracket) {
        bracketed!(content in input);
        PatternKind::Slice(elements(&content)?)
    } else if input.peek(token::Paren) {
        parenthesized!(content in input);
        PatternKind::Tuple(None, elements(&content)?)
    } else {
        let path = input.parse()?;
        if input.peek(token::Paren) {
            parenthesized!(content in input);
            PatternKind::Tuple(Some(path), elements(&content)?)
        } else if input.peek(token::Brace) {
            braced!(content in input);
            fields(path, &content)?
        } else {
            PatternKind::Unit(path)
        }
    };
    if input.peek(Token![if]) {
        return Err(input.error(
            "`like!` has no guards: put a closure at the part to test, as in `Some(|n| *n > 1)`",
        ));
    }
    Ok(kind)
}

fn elements(input: ParseStream) -> Result<Vec<Element>> {
    let element = |input: ParseStream| {
        let ahead = input.fork();
        if ahead.parse::<Token![..]>().is_ok() && (ahead.is_empty() || ahead.peek(Token![,])) {
            return input.parse::<Token![..]>().map(|_| None);
        }
        alternatives(input).map(Some)
    };
    Ok(input
        .parse_terminated(element, Token![,])?
        .into_iter()
        .collect())
}

fn fields(path: ExprPath, input: ParseStream) -> Result<PatternKind> {
    let mut fields = Vec::new();
    while !input.is_empty() {
        if input.parse::<Option<Token![..]>>()?.is_some() {
            if !input.is_empty() {
                return Err(input.error(
                    "in `like!`, `..` stands for any other fields and comes last: remove this",
                ));
            }
            return Ok(PatternKind::Struct(path, fields, true));
        }
        let member: Member = input.parse()?;
        let pattern = match input.parse::<Option<Token![:]>>()? {
            Some(_) => alternatives(input)?,
            None => leaf(syn::parse2(member.to_token_stream())?)?,
        };
        fields.push((member, pattern));
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(PatternKind::Struct(path, fields, false))
}

/// An expression that ends at the next separator, so that `1..=3 | 9` is not `1..=(3 | 9)`.
fn expression(input: ParseStream) -> Result<Expr> {
    if is_at_separator(input) {
        return Err(input.error("expected a value, a shape, a range, a closure or `_`"));
    }
    let mut tokens = TokenStream::new();
    let mut first_error = None;
    loop {
        let token: TokenTree = input.parse()?;
        let is_joined = matches!(
            &token,
            TokenTree::Punct(it) if it.as_char() == '|' && it.spacing() == Spacing::Joint
        );
        tokens.extend([token]);
        if is_joined || !is_at_separator(input) {
            continue;
        }
        // The separator may be a comma between type arguments.
        match syn::parse2(tokens.clone()) {
            Ok(expr) => return Ok(expr),
            Err(error) if input.is_empty() => return Err(first_error.unwrap_or(error)),
            Err(error) => _ = first_error.get_or_insert(error),
        }
    }
}
