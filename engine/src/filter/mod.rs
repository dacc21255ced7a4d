//! Filters: what every match must contain, and the scanners that find it.
//!
//! Patterns are cut into rows ([`factor`]), each with the sets of bytes around its rarest point
//! ([`profile`]). A kernel ([`probes`], [`grams`]) that the sample of the haystack favours
//! ([`plan`]) finds hits, 64 positions at a time. If the rows are the whole patterns, a hit is
//! checked directly ([`spelling`]). Otherwise it bounds where a match can start ([`reach`]), and
//! an automaton decides. Long lists of words have a path of their own ([`dictionary`]).

mod around;
mod dictionary;
mod factor;
mod factors;
mod fold;
mod grams;
mod node;
mod plan;
mod probes;
mod profile;
mod rarity;
mod reach;
mod scanner;
mod sieve;
mod spelling;
#[cfg(test)]
mod tests;
mod trie;

use std::fmt;

use dictionary::Dictionary;
use factor::{Chooser, Factor};
use factors::{Exact, Required};
use node::{Nodes, Part};
use plan::Planner;
use rarity::Rarity;
pub(crate) use scanner::Cursor;

use crate::syntax::{PatternId, Patterns, Span};
use crate::tuning::{Feature, Tuning};
use crate::vector::Isa;

/// Longer lists of words go to a [`Dictionary`].
const FEW_WORDS: usize = 48;
/// The most factors that a filter takes.
const MAX_FACTORS: usize = 20_000;

/// Skips the parts of a haystack in which no match can start.
#[derive(Debug)]
pub(crate) struct Filter {
    kind: Kind,
    longest: usize,
}

#[derive(Debug)]
enum Kind {
    Exact(Exact),
    Dictionary(Dictionary),
    Required(Required),
}

/// No match starts before `start`. The filter has more to say once a search is past `hit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub(crate) start: usize,
    pub(crate) hit: usize,
}

impl Filter {
    /// About how many bytes a DFA scans in the time that it takes to build a filter.
    pub(crate) fn worth_after(patterns: &Patterns) -> usize {
        match patterns.words() {
            Some(words) if words.len() > FEW_WORDS => 0,
            Some(words) => 2048 * words.len(),
            None => {
                4096 + 64 * patterns.sources().iter().take(1000).map(String::len).sum::<usize>()
            }
        }
    }

    /// `None` if no factors are rare enough in text like `sample`, which may be empty.
    pub(crate) fn new(patterns: &Patterns, sample: &[u8], tuning: &Tuning) -> Option<Filter> {
        let lengths = patterns.lengths();
        if lengths.min == 0 || lengths.min > lengths.max {
            return None;
        }
        let isa = Isa::new(tuning.vector_cap());
        let terminator = patterns.options().line_terminator;
        let filter = |kind| Some(Filter { kind, longest: lengths.max });
        let may_be_exact = tuning.allows(Feature::ExactFilters);
        if let Some(words) =
            patterns.words().filter(|words| may_be_exact && words.len() > FEW_WORDS)
        {
            return filter(Kind::Dictionary(Dictionary::new(words, terminator, isa)));
        }

        let mut nodes = Nodes::new(isa.level());
        let asts = patterns.asts();
        let convert = |(pattern, ast)| Some((PatternId(pattern), nodes.convert(ast)?));
        let roots: Vec<(PatternId, Part)> = (0..).zip(asts.iter()).filter_map(convert).collect();
        let rarity = Rarity::new(sample, if roots.len() > 8 { 1 << 17 } else { 1 << 15 });
        let forced = tuning.forces(Feature::Filters);
        let plan = |factors: &[Factor]| {
            let usable = (1..=MAX_FACTORS).contains(&factors.len())
                && factors.iter().all(|factor| !factor.chances.is_empty());
            usable.then(|| Planner::plan(factors, &rarity, isa))?
        };

        if may_be_exact
            && let Some(factors) = whole_rows(&roots, &nodes, &rarity)
            && let Some(plan) = plan(&factors)
            && (forced || plan.rate < 0.1 || factors.iter().all(|factor| factor.parts.len() <= 2))
            && let Some(exact) = Exact::new(factors, plan, terminator)
        {
            return filter(Kind::Exact(exact));
        }
        let chooser = Chooser { nodes: &nodes, rarity: &rarity, crowded: roots.len() > 8 };
        let mut factors = Vec::new();
        for (pattern, root) in &roots {
            chooser.cover(*pattern, root, &mut factors);
            if factors.len() > MAX_FACTORS {
                return None;
            }
        }
        let plan = plan(&factors).filter(|plan| forced || plan.rate < 0.04)?;
        filter(Kind::Required(Required::new(factors, plan, terminator)))
    }

    /// Whether [`Filter::find`] and [`Filter::which`] may be used. No match is then empty.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self.kind, Kind::Required(_))
    }

    /// A bound on the length of a match.
    pub(crate) fn longest(&self) -> usize {
        self.longest
    }

    /// `None` if no match starts at or after `from`.
    #[inline]
    pub(crate) fn candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        match &self.kind {
            Kind::Required(required) => required.candidate(cursor, haystack, from),
            _ => self
                .find(cursor, haystack, from)
                .map(|Span { start, .. }| Candidate { start, hit: start }),
        }
    }

    /// The leftmost-first match at or after `from`. The filter must be exact.
    #[inline]
    pub(crate) fn find(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<Span> {
        match &self.kind {
            Kind::Exact(exact) => exact.find(cursor, haystack, from),
            Kind::Dictionary(dictionary) => dictionary.find(cursor, haystack, from),
            Kind::Required(_) => unreachable!("only an exact filter finds matches"),
        }
    }

    /// Marks each pattern that matches at or after `from`. The filter must be exact.
    pub(crate) fn which(&self, haystack: &[u8], from: usize, matched: &mut [bool]) {
        match &self.kind {
            Kind::Exact(exact) => exact.which(haystack, from, matched),
            Kind::Dictionary(dictionary) => dictionary.which(haystack, from, matched),
            Kind::Required(_) => unreachable!("only an exact filter finds matches"),
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Exact(exact) => exact.fmt(f),
            Kind::Dictionary(dictionary) => dictionary.fmt(f),
            Kind::Required(required) => required.fmt(f),
        }
    }
}

/// The patterns as rows of symbols and assertions, in order of priority, if they are that simple.
fn whole_rows(
    roots: &[(PatternId, Part)],
    nodes: &Nodes,
    rarity: &Rarity<'_>,
) -> Option<Vec<Factor>> {
    let mut rows = Vec::new();
    for (pattern, root) in roots {
        rows.extend(spelling::rows(root)?.into_iter().map(|row| (*pattern, row)));
    }
    let chooser = Chooser { nodes, rarity, crowded: rows.len() > 1 };
    (rows.len() <= MAX_FACTORS)
        .then(|| rows.into_iter().map(|(pattern, row)| chooser.anchor(pattern, row)).collect())
}

/// The places of the set bits, lowest first.
#[inline(always)]
fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}

/// Eight bytes from `at`, the first the lowest, with zeros for those past the end.
#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at..).unwrap_or_default();
    match (rest.first_chunk(), bytes.last_chunk()) {
        (Some(&word), _) => u64::from_le_bytes(word),
        (None, Some(&last)) => u64::from_le_bytes(last) >> 8 >> (56 - 8 * rest.len()),
        (None, None) => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}
