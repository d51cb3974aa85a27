//! Refuses code that would overflow the stack of the recursive parser.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// The most operators and brackets that may enclose a token.
const MAX_DEPTH: usize = 6000;

/// A bracket takes many more stack frames than an operator does.
const BRACKET_DEPTH: usize = 12;

/// One open group.
struct Level {
    tokens: proc_macro2::token_stream::IntoIter,
    /// The depth of the group itself.
    base: usize,
    /// How many tokens since the last separator could each add a level, as in `!!!x` or
    /// `Vec<Vec<..>>`.
    operators: usize,
    open_angles: usize,
    /// Whether this may be inside the parameters of a closure.
    is_between_bars: bool,
    follows_block: bool,
}

/// Returns the first token that may be nested too deeply.
pub(super) fn check(stream: &TokenStream) -> Result<(), Span> {
    let level = |stream: TokenStream, base| Level {
        tokens: stream.into_iter(),
        base,
        operators: 0,
        open_angles: 0,
        is_between_bars: false,
        follows_block: false,
    };
    let mut levels = vec![level(stream.clone(), 0)];
    while let Some(current) = levels.last_mut() {
        let Some(token) = current.tokens.next() else {
            levels.pop();
            continue;
        };
        current.count(&token);
        let depth = current.base + current.operators;
        if depth > MAX_DEPTH {
            return Err(token.span());
        }
        if let TokenTree::Group(group) = token {
            levels.push(level(group.stream(), depth + BRACKET_DEPTH));
        }
    }
    Ok(())
}

impl Level {
    fn count(&mut self, token: &TokenTree) {
        let starts_anew = match token {
            TokenTree::Punct(it) => {
                it.as_char() == ';'
                    || (it.as_char() == '#' && self.follows_block)
                    || (it.as_char() == ',' && self.open_angles == 0 && !self.is_between_bars)
            }
            TokenTree::Ident(word) => self.follows_block && word != "else" && word != "as",
            TokenTree::Group(_) | TokenTree::Literal(_) => false,
        };
        if starts_anew {
            (self.operators, self.open_angles, self.is_between_bars) = (0, 0, false);
        }
        self.follows_block =
            matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
        match token {
            TokenTree::Punct(it) if it.as_char() == '<' => self.open_angles += 1,
            TokenTree::Punct(it) if it.as_char() == '>' => {
                self.open_angles = self.open_angles.saturating_sub(1)
            }
            TokenTree::Punct(it) if it.as_char() == '|' => self.is_between_bars ^= true,
            // An attribute, such as each line of a long doc comment, adds a `#` or a `#!` and one
            // group.
            TokenTree::Punct(it) if it.as_char() == '#' => {
                self.operators = self.operators.saturating_sub(3)
            }
            _ => {}
        }
        if !matches!(token, TokenTree::Literal(_)) {
            self.operators += 1;
        }
    }
}
