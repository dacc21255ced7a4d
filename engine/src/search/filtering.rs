//! When a filter is built, and when it rests.
//!
//! A filter is built once the regex has been offered enough text to pay for it, from a sample of
//! that text. Text changes, so it is built again each time that the total has grown sixteenfold.
//!
//! A filter earns the cycles that the DFA would have spent on the bytes skipped, and pays for its
//! own work and for each candidate. In debt it rests, for longer each time. Before its first rest
//! it may also spend what building the DFA would cost.
//!
//! Where the filter finds nothing in most short haystacks, its kernel becomes the regex's screen.
//! Single searches ask that before they fetch the thread's cache, which costs as much as the scan.

use std::sync::{Arc, OnceLock};

use super::Engine;
use super::pace::{COST_UNIT, Pace};
use super::plan::Route;
use crate::dfa::Lanes;
use crate::filter::{
    Account, Candidate, Cursor, Filter, Literal, Pause, RATE_UNIT, Take, source_len,
};
use crate::tuning::{Feature, Usage};

/// The most bytes that are kept as a sample, and the most of them from one haystack.
const SAMPLE: usize = 32 << 10;
const PIECE: usize = 2 << 10;
const GROWTH: usize = 16;
/// A screen is set up when short haystacks without hits lead by this many, a hit counting thrice.
const SCREEN_LEAD: u32 = 2048;
/// In cycles: a candidate, in a long haystack and in a short one, and the most credit.
const CANDIDATE_COST: [usize; 2] = [100, 25];
const MOST_CREDIT: i64 = 16 << 10;
/// In cycles: a byte of a short haystack, and building automata for a byte of the patterns.
const SHORT_BYTE_COST: i64 = 4;
const BUILD_COST: i64 = 150;
/// A DFA slows down by its own cost for each so many bytes of patterns, as it outgrows the caches.
const SLOWING: (i64, i64) = (64 << 10, 8);
/// After a candidate the DFA goes in one lane for this far, at a cost of two more cycles a byte.
const ONE_LANE: usize = 256;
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
    screen_lead: u32,
    sample: Vec<u8>,
    filter: Option<Arc<Filter>>,
    /// Whether there is a filter that is not resting, and whether that is exact.
    awake: bool,
    exact: bool,
    credit: i64,
    most_credit: i64,
    /// In cycles for `RATE_UNIT` bytes: what the size of the DFA adds, less the filter's scan.
    bonus: i64,
    /// The cycles for one block, which the filter scans however soon it finds a match.
    block_cost: usize,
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
        let has_none =
            !tuning.allows(Feature::Filters) || !matches!(engine.plan.route, Route::Scan);
        if has_none || self.due == usize::MAX {
            self.until_review = usize::MAX;
            return;
        }
        if self.offered == 0 {
            let at_once = engine.filter.get().is_some()
                || engine.is_literal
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
        self.filter = match self.builds {
            0 if engine.is_literal => {
                Literal::new(&engine.patterns, &engine.tuning).map(Filter::Literal).map(Arc::new)
            }
            0 => engine.filter.get_or_init(new).clone(),
            _ => new(),
        };
        self.due = match &self.filter {
            Some(filter) if !filter.depends_on_sample() => usize::MAX,
            _ => {
                self.offered.saturating_mul(GROWTH).max(Filter::worth_again_after(&engine.patterns))
            }
        };
        let size = source_len(&engine.patterns) as i64;
        let is_forced = [Feature::Filters, Feature::ExactFilters].map(|f| engine.tuning.forces(f));
        self.most_credit =
            if is_forced.contains(&true) { i64::MAX / 2 } else { MOST_CREDIT + size * BUILD_COST };
        self.bonus = (2 * RATE_UNIT * size / SLOWING.0).min(2 * RATE_UNIT * SLOWING.1);
        let scan_cost = self.filter.as_ref().map_or(0, |filter| filter.scan_cost());
        (self.bonus, self.block_cost) =
            (self.bonus - scan_cost, (scan_cost * 64 / RATE_UNIT) as usize);
        (self.builds, self.credit, self.rest) = (self.builds + 1, self.most_credit, RESTS.0);
        self.wake();
    }

    fn wake(&mut self) {
        (self.awake, self.rest_left) = (self.filter.is_some(), 0);
        self.exact = self.filter.as_ref().is_some_and(|filter| filter.is_exact());
    }

    /// Leaves the next stretch of text to the DFA.
    #[cold]
    fn rest(&mut self) {
        (self.awake, self.exact) = (false, false);
        (self.credit, self.most_credit, self.rest_left) = (MOST_CREDIT / 8, MOST_CREDIT, self.rest);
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
        engine: &Engine,
        (pace, usage): (&Pace, &mut Usage),
        haystack: &[u8],
        from: usize,
    ) -> Option<Cursor> {
        let cursor = self.filter.as_ref()?.open(haystack, from);
        if cursor.is_none() {
            usage.record(if self.exact { Feature::ExactFilters } else { Feature::Filters }, 1);
            let credit = self
                .account(pace, haystack.len() < Lanes::SHORT_WINDOW, from)
                .settle(haystack.len());
            self.credit = credit.min(self.most_credit);
            self.screen_lead += u32::from(haystack.len() < Lanes::SHORT_WINDOW);
            if self.screen_lead == SCREEN_LEAD || engine.tuning.forces(Feature::ExactFilters) {
                self.offer_screen(engine);
            }
        } else {
            self.screen_lead = self.screen_lead.saturating_sub(3);
        }
        cursor
    }

    /// The first filter had only a small sample, so it does not become the screen unless it is forced.
    #[cold]
    fn offer_screen(&mut self, engine: &Engine) {
        self.screen_lead = 0;
        let is_due = self.builds > 1 || engine.tuning.forces(Feature::ExactFilters);
        let filter = self.filter.as_ref().filter(|_| is_due && engine.screen.get().is_none());
        if let Some(screen) = filter.and_then(|filter| filter.screen()) {
            engine.screen.get_or_init(|| Box::new(screen));
        }
    }

    /// Hands `take` the matches of the filter, which must be awake and exact.
    #[inline(always)]
    pub(super) fn find(
        &mut self,
        (pace, usage): (&Pace, &mut Usage),
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
        take: Take<'_>,
    ) -> Pause {
        let Some(filter) = &self.filter else { return Pause::Costly(from) };
        usage.record(Feature::ExactFilters, 1);
        cursor.account = self.account(pace, haystack.len() < Lanes::SHORT_WINDOW, from);
        cursor.account.charge(self.block_cost);
        let pause = filter.find(cursor, haystack, from, take);
        match pause {
            Pause::Finished => self.book(cursor.account.settle(haystack.len())),
            Pause::Content(at) => self.book(cursor.account.settle(at)),
            Pause::Costly(_) => self.rest(),
        }
        pause
    }

    /// The next place worth the DFA's while. The filter must be awake.
    #[inline(always)]
    pub(super) fn candidate(
        &mut self,
        (pace, usage): (&Pace, &mut Usage),
        cursor: &mut Cursor,
        haystack: &[u8],
        from: usize,
    ) -> Option<Candidate> {
        // A single search has a new cursor, and without the filter would not get as far as lanes.
        let last_start = cursor.account.position();
        let is_short = haystack.len() < Lanes::SHORT_WINDOW || last_start == 0;
        let last_run = from.saturating_sub(last_start).min(ONE_LANE);
        cursor.account = self.account(pace, is_short, from);
        let candidate = self.filter.as_ref()?.candidate(cursor, haystack, from);
        usage.record(Feature::Filters, 1);
        if candidate.is_some() {
            cursor.account.charge(
                CANDIDATE_COST[usize::from(is_short)] + if is_short { 0 } else { 2 * last_run },
            );
        }
        self.book(cursor.account.settle(candidate.map_or(haystack.len(), |found| found.start)));
        candidate
    }

    #[inline(always)]
    fn account(&self, pace: &Pace, is_short: bool, from: usize) -> Account {
        let dfa_cost = match is_short {
            true => SHORT_BYTE_COST * RATE_UNIT,
            false => pace.cost() as i64 * RATE_UNIT / COST_UNIT as i64,
        };
        Account::new(self.credit, dfa_cost + self.bonus, from)
    }

    #[inline(always)]
    fn book(&mut self, credit: i64) {
        self.credit = credit.min(self.most_credit);
        if credit < 0 {
            self.rest();
        } else if credit >= self.most_credit {
            self.rest = RESTS.0;
        }
    }
}

impl Engine {
    /// Whether the plan or the screen shows that no match starts at or after `from`.
    #[inline(always)]
    pub(super) fn rules_out(&self, haystack: &[u8], from: usize) -> bool {
        let is_short = haystack.len() < Lanes::SHORT_WINDOW;
        !self.plan.admits(haystack.len(), from)
            || self.screen.get().is_some_and(|screen| is_short && screen.rules_out(haystack, from))
    }
}
