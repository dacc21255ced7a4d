//! The prefilter for factors that are only parts of the matches. A hit that passes verification
//! bounds where a match can start, and an automaton goes on from there.

use std::fmt;
use std::sync::OnceLock;

use super::extract::{Factor, Kind, StartBound};
use super::factors::Factors;
use super::kernel::Cursor;
use super::outcome::Candidate;
use super::planner::{KernelPlan, Planner};
use super::verify::{LookTable, Verdict, verify_approximately};
use crate::adapt::{Budget, cost};
use crate::sort;
use crate::syntax::{ByteSet, Lengths, LookSet};
use crate::vector::{Hits, Isa, bits};

/// With more factors than this the automaton is slow to build, and is best left alone.
const FEW_FACTORS: usize = 12;
/// The automaton takes longer over this many bytes before a hit than approximate verification does.
const LONG_LEAD: f32 = 40.0;
/// Where no buckets dismiss hits, so many more of a factor's bytes are looked at.
const CHECKED_SETS: usize = 4;
/// The most hits of the sample on which verification is tried out.
const TRIED_HITS: usize = 2048;
/// How far past a hit the DFA is expected to read before no attempt is left: a few words.
const PAST_HIT: usize = 20;
const NO_CANDIDATE: Candidate = Candidate { start: usize::MAX, hit: 0 };

#[derive(Debug)]
pub(crate) struct Required {
    pub(super) factors: Factors,
    terminator: u8,
    /// The length of the text before a match that its factor has, by a look-behind.
    leading: Lengths,
    /// Made at the first hit, which many regexes never see.
    at_hits: OnceLock<HitChecks>,
}

#[derive(Debug)]
struct HitChecks {
    /// One for each factor, or none if there is nothing to verify.
    checks: Vec<Check>,
    start_bound: StartBound,
}

/// What is asked of a factor's hit before an automaton is troubled with it.
#[derive(Debug)]
pub(super) struct Check {
    /// The rarest sets that the kernel has not tested, by their distance from the hit.
    sets: Vec<(isize, ByteSet)>,
    /// Assertions at a fixed distance from the hit.
    assertions: Vec<(isize, LookTable)>,
    /// The distance to the pivot, if the whole factor is to be verified approximately around it.
    to_pivot: Option<isize>,
}

impl Check {
    pub(super) fn new(
        (factor, hit_index): (&Factor, usize),
        is_thorough: bool,
        terminator: u8,
    ) -> Check {
        let to_pivot = factor.to_pivot(hit_index);
        let (mut assertions, mut distance) = (Vec::new(), to_pivot);
        for (part, len) in
            factor.after().iter().map_while(|part| Some((part, part.lengths.fixed()?)))
        {
            if let Kind::Look(look) = part.kind {
                assertions
                    .push((distance, LookTable::new(LookSet::default().with(look), terminator)));
            }
            distance = distance.saturating_add_unsigned(len);
        }
        Check {
            sets: Vec::new(),
            assertions,
            to_pivot: (is_thorough || factor.lead > LONG_LEAD).then_some(to_pivot),
        }
    }

    /// Adds a few more bytes to those at the `tested` offsets from a hit.
    fn with_rarest_sets(
        mut self,
        (factor, hit_index): (&Factor, usize),
        tested: &[usize],
    ) -> Check {
        let is_telling = |&index: &usize| {
            factor.chance(index) < 0.5 && !tested.contains(&index.wrapping_sub(hit_index))
        };
        let mut indexes = Vec::from_iter((0..factor.chances.len()).filter(is_telling));
        sort::by(&mut indexes, |&a, &b| factor.chance(a).total_cmp(&factor.chance(b)));
        let placed = |&index: &usize| {
            (index.cast_signed() - hit_index.cast_signed(), factor.profile.at(index))
        };
        self.sets = indexes.iter().take(CHECKED_SETS).map(placed).collect();
        self
    }

