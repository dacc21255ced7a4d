//! Selecting the rows of a block that have a match, or may have one.
//!
//! 1. A prefilter scans the whole block, as if it were one haystack, and rules out the rows without
//!    a hit. Assertions would see into the next row, so it is planned for the *relaxed* patterns,
//!    which have none.
//! 2. The compact DFA reads the rows that are left, several side by side.
//! 3. Each row that is still open gets a call of `is_match`. Those calls are also what promotes the
//!    regex, and so gives it that DFA.
//!
//! A caller that wants more than `is_match` searches each selected row again. For that caller the
//! last two steps pay only if there is no prefilter and they rule many rows out, so they have a
//! back-off.

use std::ops::Range;

use super::row_set::{RowSet, kept_bits};
use super::rows::{Offset, Rows};
use crate::adapt::{Backoff, Cycles, Rate, cost};
use crate::dfa::{CompactDfa, ROW_LANES, RowBounds, STRIDE};
use crate::prefilter::{Cursor, Prefilter};
use crate::search::compiled::Compiled;
use crate::search::pool::{Pool, Reusable};
use crate::search::prefiltering::Prefiltering;
use crate::search::short_prefilter::SHORT;
use crate::search::strategy::PrefilterUse;
use crate::tuning::{Feature, Usage};

/// Which rows a caller wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selection {
    /// Just those that have a match, which [`RowSelector::is_match_each`] gives.
    Matching,
    /// Those, and any others that would take long to rule out.
    Likely,
    /// All that the prefilter does not rule out.
    WithHit,
}

