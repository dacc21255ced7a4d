//! Promotion: when a lazy DFA is replaced by a frozen one that all threads share.
//!
//! Completing a DFA costs a subset step for every transition, most of which the text may never
//! take. It pays back on short haystacks, where a call then needs no cache and `is_match` gets a
//! faster loop. So each cache counts what a frozen DFA would have saved it so far, and now and then
//! spends up to that much on an attempt. An attempt that finds the DFA too large is dropped.

use std::sync::Arc;

use super::compiled::Compiled;
use crate::adapt::{Cycles, Rate, cost};
use crate::dfa::{self, CompactDfa, Dfa, Goal, Program};
use crate::tuning::Feature;

/// Enough for the tables themselves and a few hundred transitions, which most DFAs do not pass.
const FIRST_ATTEMPT: Cycles = 400 * cost::COMPLETION_STEP;
/// The factor from one attempt to the next, which keeps the cost of all failed ones in proportion.
const GROWTH: Cycles = 4;
/// With these savings the regex is clearly hot, and the last attempt is made at once. A long-running
/// program then has no call held up later on.
const LAST_ATTEMPT: Cycles = 16 * FIRST_ATTEMPT;
/// The most transitions that one attempt works out, which holds up one call for 1 to 4 ms.
const MOST_TRANSITIONS: usize = 1 << 14;
/// A DFA with more states than this, for each node of its NFA, tracks many overlapping attempts. It
/// is mostly huge, and text visits little of it, so it stays lazy.
const MOST_STATES_PER_NODE: usize = 6;
/// The most transitions where the tuning demands promotion, or `explain` asks.
pub(super) const MOST_FORCED_TRANSITIONS: usize = 1 << 20;
/// A frozen table is no faster on a long haystack. It only saves each thread its own, so that is
/// worth a small share of the scans' time.
const SHARING: Rate = Rate::per_byte(0.125);
/// What the compact DFA for `is_match` saves on each byte of a short haystack.
const COMPACT_SAVING: Rate = Rate::per_byte(2.0);

/// A cache's DFA for one goal, and how near it is to promotion.
#[derive(Debug)]
pub(super) struct CachedDfa {
    pub(super) dfa: Box<Dfa>,
    /// What a frozen DFA would have saved on short haystacks.
    saved_on_calls: Cycles,
    /// The savings at which the next attempt is made.
    due: Cycles,
}

impl CachedDfa {
    #[cold]
    pub(super) fn new(compiled: &Compiled, goal: Goal) -> CachedDfa {
        let (program, tuning) = (compiled.program(goal), compiled.tuning);
        let (dfa, due) = match compiled.frozen(goal).every_byte.get() {
            Some(table) => (Dfa::frozen(table, program), Cycles::MAX),
            None if goal == Goal::Captures => {
                (Dfa::for_captures(program, &compiled.strategy.fixed_tags), Cycles::MAX)
            }
            None if !tuning.allows(Feature::Promotion) => (Dfa::new(program, goal), Cycles::MAX),
            None => {
                let usual = if tuning.forces(Feature::Promotion) { 0 } else { FIRST_ATTEMPT };
                let forced = tuning.forced_stage_length().map(|bytes| SHARING.times(bytes));
                (Dfa::new(program, goal), forced.unwrap_or(usual))
            }
        };
        CachedDfa { dfa, saved_on_calls: 0, due }
    }

    /// Counts a call on a short haystack, which has read `bytes` of the table by itself.
    #[inline(always)]
    pub(super) fn count_short_call(&mut self, compiled: &Compiled, goal: Goal, bytes: usize) {
        let may_be_compact = goal == Goal::Earliest && self.dfa.states() <= CompactDfa::MOST_STATES;
        let on_bytes = if may_be_compact { COMPACT_SAVING.times(bytes) } else { 0 };
        self.saved_on_calls += cost::CACHED_CALL + on_bytes;
        self.dfa.count_steps(bytes);
        if self.is_promotion_due() {
            self.promote(compiled, goal);
        }
    }

    #[inline(always)]
    fn savings(&self) -> Cycles {
        self.saved_on_calls + SHARING.times(self.dfa.usage.steps as usize)
    }

    #[inline(always)]
    pub(super) fn is_promotion_due(&self) -> bool {
        self.savings() >= self.due
    }

    /// Freezes DFAs for `goal` if the savings so far pay for it, and takes up one that reads every
    /// byte. No run may be under way.
    #[cold]
    pub(super) fn promote(&mut self, compiled: &Compiled, goal: Goal) {
        let (program, tuning) = (compiled.program(goal), compiled.tuning);
        let is_forced = tuning.forces(Feature::Promotion);
        let affordable = match is_forced || tuning.forced_stage_length().is_some() {
            true => MOST_FORCED_TRANSITIONS,
            false if self.savings() >= LAST_ATTEMPT => MOST_TRANSITIONS,
            false => (self.savings() / cost::COMPLETION_STEP) as usize,
        };
        let is_last = affordable >= MOST_TRANSITIONS;
        self.due = if is_last { Cycles::MAX } else { (self.savings() * GROWTH).min(LAST_ATTEMPT) };

        let needs_every_byte = self.dfa.reads_every_byte() || is_forced;
        let may_fit = self.dfa.transitions() <= affordable;
        // The first to be frozen gives the compact DFA, which should not quit on the text at hand.
        if needs_every_byte && may_fit && !is_forced {
            self.freeze(compiled, program.widened(), goal, affordable);
        }
        if program.is_ascii_only() && (may_fit || needs_every_byte) {
            self.freeze(compiled, program, goal, affordable);
        }
        if may_fit && is_forced {
            self.freeze(compiled, program.widened(), goal, affordable);
        }
        if let Some(table) = compiled.frozen(goal).every_byte.get() {
            self.dfa.adopt(table);
            self.due = Cycles::MAX;
        }
    }

    fn freeze(&mut self, compiled: &Compiled, program: &Arc<Program>, goal: Goal, most: usize) {
        let frozen = compiled.frozen(goal);
        let slot = if program.is_ascii_only() { &frozen.ascii_only } else { &frozen.every_byte };
        if slot.get().is_some() {
            return;
        }
        let unexploded = (MOST_STATES_PER_NODE * program.nfa.len()) * program.columns();
        let most = if most > MOST_TRANSITIONS { most } else { most.min(unexploded) };
        let Some(complete) = dfa::complete(program, goal, most) else { return };
        // If another thread has been quicker, its tables are the same and these are dropped.
        if goal == Goal::Earliest
            && compiled.compact.get().is_none()
            && let Some(compact) = CompactDfa::new(&complete, program, self.dfa.reads_every_byte())
        {
            let _ = compiled.compact.set(compact);
        }
        let _ = slot.set(Arc::new(dfa::freeze(&complete, program, goal, &self.dfa.verdicts)));
        // What was frozen for ASCII alone does not count, or `Execution::check` would take it for
        // the whole DFA.
        let counts =
            u64::from(!program.is_ascii_only() || !compiled.tuning.forces(Feature::Promotion));
        self.dfa.usage.record(Feature::Promotion, counts);
        let is_minimized = compiled.tuning.allows(Feature::Minimization);
        self.dfa.usage.record(Feature::Minimization, counts * u64::from(is_minimized));
    }
}
