//! Finds the tests in a module that has `#[checked]`, and puts the attribute on each.
//!
//! This works on tokens, because a test in a macro call or in a `macro_rules!` need not be valid
//! Rust yet.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::{Attribute, Block};

use crate::emit::{self, CheckKind};
use crate::known::test_frameworks::{is_built_in_attribute, is_quickcheck_macro};
use crate::parse::{CheckedOptions, FunctionTokens, find_named, test_attribute};
use crate::tokens::{as_block, is_punct, is_word, regroup};

/// Where a list of items stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Module,
    /// After the `=>` of a `macro_rules!`.
    MacroDefinition,
    MacroCall,
    QuickcheckCall,
}

/// The contents of a module, with each test at any depth checked.
pub(super) fn mark_tests(items: TokenStream, options: &CheckedOptions) -> TokenStream {
    Marker {
        options,
        place: Place::Module,
    }
    .items(items)
}

#[derive(Clone, Copy)]
struct Marker<'a> {
    options: &'a CheckedOptions,
    place: Place,
}

/// The attributes before an item.
struct Attributes {
    parsed: Vec<Attribute>,
    /// All of them as tokens, apart from `#[checked]`. They include repetitions such as
    /// `$(#[$meta])*`.
    others: TokenStream,
}

impl Marker<'_> {
    fn items(self, items: TokenStream) -> TokenStream {
        let tokens = Vec::from_iter(items);
        let mut rest = &tokens[..];
        let mut out = TokenStream::new();
        while !rest.is_empty() {
            let start = rest;
            let attrs = take_attributes(&mut rest);
            let original_attrs = &start[..start.len() - rest.len()];
            let item = take_item(&mut rest);
            match self.checked_item(&attrs, item) {
                Some(checked) => out.extend(checked),

                None => {
                    let item = self.with_nested_tests(item);
                    out.extend(quote!(#(#original_attrs)* #item));
                }
            }
        }
        out
    }

    /// Returns `None` unless the item is a test, or a module with a `#[checked]` of its own.
    fn checked_item(self, attrs: &Attributes, item: &[TokenTree]) -> Option<TokenStream> {
        let Attributes { parsed, others } = attrs;
        let is_test = self.place == Place::QuickcheckCall
            || parsed.iter().any(|it| test_attribute(it).is_some());
        let is_test = is_test && is_function(item);
        let is_module = item.iter().any(|token| is_word(token, "mod"));
        if let (Some(own), true) = (find_named(parsed, "checked"), is_test || is_module) {
            // The attribute moves to the top, and gets the options of the module too.
            let (path, options) = (own.path(), self.options.with_those_of(own).ok()?);
            return Some(quote!(#[#path(#options)] #others #(#item)*));
        }
        if !is_test {
            return None;
        }
        let options = self.options;
        if let Some(function) = self.wrapped_in_place(parsed, item) {
            return Some(quote!(#others #function));
        }
        let krate = options.krate();
        Some(quote!(#[#krate::checked(#options)] #others #(#item)*))
    }

    /// In a macro call, wraps the body of a test that no attribute is going to rewrite. The macro
    /// may not accept one more attribute, or may not keep it around the body.
    fn wrapped_in_place(self, attrs: &[Attribute], item: &[TokenTree]) -> Option<TokenStream> {
        let function = FunctionTokens::parse(item.iter().cloned().collect()).ok()?;
        let kind = match self.place {
            Place::Module | Place::MacroDefinition => return None,
            Place::QuickcheckCall => CheckKind::Start,
            Place::MacroCall => {
                let is_built_in =
                    |attr: &Attribute| attr.path().get_ident().is_some_and(is_built_in_attribute);
                let is_ordinary = attrs.iter().all(is_built_in)
                    && function.sig.inputs.is_empty()
                    && function.sig.asyncness.is_none()
                    && Block::parse_within.parse2(function.body.stream()).is_ok();
                if !is_ordinary {
                    return None;
                }
                CheckKind::Join
            }
        };
        Some(emit::checked_function(&function, self.options, kind))
    }

    /// Marks the tests inside a module, a macro call or a macro definition.
    fn with_nested_tests(self, item: &[TokenTree]) -> TokenStream {
        let mut out = Vec::new();
        for (index, token) in item.iter().enumerate() {
            let TokenTree::Group(group) = token else {
                out.push(token.clone());
                continue;
            };
            let is_macro_item = item.iter().take_while(|it| !is_punct(it, '=')).count() > index;
            let contents = match &item[..index] {
                before if is_function(before) => group.stream(),
                [.., keyword, bang, _]
                    if is_word(keyword, "macro_rules") && is_punct(bang, '!') =>
                {
                    self.macro_rules(group)
                }
                [.., TokenTree::Ident(name), bang] if is_punct(bang, '!') && is_macro_item => {
                    let place = if is_quickcheck_macro(name) {
                        Place::QuickcheckCall
                    } else {
                        Place::MacroCall
                    };
                    Marker { place, ..self }.items(group.stream())
                }
                [.., keyword, _] if is_word(keyword, "mod") => self.items(group.stream()),
                // In a macro, items can be inside any group, such as a repetition or a branch of
                // `cfg_if!`. An invisible group is an item that a macro has passed on.
                _ if self.place != Place::Module || group.delimiter() == Delimiter::None => {
                    self.items(group.stream())
                }
                _ => group.stream(),
            };
            // A group that is left as it is keeps what the compiler knows about it, such as that it
            // is an expression.
            let is_changed = contents.to_string() != group.stream().to_string();
            out.push(if is_changed {
                regroup(group, contents)
            } else {
                token.clone()
            });
        }
        out.into_iter().collect()
    }

    /// Marks the tests that the rules expand to, and leaves their patterns alone.
    fn macro_rules(self, rules: &Group) -> TokenStream {
        let marker = Marker {
            place: Place::MacroDefinition,
            ..self
        };
        let mut tokens = Vec::from_iter(rules.stream());
        for index in 1..tokens.len() {
            if let [arrow, TokenTree::Group(expansion)] = &tokens[index - 1..=index] {
                if is_punct(arrow, '>') {
                    tokens[index] = regroup(expansion, marker.items(expansion.stream()));
                }
            }
        }
        tokens.into_iter().collect()
    }
}

fn take_attributes(tokens: &mut &[TokenTree]) -> Attributes {
    let mut attrs = Attributes {
        parsed: Vec::new(),
        others: TokenStream::new(),
    };
    while let Some(length) = attribute_length(tokens) {
        let attribute: TokenStream = tokens[..length].iter().cloned().collect();
        let parsed = Attribute::parse_outer
            .parse2(attribute.clone())
            .unwrap_or_default();
        if find_named(&parsed, "checked").is_none() {
            attrs.others.extend(attribute);
        }
        attrs.parsed.extend(parsed);
        *tokens = &tokens[length..];
    }
    attrs
}

/// The number of tokens of the `#[..]` or `$(#[..])*` that starts here.
fn attribute_length(tokens: &[TokenTree]) -> Option<usize> {
    match tokens {
        [pound, TokenTree::Group(_), ..] if is_punct(pound, '#') => Some(2),
        [dollar, TokenTree::Group(repeated), _, ..] if is_punct(dollar, '$') => {
            let repeated = Vec::from_iter(repeated.stream());
            (attribute_length(&repeated)? == repeated.len()).then_some(3)
        }
        _ => None,
    }
}

/// Takes the tokens up to the next attribute, or up to and including the next `;` or `{ .. }`.
fn take_item<'a>(tokens: &mut &'a [TokenTree]) -> &'a [TokenTree] {
    let ends_item = |end: &usize| {
        let last = &tokens[end - 1];
        is_punct(last, ';')
            || as_block(last).is_some()
            || attribute_length(&tokens[*end..]).is_some()
    };
    let end = (1..=tokens.len()).find(ends_item).unwrap_or(tokens.len());
    let item;
    (item, *tokens) = tokens.split_at(end);
    item
}

/// Whether the tokens declare a function. In a macro its name may be a variable.
fn is_function(item: &[TokenTree]) -> bool {
    item.windows(2)
        .any(|pair| is_word(&pair[0], "fn") && !is_parenthesized(&pair[1]))
}

fn is_parenthesized(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis)
}
