//! Filters: what every match must contain, and the scanners that find it.
//!
//! Patterns are cut into rows ([`factor`]), each with the sets of bytes around its rarest point
//! ([`profile`]). A kernel ([`probes`], [`grams`]) that the sample of the haystack favours
//! ([`plan`]) finds hits, 64 positions at a time. If the rows are the whole patterns, a hit is
//! checked directly ([`spelling`]). Otherwise it bounds where a match can start ([`reach`]), and
//! an automaton decides. Long lists of words have a path of their own ([`dictionary`]),
//! and so has one plain word ([`literal`]). Each keeps an [`account`] of what it saves.

mod account;
mod around;
mod batch;
mod buckets;
mod dictionary;
mod edge;
mod exact;
mod factor;
mod factors;
mod fold;
mod grams;
mod literal;
mod node;
mod packed;
mod plan;
mod probes;
mod profile;
mod rarity;
mod reach;
mod required;
mod scanner;
mod sieve;
mod spelling;
mod template;
#[cfg(test)]
mod tests;
mod tiers;
mod trie;
mod wordlist;

use std::fmt;

pub(crate) use account::{Account, RATE_UNIT};
use dictionary::Dictionary;
use exact::Exact;
use factor::{Chooser, Factor};
pub(crate) use literal::Literal;
use node::{Nodes, Part};
use packed::Packed;
use plan::{Plan, Planner};
use rarity::Rarity;
use required::Required;
use scanner::Scanner;
pub(crate) use scanner::{Cursor, Screen};
use wordlist::WordList;

use crate::syntax::{PatternId, Patterns, Span};
use crate::tuning::{Feature, Tuning, VectorLevel};
use crate::vector::Isa;

/// Longer lists of words go to a [`Dictionary`].
const FEW_WORDS: usize = 160;
/// The most factors that a filter takes.
const MAX_FACTORS: usize = 20_000;
/// The most bytes in a sample, for few patterns and for many.
const SAMPLES: [usize; 2] = [32 << 10, 64 << 10];
/// The most nanoseconds for each byte that a plan may promise, for few patterns and for many.
/// Whether it pays is seen when it runs.
const HOPELESS: [f32; 2] = [0.6, 2.0];

/// Skips the parts of a haystack in which no match can start.
#[derive(Debug)]
pub(crate) enum Filter {
    Literal(Literal),
    Packed(Packed),
    Exact(Exact),
    Dictionary(Dictionary),
    Required(Required),
}

/// Takes a match, and says where the search goes on, if it does.
pub(crate) type Take<'a> = &'a mut dyn FnMut(Span) -> Option<usize>;

/// Why an exact filter stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// No match is left.
    Finished,
    /// The taker wants no more after the match that starts here.
    Content(usize),
    /// The account is overdrawn, so an automaton should go on from here.
    Costly(usize),
}

/// No match starts before `start`. The filter has more to say once a search is past `hit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub(crate) start: usize,
    pub(crate) hit: usize,
}

impl Filter {
    /// About how many bytes a DFA scans in the time that it takes to build a filter. Large
    /// patterns are slow for both, so there is a ceiling.
    pub(crate) fn worth_after(patterns: &Patterns) -> usize {
        match patterns.words() {
            Some(words) if words.len() > FEW_WORDS => 0,
            _ => (8 << 10) + 32 * source_len(patterns).min(1 << 10),
        }
    }

    /// About how many bytes a filter scans in the time that it takes to build another.
    pub(crate) fn worth_again_after(patterns: &Patterns) -> usize {
        source_len(patterns).saturating_mul(8 << 10).saturating_add(1 << 20)
    }

    /// Whether another sample could give a better filter.
    pub(crate) fn depends_on_sample(&self) -> bool {
        match self {
            Filter::Dictionary(dictionary) => !dictionary.scanner.probed().is_empty(),
            _ => self.scanner().is_some(),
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
        let may_be_exact = tuning.allows(Feature::ExactFilters);
        let dictionary = |words| {
            let sample = Rarity::new(sample, SAMPLES[0]).sample;
            Some(Filter::Dictionary(Dictionary::new(words, &sample, terminator, isa)))
        };
        if let Some(words) =
            patterns.words().filter(|words| may_be_exact && words.len() > FEW_WORDS)
        {
            return dictionary(WordList::of_words(words, isa.level()));
        }

        let few_words =
            patterns.words().filter(|_| may_be_exact && isa.level() == VectorLevel::Portable);
        if let Some(packed) = few_words.and_then(Packed::new) {
            return Some(Filter::Packed(packed));
        }

        let mut nodes = Nodes::new(isa.level());
        let asts = patterns.asts();
        let convert = |(pattern, ast)| Some((PatternId(pattern), nodes.convert(ast)?));
        let roots: Vec<(PatternId, Part)> = (0..).zip(asts.iter()).filter_map(convert).collect();
        let rows = may_be_exact.then(|| whole_rows(&roots)).flatten();
        let long_list = rows.as_deref().filter(|rows| rows.len() > FEW_WORDS);
        if let Some(words) = long_list.and_then(|rows| WordList::of_rows(rows, isa.level())) {
            return dictionary(words);
        }
        let crowded = roots.len() > 8 || source_len(patterns) > 500;
        let rarity = Rarity::new(sample, SAMPLES[usize::from(crowded)]);
        let forced = tuning.forces(Feature::Filters);
        let is_hopeful = |plan: &Plan| forced || plan.cost < HOPELESS[usize::from(crowded)];
        let plan = |factors: &[Factor]| {
            let usable = (1..=MAX_FACTORS).contains(&factors.len())
                && factors.iter().all(|factor| !factor.chances.is_empty());
            usable.then(|| Planner::plan(factors, &rarity, isa))?
        };

        if let Some(rows) = rows.filter(|rows| rows.len() <= MAX_FACTORS)
            && let chooser = (Chooser { nodes: &nodes, rarity: &rarity, crowded: rows.len() > 1 })
            && let factors =
                Vec::from_iter(rows.into_iter().map(|(id, row)| chooser.anchor(id, row)))
            && let Some(plan) = plan(&factors)
            && (is_hopeful(&plan) || factors.iter().all(|factor| factor.parts.len() <= 2))
            && let Some(exact) = Exact::new(factors, plan, &rarity.sample, terminator)
        {
            return Some(Filter::Exact(exact));
        }
        let chooser = Chooser { nodes: &nodes, rarity: &rarity, crowded };
        let mut factors = Vec::new();
        for (pattern, root) in &roots {
            chooser.cover(*pattern, root, &mut factors);
            if factors.len() > MAX_FACTORS {
                return None;
            }
        }
        let plan = plan(&factors).filter(is_hopeful)?;
        Some(Filter::Required(Required::new(factors, plan, &rarity.sample, terminator)))
    }

    /// Whether [`Filter::find`] and [`Filter::which`] may be used. No match is then empty.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self, Filter::Required(_))
    }

