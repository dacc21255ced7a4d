//! The search in a dictionary: from a hit through the trie to the most preferred word there.

use std::fmt;

use hashbrown::HashSet;

use super::keys::{Case, Keys};
use super::prefixes::{HIGH_BITS, Prefixes};
use super::trie::{Source, Trie};
use crate::adapt::{Cycles, cost};
use crate::prefilter::kernel::{Cursor, Fold, Scanner, lower_ascii};
use crate::prefilter::outcome::{Candidate, Outcome};
use crate::prefilter::planner::Planner;
use crate::prefilter::verify::LookTable;
use crate::sink::Sink;
use crate::syntax::{Options, PatternId, Span};
use crate::vector::{low_bits, word_at};

#[derive(Debug)]
pub(crate) struct Dictionary {
    pub(in crate::prefilter) scanner: Scanner,
    /// Whether a sample of the text could lead to another kernel.
    pub(in crate::prefilter) has_choice_of_kernel: bool,
    prefixes: Option<Prefixes>,
    trie: Trie,
    /// The pattern of all words, if they have one. That spares each match a miss of the cache.
    only_owner: Option<PatternId>,
    edges: [LookTable; 2],
    is_longest: bool,
}

impl Dictionary {
    pub(in crate::prefilter) fn new(
        words: Keys,
        planner: Planner<'_>,
        options: &Options,
    ) -> Dictionary {
        let trie = Trie::new(words);
        let words = &trie.words;
        Dictionary {
            scanner: planner.plan_words(words),
            has_choice_of_kernel: Planner::has_choice_for(words),
            prefixes: Prefixes::pay_for(&trie).then(|| Prefixes::new(words)),
            edges: [words.edges.0, words.edges.1]
                .map(|looks| LookTable::new(looks, options.line_terminator)),
            is_longest: options.longest,
            only_owner: words
                .owners
                .first()
                .copied()
                .filter(|first| words.owners.iter().all(|own| own == first)),
            trie,
        }
    }

    /// [`Trie::walk`] over the words that match at `start`.
    #[inline(always)]
    fn words_at(
        &self,
        haystack: &[u8],
        start: usize,
        mut visit: impl FnMut(u32, usize, bool) -> bool,
    ) -> usize {
        let holds = |edge: &LookTable, at| edge.is_empty() || edge.hold_at(haystack, at);
        if !holds(&self.edges[0], start) {
            return 1;
        }
        let visit = |word, end, is_first| !holds(&self.edges[1], end) || visit(word, end, is_first);
        let case = &self.trie.words.case;
        let mut plain = Plain { haystack, at: start, lower: !matches!(case, Case::Sensitive) };
        if let Case::Unicode(fold) = case {
            let mut folded = Folded { plain, fold, pending: 0, count: 0 };
            return self.trie.walk(&mut folded, visit);
        }
        self.trie.walk(&mut plain, visit)
    }

    #[inline(always)]
    fn owner(&self, word: u32) -> PatternId {
        self.only_owner.unwrap_or_else(|| self.trie.words.owners[word as usize])
    }

    #[inline(always)]
    fn next_hit(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<usize> {
        let hits = self.scanner.hits(self.prefixes.as_ref(), cursor, haystack, from);
        (hits.mask != 0).then(|| hits.first())
    }

    /// Gives `sink` the leftmost matches from `from` on.
    #[inline(never)]
    pub(in crate::prefilter) fn search(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        mut from: usize,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        if !self.scanner.begin(cursor, haystack, from) {
            return Outcome::Finished;
        }
        while let Some(start) = self.next_hit(cursor, haystack, from) {
            let mut first = (u32::MAX, start);
            let steps = self.words_at(haystack, start, |word, end, is_first| {
                // Words come shortest first.
                if self.is_longest || word < first.0 {
                    first = (word, end);
                }
                self.is_longest || !is_first
            });
            cursor.budget.charge(cost::TRIE_STEP * steps as Cycles);
            if cursor.budget.is_exhausted(start) {
                return Outcome::Candidate(Candidate::at(start));
            }
            from = match (first.0 != u32::MAX).then(|| self.owner(first.0)) {
                None => start + 1,
                Some(pattern) if sink.push(haystack, Span { start, end: first.1, pattern }) => {
                    sink.resume()
                }
                Some(_) => return Outcome::SinkFull,
            };
        }
        Outcome::Finished
    }

    pub(in crate::prefilter) fn for_each_pattern(
        &self,
        haystack: &[u8],
        mut from: usize,
        visit: &mut dyn FnMut(PatternId) -> bool,
    ) {
        let (mut cursor, mut copied, mut wants_more) = (Cursor::default(), HashSet::new(), true);
        while wants_more && let Some(start) = self.next_hit(&mut cursor, haystack, from) {
            self.words_at(haystack, start, |word, _, _| {
                let copies = self.trie.copies.get(&word).filter(|_| copied.insert(word));
                for &word in copies.into_iter().flatten().chain([&word]) {
                    wants_more = wants_more && visit(self.owner(word));
                }
                wants_more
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
        let word = word_at(self.haystack, self.at) & low_bits(8 * len);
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