/// Is given the number of a block's first row, the block, and its selected rows.
pub(crate) type VisitBlock<'a, O> = &'a mut dyn FnMut(usize, Rows<'_, O>, &RowSet);

/// What a selection needs of a regex's single searches.
pub(in crate::search) trait SingleSearch {
    /// `has_hit` tells whether the column's prefilter has one in this row.
    fn is_match(&self, row: &[u8], has_hit: bool) -> bool;
    /// Whether a search of so many bytes begins with a prefilter.
    fn has_prefilter_for(&self, len: usize) -> bool;
}

/// What a regex has for columns. It is made at the first one.
#[derive(Debug)]
pub(in crate::search) struct RowSelector {
    /// `None` if the regex has no use for a prefilter.
    relaxed: Option<Compiled>,
    /// Whether a row has a match if the relaxed patterns have one within it.
    is_relaxed_exact: bool,
    pool: Pool<Scratch>,
}

#[derive(Debug, Default)]
struct Scratch {
    prefiltering: Option<Prefiltering>,
    cursor: Cursor,
    /// That of the steps after the prefilter, for [`Selection::Likely`].
    backoff: Backoff,
    /// The rows of the block that are known to have a match, and those that no step has decided yet.
    matched: RowSet,
    open: RowSet,
    usage: Usage,
}

impl Reusable for Scratch {
    fn reset(&mut self) {}
}

impl RowSelector {
    #[inline]
    pub(in crate::search) fn new(compiled: &Compiled) -> RowSelector {
        let Compiled { patterns, cache_limit, tuning, strategy, .. } = compiled;
        let relaxed = || Compiled::new(patterns.relaxed(), *cache_limit, *tuning);
        RowSelector {
            relaxed: (!matches!(strategy.prefiltering, PrefilterUse::Never)).then(relaxed),
            is_relaxed_exact: !patterns.has_assertions(),
            pool: Pool::default(),
        }
    }

    pub(in crate::search) fn is_match_each<O: Offset>(
        &self,
        regex: (&Compiled, &impl SingleSearch),
        rows: Rows<'_, O>,
    ) -> Vec<bool> {
        let mut all = Vec::with_capacity(rows.len());
        self.pool.with(|scratch| {
            for (_, block) in rows.blocks() {
                let scanned_rows = self.prefilter(regex.0, (block, Selection::Matching), scratch);
                scratch.decide(regex, block, scanned_rows);
                all.extend((0..block.len()).map(|row| scratch.matched.contains(row)));
            }
        });
        all
    }

    pub(in crate::search) fn select<O: Offset>(
        &self,
        regex @ (compiled, single): (&Compiled, &impl SingleSearch),
        (rows, selection): (Rows<'_, O>, Selection),
        visit: VisitBlock<'_, O>,
    ) {
        self.pool.with(|scratch| {
            for (first, block) in rows.blocks() {
                let scanned_rows = self.prefilter(compiled, (block, selection), scratch);
                let bytes = block.extent().len();
                let may_pay = scanned_rows == 0
                    && block.are_short()
                    && !single.has_prefilter_for(bytes / block.len())
                    && !scratch.backoff.is_paused();
                if selection == Selection::Likely
                    && (may_pay || compiled.tuning.forces(Feature::Lanes))
                {
                    scratch.decide(regex, block, scanned_rows);
                    let Scratch { backoff, matched, open, .. } = scratch;
                    *open = *matched;
                    let ruled_out = bytes * (block.len() - open.len()) / block.len();
                    backoff.record(dfa_rate(compiled).times(bytes), ruled_out, cost::ONE_LANE);
                } else {
                    scratch.backoff.wait(bytes);
                }
                visit(first, block, &scratch.open);
            }
        });
    }

    /// Begins a block: rules out the rows without a hit, and leaves the others open unless it sees
    /// their match. Gives the number of rows that it has scanned.
    fn prefilter<O: Offset>(
        &self,
        compiled: &Compiled,
        (block, selection): (Rows<'_, O>, Selection),
        Scratch { prefiltering, cursor, matched, open, .. }: &mut Scratch,
    ) -> usize {
        (*open, *matched) = Default::default();
        let (extent, mut row) = (block.extent(), 0);
        let alternative = match selection {
            Selection::Matching => dfa_rate(compiled),
            _ => Rate::measured(cost::ROW_CALL * block.len() as Cycles, extent.len()),
        };
        let may_decide = self.is_relaxed_exact && selection == Selection::Matching;
        let scan = |prefilter: &Prefilter, cursor: &mut Cursor| {
            while row < block.len() && !cursor.budget.is_exhausted(block.start(row)) {
                let hit = prefilter.next_hit(cursor, &block.buffer[..extent.end], block.start(row));
                let Some((at, match_end)) = hit.filter(|hit| hit.0 < extent.end) else {
                    row = block.len();
                    break;
                };
                while block.start(row + 1) <= at {
                    row += 1;
                }
                if may_decide && match_end.is_some_and(|end| end <= block.start(row + 1)) {
                    matched.insert(row);
                } else {
                    open.insert(row);
                    let reached = block.start(row + 1).max(match_end.unwrap_or(0));
                    cursor.budget.charge(alternative.times(reached - block.start(row)));
                }
                cursor.budget.charge(cost::ROW_HIT);
                row += 1;
            }
            block.start(row)
        };
        if let Some(relaxed) = self.relaxed.as_ref().filter(|_| block.are_short())
            && (prefiltering.is_some() || relaxed.is_worth_planning(extent.len()))
        {
            let prefiltering = prefiltering.get_or_insert_with(|| Prefiltering::new(relaxed));
            prefiltering.scan_block(
                relaxed,
                cursor,
                (block.buffer, extent.clone()),
                alternative,
                scan,
            );
        }
        open.insert_range(row, block.len());
        row
    }

    pub(in crate::search) fn add_usage_to(&self, total: &mut Usage) {
        self.pool.for_each_idle(|scratch| {
            total.add(&scratch.usage);
            scratch.prefiltering.iter().for_each(|own| own.add_usage_to(total));
        });
    }
}

#[inline]
fn dfa_for_lanes(compiled: &Compiled) -> Option<&CompactDfa> {
    compiled.compact.get().filter(|_| compiled.tuning.allows(Feature::Lanes)).map(|own| &**own)
}

/// What it costs to decide rows without a prefilter.
#[inline]
fn dfa_rate(compiled: &Compiled) -> Rate {
    if dfa_for_lanes(compiled).is_some() { cost::ROW_LANES } else { cost::ONE_LANE }
}

impl Scratch {
    /// Finds out which of the open rows have a match. The prefilter has scanned so many rows.
    fn decide<O: Offset>(
        &mut self,
        (compiled, single): (&Compiled, &impl SingleSearch),
        block: Rows<'_, O>,
        scanned_rows: usize,
    ) {
        let compact = dfa_for_lanes(compiled).filter(|_| block.are_short());
        self.usage.record(Feature::Lanes, compact.is_some().into());
        for ((first, &mut open), (_, matched)) in self.open.words().zip(self.matched.words()) {
            let row = |bit| block.get(first + bit);
            let (by_lanes, open) = match compact {
                _ if open == 0 => continue,
                Some(compact) => run_lanes(compact, block, first, open),
                None => (0, kept_bits(open, |bit| compiled.strategy.admits(row(bit), 0))),
            };
            *matched |= by_lanes
                | kept_bits(open, |bit| single.is_match(row(bit), first + bit < scanned_rows));
        }
    }
}

/// Decides the `open` rows from `first` on. Gives those that match, and those that are still open: the
/// long ones, those at the very end of the buffer, and those on which the DFA quits.
fn run_lanes<O: Offset>(
    compact: &CompactDfa,
    block: Rows<'_, O>,
    first: usize,
    open: u64,
) -> (u64, u64) {
    let mut rows = RowBounds { at: [0; ROW_LANES], end: [0; ROW_LANES] };
    let fitting = kept_bits(open, |bit| {
        let Range { start, end } = block.range(first + bit);
        (rows.at[bit], rows.end[bit]) = (start, end);
        (end - start <= SHORT) & (end + STRIDE <= block.buffer.len())
    });
    let (states, mut quit) = (compact.run_rows(block.buffer, &mut rows, fitting), 0);
    let matched = kept_bits(fitting, |bit| {
        let answer = compact.answer(states[bit]);
        quit |= u64::from(answer.is_none()) << bit;
        answer == Some(true)
    });
    (matched, open & !fitting | quit)
}
