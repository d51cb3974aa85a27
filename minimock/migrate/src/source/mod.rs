//! A parsed Rust file, in which every node and token can be traced to its bytes.

mod edits;
mod embedded;
mod nesting;
pub mod syntax;
mod text_file;

pub use self::text_file::TextFile;

use std::ops::Range;
use std::str::FromStr;

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use syn::spanned::Spanned;

pub use self::edits::Edits;
pub use self::embedded::embedded_code;

pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A range of bytes in a file.
pub type Bytes = Range<usize>;

pub fn bytes_of(node: &impl Spanned) -> Bytes {
    node.span().byte_range()
}

pub fn line_ending(text: &str) -> &'static str {
    if text.matches("\r\n").count() * 2 > text.matches('\n').count() {
        "\r\n"
    } else {
        "\n"
    }
}

pub struct Source<'a> {
    pub text: &'a str,
    pub file: syn::File,
    /// Every token in order, including the delimiters of groups.
    tokens: Vec<Bytes>,
}

pub struct ParseError {
    pub line: usize,
    pub reason: String,
}

impl<'a> Source<'a> {
    /// This invalidates the spans of every file that was parsed before on this thread.
    pub fn parse(text: &'a str) -> Result<Self, ParseError> {
        proc_macro2::extra::invalidate_current_thread_spans();
        let error = |span: proc_macro2::Span, reason: String| ParseError {
            line: span.start().line.max(1),
            reason,
        };
        let stream = TokenStream::from_str(&masked(text)).map_err(|it| {
            error(
                it.span(),
                "it does not parse: a bracket, a string or a comment is not closed".to_owned(),
            )
        })?;
        nesting::check(&stream)
            .map_err(|span| error(span, "it is nested too deeply".to_owned()))?;
        let mut tokens = Vec::new();
        flatten(stream.clone(), &mut tokens);
        let file = syn::parse2(stream)
            .map_err(|it| error(it.span(), format!("it does not parse: {it}")))?;
        Ok(Source { text, file, tokens })
    }

    pub fn text_of(&self, node: &impl Spanned) -> &'a str {
        &self.text[bytes_of(node)]
    }

    /// The tokens that start in this range.
    pub fn tokens_in(&self, range: &Bytes) -> &[Bytes] {
        let [start, end] = [range.start, range.end]
            .map(|at| self.tokens.partition_point(|token| token.start < at));
        &self.tokens[start..end.max(start)]
    }

    pub fn words_in(&self, range: &Bytes) -> impl Iterator<Item = &'a str> + use<'_, 'a> {
        self.tokens_in(range)
            .iter()
            .map(|token| &self.text[token.clone()])
    }

    pub fn mentions(&self, range: &Bytes, word: &str) -> bool {
        self.words_in(range).any(|it| it == word)
    }

    /// How often this name occurs where it could be the use of a variable: not as a field, a
    /// method, a part of a path or the name in a `let`. A string that may format the variable
    /// counts too.
    pub fn uses_of_variable(&self, range: &Bytes, name: &str) -> usize {
        let words: Vec<&str> = self.words_in(range).collect();
        let placeholder = format!("{{{name}");
        let is_use = |at: &usize| match (&words[..*at], words[*at], &words[at + 1..]) {
            (_, word, _) if word.ends_with(['"', '#']) => word.contains(&placeholder),
            (_, word, _) if word.trim_start_matches("r#") != name => false,
            ([.., ".", "."], _, _) => true,
            ([.., "." | "let"] | [.., "let", "mut"] | [.., ":", ":"], _, _)
            | (_, _, [":", ":", ..]) => false,
            _ => true,
        };
        (0..words.len()).filter(is_use).count()
    }

    pub fn whole(&self) -> Bytes {
        0..self.text.len()
    }

    /// The comments in this range, which starts and ends between tokens. Comments on one line count
    /// as one.
    pub fn comments_in(&self, range: &Bytes) -> Vec<&'a str> {
        let tokens = self.tokens_in(range);
        let starts = [range.start]
            .into_iter()
            .chain(tokens.iter().map(|token| token.end));
        let ends = tokens.iter().map(|token| token.start).chain([range.end]);
        let gaps = starts
            .zip(ends)
            .filter_map(|(start, end)| self.text.get(start..end));
        gaps.flat_map(str::lines)
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .collect()
    }

    pub fn line_start(&self, at: usize) -> usize {
        let first = if self.text.starts_with(BYTE_ORDER_MARK) {
            BYTE_ORDER_MARK.len()
        } else {
            0
        };
        self.text[..at].rfind('\n').map_or(first, |end| end + 1)
    }

    /// The indentation of the line that has this byte.
    pub fn indentation(&self, at: usize) -> &'a str {
        let line = &self.text[self.line_start(at)..at];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// The range with its line's indentation and line ending, if nothing else is on that line.
    pub fn whole_lines(&self, range: &Bytes) -> Option<Bytes> {
        let start = self.line_start(range.start);
        let end = self.text[range.end..]
            .find('\n')
            .map_or(self.text.len(), |at| range.end + at + 1);
        (self.text[start..range.start].trim().is_empty()
            && self.text[range.end..end].trim().is_empty())
        .then_some(start..end)
    }

    /// What to delete in order to remove this range without leaving a gap.
    pub fn removal(&self, range: &Bytes) -> Bytes {
        let spaces = self.text[range.end..].len()
            - self.text[range.end..].trim_start_matches([' ', '\t']).len();
        self.whole_lines(range)
            .unwrap_or(range.start..range.end + spaces)
    }
}

/// A text of the same length that the lexer accepts. It has no byte-order mark and no `#!` line,
/// and each `$name` of a `macro_rules!` is an ordinary identifier, so that the macro's body can be
/// parsed as code.
fn masked(text: &str) -> String {
    let code = text.trim_start_matches(BYTE_ORDER_MARK);
    let is_script = code
        .strip_prefix("#!")
        .is_some_and(|rest| !rest.trim_start().starts_with('['));
    let code = if is_script {
        &code[code.find('\n').unwrap_or(code.len())..]
    } else {
        code
    };
    " ".repeat(text.len() - code.len()) + &code.replace('$', "_")
}

fn flatten(stream: TokenStream, tokens: &mut Vec<Bytes>) {
    for token in stream {
        let bytes = token.span().byte_range();
        match token {
            // A doc comment is lexed as an attribute whose tokens all have the comment's span.
            _ if tokens.last().is_some_and(|last| bytes.start < last.end) => {}
            TokenTree::Group(group) if group.delimiter() != Delimiter::None => {
                tokens.push(bytes.start..bytes.start + 1);
                flatten(group.stream(), tokens);
                tokens.push(bytes.end - 1..bytes.end);
            }
            _ => tokens.push(bytes),
        }
    }
}
