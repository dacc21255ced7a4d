//! The kinds of prefilter: which one a list of patterns gets, and the calls that all of them answer.

use std::cmp::Reverse;
use std::fmt;

use super::bit_streams::BitStreams;
use super::class_run::{ClassRun, RunPattern};
use super::dictionary::{Dictionary, Keys};
use super::exact::Exact;
use super::extract::{Chooser, Nodes, Part, sequences};
use super::kernel::{Cursor, PackedScan, Scanner};
use super::leading_run::LeadingRun;
use super::literal::Literal;
use super::outcome::{Candidate, Lead, Outcome};
use super::planner::{KernelPlan, Planner};
use super::required::Required;
use super::sample::{Frequencies, sample_of};
use crate::adapt::{Budget, Cycles, Rate, cost};
use crate::sink::{Sink, Want};
use crate::sort;
use crate::syntax::{PatternId, Patterns, Span};
use crate::tuning::{Feature, Tuning, VectorLevel};
use crate::vector::{Hits, Isa};

/// Up to this many words, a kernel over their rarest bytes beats hashing their beginnings.
const FEW_WORDS: usize = 160;
/// Beyond this, planning takes longer than most searches would.
pub(super) const MOST_FACTORS: usize = 20_000;
/// With more patterns or a longer text than this, a DFA is slow to build and to run.
const FEW_PATTERNS: usize = 8;
const SHORT_SOURCE: usize = 500;
/// In cycles for each byte: a plan that promises no better is not tried, for few patterns and for
/// many. Whether one that is tried pays is left to the back-off.
const HOPELESS: [f32; 2] = [1.8, 6.0];
/// No bit streams beat a prefilter that costs less than this.
const BEYOND_BIT_STREAMS: f32 = 0.5;
/// What verification may take in a short haystack before the DFA is left to decide.
const SHORT_BUDGET: Cycles = 4000;

/// Skips the parts of a haystack in which no match can start.
#[derive(Debug)]
pub(crate) enum Prefilter {
    Literal(Literal),
    Exact(Exact),
    Dictionary(Dictionary),
    ClassRun(ClassRun),
    Required(Required),
    BitStreams(BitStreams),
}

impl Prefilter {
    pub(crate) fn class_run(run: &RunPattern, tuning: &Tuning) -> Prefilter {
        Prefilter::ClassRun(ClassRun::new(run, Isa::new(tuning.vector_cap())))
    }

    /// `None` if no factors are rare enough in text like `sample`. With an empty sample the plan is
    /// for text in general, and takes microseconds.
    #[inline(never)]
    pub(crate) fn new(patterns: &Patterns, sample: &[u8], tuning: &Tuning) -> Option<Prefilter> {
        patterns.may_need_text().then_some(())?;
        let is_crowded = patterns.len() > FEW_PATTERNS || patterns.source_len() > SHORT_SOURCE;
        let isa = Isa::new(tuning.vector_cap());
        let frequencies = Frequencies::new(sample, is_crowded, isa);
        let planner = Planner { frequencies: &frequencies, isa };
        let terminator = patterns.options().line_terminator;
        let may_be_exact = tuning.allows(Feature::ExactFilters) && !patterns.perl().has_around;
        let dictionary =
            |keys| Some(Prefilter::Dictionary(Dictionary::new(keys, planner, patterns.options())));
        if let Some(words) = patterns.words().filter(|_| may_be_exact) {
            if words.len() > FEW_WORDS {
                return dictionary(Keys::of_words(words, planner.isa));
            } else if !tuning.forces(Feature::ExactFilters)
                && let Some(literal) = Literal::new(words, planner)
            {
                return Some(Prefilter::Literal(literal));
            }
        }

        let (trees, leading) = patterns.with_leading_text();
        let roots = Nodes::new().convert_all(&trees);
        let is_forced = tuning.forces(Feature::Filters);
        let is_hopeful =
            |plan: &KernelPlan| is_forced || plan.cost < HOPELESS[usize::from(is_crowded)];
        let whole = || match &roots[..] {
            [(pattern, root)] if let Some((run, sequence)) = LeadingRun::split_off(root) => {
                Some((Some(run), vec![(*pattern, sequence)]))
            }
            _ => Some((None, whole_sequences(&roots, patterns.options().longest)?)),
        };
        if let Some((leading_run, sequences)) = may_be_exact.then(whole).flatten() {
            if sequences.len() > FEW_WORDS
                && let Some(keys) = Keys::of_sequences(&sequences, planner.isa)
            {
                return dictionary(keys);
            }
            let chooser = Chooser { frequencies: &frequencies, is_crowded: sequences.len() > 1 };
            let factor = |(pattern, parts)| chooser.factor(pattern, parts);
            let factors = Vec::from_iter(sequences.into_iter().take(MOST_FACTORS + 1).map(factor));
            // Even dense matches of a symbol or two are quicker to read off a mask.
            let is_short =
                leading_run.is_none() && factors.iter().all(|factor| factor.parts.len() <= 2);
            if factors.len() <= MOST_FACTORS
                && Exact::can_verify(&factors)
                && let Some(plan) = planner.plan(&factors)
                && (is_hopeful(&plan) || is_short)
            {
                return Some(Prefilter::Exact(Exact::new(
                    (leading_run, factors),
                    plan,
                    planner,
                    terminator,
                )));
            }
        }

        let (chooser, mut factors) =
            (Chooser { frequencies: &frequencies, is_crowded }, Vec::new());
        for (pattern, root) in &roots {
            chooser.cover(*pattern, root, &mut factors);
            (factors.len() <= MOST_FACTORS).then_some(())?;
        }
        let plan = planner.plan(&factors).filter(is_hopeful)?;
        Some(Prefilter::Required(Required::new(factors, plan, planner, (terminator, leading))))
    }

