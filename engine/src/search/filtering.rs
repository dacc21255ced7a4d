//! When a filter is built, and when it rests.
//!
//! A filter is built once the regex has been offered enough text to pay for it, and the start of
//! that text is its sample. One that is not exact earns the cycles that the DFA would have spent
//! on the bytes skipped, and pays for each candidate. In debt it rests, for longer each time.

use std::sync::{Arc, OnceLock};

use super::Engine;
use super::pace::{COST_UNIT, Pace};
use super::plan::Route;
use crate::dfa::Lanes;
use crate::filter::{Candidate, Cursor, Filter};
use crate::tuning::{Feature, Usage};

const SAMPLE: usize = 16 << 10;
/// In cycles: a candidate, in a long haystack and in a short one, and the most credit.
const CANDIDATE_COST: [i64; 2] = [80, 25];
const MOST_CREDIT: i64 = 16 << 10;
/// In bytes that the DFA scans.
const RESTS: (u64, u64) = (16 << 10, 4 << 20);

pub(super) type SharedFilter = OnceLock<Option<Arc<Filter>>>;

/// One thread's dealings with the filter.
#[derive(Debug, Default)]
pub(super) struct Filtering {
    /// Whether the filter is known, or known not to exist.
    settled: bool,
    offered: usize,
    sample: Vec<u8>,
    filter: Option<Arc<Filter>>,
    exact: bool,
    /// Whether there is a filter that is not resting.
    awake: bool,
    credit: i64,
    rest: u64,
    rest_left: u64,
}

impl Filtering {
    /// Tells of text that is about to be searched.
    #[inline(always)]
    pub(super) fn offer(&mut self, engine: &Engine, text: &[u8]) {
        if !self.settled {
            self.consider(engine, text);
        }
    }

    #[cold]
    fn consider(&mut self, engine: &Engine, text: &[u8]) {
        let tuning = engine.tuning;
        if !tuning.allows(Feature::Filters) || !matches!(engine.plan.route, Route::Scan) {
            self.settled = true;
            return;
        }
        self.offered = self.offered.saturating_add(text.len());
        let is_due = engine.filter.get().is_some()
            || tuning.forces(Feature::Filters)
            || tuning.forces(Feature::ExactFilters)
            || self.offered >= Filter::worth_after(&engine.patterns);
        let is_own_sample = is_due && text.len() >= self.sample.len();
        if !is_own_sample {
            self.sample.extend(&text[..text.len().min(SAMPLE - self.sample.len())]);
        }
        if is_due {
            let sample = if is_own_sample { text } else { &self.sample };
            let build = || Filter::new(&engine.patterns, sample, &tuning).map(Arc::new);
            let filter = engine.filter.get_or_init(build).clone();
            *self = Filtering {
                settled: true,
                exact: filter.as_ref().is_some_and(|filter| filter.is_exact()),
                awake: filter.is_some(),
                filter,
                credit: MOST_CREDIT / 4,
                rest: RESTS.0,
                ..Filtering::default()
            };
        }
    }

    #[inline(always)]
    pub(super) fn exact(&self) -> Option<&Filter> {
        self.filter.as_deref().filter(|_| self.exact)
    }

    #[inline(always)]
    pub(super) fn is_awake(&self) -> bool {
        self.awake
    }

    /// Tells that the DFA is about to scan `bytes` on its own.
    #[inline(always)]
    pub(super) fn pass(&mut self, bytes: usize) {
        if self.rest_left > 0 {
            self.rest_left = self.rest_left.saturating_sub(bytes as u64);
            self.awake = self.rest_left == 0;
        }
    }

    /// The next place worth the DFA's while. The filter must be awake.
    #[inline(always)]
    pub(super) fn candidate(
        &mut self,
        engine: &Engine,
        (pace, usage): (&Pace, &mut Usage),
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        let candidate = self.filter.as_ref()?.candidate(cursor, haystack, from);
        usage.record(Feature::Filters, 1);
        let is_short = haystack.len() < Lanes::SHORT_WINDOW;
        let byte_cost = if is_short { 4 * COST_UNIT } else { pace.cost() };
        let skipped = candidate.as_ref().map_or(haystack.len(), |found| found.start) - from;
        let earned = (skipped.min(1 << 20) as u64 * byte_cost / COST_UNIT) as i64;
        let cost = if candidate.is_some() { CANDIDATE_COST[usize::from(is_short)] } else { 0 };
        self.credit = (self.credit + earned - cost).min(MOST_CREDIT);
        if self.credit < 0 && !engine.tuning.forces(Feature::Filters) {
            (self.awake, self.credit, self.rest_left) = (false, MOST_CREDIT / 8, self.rest);
            self.rest = (self.rest * 2).min(RESTS.1);
        } else if self.credit == MOST_CREDIT {
            self.rest = RESTS.0;
        }
        candidate
    }
}
