//! Writes the predicate that `args!` stands for.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{ExprPath, Member};

use crate::parse::{Element, Pattern, PatternKind};

/// How many pointers `like!` looks through, as in `&Arc<Box<T>>`.
const MAX_POINTERS: usize = 4;

/// ```text
/// {
///     let wanted0 = value;
///     move |got1| {
///         let mut matcher = ArgsMatcher::start();
///         matcher.check(..);
///         matcher.finish()
///     }
/// }
/// ```
pub fn predicate(entries: &[Pattern], runtime: TokenStream, source: &str) -> TokenStream {
    let span = Span::mixed_site();
    let mut writer = PredicateWriter {
        runtime,
        source,
        span,
        statements: TokenStream::new(),
        variables: 0,
    };
    let mut params = Vec::new();
    let mut checks = Vec::new();
    for entry in entries {
        let got = writer.variable_for(entry);
        checks.push(writer.check(entry, &got, ""));
        params.push(got);
    }
    let PredicateWriter {
        runtime,
        statements,
        ..
    } = writer;
    let source = on_one_line(source);
    quote_spanned! {span=> {
        #statements
        #runtime::announce_args(#source);
        move |#(#params),*| {
            use #runtime::ShowType as _;
            let mut matcher = #runtime::ArgsMatcher::start();
            #(#checks matcher.next_argument();)*
            matcher.finish()
        }
    }}
}

fn on_one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
}

struct PredicateWriter<'a> {
    runtime: TokenStream,
    /// All entries as the user spaced them.
    source: &'a str,
    span: Span,
    /// These evaluate each expected value once, before the predicate is made.
    statements: TokenStream,
    variables: usize,
}

