//! Long lists of words: hashed grams find where one may start, and a trie says which does.

use std::fmt;
use std::sync::Arc;

use hashbrown::HashSet;

use super::fold::{Fold, lower_ascii};
use super::grams::{Grams, Sampling, Tier};
use super::scanner::{Cursor, Scanner};
use super::trie::{Source, Trie, WordList};
use super::{bits, word_at};
use crate::syntax::{CharSet, LookSet, PatternId, Span, Symbol, Words};
use crate::vector::{BLOCK, Hits, Isa, low_bits};

#[derive(Debug)]
pub(super) struct Dictionary {
    scanner: Scanner,
    trie: Trie,
    owners: Vec<PatternId>,
    case: Case,
    edges: (LookSet, LookSet),
    terminator: u8,
}

/// Which characters match others than themselves. Words are stored folded.
#[derive(Debug)]
enum Case {
    Sensitive,
    Ascii,
    Unicode(Arc<Fold>),
}

impl Case {
    fn of(words: &Words) -> Case {
        if !words.caseless() {
            return Case::Sensitive;
        }
        let beyond_ascii =
            (0..words.len()).map(|index| words.get(index)).filter(|word| !word.is_ascii());
        let used: HashSet<char> = beyond_ascii.flat_map(str::chars).chain('a'..='z').collect();
        let variants = used.into_iter().filter_map(|c| match words.symbol(c) {
            Symbol::Chars(set) => Some(CharSet::clone(&set)),
            _ => None,
        });
        Fold::new(variants).map_or(Case::Ascii, |fold| Case::Unicode(Arc::new(fold)))
    }

    fn push_folded(&self, word: &str, text: &mut Vec<u8>) {
        match self {
            Case::Sensitive => text.extend_from_slice(word.as_bytes()),
            Case::Unicode(fold) if !word.is_ascii() => {
                for (at, c) in word.char_indices() {
                    let folded = fold.first(&word.as_bytes()[at..]).map_or(c, |first| first.0);
                    text.extend(folded.to_ascii_lowercase().encode_utf8(&mut [0; 4]).bytes());
                }
            }
            _ => text.extend(word.bytes().map(|byte| byte.to_ascii_lowercase())),
        }
    }
}

impl Dictionary {
    /// No word may be empty.
    pub(super) fn new(words: &Words, terminator: u8, isa: Isa) -> Dictionary {
        let (case, mut list) = (Case::of(words), WordList::default());
        for index in 0..words.len() {
            case.push_folded(words.get(index), &mut list.text);
            list.end_word();
        }
        Dictionary {
            scanner: Scanner::of_grams(isa, grams(&list, &case)),
            trie: Trie::new(list),
            owners: (0..words.len()).map(|index| words.pattern(index)).collect(),
            case,
            edges: words.edges(),
            terminator,
        }
    }

    /// Calls `visit` with each word that matches at `start`, and its end. Returns how far it read.
    #[inline(always)]
    fn words_at(&self, haystack: &[u8], start: usize, mut visit: impl FnMut(u32, usize)) -> usize {
        if !self.edges.0.hold_at(haystack, start, self.terminator) {
            return start;
        }
        let visit = |word, end| {
            if self.edges.1.hold_at(haystack, end, self.terminator) {
                visit(word, end);
            }
        };
        let mut plain = Plain { haystack, at: start, lower: !matches!(self.case, Case::Sensitive) };
        if let Case::Unicode(fold) = &self.case {
            let mut folded = Folded { plain, fold, pending: 0, count: 0 };
            self.trie.walk(&mut folded, visit);
            return folded.position();
        }
        self.trie.walk(&mut plain, visit);
        plain.at
    }

    pub(super) fn find(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        mut from: usize,
    ) -> Option<Span> {
        while let Hits { base, mask: mask @ 1.. } = self.scanner.hits(cursor, haystack, from) {
            for start in bits(mask).map(|bit| base + bit) {
                let mut first = (u32::MAX, 0);
                let read =
                    self.words_at(haystack, start, |word, end| first = first.min((word, end)));
                if let Some(&pattern) = self.owners.get(first.0 as usize) {
                    return Some(Span { start, end: first.1, pattern });
                }
                cursor.wasted += read - start;
            }
            from = base + BLOCK;
        }
        None
    }

    pub(super) fn which(&self, haystack: &[u8], mut from: usize, matched: &mut [bool]) {
        let (mut cursor, mut copied) = (Cursor::default(), HashSet::new());
        while let Hits { base, mask: mask @ 1.. } = self.scanner.hits(&mut cursor, haystack, from) {
            for bit in bits(mask) {
                self.words_at(haystack, base + bit, |word, _| {
                    let copies = self.trie.copies.get(&word).filter(|_| copied.insert(word));
                    for &word in copies.into_iter().flatten().chain([&word]) {
                        matched[self.owners[word as usize].index()] = true;
                    }
                });
            }
            from = base + BLOCK;
        }
    }
}

/// Tiers for the words. The more words there are, the longer a gram must be to be rare.
fn grams(words: &WordList, case: &Case) -> Grams {
    let lengths = || (0..words.len()).map(|word| words.bounds(word).len());
    let shortest = lengths().min().unwrap_or(1);
    let foreign = words.text.iter().take(4096).filter(|byte| !byte.is_ascii()).count() * 2
        > words.text.len().min(4096);
    let wanted = match words.len() {
        _ if foreign => 8,
        ..300 => 4,
        300..2000 => 5,
        2000..20_000 => 6,
        _ => 8,
    };
    let mut floors = vec![shortest];
    for floor in [4, wanted] {
        if floor > floors[floors.len() - 1] + 1 || floor == 4 && shortest < 4 {
            floors.extend(
                lengths().filter(|&len| len >= floor).min().filter(|len| !floors.contains(len)),
            );
        }
    }
    let tier = |(index, &floor): (usize, &usize)| {
        let range = floor..floors.get(index + 1).copied().unwrap_or(usize::MAX);
        let stride = 1 << (floor.saturating_sub(wanted) + 1).min(8).ilog2();
        let sampling = Sampling { len: (floor + 1 - stride).min(8), stride };
        let count = lengths().filter(|len| range.contains(len)).count();
        let mut tier = Tier::new(sampling, !matches!(case, Case::Sensitive), count * stride);
        for word in (0..words.len())
            .map(|word| words.bounds(word))
            .filter(|word| range.contains(&word.len()))
        {
            word.take(stride).for_each(|at| tier.insert(words.key(at, 8)));
        }
        tier
    };
    let fold = match case {
        Case::Unicode(fold) => Some(fold.clone()),
        _ => None,
    };
    Grams {
        tiers: floors.iter().enumerate().map(tier).collect(),
        probes: None,
        fold,
        needed: shortest,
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
        let high_bits = low_bits(8 * len) & (u64::MAX / 255 * 0x80);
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
        write!(f, "a trie of {} words, found by {}", self.owners.len(), self.scanner)
    }
}
