//! Long lists of words: hashed grams find where one may start, and a trie says which does.

use std::fmt;
use std::ops::Range;

use hashbrown::HashSet;

use super::edge::Edge;
use super::fold::{Fold, lower_ascii};
use super::grams::{Grams, Sampling, Tier};
use super::scanner::{Cursor, Patience, Scanner, Sift};
use super::trie::{Source, Trie};
use super::wordlist::{Case, WordList};
use super::{Pause, Take, word_at};
use crate::syntax::Span;
use crate::vector::{Hits, Isa, low_bits};

const HIGH_BITS: u64 = u64::MAX / 255 * 0x80;

#[derive(Debug)]
pub(crate) struct Dictionary {
    pub(super) scanner: Scanner,
    /// Where the scanner skips positions.
    prefixes: Option<Prefixes>,
    trie: Trie,
    edges: [Edge; 2],
    patience: Patience,
}

/// The beginnings of the words, as long as their tiers allow.
#[derive(Debug)]
struct Prefixes {
    tiers: Vec<Tier>,
    /// The bits of bytes that would have to be folded first.
    unknown: u64,
}

impl Sift for Prefixes {
    #[inline(always)]
    fn keeps(&self, haystack: &[u8], hit: usize) -> bool {
        let word = word_at(haystack, hit);
        self.tiers.iter().fold(word & self.unknown != 0, |any, tier| any | tier.contains(word))
    }
}

impl Dictionary {
    pub(super) fn new(words: WordList, terminator: u8, isa: Isa) -> Dictionary {
        let levels = levels(&words);
        let tiers = |sampling: fn(&Level) -> Sampling| {
            levels.iter().map(|level| tier(&words, &level.lengths, sampling(level))).collect()
        };
        let fold = match &words.case {
            Case::Unicode(fold) => Some(fold.clone()),
            _ => None,
        };
        let prefixes = levels.iter().any(|level| level.sampling.stride > 1).then(|| Prefixes {
            tiers: tiers(|level| Sampling { len: level.lengths.start.min(8), stride: 1 }),
            unknown: if fold.is_some() { HIGH_BITS } else { 0 },
        });
        let grams = Grams {
            tiers: tiers(|level| level.sampling),
            probes: None,
            fold,
            needed: levels[0].lengths.start,
        };
        Dictionary {
            scanner: Scanner::of_grams(isa, grams),
            prefixes,
            edges: [words.edges.0, words.edges.1].map(|looks| Edge::new(looks, terminator)),
            // An automaton for a long list is slow to build, and slow to run.
            patience: Patience { at_first: words.text.len().saturating_mul(1000), each_byte: 50 },
            trie: Trie::new(words),
        }
    }

    /// Calls `visit` with each word that matches at `start`, and its end. Returns how far it read.
    #[inline(always)]
    fn words_at(&self, haystack: &[u8], start: usize, mut visit: impl FnMut(u32, usize)) -> usize {
        let holds = |edge: &Edge, at| edge.is_empty() || edge.holds_at(haystack, at);
        if !holds(&self.edges[0], start) {
            return start;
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
            self.trie.walk(&mut folded, visit);
            return folded.position();
        }
        self.trie.walk(&mut plain, visit);
        plain.at
    }

    #[inline(always)]
    fn next_hit(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<usize> {
        let Hits { base, mask } = self.scanner.hits(self.prefixes.as_ref(), cursor, haystack, from);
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
            let read = self.words_at(haystack, start, |word, end| first = first.min((word, end)));
            cursor.wasted += read - first.1;
            if cursor.is_out_of(self.patience, start) {
                return Pause::Costly(start);
            }
            from = match self.trie.words.owners.get(first.0 as usize) {
                None => start + 1,
                Some(&pattern) => match take(Span { start, end: first.1, pattern }) {
                    Some(from) => from,
                    None => return Pause::Content,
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

/// The words of some lengths, and the grams by which they are found.
struct Level {
    lengths: Range<usize>,
    sampling: Sampling,
}

/// The more words there are, the longer a gram must be to be rare.
fn levels(words: &WordList) -> Vec<Level> {
    let least_from = |floor| {
        (0..words.len()).map(|word| words.bounds(word).len()).filter(|&len| len >= floor).min()
    };
    let some = &words.text[..words.text.len().min(4096)];
    let wanted = match words.len() {
        _ if 2 * some.iter().filter(|byte| !byte.is_ascii()).count() > some.len() => 8,
        ..300 => 4,
        300..2000 => 5,
        2000..20_000 => 6,
        _ => 8,
    };
    let mut floors = Vec::from_iter(least_from(0));
    for floor in [4, wanted] {
        if floors.last().is_some_and(|&last| floor > last + usize::from(last >= 4)) {
            floors.extend(least_from(floor));
        }
    }
    let level = |(index, &floor): (usize, &usize)| {
        let stride = 1 << (floor.saturating_sub(wanted) + 1).min(8).ilog2();
        Level {
            lengths: floor..floors.get(index + 1).copied().unwrap_or(usize::MAX),
            sampling: Sampling { len: (floor + 1 - stride).min(8), stride },
        }
    };
    floors.iter().enumerate().map(level).collect()
}

fn tier(words: &WordList, lengths: &Range<usize>, sampling: Sampling) -> Tier {
    let own = || {
        (0..words.len()).map(|word| words.bounds(word)).filter(|word| lengths.contains(&word.len()))
    };
    let caseless = !matches!(words.case, Case::Sensitive);
    let mut tier = Tier::new(sampling, caseless, own().count() * sampling.stride);
    for word in own() {
        (0..sampling.stride)
            .for_each(|offset| tier.insert(words.key(word.start + offset, 8), offset));
    }
    tier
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
