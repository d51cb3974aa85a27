//! `code!`, which is `quote!` in a form that is quick to compile.
//!
//! `quote!` becomes a call for every token, and every user compiles this crate. Here the tokens stay
//! one string, which is read when the macro runs, and only each `#name` becomes a call.

use std::mem::{replace, take};

use proc_macro2::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt};

/// As `quote!`, with two limits. A repetition has exactly one `#name`, and takes it as a `for` loop
/// would. And the only literals are single digits, and doc comments without a `"`.
macro_rules! code {
    ($($token:tt)*) => {{
        #[allow(unused_mut)]
        let mut template = $crate::template::Template::new(stringify!($($token)*));
        holes!(template fill (@ $($token)*) ($($token)* @));
        template.finish()
    }};
}

/// Looks at each token together with the one before it.
macro_rules! holes {
    ($template:ident $method:ident ($($before:tt)*) ($($token:tt)*)) => {
        $(hole!($template $method $before $token);)*
    };
}

macro_rules! hole {
    ($template:ident fill # $name:ident) => { $template.fill(&$name) };
    ($template:ident repeat # $name:ident) => { $template.repeat($name) };
    ($template:ident $method:ident # ($($t:tt)*)) => { holes!($template repeat (@ $($t)*) ($($t)* @)) };
    ($template:ident $method:ident $before:tt ($($t:tt)+)) => { holes!($template $method (@ $($t)*) ($($t)* @)) };
    ($template:ident $method:ident $before:tt [$($t:tt)+]) => { holes!($template $method (@ $($t)*) ($($t)* @)) };
    ($template:ident $method:ident $before:tt {$($t:tt)+}) => { holes!($template $method (@ $($t)*) ($($t)* @)) };
    ($($other:tt)*) => {};
}

/// The text of a `code!`, on its way to becoming tokens.
pub struct Template {
    text: &'static str,
    at: usize,
    /// The innermost open group so far.
    tokens: TokenStream,
    /// What stands before each open group.
    outer: Vec<TokenStream>,
}

/// `#(body) separator *`
struct Repetition {
    body: &'static str,
    separator: &'static str,
    is_started: bool,
}

impl Template {
    pub fn new(text: &'static str) -> Self {
        Template { text, at: 0, tokens: TokenStream::new(), outer: Vec::new() }
    }

    /// Goes on to the next `#name`, and puts `value` in its place.
    pub fn fill(&mut self, value: &dyn ToTokens) {
        self.advance();
        self.word();
        value.to_tokens(&mut self.tokens);
    }

    /// Goes on to the next `#(..)*`, and writes it for each of `values`.
    pub fn repeat(&mut self, values: impl IntoIterator<Item: ToTokens>) {
        let mut repetition = self.repetition();
        for value in values {
            self.write_once(&mut repetition, &value);
        }
    }

    pub fn finish(mut self) -> TokenStream {
        self.advance();
        self.tokens
    }

    fn repetition(&mut self) -> Repetition {
        self.advance();
        self.at += 1;
        let body = self.until(b')');
        Repetition { body, separator: self.until(b'*'), is_started: false }
    }

    fn write_once(&mut self, repetition: &mut Repetition, value: &dyn ToTokens) {
        let resumed = (self.text, self.at);
        if replace(&mut repetition.is_started, true) {
            (self.text, self.at) = (repetition.separator, 0);
            self.advance();
        }
        (self.text, self.at) = (repetition.body, 0);
        self.fill(value);
        self.advance();
        (self.text, self.at) = resumed;
    }

    /// Writes all up to the end, or up to and past the `#` of a hole.
    fn advance(&mut self) {
        loop {
            let byte = self.peek();
            match byte {
                0 => return,
                _ if is_in_word(byte) => {
                    let token = self.word_or_literal();
                    self.tokens.append(token);
                    continue;
                }
                _ => self.at += 1,
            }
            match byte {
                b'#' if self.starts_hole() => return,
                b' ' | b'\n' => {}
                b'(' | b'[' | b'{' => self.outer.push(take(&mut self.tokens)),
                b')' => self.close(Delimiter::Parenthesis),
                b']' => self.close(Delimiter::Bracket),
                b'}' => self.close(Delimiter::Brace),
                _ => {
                    // Only what makes one operator or a lifetime: the tokens of a hole must not join it.
                    let is_joint = byte == b'\'' || matches!(self.peek(), b':' | b'>' | b'=' | b'|' | b'&' | b'.');
                    self.tokens.append(Punct::new(byte.into(), if is_joint { Spacing::Joint } else { Spacing::Alone }));
                }
            }
        }
    }

    fn close(&mut self, delimiter: Delimiter) {
        let inside = replace(&mut self.tokens, self.outer.pop().unwrap_or_default());
        self.tokens.append(Group::new(delimiter, inside));
    }

    /// Whether the `#` that was just read starts a hole, and not an attribute.
    fn starts_hole(&mut self) -> bool {
        while matches!(self.peek(), b' ' | b'\n') {
            self.at += 1;
        }
        is_in_word(self.peek()) || self.peek() == b'('
    }

    fn word_or_literal(&mut self) -> TokenTree {
        let word = self.word();
        match (word.as_bytes(), self.peek()) {
            ([digit @ b'0'..=b'9'], _) => Literal::u8_unsuffixed(digit - b'0').into(),
            ([b'r'], b'#') => {
                self.at += 1;
                Ident::new_raw(self.word(), Span::call_site()).into()
            }
            // This is how `stringify!` writes a doc comment.
            ([b'r'], b'"') => {
                self.at += 1;
                Literal::string(self.until(b'"')).into()
            }
            _ => Ident::new(word, Span::call_site()).into(),
        }
    }

    fn word(&mut self) -> &'static str {
        let start = self.at;
        while is_in_word(self.peek()) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    /// Goes past the next `end` that closes no inner parenthesis, and returns what is before it.
    fn until(&mut self, end: u8) -> &'static str {
        let (start, mut depth) = (self.at, 0);
        while self.peek() != 0 && (self.peek() != end || (depth > 0 && end == b')')) {
            depth += i32::from(self.peek() == b'(') - i32::from(self.peek() == b')');
            self.at += 1;
        }
        self.at += 1;
        &self.text[start..self.at - 1]
    }

    /// Zero at the end.
    fn peek(&self) -> u8 {
        let bytes = self.text.as_bytes();
        if self.at < bytes.len() { bytes[self.at] } else { 0 }
    }
}

fn is_in_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_')
}

#[cfg(test)]
mod tests;
