//! The course's notation, read by recursive descent.
//!
//! ```text
//! union  = concat { ("+" | "∪" | "|") concat }
//! concat = factor { ["." | "∘" | "·"] factor }
//! factor = atom { "*" | "^*" | "⁺" | "^+" | "?" }
//! atom   = symbol | "ε" | "∅" | "(" union ")"
//! ```

use super::{Ast, Symbol};

const UNION: &str = "+∪|";
const CONCAT: &str = ".∘·⋅◦";
const POSTFIX: &str = "*∗⁺?^";
const EPSILON: &str = "εϵλ";
const EMPTY: &str = "∅φϕ";
/// These mean something in Unix notation, so taking them for symbols would hide a mistake.
const RESERVED: &str = "[]{}";

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum TextbookError {
    Syntax { column: usize, message: String },
    TooDeep,
}

/// Whether `c` stands for the empty word, where `epsilon` is the user's own letter for it.
pub(crate) fn is_epsilon(c: char, epsilon: char) -> bool {
    c == epsilon || EPSILON.contains(c)
}

/// Whether `c` means something other than itself in every expression.
pub(crate) fn is_operator(c: char) -> bool {
    [UNION, CONCAT, POSTFIX, EMPTY, RESERVED, r"()\"].iter().any(|class| class.contains(c))
}

/// Reads the escape that follows a backslash: its character, and the text after it.
pub(crate) fn unescape(text: &str) -> Option<(char, &str)> {
    let code = |digits: &str| {
        let digits = Some(digits).filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    let mut chars = text.chars();
    let (first, rest) = (chars.next()?, chars.as_str());
    match first {
        'n' => Some(('\n', rest)),
        'r' => Some(('\r', rest)),
        't' => Some(('\t', rest)),
        'x' => Some((code(rest.get(..2)?)?, &rest[2..])),
        'u' => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            Some((code(digits)?, rest))
        }
        _ => (!first.is_ascii_alphanumeric()).then_some((first, rest)),
    }
}

/// Reads `text` from the byte `from` on. Neither parentheses nor the tree go deeper than `depth`.
pub(crate) fn parse_textbook(
    text: &str,
    from: usize,
    epsilon: char,
    depth: usize,
) -> Result<Ast, TextbookError> {
    let mut parser = Parser { text, rest: &text[from..], epsilon, max_depth: depth, open: 0 };
    let (ast, _) = parser.union()?;
    match parser.peek() {
        None => Ok(ast),
        Some(_) => Err(parser.error("this `)` closes nothing")),
    }
}

/// A tree and its height.
type Parsed = Result<(Ast, usize), TextbookError>;

struct Parser<'t> {
    text: &'t str,
    rest: &'t str,
    epsilon: char,
    max_depth: usize,
    open: usize,
}

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    fn eat(&mut self, any_of: &str) -> Option<char> {
        let c = self.peek().filter(|&c| any_of.contains(c))?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn error(&self, message: impl Into<String>) -> TextbookError {
        let column = self.text[..self.text.len() - self.rest.len()].chars().count() + 1;
        TextbookError::Syntax { column, message: message.into() }
    }

    fn within_depth(&self, depth: usize) -> Result<usize, TextbookError> {
        if depth > self.max_depth { Err(TextbookError::TooDeep) } else { Ok(depth) }
    }

    fn join(&self, operands: Vec<(Ast, usize)>, node: fn(Vec<Ast>) -> Ast) -> Parsed {
        let below = operands.iter().map(|operand| operand.1).max().unwrap_or(0);
        let height = self.within_depth(below + usize::from(operands.len() > 1))?;
        Ok((node(operands.into_iter().map(|operand| operand.0).collect()), height))
    }

    fn union(&mut self) -> Parsed {
        let mut alternatives = vec![self.concat()?];
        while let Some(operator) = self.eat(UNION) {
            if operator == '+' && self.peek().is_none_or(|c| c == ')') {
                return Err(self.error("`+` is union and needs a right side; one or more is `^+`"));
            }
            alternatives.push(self.concat()?);
        }
        self.join(alternatives, Ast::union)
    }

    fn concat(&mut self) -> Parsed {
        let mut parts = vec![self.factor()?];
        while self.peek().is_some_and(|c| c != ')' && !UNION.contains(c)) {
            self.eat(CONCAT);
            parts.push(self.factor()?);
        }
        self.join(parts, Ast::concat)
    }

    fn factor(&mut self) -> Parsed {
        let (mut ast, mut height) = self.atom()?;
        while let Some(mut operator) = self.eat(POSTFIX) {
            if operator == '^' {
                operator = self.eat("*∗+").ok_or_else(|| self.error("`^` needs `*` or `+`"))?;
            }
            let (min, max) = match operator {
                '?' => (0, Some(1)),
                '+' | '⁺' => (1, None),
                _ => (0, None),
            };
            height = self.within_depth(height + 1)?;
            ast = Ast::repeat(ast, min, max, true);
        }
        Ok((ast, height))
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("(").is_none() {
            return Ok((self.leaf()?, 0));
        }
        self.open = self.within_depth(self.open + 1)?;
        let inner = self.union()?;
        self.eat(")").ok_or_else(|| self.error("a `)` is missing"))?;
        self.open -= 1;
        Ok(inner)
    }

    fn leaf(&mut self) -> Result<Ast, TextbookError> {
        let Some(c) = self.peek() else {
            return Err(self.error("an operand is missing; the empty word is `ε` or `\\e`"));
        };
        let after = &self.rest[c.len_utf8()..];
        let (leaf, rest) = match c {
            '\\' if after.starts_with('e') => (Ast::Epsilon, &after[1..]),
            '\\' if after.starts_with('0') => (Ast::Empty, &after[1..]),
            '\\' => match unescape(after) {
                Some((c, rest)) => (Ast::Symbol(Symbol::Char(c)), rest),
                None => return Err(self.error("textbook notation has no such escape")),
            },
            _ if EMPTY.contains(c) => (Ast::Empty, after),
            _ if RESERVED.contains(c) => {
                let message = format!("textbook notation has no `{c}`; the symbol is `\\{c}`");
                return Err(self.error(message));
            }
            _ if is_operator(c) => {
                return Err(self.error(format!("an operand is missing before `{c}`")));
            }
            _ if is_epsilon(c, self.epsilon) => (Ast::Epsilon, after),
            _ => (Ast::Symbol(Symbol::Char(c)), after),
        };
        self.rest = rest;
        Ok(leaf)
    }
}