    /// Bit streams, if on long haystacks like `text` they should beat both the DFA and the `other`
    /// prefilter. How often a shape occurs cannot be told from the frequencies of bytes.
    #[inline(never)]
    pub(crate) fn bit_streams(
        patterns: &Patterns,
        other: Option<&Prefilter>,
        text: &[u8],
        tuning: &Tuning,
    ) -> Option<Prefilter> {
        let (isa, is_forced) = (Isa::new(tuning.vector_cap()), tuning.forces(Feature::BitStreams));
        let may_pay = is_forced || !text.is_empty() && isa.level() != VectorLevel::Portable;
        (may_pay && patterns.len() == 1 && tuning.allows(Feature::BitStreams)).then_some(())?;
        other.is_none_or(|other| !other.is_exact()).then_some(())?;
        let sample = sample_of(text, false);
        let to_beat = match other {
            _ if is_forced => f32::INFINITY,
            Some(Prefilter::Required(required)) => required.cost_on(&sample).min(HOPELESS[0]),
            _ => HOPELESS[0],
        };
        (to_beat > BEYOND_BIT_STREAMS).then_some(())?;
        let (trees, leading) = patterns.with_leading_text();
        let (_, root) = Nodes::new().convert_all(&trees).pop().filter(|_| leading.max == 0)?;
        let (streams, cost) = BitStreams::plan(&root, &sample, isa)?;
        (cost < to_beat).then_some(Prefilter::BitStreams(streams))
    }

