//! One cache's use of the prefilter on long haystacks: when it is paused, and when it is replanned.
//!
//! The first prefilter is planned from the trees alone, for text in general. A cache adds up what
//! searching with it costs. When that is a few times the cost of planning, a new one is planned
//! from a sample of the text at hand, and shared with all threads. Text changes, so that is done
//! again each time that the total has grown sixteenfold. Whichever prefilter there is has to beat
//! the DFA, and is paused by the back-off where it does not.

use std::ops::Range;

use super::compiled::{Compiled, Revision};
use super::confirm::{Confirmed, Confirmer};
use super::short_prefilter::SHORT;
use super::strategy::PrefilterUse;
use crate::adapt::{Backoff, Cycles, Rate, cost};
use crate::dfa::Lanes;
use crate::prefilter::{Candidate, Cursor, Outcome, Prefilter, Required};
use crate::sink::Sink;
use crate::tuning::Usage;

/// A prefilter is planned again once searches have cost this many times as much as planning does.
const PLANNING_MULTIPLE: Cycles = 2;
const GROWTH: Cycles = 16;
/// A sample is spread over this much text: that which is next, and where that is too little, that
/// before it too.
const SAMPLED_REGION: usize = 4 << 20;

#[derive(Debug)]
pub(super) struct Prefiltering {
    revision: Revision,
    backoff: Backoff,
    /// The prefilter's own, which every call needs.
    scan_rate: Rate,
    /// What a DFA that is large or has assertions costs for each byte, beyond a plain one.
    dfa_surcharge: Rate,
    /// What searches have cost.
    spent: Cycles,
    /// The cost at which the prefilter is next planned.
    due: Cycles,
    /// How often a prefilter was asked.
    calls: u64,
}

impl Prefiltering {
    #[cold]
    pub(super) fn new(compiled: &Compiled) -> Prefiltering {
        let patterns = &compiled.patterns;
        let is_slowed = patterns.perl().has_around || patterns.has_unicode_boundaries();
        let mut prefiltering = Prefiltering {
            revision: Revision::default(),
            backoff: Backoff::default(),
            scan_rate: Rate::default(),
            dfa_surcharge: cost::large_dfa(patterns.source_len()).plus(if is_slowed {
                cost::ASSERTIONS
            } else {
                Rate::default()
            }),
            spent: 0,
            due: 0,
            calls: 0,
        };
        prefiltering.take_up(compiled, compiled.newest_prefilter(), &[]);
        prefiltering
    }

    fn take_up(&mut self, compiled: &Compiled, mut revision: Revision, sample: &[u8]) {
        revision.prefilter = compiled.for_long_haystacks(revision.prefilter, sample);
        let (size, tuning) = (compiled.patterns.source_len(), compiled.tuning);
        // Until its first pause, a prefilter also saves the building of automata.
        self.backoff = Backoff::with_extra_credit(cost::building_automata(size))
            .or_forced(tuning.forces_prefilter());
        let is_final = match &revision.prefilter {
            Some(prefilter) => !prefilter.depends_on_sample(),
            None => matches!(compiled.strategy.prefiltering, PrefilterUse::Never),
        };
        let first_due = match tuning.forced_stage_length() {
            Some(bytes) => cost::LANES.times(bytes),
            None => PLANNING_MULTIPLE * cost::planning(size),
        };
        self.due = if is_final { Cycles::MAX } else { first_due.max(self.spent * GROWTH) };
        self.scan_rate =
            revision.prefilter.as_deref().map_or(Rate::default(), Prefilter::scan_rate);
        self.revision = revision;
    }

    /// Plans the prefilter again if that is due, from the text around `from`. Gives what may be spent
    /// until it next is.
    #[inline(always)]
    fn plan_if_due(
        &mut self,
        compiled: &Compiled,
        cursor: &mut Cursor,
        (haystack, from): (&[u8], usize),
    ) -> Cycles {
        if self.spent >= self.due && haystack.len() > SHORT {
            self.plan_again(
                compiled,
                &haystack[from.min(haystack.len().saturating_sub(SAMPLED_REGION))..],
            );
            cursor.reset();
        }
        // One short haystack is no sample, so there the plan waits.
        self.due.checked_sub(self.spent).filter(|&left| left > 0).unwrap_or(Cycles::MAX)
    }

    #[cold]
    fn plan_again(&mut self, compiled: &Compiled, text: &[u8]) {
        let sample = &text[..text.len().min(SAMPLED_REGION)];
        self.take_up(compiled, compiled.prefilter_after(&self.revision, sample), sample);
    }