    /// A cursor for a search from `from`, unless a quick scan shows that there is no match.
    #[inline(always)]
    pub(crate) fn open(&self, haystack: &[u8], from: usize) -> Option<Cursor> {
        self.scanner().map_or(Some(Cursor::default()), |scanner| scanner.open(haystack, from))
    }

    /// `None` if another crate does the scanning.
    #[inline(always)]
    fn scanner(&self) -> Option<&Scanner> {
        match self {
            Filter::Literal(Literal { finder: Some(_), .. }) | Filter::Packed(_) => None,
            Filter::Literal(literal) => Some(&literal.scanner),
            Filter::Exact(exact) => Some(&exact.factors.scanner),
            Filter::Dictionary(dictionary) => Some(&dictionary.scanner),
            Filter::Required(required) => Some(&required.factors.scanner),
        }
    }

    /// The kernel alone, if it is quick.
    pub(crate) fn screen(&self) -> Option<Screen> {
        self.scanner()?.screen()
    }

    /// The cycles that a scan of [`RATE_UNIT`] bytes without hits takes.
    pub(crate) fn scan_cost(&self) -> i64 {
        const CYCLES_PER_NANOSECOND: f32 = 3.0;
        (self.scanner().map_or(0.0, Scanner::cost) * CYCLES_PER_NANOSECOND * RATE_UNIT as f32)
            as i64
    }

    /// `None` if no match starts at or after `from`.
    #[inline(always)]
    pub(crate) fn candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        match self {
            Filter::Required(required) => required.candidate(cursor, haystack, from),
            _ => self
                .first_start(cursor, haystack, from)
                .map(|start| Candidate { start, hit: start }),
        }
    }

    #[inline(never)]
    fn first_start(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<usize> {
        let mut first = None;
        let mut take = |span: Span| {
            first = Some(span.start);
            None
        };
        match self.find(cursor, haystack, from, &mut take) {
            Pause::Costly(at) => Some(at),
            Pause::Finished | Pause::Content(_) => first,
        }
    }

    /// Hands `take` the leftmost-first match at or after `from`, and so on from where it says.
    /// The filter must be exact.
    #[inline(always)]
    pub(crate) fn find(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        take: Take<'_>,
    ) -> Pause {
        match self {
            Filter::Literal(literal) => literal.find(cursor, haystack, from, take),
            Filter::Packed(packed) => packed.find(haystack, from, take),
            Filter::Exact(exact) => exact.find(cursor, haystack, from, take),
            Filter::Dictionary(dictionary) => dictionary.find(cursor, haystack, from, take),
            Filter::Required(_) => unreachable!("only an exact filter finds matches"),
        }
    }

    /// Marks each pattern that matches at or after `from`. The filter must be exact.
    pub(crate) fn which(&self, haystack: &[u8], from: usize, matched: &mut [bool]) {
        match self {
            Filter::Literal(literal) => {
                literal
                    .first(haystack, from)
                    .iter()
                    .for_each(|span| matched[span.pattern.index()] = true);
            }
            Filter::Packed(packed) => packed.which(haystack, from, matched),
            Filter::Exact(exact) => exact.which(haystack, from, matched),
            Filter::Dictionary(dictionary) => dictionary.which(haystack, from, matched),
            Filter::Required(_) => unreachable!("only an exact filter finds matches"),
        }
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Filter::Literal(literal) => literal.fmt(f),
            Filter::Packed(packed) => packed.fmt(f),
            Filter::Exact(exact) => exact.fmt(f),
            Filter::Dictionary(dictionary) => dictionary.fmt(f),
            Filter::Required(required) => required.fmt(f),
        }
    }
}

/// The size of the patterns, by which the cost of filters and automata is guessed.
pub(crate) fn source_len(patterns: &Patterns) -> usize {
    patterns.sources().iter().map(String::len).sum()
}

/// The patterns as rows of symbols and assertions, in order of priority, if they are that simple.
fn whole_rows(roots: &[(PatternId, Part)]) -> Option<Vec<(PatternId, Vec<Part>)>> {
    let mut rows = Vec::new();
    for (pattern, root) in roots {
        rows.extend(spelling::rows(root)?.into_iter().map(|row| (*pattern, row)));
    }
    Some(rows)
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
