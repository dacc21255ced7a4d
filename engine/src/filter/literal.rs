//! One plain word. Its search is ready at once: it needs no sample, and nothing of a thread's own.

use std::fmt;

use memchr::memmem::{self, Finder};

use super::probes::Probes;
use super::rarity;
use super::scanner::{Cursor, Scanner};
use super::sieve::Sieve;
use super::{Pause, Take, bits, word_at};
use crate::syntax::{PatternId, Patterns, Span};
use crate::tuning::{Feature, Tuning, VectorLevel};
use crate::vector::{BLOCK, Hits, Isa, low_bits};

/// After false hits over this many bytes, and as many as were passed, `memmem` takes over.
const PATIENCE: usize = 1024;

#[derive(Debug)]
pub(crate) struct Literal {
    pub(super) scanner: Scanner,
    /// The first eight bytes, and their mask.
    head: (u64, u64),
    word: Box<[u8]>,
    pattern: PatternId,
    /// Does all the work on a CPU for which there is no kernel.
    pub(super) finder: Option<Box<Finder<'static>>>,
}

impl Literal {
    /// The word, if the patterns are one word that is to be found as it stands.
    pub(crate) fn word<'a>(
        patterns: &'a Patterns,
        tuning: &Tuning,
    ) -> Option<(&'a str, PatternId)> {
        let words = patterns.words().filter(|words| words.len() == 1 && !words.caseless())?;
        let is_free = |feature| tuning.allows(feature) && !tuning.forces(feature);
        let is_plain = !words.get(0).is_empty() && words.edges() == Default::default();
        (is_plain && is_free(Feature::Filters) && is_free(Feature::ExactFilters))
            .then(|| (words.get(0), words.pattern(0)))
    }

    pub(crate) fn new(patterns: &Patterns, tuning: &Tuning) -> Option<Literal> {
        let (word, pattern) = Literal::word(patterns, tuning)?;
        let word = word.as_bytes();
        let rarest = |weight: &dyn Fn(usize) -> f32| {
            let chance = |at: usize| (at, rarity::usual_share(word[at]) * weight(at));
            (0..word.len().min(BLOCK))
                .map(chance)
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |best| best.0)
        };
        let first = rarest(&|_| 1.0);
        // The same byte again, or a neighbour, tells less.
        let second = rarest(&|at| match at.abs_diff(first) {
            0 => f32::INFINITY,
            _ if word[at] == word[first] => 8.0,
            1 => 3.0,
            _ => 1.0,
        });
        let probes = &[first, second].map(|at| (at as u8, word[at]))[..word.len().min(2)];
        let scanner =
            Scanner::of_probes(Isa::new(tuning.vector_cap()), Probes::of_bytes(probes, word.len()));
        let is_portable = scanner.isa.level() == VectorLevel::Portable;
        Some(Literal {
            finder: is_portable.then(|| Box::new(Finder::new(word).into_owned())),
            scanner,
            head: (word_at(word, 0), low_bits(8 * word.len())),
            word: word.into(),
            pattern,
        })
    }

    #[inline(always)]
    fn is_at(&self, haystack: &[u8], at: usize) -> bool {
        word_at(haystack, at) & self.head.1 == self.head.0
            && haystack
                .get(at..at + self.word.len())
                .is_some_and(|own| own.len() <= 8 || *own == *self.word)
    }

    #[inline(always)]
    fn span(&self, start: usize) -> Span {
        Span { start, end: start + self.word.len(), pattern: self.pattern }
    }

    /// The first match at or after `from`.
    #[inline(always)]
    pub(crate) fn first(&self, haystack: &[u8], from: usize) -> Option<Span> {
        if let Some(finder) = &self.finder {
            return Some(self.span(from + finder.find(haystack.get(from..)?)?));
        }
        let hits = self.scanner.scan(haystack, from);
        let start = hits.base + hits.mask.trailing_zeros() as usize;
        match hits.mask {
            0 => None,
            _ if self.word.len() <= 2 || self.is_at(haystack, start) => Some(self.span(start)),
            _ => self.after_false_hit(haystack, start + 1).map(|start| self.span(start)),
        }
    }

    fn after_false_hit(&self, haystack: &[u8], from: usize) -> Option<usize> {
        let (mut next, mut wasted) = (from, 0);
        while wasted < PATIENCE + (next - from) {
            let hits @ Hits { base, mask: mask @ 1.. } = self.scanner.scan(haystack, next) else {
                return None;
            };
            if let Some(start) =
                bits(mask).map(|bit| base + bit).find(|&at| self.is_at(haystack, at))
            {
                return Some(start);
            }
            (next, wasted) =
                (hits.end(), wasted + mask.count_ones() as usize * self.word.len().max(16));
        }
        Some(next + memmem::find(haystack.get(next..)?, &self.word)?)
    }

    #[inline(always)]
    fn next(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<Span> {
        if self.finder.is_some() {
            return self.first(haystack, from);
        }
        let Hits { base, mask } = self.scanner.hits(None::<&Sieve>, cursor, haystack, from);
        let hit = (mask != 0).then(|| base + mask.trailing_zeros() as usize)?;
        let start =
            if self.is_at(haystack, hit) { hit } else { self.after_false_hit(haystack, hit + 1)? };
        Some(self.span(start))
    }

    pub(super) fn find(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        mut from: usize,
        take: Take<'_>,
    ) -> Pause {
        while let Some(span) = self.next(cursor, haystack, from) {
            match take(span) {
                Some(next) => from = next,
                None => return Pause::Content(span.start),
            }
        }
        Pause::Finished
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the word {}, found by {}", self.word.escape_ascii(), self.scanner)
    }
}
