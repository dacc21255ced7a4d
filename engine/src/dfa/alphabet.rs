//! The symbols that a DFA reads: classes of bytes that its NFA cannot tell apart.
//!
//! A Unicode word boundary depends on a whole character, which one byte does not show. So where
//! a pattern has one, each class beyond ASCII gets three columns, for a word character, another
//! character and invalid UTF-8, and the scan looks at the text around the byte to choose. A lead
//! byte speaks for the character that it starts, and a continuation byte for the one that it ends.

use std::ops::Range;

use crate::nfa::{Assertions, Neighbour, Nfa};
use crate::syntax::{ByteSet, Direction, Side, WordChars, decode};
use crate::vector::word_at;

/// Few patterns have more classes of bytes than this.
const USUAL_CLASSES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ColumnId(pub(super) u16);

impl ColumnId {
    /// The edge of the haystack.
    pub(super) const EDGE: ColumnId = ColumnId(0);

    #[inline]
    pub(super) fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// What a DFA knows of a symbol.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    /// Any byte of the class; `None` for the edge of the haystack.
    pub(super) byte: Option<u8>,
    /// The symbol as the position after it sees it.
    pub(super) as_left: Neighbour,
    /// The symbol as the position before it sees it.
    pub(super) as_right: Neighbour,
}

impl Column {
    /// What a scan has behind it once it has read this symbol.
    pub(super) fn behind(&self, is_backward: bool) -> Neighbour {
        if is_backward { self.as_right } else { self.as_left }
    }
}

#[derive(Debug)]
pub(super) struct Alphabet {
    /// The first column of each byte's class.
    pub(super) first_column: [ColumnId; 256],
    pub(super) columns: Vec<Column>,
    pub(super) classes: Vec<ByteSet>,
    /// In an alphabet of ASCII alone, the one column of all other bytes. It never gets transitions.
    pub(super) beyond_ascii: Option<ColumnId>,
    /// Whether the classes beyond ASCII have three columns.
    pub(super) has_variants: bool,
    /// Whether they differ in more than that the third is for a lead byte without its character.
    pub(super) tells_words: bool,
}

impl Alphabet {
    /// `extra` are further sets to tell from the rest.
    pub(super) fn new(
        (nfa, assertions): (&Nfa, Option<&Assertions>),
        terminator: u8,
        extra: impl Iterator<Item = ByteSet>,
        is_ascii_only: bool,
    ) -> Alphabet {
        let reads = facts_read(nfa, assertions);
        let [sets_behind, sets_ahead] = [Direction::Behind, Direction::Ahead]
            .map(|direction| assertions.map(|all| all.byte_sets(direction)).unwrap_or_default());
        let facts = reads.0.with(reads.1);
        let (of_chars, tells_words) = (Side::WORD.with(Side::INVALID), facts.has(Side::WORD));
        let has_variants = facts.has(of_chars) && !is_ascii_only;
        let asserted = [
            (Side::WORD.with(Side::ASCII_WORD), ByteSet::WORD),
            (of_chars, ByteSet::ASCII),
            (of_chars, ByteSet::CONTINUATION),
            (Side::TERMINATOR, ByteSet::single(terminator)),
            (Side::CR, ByteSet::single(b'\r')),
            (Side::LF, ByteSet::single(b'\n')),
        ];
        let asserted = asserted.into_iter().filter(|(fact, _)| facts.has(*fact)).map(|pair| pair.1);
        let sets = extra.chain(asserted).chain(nfa.byte_sets());
        let sets = sets.chain(sets_behind.iter().chain(&sets_ahead).copied());
        let mut classes = classes(if is_ascii_only { ByteSet::ASCII } else { ByteSet::ALL }, sets);
        classes.extend(is_ascii_only.then_some(!ByteSet::ASCII));

        let [as_left, as_right] =
            [reads.0, reads.1].map(|facts| Neighbour { side: Side::EDGE.only(facts), byte: 0 });
        let mut columns = Vec::with_capacity(classes.len() + 1);
        columns.push(Column { byte: None, as_left, as_right });
        let mut first_column = [ColumnId::EDGE; 256];
        for class in &classes {
            let column = ColumnId(columns.len() as u16);
            class.for_each_range(|start, end| first_column[start..end].fill(column));
            let byte = class.iter().next().unwrap_or_default();
            let own = Side::of_byte(byte, terminator);
            let stand_ins = (first_alike(byte, &sets_behind), first_alike(byte, &sets_ahead));
            let mut add = |left: Side, right: Side| {
                let as_left = Neighbour { side: own.with(left).only(reads.0), byte: stand_ins.0 };
                let as_right = Neighbour { side: own.with(right).only(reads.1), byte: stand_ins.1 };
                columns.push(Column { byte: Some(byte), as_left, as_right });
            };
            let kinds = [Side::PLAIN, Side::WORD, Side::INVALID];
            match byte {
                0x80..0xC0 if has_variants => kinds.into_iter().for_each(|k| add(k, Side::INVALID)),
                0xC0.. if has_variants => kinds.into_iter().for_each(|k| add(Side::INVALID, k)),
                _ => add(Side::PLAIN, Side::PLAIN),
            }
        }

        let beyond_ascii = is_ascii_only.then_some(first_column[0x80]);
        Alphabet { first_column, columns, classes, beyond_ascii, has_variants, tells_words }
    }

    /// The columns that get transitions. The one for bytes beyond ASCII is the last, if it exists.
    pub(super) fn ids(&self) -> impl Iterator<Item = ColumnId> + use<> {
        (0..self.beyond_ascii.map_or(self.columns.len() as u16, |last| last.0)).map(ColumnId)
    }

