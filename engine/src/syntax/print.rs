//! Trees back to text, in either notation, with only the parentheses that precedence needs.
//!
//! The text has the tree's language. Groups and laziness, which do not change that, are dropped.

use std::collections::HashMap;
use std::sync::Arc;

use super::spelling::{push_char, spell_class};
use super::textbook::{is_epsilon, is_operator};
use super::{Ast, CharSet, Look, Symbol};

/// A way to write regular expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// The syntax of [`Regex`](crate::Regex), such as `[01]*1`.
    #[default]
    Unix,
    /// The syntax of an automata course, such as `(0+1)*1`.
    Textbook {
        /// The letter that is printed for the empty word, and read as it beside `ε ϵ λ \e`.
        epsilon: char,
    },
}

impl Notation {
    /// Textbook notation with `ε` for the empty word.
    pub const TEXTBOOK: Notation = Notation::Textbook { epsilon: 'ε' };

    pub(crate) fn epsilon(self) -> char {
        match self {
            Notation::Unix => 'ε',
            Notation::Textbook { epsilon } => epsilon,
        }
    }
}

/// How tightly a place in the text binds what stands there.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Union,
    Concat,
    Postfix,
}

/// Prints trees. It remembers the spelling of each class, which is slow to find.
pub(crate) struct Printer {
    notation: Notation,
    classes: HashMap<Arc<CharSet>, String>,
    out: String,
}

impl Printer {
    pub(crate) fn new(notation: Notation) -> Printer {
        Printer { notation, classes: HashMap::new(), out: String::new() }
    }

    pub(crate) fn print(&mut self, ast: &Ast) -> String {
        self.node(ast, Binding::Union);
        std::mem::take(&mut self.out)
    }

    pub(crate) fn has_spelled(&self, set: &CharSet) -> bool {
        self.classes.contains_key(set)
    }

    pub(crate) fn class(&mut self, set: &Arc<CharSet>) -> &str {
        self.classes.entry(set.clone()).or_insert_with(|| spell_class(set))
    }

    /// The sign that follows a repeated operand.
    pub(crate) fn postfix(&self, min: u32, max: Option<u32>) -> String {
        match (min, max) {
            (0, None) => "*".into(),
            (0, Some(1)) => "?".into(),
            (1, None) if self.notation == Notation::Unix => "+".into(),
            (1, None) => "⁺".into(),
            (_, None) => format!("{{{min},}}"),
            (_, Some(max)) if max == min => format!("{{{min}}}"),
            (_, Some(max)) => format!("{{{min},{max}}}"),
        }
    }

    fn node(&mut self, ast: &Ast, place: Binding) {
        let unix = self.notation == Notation::Unix;
        match ast {
            Ast::Empty => self.out.push_str(if unix { r"[^\s\S]" } else { "∅" }),
            Ast::Epsilon if unix => self.out.push_str("()"),
            Ast::Epsilon => self.out.push(self.notation.epsilon()),
            Ast::Symbol(symbol) => self.symbol(symbol),
            Ast::Assert(look) => self.out.push_str(spell_look(*look)),
            Ast::Group(_, body) => self.node(body, place),
            Ast::Union(alternatives) => self.enclose(place > Binding::Union, |printer| {
                for (index, alternative) in alternatives.iter().enumerate() {
                    if index > 0 {
                        printer.out.push(if unix { '|' } else { '+' });
                    }
                    if !unix || *alternative != Ast::Epsilon {
                        printer.node(alternative, Binding::Union);
                    }
                }
            }),
            Ast::Concat(parts) => self.enclose(place > Binding::Concat, |printer| {
                parts.iter().for_each(|part| printer.node(part, Binding::Concat));
            }),
            Ast::Star(body) => self.repeat(body, 0, None),
            Ast::Repeat(repeat) => self.repeat(&repeat.body, repeat.min, repeat.max),
        }
    }

    fn repeat(&mut self, body: &Ast, min: u32, max: Option<u32>) {
        let sign = self.postfix(min, max);
        // In Unix notation `a+?` is a lazy `a+`, and `\b{` opens a longer assertion.
        let misread = match body.ungrouped() {
            Ast::Star(_) | Ast::Repeat(_) => self.notation == Notation::Unix && sign == "?",
            Ast::Assert(_) => sign.starts_with('{'),
            _ => false,
        };
        self.enclose(misread, |printer| printer.node(body, Binding::Postfix));
        self.out.push_str(&sign);
    }

    fn enclose(&mut self, needed: bool, inside: impl FnOnce(&mut Printer)) {
        self.out.extend(needed.then_some('('));
        inside(self);
        self.out.extend(needed.then_some(')'));
    }

    fn symbol(&mut self, symbol: &Symbol) {
        // A leading `@` would name a file on the command line.
        let leading = self.out.is_empty() && *symbol == Symbol::Char('@');
        match (symbol, self.notation) {
            (&Symbol::Char(' '), Notation::Unix) => self.out.push(' '),
            (&Symbol::Char(c), Notation::Unix) => {
                push_char(&mut self.out, c, leading || r"\.+*?()|[]{}^$".contains(c));
            }
            (&Symbol::Char(c), Notation::Textbook { epsilon }) => {
                if c == epsilon && c.is_ascii_alphanumeric() {
                    self.out.push_str(&format!(r"\x{:02X}", u32::from(c)));
                } else {
                    push_char(
                        &mut self.out,
                        c,
                        leading || is_operator(c) || is_epsilon(c, epsilon),
                    );
                }
            }
            (Symbol::Chars(set), _) => {
                let class = self.class(set).to_string();
                self.out.push_str(if class == r"[^\n]" { "." } else { &class });
            }
            (Symbol::Bytes(set), _) => self.out.push_str(&format!("(?-u:{set:?})")),
        }
    }
}

pub(crate) fn spell_look(look: Look) -> &'static str {
    match look {
        Look::TextStart => "^",
        Look::TextEnd => "$",
        Look::LineStart => "(?m:^)",
        Look::LineEnd => "(?m:$)",
        Look::CrlfLineStart => "(?mR:^)",
        Look::CrlfLineEnd => "(?mR:$)",
        Look::AsciiBoundary => r"(?-u:\b)",
        Look::AsciiNonBoundary => r"(?-u:\B)",
        Look::AsciiWordStart => r"(?-u:\<)",
        Look::AsciiWordEnd => r"(?-u:\>)",
        Look::AsciiHalfStart => r"(?-u:\b{start-half})",
        Look::AsciiHalfEnd => r"(?-u:\b{end-half})",
        Look::Boundary => r"\b",
        Look::NonBoundary => r"\B",
        Look::WordStart => r"\<",
        Look::WordEnd => r"\>",
        Look::HalfStart => r"\b{start-half}",
        Look::HalfEnd => r"\b{end-half}",
    }
}
