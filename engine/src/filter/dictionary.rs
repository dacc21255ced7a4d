//! Long lists of words: hashed grams find where one may start, and a trie says which does.

use std::fmt;

use hashbrown::HashSet;

use super::edge::Edge;
use super::fold::{Fold, lower_ascii};
use super::scanner::{Cursor, Scanner};
use super::tiers::{self, HIGH_BITS, Prefixes};
use super::trie::{Source, Trie};
use super::wordlist::{Case, WordList};
use super::{Pause, Take, word_at};
use crate::syntax::Span;
use crate::vector::{Hits, Isa, low_bits};

/// The cycles that one look-up in the trie takes.
const STEP_CYCLES: usize = 45;

#[derive(Debug)]
pub(crate) struct Dictionary {
    pub(super) scanner: Scanner,
    prefixes: Prefixes,
    trie: Trie,
    edges: [Edge; 2],
}

impl Dictionary {
    pub(super) fn new(words: WordList, sample: &[u8], terminator: u8, isa: Isa) -> Dictionary {
        Dictionary {
            scanner: tiers::scanner(&words, sample, isa),
            prefixes: Prefixes::new(&words),
            edges: [words.edges.0, words.edges.1].map(|looks| Edge::new(looks, terminator)),
            trie: Trie::new(words),
        }
    }

    /// Calls `visit` with each word that matches at `start`, and its end. Returns the steps taken.
    #[inline(always)]
    fn words_at(&self, haystack: &[u8], start: usize, mut visit: impl FnMut(u32, usize)) -> usize {
        let holds = |edge: &Edge, at| edge.is_empty() || edge.holds_at(haystack, at);
        if !holds(&self.edges[0], start) {
            return 1;
        }
        let visit = |word, end| {
            if holds(&self.edges[1], end) {
                visit(word, end);
            }
        };
        let case = &self.trie.words.case;
        let mut plain = Plain { haystack, at: start, lower: !matches!(case, Case::Sensitive) };
        if let Case::Unicode(fold) = case {
            let mut folded = Folded { plain, fold, pending: 0, count: 0 };
            return self.trie.walk(&mut folded, visit);
        }
        self.trie.walk(&mut plain, visit)
    }

    #[inline(always)]
    fn next_hit(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<usize> {
        let Hits { base, mask } = self.scanner.hits(Some(&self.prefixes), cursor, haystack, from);
        (mask != 0).then(|| base + mask.trailing_zeros() as usize)
    }

    pub(super) fn find(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        mut from: usize,
        take: Take<'_>,
    ) -> Pause {
        if !self.scanner.begin(cursor, haystack, from) {
            return Pause::Finished;
        }
        while let Some(start) = self.next_hit(cursor, haystack, from) {
            let mut first = (u32::MAX, start);
            let steps = self.words_at(haystack, start, |word, end| first = first.min((word, end)));
            cursor.account.charge(STEP_CYCLES * steps);
            if cursor.account.is_overdrawn(start) {
                return Pause::Costly(start);
            }
            from = match self.trie.words.owners.get(first.0 as usize) {
                None => start + 1,
                Some(&pattern) => match take(Span { start, end: first.1, pattern }) {
                    Some(from) => from,
                    None => return Pause::Content(start),
                },
            };
        }
        Pause::Finished
    }

    pub(super) fn which(&self, haystack: &[u8], mut from: usize, matched: &mut [bool]) {
        let (mut cursor, mut copied) = (Cursor::default(), HashSet::new());
        while let Some(start) = self.next_hit(&mut cursor, haystack, from) {
            self.words_at(haystack, start, |word, _| {
                let copies = self.trie.copies.get(&word).filter(|_| copied.insert(word));
                for &word in copies.into_iter().flatten().chain([&word]) {
                    matched[self.trie.words.owners[word as usize].index()] = true;
                }
            });
            from = start + 1;
        }
    }
}

/// The bytes of the haystack, perhaps with ASCII in lower case.
struct Plain<'h> {
    haystack: &'h [u8],
    at: usize,
    lower: bool,
}

impl Source for Plain<'_> {
    #[inline(always)]
    fn take(&mut self, len: usize) -> Option<u64> {
        let word = word_at(self.haystack, self.at) & u64::MAX >> (64 - 8 * len);
        self.at += len;
        (self.at <= self.haystack.len()).then(|| if self.lower { lower_ascii(word) } else { word })
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.at
    }
}

/// The folded characters of the haystack.
struct Folded<'h> {
    plain: Plain<'h>,
    fold: &'h Fold,
    /// `count` bytes that are folded and not yet taken.
    pending: u128,
    count: usize,
}

impl Source for Folded<'_> {
    #[inline(always)]
    fn take(&mut self, len: usize) -> Option<u64> {
        let high_bits = low_bits(8 * len) & HIGH_BITS;
        if self.count == 0 && word_at(self.plain.haystack, self.plain.at) & high_bits == 0 {
            return self.plain.take(len);
        }
        while self.count < len {
            let (bytes, count) = match self.fold.first(&self.plain.haystack[self.plain.at..]) {
                Some((folded, old_len)) => {
                    self.plain.at += old_len;
                    let mut bytes = [0; 4];
                    let count = folded.encode_utf8(&mut bytes).len();
                    (u32::from_le_bytes(bytes).into(), count)
                }
                None => (self.plain.take(1)?, 1),
            };
            self.pending |= u128::from(bytes) << (8 * self.count);
            self.count += count;
        }
        let word = self.pending as u64 & low_bits(8 * len);
        (self.pending, self.count) = (self.pending >> (8 * len), self.count - len);
        Some(word)
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.plain.at
    }
}

impl fmt::Display for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a trie of {} words, found by {}", self.trie.words.owners.len(), self.scanner)
    }
}
