//! Patterns as the filters see them: no groups, shared parts, and each part with its bytes.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::syntax::{Ast, ByteSet, CharSet, Lengths, Look, Symbol};
use crate::tuning::VectorLevel;
use crate::vector::ByteFinder;

pub(super) type Part = Arc<Node>;

/// An expression that matches something.
#[derive(Debug)]
pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) lengths: Lengths,
    /// Every byte that a match can hold.
    pub(super) bytes: ByteSet,
    /// Finds `bytes`.
    pub(super) finder: ByteFinder,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// A symbol, and for each length that its members have, the bytes at each place.
    Class(Symbol, Vec<Vec<ByteSet>>),
    Look(Look),
    Concat(Vec<Part>),
    Choice(Vec<Part>),
    /// `max` is `usize::MAX` if there is no bound.
    Repeat {
        body: Part,
        min: usize,
        max: usize,
        greedy: bool,
    },
}

impl Node {
    pub(super) fn is_class(&self) -> bool {
        matches!(self.kind, Kind::Class(..))
    }
}

/// The bounds on the length of parts in a row.
pub(super) fn total_lengths(parts: &[Part]) -> Lengths {
    parts.iter().fold(Lengths::exactly(0), |sum, part| sum.then(part.lengths))
}

/// Makes nodes, one for all copies of a symbol.
pub(super) struct Nodes {
    chars: HashMap<char, Part>,
    classes: HashMap<Symbol, Part>,
    level: VectorLevel,
}

impl Nodes {
    pub(super) fn new(level: VectorLevel) -> Nodes {
        Nodes { chars: HashMap::new(), classes: HashMap::new(), level }
    }

    /// `None` if the tree matches nothing.
    pub(super) fn convert(&mut self, ast: &Ast) -> Option<Part> {
        let kind = match ast {
            Ast::Empty => return None,
            Ast::Group(_, body) => return self.convert(body),
            Ast::Symbol(symbol) => return Some(self.class(symbol)),
            Ast::Assert(look) => Kind::Look(*look),
            Ast::Epsilon | Ast::Concat(_) => {
                let parts = ast.parts().iter().map(|part| self.convert(part));
                Kind::Concat(parts.collect::<Option<_>>()?)
            }
            Ast::Union(all) => {
                let possible: Vec<Part> = all.iter().filter_map(|one| self.convert(one)).collect();
                (!possible.is_empty()).then_some(Kind::Choice(possible))?
            }
            Ast::Star(_) | Ast::Repeat(_) => {
                let (body, min, max, greedy) = ast.as_repeat()?;
                let (min, max) = (min as usize, max.map_or(usize::MAX, |max| max as usize));
                match self.convert(body) {
                    Some(body) if max > 0 => Kind::Repeat { body, min, max, greedy },
                    _ => (min == 0).then_some(Kind::Concat(Vec::new()))?,
                }
            }
        };
        Some(self.node(kind))
    }

    fn class(&mut self, symbol: &Symbol) -> Part {
        let known = match symbol {
            Symbol::Char(c) => self.chars.get(c),
            _ => self.classes.get(symbol),
        };
        if let Some(part) = known {
            return part.clone();
        }
        let shapes = match symbol {
            Symbol::Char(c) => {
                vec![c.encode_utf8(&mut [0; 4]).bytes().map(ByteSet::single).collect()]
            }
            Symbol::Chars(set) => shapes(set),
            Symbol::Bytes(set) => vec![vec![**set]],
        };
        let part = self.node(Kind::Class(symbol.clone(), shapes));
        match symbol {
            Symbol::Char(c) => self.chars.insert(*c, part.clone()),
            _ => self.classes.insert(symbol.clone(), part.clone()),
        };
        part
    }

    fn node(&self, kind: Kind) -> Part {
        let bytes_of = |parts: &[Part]| parts.iter().fold(ByteSet::EMPTY, |all, p| all | p.bytes);
        let (lengths, bytes) = match &kind {
            Kind::Class(symbol, shapes) => {
                (symbol.lengths(), shapes.iter().flatten().fold(ByteSet::EMPTY, |a, &b| a | b))
            }
            Kind::Look(_) => (Lengths::exactly(0), ByteSet::EMPTY),
            Kind::Concat(parts) => (total_lengths(parts), bytes_of(parts)),
            Kind::Choice(all) => (
                all.iter().map(|one| one.lengths).fold(Lengths::NONE, Lengths::either),
                bytes_of(all),
            ),
            Kind::Repeat { body, min, max, .. } => {
                let Lengths { min: least, max: most } = body.lengths;
                let (min, max) = (least.saturating_mul(*min), most.saturating_mul(*max));
                (Lengths { min, max }, body.bytes)
            }
        };
        Arc::new(Node { kind, lengths, bytes, finder: ByteFinder::new(&bytes, self.level) })
    }

    /// Appends `part` as a row of parts with the same language. The first round of a repeated
    /// group is taken out of its loop, so that a factor can be chosen inside it.
    pub(super) fn flatten(&self, part: &Part, row: &mut Vec<Part>) {
        match &part.kind {
            Kind::Concat(parts) => parts.iter().for_each(|part| self.flatten(part, row)),
            &Kind::Repeat { ref body, min: min @ 1.., max, greedy } if !body.is_class() => {
                self.flatten(body, row);
                if max > 1 {
                    let max = if max == usize::MAX { max } else { max - 1 };
                    row.push(self.node(Kind::Repeat {
                        body: body.clone(),
                        min: min - 1,
                        max,
                        greedy,
                    }));
                }
            }
            _ => row.push(part.clone()),
        }
    }
}

/// For each length in UTF-8 that members of `set` have, the bytes that stand at each place.
fn shapes(set: &CharSet) -> Vec<Vec<ByteSet>> {
    const WIDE: [(u32, u32, u8); 3] =
        [(0x80, 0x7FF, 0xC0), (0x800, 0xFFFF, 0xE0), (0x1_0000, 0x10_FFFF, 0xF0)];
    let mut shapes = vec![vec![set.ascii()]];
    for (len, (lowest, highest, lead)) in (2..).zip(WIDE) {
        // For each place, a bit for each value of its six bits of the code point.
        let mut places = vec![0_u64; len];
        for &(first, last) in set.ranges() {
            let (first, last) = (u32::from(first).max(lowest), u32::from(last).min(highest));
            for (place, values) in places.iter_mut().rev().enumerate().filter(|_| first <= last) {
                let (first, last) = (first >> (6 * place), last >> (6 * place));
                *values |= (u64::MAX >> 63_u32.saturating_sub(last - first)).rotate_left(first);
            }
        }
        let bytes = |(place, values): (usize, u64)| {
            let tag = if place == 0 { lead } else { 0x80 };
            let present =
                (0..64 - values.leading_zeros() as u8).filter(|bits| values >> bits & 1 != 0);
            present.map(|bits| tag | bits).collect()
        };
        shapes.push(places.into_iter().enumerate().map(bytes).collect());
    }
    shapes.retain(|shape| !shape[0].is_empty());
    shapes
}