    /// Asks the prefilter for the matches, or the next candidate, at or after `from`. `ran` is how
    /// far the DFA went after the last candidate of this search, if there was one.
    ///
    /// Without a prefilter, or while that is paused, the candidate is all the text until it is
    /// worth asking again. The caller reports how much of that it used to [`Self::count_unfiltered`].
    #[inline(always)]
    pub(super) fn next(
        &mut self,
        compiled: &Compiled,
        cursor: &mut Cursor,
        (haystack, from, ran): (&[u8], usize, Option<usize>),
        sink: &mut Sink<'_>,
        confirmer: Option<&mut Confirmer<'_>>,
    ) -> Outcome {
        let until_due = self.plan_if_due(compiled, cursor, (haystack, from));
        let active = self.revision.prefilter.as_deref().filter(|_| !self.backoff.is_paused());
        let Some(prefilter) = active else {
            let pause =
                if self.backoff.is_paused() { self.backoff.pause_left() } else { usize::MAX };
            let hit = from.saturating_add(pause.min(cost::LANES.bytes_for(until_due)));
            return Outcome::Unfiltered(Candidate { start: from, hit: hit.min(usize::MAX - 1) });
        };
        let dfa = cost::LANES.plus(self.dfa_surcharge);
        self.calls += 1;
        cursor.budget = self.backoff.budget(from, dfa.minus(self.scan_rate), until_due);
        let outcome = match (prefilter, confirmer) {
            (Prefilter::Required(required), Some(confirmer)) => {
                confirm_each(required, confirmer, cursor, (haystack, from), sink)
            }
            _ => prefilter.next(cursor, haystack, from, sink),
        };
        let one_lane =
            |bytes: usize| cost::ONE_LANE.minus(cost::LANES).times(bytes.min(Lanes::DELAY));
        let (reached, handing_over) = match (outcome, ran) {
            (Outcome::Candidate(candidate), None) => (candidate.start, cost::LOOP_EXIT),
            (Outcome::Candidate(candidate), Some(ran)) => {
                (candidate.start, cost::CANDIDATE + one_lane(ran))
            }
            (Outcome::SinkFull, _) => (sink.resume(), 0),
            _ => (haystack.len(), 0),
        };
        let spent = cursor.budget.spent() + handing_over + self.scan_rate.times(reached - from);
        // Without a prefilter, the beginning of a search would not be run in lanes either.
        let saved = if ran.is_none() { one_lane(reached - from) } else { 0 };
        self.backoff.record(spent.saturating_sub(saved), reached - from, dfa);
        self.spent += spent;
        outcome
    }

    /// Has `scan` run the prefilter over a `block` of a column's `buffer`, unless there is none or it
    /// is paused. `scan` charges the cursor for its hits, and gives how far it got.
    #[inline]
    pub(super) fn scan_block(
        &mut self,
        compiled: &Compiled,
        cursor: &mut Cursor,
        (buffer, block): (&[u8], Range<usize>),
        alternative: Rate,
        scan: impl FnOnce(&Prefilter, &mut Cursor) -> usize,
    ) {
        let until_due = self.plan_if_due(compiled, cursor, (buffer, block.start));
        let active = self.revision.prefilter.as_deref().filter(|_| !self.backoff.is_paused());
        let Some(prefilter) = active else { return self.count_unfiltered(block.len()) };
        let alternative = alternative.plus(self.dfa_surcharge);
        cursor.reset();
        cursor.budget = self.backoff.budget(block.start, alternative, until_due);
        let scanned = scan(prefilter, cursor) - block.start;
        let spent = cursor.budget.spent() + self.scan_rate.times(scanned);
        self.backoff.record(spent, scanned, alternative);
        (self.spent, self.calls) = (self.spent + spent, self.calls + 1);
    }

    /// Whether there is nothing to ask, and nothing to plan.
    #[inline(always)]
    pub(super) fn is_off(&self) -> bool {
        (self.backoff.is_paused() || self.revision.prefilter.is_none()) && self.spent < self.due
    }

    /// Whether its hits need the DFA.
    #[inline(always)]
    pub(super) fn gives_candidates(&self) -> bool {
        !self.backoff.is_paused()
            && self.revision.prefilter.as_ref().is_some_and(|own| !own.is_exact())
    }

    pub(super) fn add_usage_to(&self, total: &mut Usage) {
        self.revision.prefilter.iter().for_each(|own| total.record(own.feature(), self.calls));
    }

    /// Counts `bytes` that the DFA has searched without the prefilter.
    #[inline]
    pub(super) fn count_unfiltered(&mut self, bytes: usize) {
        self.backoff.wait(bytes);
        self.spent += cost::LANES.times(bytes + 1);
    }
}

/// Goes from candidate to candidate, for as long as `confirmer` settles them and the budget lasts.
#[inline(never)]
fn confirm_each(
    required: &Required,
    confirmer: &mut Confirmer<'_>,
    cursor: &mut Cursor,
    (haystack, mut from): (&[u8], usize),
    sink: &mut Sink<'_>,
) -> Outcome {
    while let Some(candidate) = required.next_candidate(cursor, haystack, from) {
        if cursor.budget.is_exhausted(candidate.start) {
            return Outcome::Candidate(candidate);
        }
        let read_before = confirmer.bytes_read;
        let overhead;
        (from, overhead) = match confirmer.confirm(haystack, candidate, sink.want) {
            Confirmed::Nothing(at) => (at, cost::FALSE_CANDIDATE),
            Confirmed::Match(span) if sink.push(haystack, span) => (span.end, cost::CONFIRMATION),
            Confirmed::Match(_) => return Outcome::SinkFull,
            Confirmed::Undecided => {
                cursor.budget.charge(cost::ONE_LANE.times(confirmer.bytes_read - read_before));
                return Outcome::Candidate(candidate);
            }
        };
        cursor.budget.charge(overhead + cost::ONE_LANE.times(from - candidate.start));
    }
    Outcome::Finished
}