    /// The columns that the bytes of a class may stand in.
    pub(super) fn columns_of(&self, class: &ByteSet) -> impl Iterator<Item = ColumnId> + use<> {
        let byte = class.iter().next().unwrap_or_default();
        let first = self.first_column[usize::from(byte)].0;
        (first..first + if self.has_variants && !byte.is_ascii() { 3 } else { 1 }).map(ColumnId)
    }

    /// Whether every byte of `range` may stand in the first column of its class.
    pub(super) fn needs_no_variants(&self, haystack: &[u8], range: Range<usize>) -> bool {
        let is_inside_char = |at: &usize| {
            haystack.get(*at).is_some_and(|&byte| ByteSet::CONTINUATION.contains(byte))
        };
        let next_char = |at: usize| (at..).take(4).find(|at| !is_inside_char(at)).unwrap_or(at);
        !self.has_variants
            || haystack[range.clone()].is_ascii()
            || !self.tells_words
                && simdutf8::basic::from_utf8(
                    &haystack[next_char(range.start)..next_char(range.end)],
                )
                .is_ok()
    }

    /// The column of the byte at `index`, or of the edge if that is outside the haystack.
    #[inline]
    pub(super) fn column_at(&self, haystack: &[u8], index: usize) -> ColumnId {
        let Some(&byte) = haystack.get(index) else { return ColumnId::EDGE };
        let first = self.first_column[usize::from(byte)];
        match self.has_variants && !byte.is_ascii() {
            true => ColumnId(first.0 + u16::from(variant(haystack, index, self.tells_words))),
            false => first,
        }
    }
}

/// The facts that a DFA must know of the symbols on the left and on the right of its position.
pub(super) fn facts_read(nfa: &Nfa, assertions: Option<&Assertions>) -> (Side, Side) {
    let Some(assertions) = assertions else { return nfa.looks.reads() };
    let (left, right) = nfa.looks.union(assertions.first_looks).reads();
    let right = if assertions.needs_validity { right.with(Side::INVALID) } else { right };
    (left.with(Side::EDGE), right.with(Side::EDGE))
}

/// The least byte that none of `sets` tells from `byte`.
fn first_alike(byte: u8, sets: &[ByteSet]) -> u8 {
    let side_of = |&set: &ByteSet| if set.contains(byte) { set } else { !set };
    sets.iter().map(side_of).fold(ByteSet::ALL, |all, set| all & set).iter().next().unwrap_or(byte)
}

/// Which of its class's three columns the byte at `index` stands in. It is not ASCII.
#[inline]
pub(super) fn variant(haystack: &[u8], index: usize, tells_words: bool) -> u8 {
    let kind = match haystack[index] {
        0xC0.. if !tells_words && decode(&haystack[index..]).is_none() => Side::INVALID,
        _ if !tells_words => Side::PLAIN,
        0xC0.. => Side::char_at(&haystack[index..]),
        _ => Side::char_before(haystack, index + 1),
    };
    kind.0.min(2)
}

/// The variants of the bytes from `from` on, into zeros. Each character is decoded only once.
pub(super) fn fill_variants(haystack: &[u8], from: usize, variants: &mut [u8], tells_words: bool) {
    let (words, mut index) = (WordChars::get(), 0);
    let text = &haystack[from..][..variants.len()];
    while let Some(byte) = text.get(index) {
        index += match decode(&text[index..]) {
            _ if byte.is_ascii() => {
                let high_bits = word_at(text, index) & u64::from_le_bytes([0x80; 8]);
                high_bits.trailing_zeros() as usize / 8
            }
            Some((_, len)) if !tells_words => len,
            Some((code, len)) => {
                let kind = u8::from(words.contains(code));
                variants[index + 1] = Side::INVALID.0;
                variants[index + len - 2] = Side::INVALID.0;
                (variants[index], variants[index + len - 1]) = (kind, kind);
                len
            }
            None => {
                variants[index] = variant(haystack, from + index, tells_words);
                1
            }
        };
    }
}

/// The coarsest partition of `bytes` in which no class is split by any of `sets`.
fn classes(bytes: ByteSet, sets: impl Iterator<Item = ByteSet>) -> Vec<ByteSet> {
    // A single byte cannot be split, and a large Unicode class soon leaves little else.
    let (mut singles, mut larger) = (ByteSet::EMPTY, Vec::with_capacity(USUAL_CLASSES));
    larger.push(bytes);
    for set in sets {
        if (set & !singles).is_empty() {
            continue;
        }
        for index in (0..larger.len()).rev() {
            let halves = [larger[index] & set, larger[index] & !set];
            if !halves.iter().any(ByteSet::is_empty) {
                larger.swap_remove(index);
                for half in halves {
                    if half.is_single() { singles |= half } else { larger.push(half) }
                }
            }
        }
    }
    larger.extend(singles.iter().map(ByteSet::single));
    larger
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nfa::Reading;

    #[test]
    fn classes_are_not_ranges() {
        let (tree, _) = crate::syntax::parse("[a-z0-9]+", &Default::default()).unwrap();
        let alphabet =
            Alphabet::new((&Nfa::new(&[tree], Reading::Bytes), None), b'\n', [].into_iter(), false);
        let mut sizes = Vec::from_iter(alphabet.classes.iter().map(ByteSet::len));
        sizes.sort();
        assert_eq!(sizes, [36, 220]);
    }
}