    /// Whether its hits are matches, none of them empty.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        !matches!(self, Prefilter::Required(_) | Prefilter::BitStreams(_))
    }

    /// What its use is counted as.
    #[inline]
    pub(crate) fn feature(&self) -> Feature {
        match self {
            Prefilter::Required(_) => Feature::Filters,
            Prefilter::ClassRun(_) => Feature::ClassRuns,
            Prefilter::BitStreams(_) => Feature::BitStreams,
            _ => Feature::ExactFilters,
        }
    }

    #[inline(always)]
    fn scanner(&self) -> Option<&Scanner> {
        match self {
            Prefilter::Literal(literal) => Some(&literal.scanner),
            Prefilter::Exact(exact) => Some(&exact.factors.scanner),
            Prefilter::Dictionary(dictionary) => Some(&dictionary.scanner),
            Prefilter::Required(required) => Some(&required.factors.scanner),
            Prefilter::ClassRun(_) | Prefilter::BitStreams(_) => None,
        }
    }

    /// Whether a sample of the text could give a better prefilter.
    pub(crate) fn depends_on_sample(&self) -> bool {
        match self {
            Prefilter::ClassRun(_) => false,
            Prefilter::Literal(literal) => literal.has_choice_of_bytes(),
            Prefilter::Dictionary(dictionary) => dictionary.has_choice_of_kernel,
            _ => true,
        }
    }

    /// What a scan without hits costs.
    #[inline]
    pub(crate) fn scan_rate(&self) -> Rate {
        match self {
            Prefilter::BitStreams(streams) => streams.rate,
            _ => self.scanner().map_or(Rate::default(), |scanner| scanner.rate),
        }
    }

    /// What it costs to get from a hit to `lead`, and on to the answer.
    pub(crate) fn lead_cost(&self, lead: Lead) -> Cycles {
        match (self, lead) {
            (Prefilter::Exact(exact), Lead::Match(span)) => {
                cost::CANDIDATE + exact.match_cost(span.end - span.start)
            }
            _ => cost::CANDIDATE,
        }
    }

    /// Its kernel alone, if that is quick to start. No match starts in a haystack without its hits.
    pub(crate) fn packed_scan(&self) -> Option<PackedScan> {
        match self {
            Prefilter::ClassRun(run) => run.scanner()?.packed_scan(),
            Prefilter::Required(required) if required.reads_behind() => None,
            _ => self
                .scanner()
                .filter(|scanner| scanner.isa.level() != VectorLevel::Portable)?
                .packed_scan(),
        }
    }

    /// False if its kernel alone shows that no match starts at or after `from`.
    pub(crate) fn has_hit(&self, haystack: &[u8], from: usize) -> bool {
        self.scanner().is_none_or(|scanner| scanner.scan(haystack, self.scan_start(from)).mask != 0)
    }

    #[inline(always)]
    fn scan_start(&self, from: usize) -> usize {
        if let Prefilter::Required(required) = self { required.scan_start(from) } else { from }
    }

    /// What it knows of the first match at or after `from` in a short haystack. `hits` are the first
    /// of its [kernel](Self::packed_scan), or empty if that has not run. What false hits have cost
    /// is added to `spent`.
    #[inline(always)]
    pub(crate) fn first(
        &self,
        haystack: &[u8],
        from: usize,
        mut hits: Hits,
        spent: &mut Cycles,
    ) -> Option<Lead> {
        let scanner = match self {
            Prefilter::Literal(literal) => {
                return literal.first(haystack, from, hits, spent).map(Lead::Match);
            }
            Prefilter::ClassRun(run) => return run.first(haystack, from, hits).map(Lead::Match),
            Prefilter::BitStreams(_) => return self.first_of(hits, haystack, from, spent),
            _ => self.scanner()?,
        };
        if hits.mask == 0 {
            hits = scanner.scan(haystack, self.scan_start(from));
        }
        if hits.mask == 0 { None } else { self.first_of(hits, haystack, from, spent) }
    }

    #[inline(never)]
    fn first_of(
        &self,
        hits: Hits,
        haystack: &[u8],
        from: usize,
        spent: &mut Cycles,
    ) -> Option<Lead> {
        if let Prefilter::Required(required) = self
            && let Some(candidate) = required.at_first_hit(hits, haystack, from)
        {
            return Some(Lead::Candidate(candidate));
        }
        let mut cursor = Cursor::at(hits, self.scan_start(from), Budget::fixed(SHORT_BUDGET));
        let lead = self.first_by(&mut cursor, haystack, from);
        // Verifying a true hit is no waste, and a false one also costs getting here.
        *spent += if lead.is_some() { 0 } else { cursor.budget.spent() + 2 * cost::LOOP_EXIT };
        lead
    }

    #[inline(always)]
    fn first_by(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Option<Lead> {
        let spans = &mut [Span::default()];
        match self.search(cursor, haystack, from, &mut Sink::new(Want::Spans, spans)) {
            Outcome::Finished => None,
            Outcome::SinkFull => Some(Lead::Match(spans[0])),
            Outcome::Candidate(candidate) | Outcome::Unfiltered(candidate) => {
                Some(Lead::Candidate(candidate))
            }
        }
    }

    /// Finds the next candidate at or after `from`. An exact prefilter gives `sink` the matches
    /// themselves, if leftmost-first ones are of use to it.
    #[inline(always)]
    pub(crate) fn next(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        if sink.want.accepts_leftmost() {
            return self.search(cursor, haystack, from, sink);
        }
        match self.first_by(cursor, haystack, from) {
            None => Outcome::Finished,
            Some(Lead::Match(span)) => Outcome::Candidate(Candidate::at(span.start)),
            Some(Lead::Candidate(candidate)) => Outcome::Candidate(candidate),
        }
    }

    /// A position such that no match lies wholly between `from` and there. An exact prefilter gives
    /// the start of a match, and its end as the second value. Unlike a candidate, this takes no walk
    /// back from a hit.
    #[inline]
    pub(crate) fn next_hit(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<(usize, Option<usize>)> {
        Some(match self {
            Prefilter::Required(own) => (own.next_hit(cursor, haystack, from)?, None),
            Prefilter::BitStreams(own) => (own.next_hit(cursor, haystack, from)?, None),
            _ => match self.first_by(cursor, haystack, from)? {
                Lead::Match(span) => (span.start, Some(span.end)),
                Lead::Candidate(candidate) => (candidate.start, None),
            },
        })
    }

    #[inline(always)]
    fn search(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        sink: &mut Sink<'_>,
    ) -> Outcome {
        match self {
            Prefilter::Required(required) => required
                .candidate(cursor, haystack, from)
                .map_or(Outcome::Finished, Outcome::Candidate),
            Prefilter::BitStreams(streams) => streams
                .candidate(cursor, haystack, from)
                .map_or(Outcome::Finished, Outcome::Candidate),
            Prefilter::Literal(literal) => literal.search(cursor, haystack, from, sink),
            Prefilter::Exact(exact) => exact.search(cursor, haystack, from, sink),
            Prefilter::Dictionary(dictionary) => dictionary.search(cursor, haystack, from, sink),
            Prefilter::ClassRun(run) => run.search(haystack, from, sink),
        }
    }

    /// Calls `visit` at least once with each pattern that matches at or after `from`, for as long
    /// as it returns true. The prefilter must be exact.
    pub(crate) fn for_each_pattern(
        &self,
        haystack: &[u8],
        from: usize,
        visit: &mut dyn FnMut(PatternId) -> bool,
    ) {
        match self {
            Prefilter::Exact(exact) => exact.for_each_pattern(haystack, from, visit),
            Prefilter::Dictionary(dictionary) => dictionary.for_each_pattern(haystack, from, visit),
            Prefilter::Required(_) | Prefilter::BitStreams(_) => {
                unreachable!("only an exact prefilter finds matches")
            }
            // These have one pattern that can match.
            Prefilter::Literal(_) | Prefilter::ClassRun(_) => {
                if let Some(Lead::Match(span)) = self.first(haystack, from, Hits::NONE, &mut 0) {
                    visit(span.pattern);
                }
            }
        }
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Prefilter::Literal(literal) => literal.fmt(f),
            Prefilter::Exact(exact) => exact.fmt(f),
            Prefilter::Dictionary(dictionary) => dictionary.fmt(f),
            Prefilter::ClassRun(run) => run.fmt(f),
            Prefilter::Required(required) => required.fmt(f),
            Prefilter::BitStreams(streams) => streams.fmt(f),
        }
    }
}

/// The patterns as sequences of symbols and assertions, in order of priority, if they are that
/// simple.
fn whole_sequences(
    roots: &[(PatternId, Part)],
    is_longest: bool,
) -> Option<Vec<(PatternId, Vec<Part>)>> {
    let mut all = Vec::new();
    for (pattern, root) in roots {
        all.extend(sequences(root)?.into_iter().map(|sequence| (*pattern, sequence)));
    }
    if is_longest {
        // Of two that match at one place the one with more symbols is longer, unless raw bytes stand
        // against characters.
        let parts = || all.iter().flat_map(|(_, parts)| parts);
        if parts().any(|part| part.is_raw()) && parts().any(|part| part.lengths.max > 1) {
            return None;
        }
        sort::by_key(&mut all, |(_, parts)| {
            Reverse(parts.iter().filter(|own| own.is_class()).count())
        });
    }
    Some(all)
}