    fn is_empty(&self) -> bool {
        self.sets.is_empty() && self.assertions.is_empty() && self.to_pivot.is_none()
    }

    #[inline(always)]
    pub(super) fn run(
        &self,
        factor: &Factor,
        haystack: &[u8],
        hit: usize,
        (isa, terminator): (Isa, u8),
    ) -> Verdict {
        let holds = |(distance, looks): &(isize, LookTable)| {
            looks.hold_at(haystack, hit.wrapping_add_signed(*distance))
        };
        let is_there = |(distance, set): &(isize, ByteSet)| {
            haystack.get(hit.wrapping_add_signed(*distance)).is_some_and(|&byte| set.contains(byte))
        };
        if !self.sets.iter().all(is_there) || !self.assertions.iter().all(holds) {
            return Err(cost::VECTOR_VERIFICATION);
        }
        match self.to_pivot.map(|distance| hit.wrapping_add_signed(distance)) {
            None => Ok(None),
            Some(pivot) if pivot > haystack.len() => Err(0),
            Some(pivot) => verify_approximately(factor, haystack, pivot, (isa, terminator)),
        }
    }
}

impl HitChecks {
    #[cold]
    fn new(factors: &Factors, sample: &[u8], terminator: u8) -> HitChecks {
        let is_thorough = factors.all.len() > FEW_FACTORS;
        // With several factors, a test has passed for one of them, but it is not known for which.
        let tested = if factors.all.len() == 1 { factors.scanner.offsets() } else { &[] };
        let check = |own| match Check::new(own, is_thorough, terminator) {
            check if factors.tests_in_advance => check,
            check => check.with_rarest_sets(own, tested),
        };
        let mut checks = Vec::from_iter(factors.placed().map(check));
        // Where most hits in the sample are matches, verifying them only doubles the work.
        let mut tallies = vec![[0_usize; 2]; checks.len()];
        let blocks = factors.scanner.blocks(sample);
        for hit in
            blocks.flat_map(|hits| bits(hits.mask).map(move |bit| hits.base + bit)).take(TRIED_HITS)
        {
            for index in factors.owners(sample, hit).filter(|&index| !checks[index].is_empty()) {
                let verdict = checks[index].run(
                    &factors.all[index],
                    sample,
                    hit,
                    (factors.scanner.isa, terminator),
                );
                tallies[index][usize::from(verdict.is_ok())] += 1;
            }
        }
        for (check, [failed, passed]) in checks.iter_mut().zip(tallies) {
            check.to_pivot = check.to_pivot.filter(|_| passed <= failed + 1);
            if passed > 4 * (failed + 1) {
                check.sets.clear();
            }
        }
        if checks.iter().all(Check::is_empty) {
            checks.clear();
        }
        HitChecks { checks, start_bound: StartBound::new(&factors.all, &factors.hit_indexes) }
    }
}

impl Required {
    pub(super) fn new(
        factors: Vec<Factor>,
        plan: KernelPlan,
        planner: Planner<'_>,
        (terminator, leading): (u8, Lengths),
    ) -> Required {
        let factors = Factors::new(factors, plan, planner.sample());
        let at_hits = match planner.sample() {
            [] => OnceLock::new(),
            sample => OnceLock::from(HitChecks::new(&factors, sample, terminator)),
        };
        Required { factors, terminator, leading, at_hits }
    }

    /// The cycles for each byte of `sample`, with those of the DFA on its candidates.
    pub(super) fn cost_on(&self, sample: &[u8]) -> f32 {
        let (mut cursor, mut from) = (Cursor::default(), 0);
        // Once it has lost to the DFA, the rest of the sample does not matter.
        cursor.budget = Budget::fixed(cost::LANES.times(sample.len()));
        while !cursor.budget.is_exhausted(from) {
            let Some(Candidate { start, hit }) = self.candidate(&mut cursor, sample, from) else {
                from = sample.len();
                break;
            };
            cursor.budget.charge(cost::CANDIDATE + cost::ONE_LANE.times(hit - start + PAST_HIT));
            from = sample.len().min(hit + 1);
        }
        (cursor.budget.spent() + self.factors.scanner.rate.times(from)) as f32 / from as f32
    }

