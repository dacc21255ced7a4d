//! When a filter is built, and when it rests.
//!
//! A filter is built once the regex has been offered enough text to pay for it, from a sample of
//! that text. Text changes, so it is built again each time that the total has grown sixteenfold.
//!
//! A filter that is not exact earns the cycles that the DFA would have spent on the bytes skipped,
//! and pays for each candidate and for its own waste. In debt it rests, for longer each time. An
//! exact one rests when it says that its waste is too great.

use std::sync::{Arc, OnceLock};

use super::Engine;
use super::pace::{COST_UNIT, Pace};
use super::plan::Route;
use crate::dfa::Lanes;
use crate::filter::{Candidate, Cursor, Filter};
use crate::tuning::{Feature, Usage};

/// The most bytes that are kept as a sample, and the most of them from one haystack.
const SAMPLE: usize = 32 << 10;
const PIECE: usize = 2 << 10;
const GROWTH: usize = 16;
const CYCLES_PER_NANOSECOND: i64 = 3;
/// In cycles: a candidate, in a long haystack and in a short one, and the most credit.
const CANDIDATE_COST: [i64; 2] = [80, 25];
const MOST_CREDIT: i64 = 16 << 10;
/// In bytes that the DFA scans.
const RESTS: (u64, u64) = (16 << 10, 4 << 20);

pub(super) type SharedFilter = OnceLock<Option<Arc<Filter>>>;

/// One thread's dealings with the filter.
#[derive(Debug, Default)]
pub(super) struct Filtering {
    /// The bytes that may be offered before the next review.
    until_review: usize,
    /// The bytes offered once those have been, and the total at which a filter is next built.
    offered: usize,
    due: usize,
    builds: u32,
    sample: Vec<u8>,
    filter: Option<Arc<Filter>>,
    /// Whether there is a filter that is not resting, and whether that is exact.
    awake: bool,
    exact: bool,
    credit: i64,
    rest: u64,
    rest_left: u64,
}

impl Filtering {
    /// Tells of text that is about to be searched.
    #[inline(always)]
    pub(super) fn offer(&mut self, engine: &Engine, text: &[u8]) {
        match self.until_review.checked_sub(text.len() + 1) {
            Some(left) => self.until_review = left,
            None => self.review(engine, text),
        }
    }

    /// Adds to the sample, and builds a filter if one is due.
    #[cold]
    fn review(&mut self, engine: &Engine, text: &[u8]) {
        let tuning = engine.tuning;
        if !tuning.allows(Feature::Filters) || !matches!(engine.plan.route, Route::Scan) {
            self.until_review = usize::MAX;
            return;
        }
        if self.offered == 0 {
            let at_once = engine.filter.get().is_some()
                || tuning.forces(Feature::Filters)
                || tuning.forces(Feature::ExactFilters);
            self.due = if at_once { 0 } else { Filter::worth_after(&engine.patterns) };
        }
        self.offered = (self.offered - self.until_review).saturating_add(text.len() + 1);
        let piece = &text[..text.len().min(PIECE).min(SAMPLE - self.sample.len())];
        let is_own_sample = self.offered >= self.due && text.len() >= self.sample.len();
        if !is_own_sample {
            self.sample.extend(piece);
        }
        // Pieces are spread over the text that is to come.
        let mut spacing = (self.due / SAMPLE).saturating_mul(piece.len() + 1);
        if self.offered >= self.due {
            let gathered = std::mem::take(&mut self.sample);
            self.build(engine, if is_own_sample { text } else { &gathered });
        } else if piece.is_empty() && !text.is_empty() {
            spacing = usize::MAX;
        }
        self.until_review = match self.due {
            usize::MAX => usize::MAX - self.offered,
            due => spacing.min(due - self.offered),
        };
        self.offered += self.until_review;
    }

    fn build(&mut self, engine: &Engine, sample: &[u8]) {
        let new = || Filter::new(&engine.patterns, sample, &engine.tuning).map(Arc::new);
        self.filter = if self.builds == 0 { engine.filter.get_or_init(new).clone() } else { new() };
        self.due = match &self.filter {
            Some(filter) if !filter.depends_on_sample() => usize::MAX,
            _ => {
                self.offered.saturating_mul(GROWTH).max(Filter::worth_again_after(&engine.patterns))
            }
        };
        (self.builds, self.credit, self.rest) = (self.builds + 1, MOST_CREDIT / 4, RESTS.0);
        self.wake();
    }

    fn wake(&mut self) {
        (self.awake, self.rest_left) = (self.filter.is_some(), 0);
        self.exact = self.filter.as_ref().is_some_and(|filter| filter.is_exact());
    }

    /// Leaves the next stretch of text to the DFA.
    #[cold]
    pub(super) fn rest(&mut self) {
        (self.awake, self.exact) = (false, false);
        (self.credit, self.rest_left) = (MOST_CREDIT / 8, self.rest);
        self.rest = (self.rest * 2).min(RESTS.1);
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
            if self.rest_left == 0 {
                self.wake();
            }
        }
    }

    /// A cursor for the filter, which must be awake. `None` if it rules out a match at once.
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        (pace, usage): (&Pace, &mut Usage),
        haystack: &[u8],
        from: usize,
    ) -> Option<Cursor> {
        let cursor = self.filter.as_ref()?.open(haystack, from);
        if cursor.is_none() {
            usage.record(if self.exact { Feature::ExactFilters } else { Feature::Filters }, 1);
            self.credit =
                (self.credit + earnings(pace, haystack, haystack.len() - from)).min(MOST_CREDIT);
        }
        cursor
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
        let reached = candidate.as_ref().map_or(haystack.len(), |found| found.start);
        let earned = earnings(pace, haystack, reached - from);
        let cost = if candidate.is_some() { CANDIDATE_COST[usize::from(is_short)] } else { 0 };
        let wasted = cursor.take_wasted(reached) as i64 * CYCLES_PER_NANOSECOND;
        self.credit = (self.credit + earned - cost - wasted).min(MOST_CREDIT);
        if self.credit < 0 && !engine.tuning.forces(Feature::Filters) {
            self.rest();
        } else if self.credit == MOST_CREDIT {
            self.rest = RESTS.0;
        }
        candidate
    }
}

/// The cycles that the DFA would have spent on `skipped` bytes of `haystack`.
#[inline(always)]
fn earnings(pace: &Pace, haystack: &[u8], skipped: usize) -> i64 {
    match haystack.len() < Lanes::SHORT_WINDOW {
        true => 4 * skipped as i64,
        false => ((skipped as u64).min(1 << 40) * pace.cost() / COST_UNIT) as i64,
    }
}