impl PredicateWriter<'_> {
    fn variable(&mut self, name: &str) -> TokenStream {
        self.variables += 1;
        Ident::new(&format!("{name}{}", self.variables), self.span).into_token_stream()
    }

    /// What to bind the value to that the pattern is checked against.
    fn variable_for(&mut self, pattern: &Pattern) -> TokenStream {
        match pattern.kind {
            PatternKind::Any => quote_spanned!(self.span=> _),
            _ => self.variable("got"),
        }
    }

    /// The text of some tokens. Once tokens have been taken apart, they print with a space after
    /// each, so this looks them up in the text of all entries.
    fn source_of(&self, tokens: &TokenStream) -> String {
        let printed = tokens.to_string();
        let wanted: Vec<char> = printed.chars().filter(|c| !c.is_whitespace()).collect();
        let all: Vec<(usize, char)> = self
            .source
            .char_indices()
            .filter(|(_, c)| !c.is_whitespace())
            .collect();
        let found = all
            .windows(wanted.len().max(1))
            .find(|window| window.iter().map(|(_, c)| c).eq(&wanted));
        match found.and_then(|window| window.first().zip(window.last())) {
            Some(((start, _), (last, c))) => on_one_line(&self.source[*start..last + c.len_utf8()]),
            None => on_one_line(&printed),
        }
    }

    /// Evaluates an expression once, and returns its variable.
    fn evaluate(&mut self, value: TokenStream) -> TokenStream {
        let wanted = self.variable("wanted");
        self.statements
            .extend(quote_spanned!(self.span=> let #wanted = #value;));
        wanted
    }

    /// The statements that check the reference `got`, which is at `path` in its argument.
    fn check(&mut self, pattern: &Pattern, got: &TokenStream, path: &str) -> TokenStream {
        if let PatternKind::Any = pattern.kind {
            return TokenStream::new();
        }
        let span = self.span.located_at(pattern.tokens.span());
        let runtime = self.runtime.clone();
        let source = self.source_of(&pattern.tokens);
        let part = quote_spanned!(span=> #runtime::Part { path: #path, source: #source });
        let shown = quote_spanned!(span=> #runtime::Show(&#got).mock_show());
        let test = |is_closure: bool, test: TokenStream| {
            quote_spanned! {span=>
                matcher.check(#part, #runtime::None, #shown, #is_closure, &mut || #test);
            }
        };
        let compare = |wanted: TokenStream| {
            quote_spanned! {span=> {
                let probe = #runtime::Compare::of(#got, #wanted);
                let comparison = probe.mock_comparison();
                matcher.check(#part, #runtime::Some(#runtime::Show(#wanted)
                    .mock_show()), #shown, comparison.is_closure, &mut || {
                    (comparison.equals)(#got, #wanted) || probe.mock_equals_as_json(#got, #wanted)
                });
            }}
        };
        let (scrutinee, shape, checks) = match &pattern.kind {
            PatternKind::Any => return TokenStream::new(),
            PatternKind::Empty => {
                return test(false, quote_spanned!(span=> #got.iter().next().is_none()));
            }
            PatternKind::Closure(closure) => {
                return test(
                    true,
                    quote_spanned!(span=> #runtime::call_predicate(#got, #closure)),
                );
            }
            PatternKind::Value(value) => {
                let wanted = self.evaluate(value.to_token_stream());
                return compare(quote_spanned!(span=> &#wanted));
            }
            PatternKind::Borrowed(value) => {
                let reference = self.evaluate(value.to_token_stream());
                let wanted = self.evaluate(
                    quote_spanned!(span=> #runtime::Probe::of(#reference).mock_copy(#reference)),
                );
                return compare(quote_spanned!(span=> &&*#wanted));
            }
            PatternKind::Range(range) => {
                let wanted = self.evaluate(range.to_token_stream());
                let target = self.target_of(got, span);
                let is_in_range = quote_spanned!(span=> #runtime::is_in_range(#target, &#wanted));
                let wanted =
                    quote_spanned!(span=> #runtime::Some(#runtime::Show(&#wanted).mock_show()));
                return quote_spanned! {span=>
                    matcher.check(#part, #wanted, #shown, false, &mut || #is_in_range);
                };
            }
            PatternKind::Alternatives(all) => {
                let checks: Vec<TokenStream> =
                    all.iter().map(|it| self.check(it, got, path)).collect();
                return quote_spanned! {span=>
                    matcher.any_of(#part, #shown, &mut [#(&mut |matcher| { #checks }),*]);
                };
            }
            PatternKind::Unit(name) => (
                self.target_of(got, span),
                unit_pattern(name, span),
                TokenStream::new(),
            ),
            PatternKind::Struct(name, fields, has_rest) => {
                let (variables, checks) = self.fields(fields, path);
                let members = fields.iter().map(|(member, _)| member);
                let rest = has_rest.then(|| quote_spanned!(span=> ..));
                (
                    self.target_of(got, span),
                    quote_spanned!(span=> #name { #(#members: #variables,)* #rest }),
                    checks,
                )
            }
            PatternKind::Tuple(name, elements) => {
                let (variables, checks) =
                    self.elements(elements, |position| format!("{path}.{position}"));
                (
                    self.target_of(got, span),
                    quote_spanned!(span=> #name(#(#variables,)*)),
                    checks,
                )
            }
            PatternKind::Slice(elements) => {
                let (variables, checks) =
                    self.elements(elements, |position| format!("{path}[{position}]"));
                let target = self.target_of(got, span);
                (
                    quote_spanned!(span=> &#target[..]),
                    quote_spanned!(span=> [#(#variables),*]),
                    checks,
                )
            }
        };
        quote_spanned! {span=>
            match #scrutinee {
                #shape => { #checks }
                _ => matcher.mismatch(#part, #shown),
            }
        }
    }

    /// A reference to what is behind the pointers around a value.
    fn target_of(&self, got: &TokenStream, span: Span) -> TokenStream {
        let runtime = &self.runtime;
        let step =
            quote_spanned!(span=> let target = #runtime::Probe::of(target).mock_target(target););
        let steps = std::iter::repeat_n(step, MAX_POINTERS);
        quote_spanned!(span=> ({ let target = #got; #(#steps)* target }))
    }

    fn fields(
        &mut self,
        fields: &[(Member, Pattern)],
        path: &str,
    ) -> (Vec<TokenStream>, TokenStream) {
        let mut variables = Vec::new();
        let mut checks = TokenStream::new();
        for (member, pattern) in fields {
            let path = match member {
                Member::Named(name) => format!("{path}.{}", name.unraw()),
                Member::Unnamed(position) => format!("{path}.{}", position.index),
            };
            let got = self.variable_for(pattern);
            checks.extend(self.check(pattern, &got, &path));
            variables.push(got);
        }
        (variables, checks)
    }

    /// The position of an element after `..` is counted from the end.
    fn elements(
        &mut self,
        elements: &[Element],
        path_at: impl Fn(String) -> String,
    ) -> (Vec<TokenStream>, TokenStream) {
        let mut variables = Vec::new();
        let mut checks = TokenStream::new();
        let mut is_after_rest = false;
        for (index, element) in elements.iter().enumerate() {
            let Some(pattern) = element else {
                is_after_rest = true;
                variables.push(quote_spanned!(self.span=> ..));
                continue;
            };
            let position = match elements.len() - 1 - index {
                _ if !is_after_rest => index.to_string(),
                0 => "last".to_owned(),
                following => format!("last - {following}"),
            };
            let got = self.variable_for(pattern);
            checks.extend(self.check(pattern, &got, &path_at(position)));
            variables.push(got);
        }
        (variables, checks)
    }
}

/// A lone name that is mistyped would be a variable that matches everything. With braces it is an
/// error.
fn unit_pattern(name: &ExprPath, span: Span) -> TokenStream {
    if name.path.get_ident().is_some() {
        quote_spanned!(span=> #name {})
    } else {
        name.to_token_stream()
    }
}