    /// Where the first hit of a match that starts at `from` can be.
    #[inline(always)]
    pub(super) fn scan_start(&self, from: usize) -> usize {
        from.saturating_sub(self.leading.max)
    }

    pub(super) fn reads_behind(&self) -> bool {
        self.leading.max > 0
    }

    #[inline(always)]
    fn candidate_at(
        &self,
        bound: &StartBound,
        haystack: &[u8],
        from: usize,
        hit: usize,
    ) -> Candidate {
        let start = bound.of(haystack, self.scan_start(from), hit) + self.leading.min;
        Candidate { start: start.min(haystack.len()).max(from), hit: hit + self.leading.max }
    }

    #[inline(always)]
    fn at_hits(&self) -> &HitChecks {
        self.at_hits.get_or_init(|| HitChecks::new(&self.factors, &[], self.terminator))
    }

    /// The candidate for the first of `hits`, if a quick look confirms that.
    #[inline(always)]
    pub(super) fn at_first_hit(
        &self,
        hits: Hits,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        let (HitChecks { checks, start_bound }, hit) = (self.at_hits(), hits.first());
        let passes = match &checks[..] {
            [] => !self.factors.tests_in_advance,
            [only] => {
                !self.factors.tests_in_advance
                    && only.to_pivot.is_none()
                    && only
                        .run(
                            &self.factors.all[0],
                            haystack,
                            hit,
                            (self.factors.scanner.isa, self.terminator),
                        )
                        .is_ok()
            }
            _ => false,
        };
        passes.then(|| self.candidate_at(start_bound, haystack, from, hit))
    }

    /// `None` if no match starts at or after `from`.
    #[inline(always)]
    pub(super) fn candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        Some(self.candidate_or_none(cursor, haystack, from))
            .filter(|own| own.start != NO_CANDIDATE.start)
    }

    /// Gives [`NO_CANDIDATE`] and not an option, since a pair comes back in registers.
    #[inline(never)]
    fn candidate_or_none(&self, cursor: &mut Cursor, haystack: &[u8], from: usize) -> Candidate {
        self.next_candidate(cursor, haystack, from).unwrap_or(NO_CANDIDATE)
    }

    /// [`Required::candidate`] for a caller's own loop.
    #[inline(always)]
    pub(crate) fn next_candidate(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        let hit = self.next_hit(cursor, haystack, from)?;
        Some(self.candidate_at(&self.at_hits().start_bound, haystack, from, hit))
    }

    /// The first hit that may belong to a match which starts at or after `from`.
    #[inline(always)]
    pub(super) fn next_hit(
        &self,
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<usize> {
        let mut next = self.scan_start(from);
        self.factors.begin_tested(cursor, haystack, next).then_some(())?;
        let checks = &self.at_hits().checks;
        loop {
            let hits = self.factors.hits(cursor, haystack, next);
            let hit = (hits.mask != 0).then(|| hits.first())?;
            // Once the budget is spent any hit passes, so that the caller can pause the prefilter.
            if checks.is_empty()
                || self.passes(checks, cursor, haystack, hit)
                || cursor.budget.is_exhausted(hit)
            {
                return Some(hit);
            }
            next = hit + 1;
        }
    }

    #[inline(never)]
    fn passes(&self, checks: &[Check], cursor: &mut Cursor, haystack: &[u8], hit: usize) -> bool {
        let context = (self.factors.scanner.isa, self.terminator);
        self.factors.owners(haystack, hit).any(|index| {
            let verdict = checks[index].run(&self.factors.all[index], haystack, hit, context);
            verdict.map_err(|cycles| cursor.budget.charge(cycles)).is_ok()
        })
    }
}

impl fmt::Display for Required {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "required factors {}", self.factors)
    }
}
