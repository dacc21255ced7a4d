//! Making one search of many haystacks, which are joined with a separator that none of them has.
//!
//! The separator is taken out of every class, so that no match or look-around can pass it. It also
//! serves as the line terminator, and the ends of the text become those of a line. To a word
//! boundary it looks like an end of the text already, since it is no word character.

use std::sync::Arc;

use super::{Around, Ast, ByteSet, CharSet, Look, Symbol};

impl Ast {
    /// The tree for haystacks that are joined by `separator`, which is ASCII.
    pub(super) fn between(&self, separator: u8) -> Ast {
        let inner = |tree: &Ast| tree.between(separator);
        match self {
            Ast::Symbol(symbol) => symbol.without(separator).map_or(Ast::Empty, Ast::Symbol),
            Ast::Assert(Look::TextStart) => Ast::Assert(Look::LineStart),
            Ast::Assert(Look::TextEnd) => Ast::Assert(Look::LineEnd),
            Ast::Empty | Ast::Epsilon | Ast::Assert(_) | Ast::Keep => self.clone(),
            Ast::Group(_, body) => inner(body),
            Ast::Union(all) => Ast::Union(all.iter().map(inner).collect()),
            Ast::Concat(all) => Ast::Concat(all.iter().map(inner).collect()),
            Ast::Star(body) => Ast::Star(Box::new(inner(body))),
            Ast::Repeat(own) => Ast::repeat(inner(&own.body), own.min, own.max, own.greedy),
            Ast::Around(own) => Ast::Around(Box::new(Around { body: inner(&own.body), ..**own })),
            Ast::Atomic(body) => Ast::Atomic(Box::new(inner(body))),
        }
    }
}

impl Symbol {
    fn without(&self, ascii: u8) -> Option<Symbol> {
        match self {
            Symbol::Char(own) if *own == char::from(ascii) => None,
            Symbol::Bytes(set) => Some(Symbol::Bytes(Arc::new(**set & !ByteSet::single(ascii)))),
            Symbol::Chars(set) if set.ascii().contains(ascii) => {
                let (before, after) = (ascii.checked_sub(1).map(char::from), char::from(ascii + 1));
                let parts = |&(first, last): &(char, char)| {
                    [before.map(|before| (first, last.min(before))), Some((first.max(after), last))]
                };
                let ranges = set.ranges().iter().flat_map(parts).flatten();
                Symbol::of_chars(CharSet::new(ranges.filter(|(first, last)| first <= last)))
            }
            _ => Some(self.clone()),
        }
    }
}
